/// \file
/// The best lifting network that a heuristic search finds for each number of additions.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "../exact/klt.hpp"
#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "lifting/balance.hpp"
#include "lifting/beam.hpp"
#include "lifting/explore.hpp"
#include "lifting/output_order.hpp"
#include "lifting/signals.hpp"
#include "lifting/square_matrix.hpp"
#include "lifting/steps.hpp"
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
  std::optional<int> max_shifts{};     ///< 0 allows none. By default there is no limit.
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
template <class = OnUse>
class Search {
 public:
  /// `factor` is F with F·Fᵀ = R.
  Search(const Eigen::MatrixXd& factor, const LiftingOptions& options)
      : options_(options),
        size_(static_cast<std::size_t>(factor.rows())),
        limits_(checked_limits(size_, options)),
        factor_transposed_(copy_of(factor).transposed()),
        dct_(copy_of(dct(factor.rows()))),
        dct_factor_(dct_.times_transposed(factor_transposed_)),
        inputs_(signals_of(copy_of(factor))),
        guide_(signals_of(copy_of(covariance_factor(factor.rows(), guide_rho)))) {
    if (options.objective != LiftingObjective::dct) return;
    inputs_.with_dct = copy_of(factor).times_transposed(dct_factor_);
    std::vector<double>& variances = inputs_.dct_variances;
    for (std::size_t k = 0; k < size_; ++k) variances.push_back(dct_factor_.squared_norm(k));
    // The weight is a tuned share of the least variance. At small sizes no row matters so little
    // that the search would give it up, so the distance can decide almost alone.
    const double share = size_ <= max_small_size ? 0.01 : 0.3;
    inputs_.gain_weight = share * *std::min_element(variances.begin(), variances.end());
  }

  /// The designs that improve on every cheaper one, cheapest first.
  std::vector<LiftingDesign> front() const {
    constexpr double balancing_share = 0.1;    // Of the progress. Tuned.
    constexpr std::size_t dct_finalists = 32;  // From each bucket. Tuned.
    const ProgressSpan progress{&options_.progress};
    const Beam<> beam = Explorer<>::explore(inputs_, guide_, limits_, options_.effort / slowdown(),
                                            progress.part(0, 1 - balancing_share));
    std::vector<LiftingDesign> designs;
    for (std::size_t additions = 0; additions <= limits_.additions; ++additions) {
      const std::vector<Candidate> finalists =
          beam.usable(additions, inputs_.seeks_dct() ? dct_finalists : 1);
      if (!finalists.empty()) {
        LiftingDesign design = design_of(best_of(finalists).steps);
        if (designs.empty() || improves(design, designs.back()))
          designs.push_back(std::move(design));
      }
      const auto remaining = static_cast<double>(limits_.additions - additions);
      progress.reach(1 - balancing_share * remaining / static_cast<double>(limits_.additions + 1));
    }
    if (designs.size() > 1 && designs[0].network.additions() == 0) designs.erase(designs.begin());
    return designs;
  }

 private:
  /// The Markov model whose networks of high coding gain start the search for the DCT. Tuned.
  static constexpr double guide_rho = 0.95;

  static Limits checked_limits(std::size_t size, const LiftingOptions& options) {
    constexpr int max_operations = 1000;  // `LiftingOptions` documents both ranges.
    constexpr int max_effort = 100;
    const int additions = options.max_additions.value_or(static_cast<int>(usual_additions(size)));
    const int shifts = options.max_shifts.value_or(max_operations);
    check_range("max_additions", additions, 0, max_operations);
    check_range("max_shifts", shifts, 0, max_operations);
    check_range("effort", options.effort, 0, max_effort);
    const Limits limits{static_cast<std::size_t>(additions), shifts};
    if (options.constant_row && limits.additions < size - 1) {
      fail("a constant row of ", size, " points takes ", size - 1,
           " additions, but max_additions = ", additions);
    }
    return limits;
  }

