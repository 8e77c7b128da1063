/// \file
/// The best lifting network that a heuristic search finds for each number of additions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "../exact/klt.hpp"
#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "lifting/balance.hpp"
#include "lifting/explore.hpp"
#include "lifting/signals.hpp"
#include "metrics.hpp"

namespace rklt {

/// What `search_lifting` looks for.
enum class LiftingObjective {
  gain,  ///< The most coding gain.
  dct,   ///< The least `LiftingDesign::dct_distance`.
};

/// The choices of `search_lifting`.
struct LiftingOptions {
  LiftingObjective objective = LiftingObjective::gain;  ///< What makes a network the best.
  /// Whether a flat signal must give one non-zero coefficient, the first. Pictures need that.
  bool constant_row = false;
  std::optional<int> max_additions{};  ///< Up to 1000. By default 1.5·N·⌈log₂ N⌉: 36 for N = 8.
  std::optional<int> max_shifts{};  ///< 0 allows none. By default there is no limit.
  double effort = 1;  ///< From 0 to 100. The width of the beam, and the time, are in proportion.
  std::function<void(double)> progress{};  ///< Is given the share that is done, which ends at 1.
};

/// A network that `search_lifting` found.
struct LiftingDesign {
  LiftingNetwork network;  ///< Its steps, with its costs and its matrix.
  double coding_gain = 0;  ///< In decibels.
  /// The mean square difference of its coefficients from the DCT's, each scaled by least squares,
  /// for a signal of mean variance 1.
  double dct_distance = 0;
};

namespace detail::lifting_search {

/// Sets up the search for one model, and makes designs of the steps that it finds.
template <class Matrix, class Design = LiftingDesign, class Options = LiftingOptions>
class Search {
 public:
  /// `factor` is F with F·Fᵀ = R.
  Search(const Matrix& factor, const Options& options)
      : options_(options),
        size_(static_cast<std::size_t>(factor.rows())),
        roots_(square_of(factor.transpose())),
        dct_(square_of(dct<Real>(factor.rows()))),
        dct_roots_(dct_.times_transposed(roots_)),
        inputs_(signals_of(square_of(factor))),
        guide_(signals_of(square_of(covariance_factor(factor.rows(), Real(0.95))))) {
    if (options.objective != LiftingObjective::dct) return;
    inputs_.with_dct = square_of(factor).times_transposed(dct_roots_);
    for (std::size_t k = 0; k < size_; ++k)
      inputs_.dct_variances.push_back(dct_roots_.dot(k, dct_roots_[k]));
    // Up to 8 points no row is cheap enough to give up, and the distance can rule almost alone.
    inputs_.gain_weight =
        (size_ <= 8 ? 0.01 : 0.3) *
        *std::min_element(inputs_.dct_variances.begin(), inputs_.dct_variances.end());
  }

  std::vector<Design> front() const {
    const int additions = options_.max_additions.value_or(static_cast<int>(usual_additions(size_)));
    check_range("max_additions", additions, 0, 1000);
    check_range("max_shifts", max_shifts(), 0, 1000);
    check_range("effort", options_.effort, 0, 100);
    const Limits limits{static_cast<std::size_t>(additions), max_shifts()};
    if (limits.additions < inputs_.leaks()) {
      fail("a constant row of ", size_, " points takes ", size_ - 1,
           " additions, but max_additions = ", additions);
    }
    const ProgressSpan progress{&options_.progress};
    const Beam<Real> beam = Explorer<Real>::explore(
        inputs_, guide_, limits, options_.effort / slowness(limits), progress.part(0, 0.9));
    std::vector<Design> designs;
    for (std::size_t count = 0; count <= limits.additions; ++count) {
      if (const Steps* steps = best_of(beam, count)) {
        Design design = design_of(*steps);
        if (designs.empty() || improves(design, designs.back()))
          designs.push_back(std::move(design));
      }
      progress.reach(1 - 0.1 * static_cast<double>(limits.additions - count) / (additions + 1));
    }
    if (designs.size() > 1 && designs[0].network.additions() == 0) designs.erase(designs.begin());
    return designs;
  }

 private:
  using Real = typename Matrix::Scalar;
  using Steps = decltype(Candidate<Real>::steps);

  int max_shifts() const { return options_.max_shifts.value_or(1000); }

  /// How much narrower a beam has to be to end in good time. The DCT takes a second search at every
  /// level of halves, and scarce shifts leave ranks unfilled, so that little is pruned.
  double slowness(Limits limits) const {
    if (size_ <= 8) return 1;
    return (size_ > 32 ? 2 : 1) * (inputs_.seeks_dct() ? 2 : 1) *
           (limits.shifts_are_scarce() ? 3 : 1);
  }

