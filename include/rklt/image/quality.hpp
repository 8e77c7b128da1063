/// \file
/// MSE, PSNR and MSSIM of a picture against its original.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <limits>
#include <optional>

#include "../arrays/rows.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "similarity.hpp"

namespace rklt {

/// The window over which MSSIM takes local statistics.
enum class SsimWindow {
  gaussian,  ///< 11×11 with σ = 1.5, at every position: the usual one.
  blocks,    ///< Disjoint 8×8 blocks with sample variances, which gives the paper's table.
};

/// How close a picture is to its original.
struct ImageQuality {
  double mse = 0;               ///< The mean square error.
  double psnr = 0;              ///< 10·log₁₀(peak²/MSE) in decibels; infinite for an exact copy.
  std::optional<double> mssim;  ///< Empty for a picture smaller than the window.
};

namespace detail {

inline double psnr_of(double mse, double peak) {
  return mse == 0 ? std::numeric_limits<double>::infinity() : 10 * std::log10(peak * peak / mse);
}

template <class Use = OnUse>
ImageQuality measure_quality(const Rows& a, const Rows& b, double peak, SsimWindow window) {
  check_range("peak", peak, 1e-30, 1e30);
  if (a.width != b.width || a.height != b.height) {
    fail("the pictures must have the same size, but are ", a.width, " x ", a.height, " and ",
         b.width, " x ", b.height);
  }
  Deferred<Eigen::ArrayXd, Use> first(a.width);
  Deferred<Eigen::ArrayXd, Use> second(a.width);
  double mse = 0;
  for (Eigen::Index y = 0; y < a.height; ++y) {
    a.read(y, 0, a.width, first.data());
    b.read(y, 0, a.width, second.data());
    mse += (first - second).square().sum();
  }
  mse /= static_cast<double>(a.width * a.height);
  // An unrounded reconstruction that is exact on paper still carries the rounding error of double.
  if (mse < 1e-24 * peak * peak) mse = 0;
  return {mse, psnr_of(mse, peak),
          window == SsimWindow::gaussian
              ? gaussian_mean(gaussian_similarity_sum(a, b, peak), a.height, a.width)
              : block_similarity(a, b, peak)};
}

}  // namespace detail

/// The quality of `copy` against `original`: Eigen expressions of the same size and any scalar
/// types, with one row for each row of the picture. `peak` is the value of white.
template <class Original, class Copy>
ImageQuality image_quality(const Eigen::DenseBase<Original>& original,
                           const Eigen::DenseBase<Copy>& copy, double peak = 255,
                           SsimWindow window = SsimWindow::gaussian) {
  return detail::measure_quality(detail::rows_of(detail::stored(original)),
                                 detail::rows_of(detail::stored(copy)), peak, window);
}

}  // namespace rklt