  static SquareMatrix copy_of(const Eigen::MatrixXd& matrix) {
    const auto size = static_cast<std::size_t>(matrix.rows());
    return SquareMatrix::of(size, [&](std::size_t i, std::size_t j) {
      return matrix(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
    });
  }

  /// The inputs of a network, for the covariance `factor` · `factor`ᵀ.
  Signals<> signals_of(const SquareMatrix& factor) const {
    // This keeps the variances positive where the model is singular to working precision.
    constexpr double diagonal_loading = 1e-9;
    Signals<> start{factor.times_transposed(factor), SquareMatrix::identity(size_),
                    std::vector<double>(size_, options_.constant_row ? 1 : 0)};
    for (std::size_t k = 0; k < size_; ++k) start.covariance[k][k] *= 1 + diagonal_loading;
    return start;
  }

  /// By how much the beam is narrowed so that a slow search ends in good time. The numbers are
  /// tuned.
  double slowdown() const {
    if (size_ <= max_small_size) return 1;
    constexpr std::size_t max_medium_size = 32;
    double factor = size_ <= max_medium_size ? 1 : 2;
    // The DCT takes a second search at every level of halves.
    if (inputs_.seeks_dct()) factor *= 2;
    // Scarce shifts leave buckets unfilled, so that little is pruned.
    if (limits_.shifts_are_scarce()) factor *= 3;
    return factor;
  }

  /// The beam's cost for the DCT includes some coding gain, so the finalists are compared again by
  /// the objective alone. There must be at least one.
  const Candidate& best_of(const std::vector<Candidate>& finalists) const {
    const Candidate* best = nullptr;
    double least = 0;
    for (const Candidate& network : finalists) {
      Signals<> outputs = inputs_.after(network.steps);
      if (outputs.seeks_dct()) outputs.gain_weight = 0;
      const double cost = outputs.cost();
      if (best == nullptr || cost < least - tolerance) {
        least = cost;
        best = &network;
      }
    }
    return *best;
  }

  bool improves(const LiftingDesign& design, const LiftingDesign& cheaper) const {
    constexpr double min_gain_increase = 1e-6;  // In decibels. Tuned.
    return inputs_.seeks_dct() ? design.dct_distance < cheaper.dct_distance - tolerance
                               : design.coding_gain > cheaper.coding_gain + min_gain_increase;
  }

  /// For each signal, its place among the outputs.
  std::vector<std::size_t> output_order(const SquareMatrix& rows, const Signals<>& outputs) const {
    if (outputs.seeks_dct()) return outputs.frequencies();
    if (is_nearly_toeplitz(inputs_.covariance)) return order_by_frequency<>(rows, outputs, dct_);
    return order_by_variance<>(rows, outputs);
  }

  /// Orders the outputs of `steps`, measures them and balances them.
  LiftingDesign design_of(const Steps& steps) const {
    SquareMatrix rows = SquareMatrix::identity(size_);
    SquareMatrix columns_of_inverse = SquareMatrix::identity(size_);
    for (const LiftingStep& step : steps) {
      rows.add_row(target_of(step), source_of(step), step.factor);
      columns_of_inverse.add_row(source_of(step), target_of(step), -step.factor);
    }
    const std::vector<std::size_t> order = output_order(rows, inputs_.after(steps));
    const SquareMatrix output_factor = rows.times_transposed(factor_transposed_);  // T·F.
    double gain = 0;
    double distance = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      const double variance = output_factor.squared_norm(i);
      gain -= 10 * std::log10(variance * columns_of_inverse.squared_norm(i));
      const double* const wanted = dct_factor_[order[i]];
      const double scale = output_factor.dot(i, wanted) / variance;
      for (std::size_t k = 0; k < size_; ++k)
        distance += std::pow(wanted[k] - scale * output_factor[i][k], 2);
    }
    const auto count = static_cast<double>(size_);
    return {balanced_network(steps, rows, order), gain / count, distance / count};
  }

  LiftingNetwork balanced_network(const Steps& steps, const SquareMatrix& rows,
                                  const std::vector<std::size_t>& order) const {
    std::vector<double> signs(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      const double agreement = rows.dot(i, dct_[order[i]]);
      signs[i] = std::abs(agreement) < tolerance ? 0 : agreement;
    }
    // The trials grow with the steps, up to a cap that falls for long networks. All three numbers
    // are tuned.
    constexpr std::size_t trials_per_step = 150;
    constexpr std::size_t budget = 200'000'000;
    constexpr std::size_t length_offset = 200;
    const std::size_t length = steps.size() + size_;
    const std::size_t max_trials = budget / (length * (length + length_offset));
    const std::size_t trials = std::min<std::size_t>(trials_per_step * steps.size(), max_trials);

    Balancer<> balancer(steps, std::move(signs), limits_.shifts);
    Steps balanced = balancer.balance(trials);
    std::vector<int> outputs(size_);
    for (std::size_t i = 0; i < size_; ++i) outputs[order[i]] = static_cast<int>(balancer.place(i));
    return {std::move(balanced), std::move(outputs)};
  }

  const LiftingOptions& options_;
  std::size_t size_;
  Limits limits_;
  SquareMatrix factor_transposed_;  ///< Fᵀ.
  SquareMatrix dct_;                ///< The DCT's matrix K.
  SquareMatrix dct_factor_;         ///< K·F.
  Signals<> inputs_;
  Signals<> guide_;  ///< The inputs of the model `guide_rho`.
};

}  // namespace detail::lifting_search

/// The best network found for each number of additions that improves on fewer, cheapest first, for
/// `size` points from 1 to 64 and a `model` that is a Markov ρ or a covariance.
///
/// The search is a heuristic, so better networks may exist, and it is deterministic. Each network
/// is balanced: as far as its butterflies allow, its rows have norms near 1 and the signs of the
/// DCT's. Its outputs are in order of frequency, or of decreasing variance for the coding gain of
/// a covariance that is far from Toeplitz. The network of no steps is listed only if it is alone.
template <class Model, class Design = LiftingDesign>  // `Design` stays because it was released.
std::vector<Design> search_lifting(Eigen::Index size, const Model& model,
                                   const LiftingOptions& options = {}) {
  detail::check_range("size", size, 1, 64);
  const Eigen::MatrixXd factor = detail::unit_covariance_factor(size, model);
  return detail::lifting_search::Search<>(factor, options).front();
}

}  // namespace rklt