  template <class Source>
  static Square<Real> square_of(const Source& matrix) {
    return Square<Real>::of(
        static_cast<std::size_t>(matrix.rows()), [&](std::size_t i, std::size_t j) {
          return matrix(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
        });
  }

  Signals<Real> signals_of(const Square<Real>& factor) const {
    Signals<Real> signals{factor.times_transposed(factor), Square<Real>(size_, 1),
                          std::vector<Real>(size_, options_.constant_row ? 1 : 0)};
    for (std::size_t k = 0; k < size_; ++k) {
      // Keeps the variances positive where the model is singular to working precision.
      signals.covariance[k][k] *= 1 + 1e-9;
    }
    return signals;
  }

  /// By the objective alone, which for the DCT is not quite the cost that ranks the beam.
  const Steps* best_of(const Beam<Real>& beam, std::size_t additions) const {
    const Steps* best = nullptr;
    Real least = 0;
    for (const auto* network : beam.usable(additions, inputs_.seeks_dct() ? 32 : 1)) {
      Signals<Real> end = inputs_.after(network->steps);
      if (end.seeks_dct()) end.gain_weight = 0;
      if (const Real cost = end.cost(); best == nullptr || cost < least - tolerance) {
        least = cost;
        best = &network->steps;
      }
    }
    return best;
  }

  bool improves(const Design& design, const Design& cheaper) const {
    return inputs_.seeks_dct() ? design.dct_distance < cheaper.dct_distance - tolerance
                               : design.coding_gain > cheaper.coding_gain + 1e-6;
  }

  /// Whether the covariance is that of samples in a row: within a tenth of the mean variance, it
  /// depends only on the distance between them.
  bool has_frequencies() const {
    bool stationary = true;
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = i; j < size_; ++j)
        stationary =
            stationary && std::abs(inputs_.covariance[i][j] - inputs_.covariance[0][j - i]) < 0.1;
    }
    return stationary;
  }

  /// For each signal, its place among the outputs.
  std::vector<std::size_t> frequencies(const Signals<Real>& end, const Square<Real>& rows) const {
    if (end.seeks_dct()) return end.frequencies();
    if (has_frequencies()) {
      const Signals<Real> of_white_noise{rows.times_transposed(rows), end.noise, end.flat,
                                         rows.times_transposed(dct_), std::vector<Real>(size_, 1)};
      return of_white_noise.frequencies();
    }
    std::vector<Real> keys;
    for (std::size_t i = 0; i < size_; ++i)
      keys.push_back(end.flat[i] != 0 ? 0 : rows.dot(i, rows[i]) / end.covariance[i][i]);
    std::vector<std::size_t> frequency(size_, size_);
    for (std::size_t place = 0; place < size_; ++place) {
      std::size_t next = place_of(frequency, size_);
      for (std::size_t i = next; i < size_; ++i) {
        if (frequency[i] == size_ && keys[i] < keys[next] * (1 - tolerance)) next = i;
      }
      frequency[next] = place;
    }
    return frequency;
  }

  Design design_of(const Steps& steps) const {
    Square<Real> rows(size_, 1);
    Square<Real> columns_of_inverse(size_, 1);
    for (const LiftingStep& step : steps) {
      rows.add_row(target_of(step), source_of(step), step.factor);
      columns_of_inverse.add_row(source_of(step), target_of(step), -step.factor);
    }
    const std::vector<std::size_t> frequency = frequencies(inputs_.after(steps), rows);
    const Square<Real> roots = rows.times_transposed(roots_);
    std::vector<Real> signs;
    Real gain = 0;
    Real distance = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const Real agreement = rows.dot(i, dct_[frequency[i]]);
      signs.push_back(std::abs(agreement) < tolerance ? 0 : agreement);
      const Real variance = roots.dot(i, roots[i]);
      gain -= 10 * std::log10(variance * columns_of_inverse.dot(i, columns_of_inverse[i]));
      const Real* const wanted = dct_roots_[frequency[i]];
      const Real scale = roots.dot(i, wanted) / variance;
      for (std::size_t k = 0; k < size_; ++k)
        distance += std::pow(wanted[k] - scale * roots[i][k], 2);
    }
    Balancer<Real> balancer(steps, signs, max_shifts());
    const std::size_t length = steps.size() + size_;
    Steps balanced =
        balancer.balance((std::min)(150 * steps.size(), 200'000'000 / (length * (length + 200))));
    std::vector<int> outputs(size_);
    for (std::size_t i = 0; i < size_; ++i)
      outputs[frequency[i]] = static_cast<int>(balancer.place(i));
    const auto count = static_cast<Real>(size_);
    return {{std::move(balanced), std::move(outputs)}, gain / count, distance / count};
  }

  const Options& options_;
  std::size_t size_;
  Square<Real> roots_;      ///< Fᵀ.
  Square<Real> dct_;        ///< K.
  Square<Real> dct_roots_;  ///< K·F.
  Signals<Real> inputs_;
  Signals<Real> guide_;
};

}  // namespace detail::lifting_search

/// The best network found for each number of additions that improves on fewer, cheapest first, for
/// `size` points from 1 to 64 and a `model` that is a Markov ρ or a covariance.
///
/// The search is a heuristic, so better networks may exist, and it is deterministic. Each network
/// is balanced: as far as its butterflies allow, its rows have norms near 1 and the signs of the
/// DCT's. Its outputs are in order of frequency, or of decreasing variance for the coding gain of
/// a covariance that is far from Toeplitz. The network of no steps is listed only if it is alone.
template <class Model, class Design = LiftingDesign>
std::vector<Design> search_lifting(Eigen::Index size, const Model& model,
                                   const LiftingOptions& options = {}) {
  detail::check_range("size", size, 1, 64);
  const auto factor = detail::unit_covariance_factor(size, model);
  return detail::lifting_search::Search<std::decay_t<decltype(factor)>>(factor, options).front();
}

}  // namespace rklt
