// The structural similarity index of Wang, Bovik, Sheikh and Simoncelli, under two windows.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include "../arrays/rows.hpp"
#include "../simd/dispatch.hpp"
#include "../support/compiler.hpp"
#include "../support/on_use.hpp"

namespace rklt::detail {

/// The Gaussian window is 11×11, so it reaches this many samples beyond its first.
inline constexpr int window_margin = 10;

/// The constants (K₁·L)² and (K₂·L)², for K₁ = 0.01 and K₂ = 0.03.
inline std::array<double, 2> stabilizers(double peak) {
  return {1e-4 * peak * peak, 9e-4 * peak * peak};
}

/// The index of one window, from its means of a, b, a² + b² and a·b. `bessel` scales the variances.
template <class Value>
RKLT_INLINE Value similarity(const std::array<Value, 4>& means, const Value& c1, const Value& c2,
                             const Value& bessel) {
  const Value product = means[0] * means[1];
  const Value squares = means[0] * means[0] + means[1] * means[1];
  const Value covariance = (means[3] - product) * bessel;
  const Value variances = (means[2] - squares) * bessel;
  return (product + product + c1) * (covariance + covariance + c2) /
         ((squares + c1) * (variances + c2));
}

/// The Gaussian window sliding down a stripe of the picture, which keeps its state in the cache.
/// The four moments of the last eleven rows lie in a ring.
template <class = OnUse>
class GaussianStripe {
 public:
  static constexpr std::size_t taps = window_margin + 1;
  static constexpr std::size_t columns = 128;           ///< Samples of a row.
  static constexpr std::size_t windows = columns - 16;  ///< In whole registers.

  struct alignas(64) Row : std::array<double, columns> {};

  explicit GaussianStripe(double peak) : constants_(stabilizers(peak)), ring_(4 * taps) {
    double sum = 0;
    for (std::size_t k = 0; k < taps; ++k) {
      const double distance = static_cast<double>(k) - 5;
      sum += weights_[k] = std::exp(-distance * distance / (2 * 1.5 * 1.5));
    }
    for (double& weight : weights_) weight /= sum;
  }

  /// The sum of the indices of the `count` windows a row that start at column `left`.
  double sum(const Rows& a, const Rows& b, Eigen::Index left, Eigen::Index count) {
    totals_ = {};
    for (Eigen::Index y = 0; y < a.height; ++y) {
      const auto row = static_cast<std::size_t>(y);
      a.read(y, left, count + window_margin, ring_[row % taps * 4].data());
      b.read(y, left, count + window_margin, ring_[row % taps * 4 + 1].data());
      run_best(Step{this, row, static_cast<std::size_t>(count)});
    }
    return std::accumulate(totals_.begin(), totals_.begin() + count, 0.0);
  }

 private:
  struct Step {
    GaussianStripe* stripe;
    std::size_t row;
    std::size_t count;

    template <class Isa>
    RKLT_INLINE void run() const {
      stripe->template advance<typename Isa::template Of<double>>(row, count);
    }
  };

  template <class P>
  static RKLT_INLINE P blur(const std::array<P, 6>& weights,
                            const std::array<const double*, taps>& lines, std::size_t at) {
    P sum = weights[5] * P::load(lines[5] + at);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 5; ++k)
      sum = sum + weights[k] * (P::load(lines[k] + at) + P::load(lines[taps - 1 - k] + at));
    return sum;
  }

  template <class P>
  RKLT_INLINE void advance(std::size_t row, std::size_t count) {
    Row* const newest = &ring_[row % taps * 4];
    for (std::size_t x = 0; x < count + window_margin; x += P::lanes) {
      const P a = P::load(&newest[0][x]);
      const P b = P::load(&newest[1][x]);
      (a * a + b * b).store(&newest[2][x]);
      (a * b).store(&newest[3][x]);
    }
    if (row + 1 < taps) return;

    const std::array<P, 6> weights{P::all(weights_[0]), P::all(weights_[1]), P::all(weights_[2]),
                                   P::all(weights_[3]), P::all(weights_[4]), P::all(weights_[5])};
    std::array<const double*, taps> lines{};
    for (std::size_t moment = 0; moment < 4; ++moment) {
      RKLT_UNROLL
      for (std::size_t k = 0; k < taps; ++k)
        lines[k] = ring_[(row + 1 + k) % taps * 4 + moment].data();
      for (std::size_t x = 0; x < count + window_margin; x += P::lanes)
        blur(weights, lines, x).store(&blurred_[moment * columns + x]);
    }
    RKLT_UNROLL
    for (std::size_t k = 0; k < taps; ++k) lines[k] = blurred_.data() + k;
    for (std::size_t x = 0; x < count; x += P::lanes) {
      const std::array<P, 4> means{blur(weights, lines, x), blur(weights, lines, columns + x),
                                   blur(weights, lines, 2 * columns + x),
                                   blur(weights, lines, 3 * columns + x)};
      const P index = similarity(means, P::all(constants_[0]), P::all(constants_[1]), P::all(1));
      (P::load(&totals_[x]) + index).store(&totals_[x]);
    }
  }

  alignas(64) std::array<double, 4 * columns> blurred_{};
  Row totals_{};
  std::array<double, taps> weights_{};
  std::array<double, 2> constants_;
  std::vector<Row> ring_;
};

/// The sum over every position of an 11×11 Gaussian window of σ = 1.5 inside the picture.
template <class = OnUse>
double gaussian_similarity_sum(const Rows& a, const Rows& b, double peak) {
  constexpr Eigen::Index step = GaussianStripe<>::windows;
  GaussianStripe<> stripe(peak);
  double sum = 0;
  for (Eigen::Index left = 0; left < a.width - window_margin; left += step)
    sum += stripe.sum(a, b, left, std::min<Eigen::Index>(step, a.width - window_margin - left));
  return sum;
}

/// Empty if the picture is smaller than the window.
inline std::optional<double> gaussian_mean(double sum, Eigen::Index height, Eigen::Index width) {
  if (width <= window_margin || height <= window_margin) return std::nullopt;
  return sum / static_cast<double>((width - window_margin) * (height - window_margin));
}

/// The mean over the whole, disjoint 8×8 windows, with sample variances.
template <class Use = OnUse>
std::optional<double> block_similarity(const Rows& a, const Rows& b, double peak) {
  if (a.width < 8 || a.height < 8) return std::nullopt;
  const Eigen::Index width = a.width / 8 * 8;
  const auto [c1, c2] = stabilizers(peak);
  Deferred<Eigen::ArrayXd, Use> first(width);
  Deferred<Eigen::ArrayXd, Use> second(width);
  Deferred<Eigen::ArrayX4d, Use> moments(width, 4);
  double sum = 0;
  for (Eigen::Index y = 0; y < a.height / 8 * 8; ++y) {
    if (y % 8 == 0) moments.setZero();
    a.read(y, 0, width, first.data());
    b.read(y, 0, width, second.data());
    moments.col(0) += first;
    moments.col(1) += second;
    moments.col(2) += first.square() + second.square();
    moments.col(3) += first * second;
    for (Eigen::Index x = 0; x < width && y % 8 == 7; x += 8) {
      const Deferred<Eigen::Array4d, Use> means =
          moments.template middleRows<8>(x).colwise().sum().transpose() / 64;
      sum += similarity<double>({means[0], means[1], means[2], means[3]}, c1, c2, 64.0 / 63);
    }
  }
  const Eigen::Index count = (a.width / 8) * (a.height / 8);
  return sum / static_cast<double>(count);
}

}  // namespace rklt::detail
