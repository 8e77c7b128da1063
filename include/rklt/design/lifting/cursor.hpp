// What it would cost to insert a step into a lifting network, without running the network again.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "../../support/on_use.hpp"
#include "signals.hpp"
#include "square_matrix.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// A position between two steps of a network, which starts at the end and moves back.
///
/// It splits the network's matrix as T = A·B, where B is the steps before it and A the steps after.
/// A step x[i] += p·x[j] at the cursor adds p · (column i of A) · (row j of B) to T. So its exact
/// cost takes O(N) operations, and an estimate from the slope and the curvature in p takes O(1).
template <class = OnUse>
class Cursor {
 public:
  /// `outputs` are the signals after the last step. They must outlive the cursor.
  explicit Cursor(const Signals<>& outputs)
      : outputs_(outputs),
        size_(outputs.size()),
        cost_(outputs.cost()),
        flat_(outputs.flat),
        to_outputs_(SquareMatrix::identity(size_)),
        from_outputs_(SquareMatrix::identity(size_)),
        with_outputs_(outputs.covariance),
        noise_(outputs.noise),
        per_variance_(size_),
        per_noise_(size_),
        scales_(size_),
        weights_(size_),
        variances_(size_),
        noise_gains_(size_),
        variance_weights_(size_),
        noise_weights_(size_) {
    if (outputs.seeks_dct()) {
      const std::vector<std::size_t> frequency = outputs.frequencies();
      with_dct_ = SquareMatrix::of(
          size_, [&](std::size_t j, std::size_t k) { return outputs.with_dct[j][frequency[k]]; });
    }
    for (std::size_t k = 0; k < size_; ++k) {
      per_variance_[k] = 1 / outputs.covariance[k][k];
      per_noise_[k] = 1 / outputs.noise[k][k];
      scales_[k] = outputs.seeks_dct() ? with_dct_[k][k] * per_variance_[k] : 0;
      weights_[k] = outputs.gain_weight * per_variance_[k] + scales_[k] * scales_[k];
    }
    slopes_ = SquareMatrix::of(size_, [&](std::size_t i, std::size_t j) {
      const double sum =
          weights_[i] * with_outputs_[j][i] - outputs.gain_weight * noise_[i][j] * per_noise_[j];
      return outputs.seeks_dct() ? sum - scales_[i] * with_dct_[j][i] : sum;
    });
    for (std::size_t k = 0; k < size_; ++k) update_signal(k);
  }

  /// Moves back over `step`, which must be the step just before the cursor.
  void move_back(const LiftingStep& step) {
    const std::size_t target = target_of(step);
    const std::size_t source = source_of(step);
    flat_[target] -= step.factor * flat_[source];
    to_outputs_.add_row(source, target, step.factor);
    noise_.add_row(source, target, step.factor);
    from_outputs_.add_row(target, source, -step.factor);
    with_outputs_.add_row(target, source, -step.factor);
    if (outputs_.seeks_dct()) with_dct_.add_row(target, source, -step.factor);
    slopes_.add_row(source, target, step.factor);
    slopes_.add_column(target, source, -step.factor);
    update_signal(target);
    update_signal(source);
  }

  /// Whether a signal at the cursor responds to a flat input. None does unless a constant row is
  /// wanted.
  bool holds_flat(std::size_t signal) const { return flat_[signal] != 0; }

  double noise_gain(std::size_t signal) const { return noise_gains_[signal]; }

  /// The cost of the network as it is.
  double cost() const { return cost_; }

  /// Half the first derivative of `cost_with(i, j, p)` at p = 0.
  double slope(std::size_t i, std::size_t j) const { return slopes_[i][j]; }

  /// An upper bound on half the second derivative.
  double curvature(std::size_t i, std::size_t j) const {
    return variance_weights_[i] * variances_[j] + noise_weights_[j] * noise_gains_[i];
  }

  /// The cost with x[i] += p·x[j] inserted at the cursor.
  double cost_with(std::size_t i, std::size_t j, double p) const {
    const double* const to_outputs = to_outputs_[i];
    const double* const from_outputs = from_outputs_[j];
    const double* const with_outputs = with_outputs_[j];
    const double* const noise = noise_[i];
    const double* const with_dct = outputs_.seeks_dct() ? with_dct_[j] : nullptr;
    const double source_variance = variances_[j];
    const double target_noise = noise_gains_[i];
    double ratio = 1;
    double added_distance = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      // Output k gains `added` times the source. In the inverse transform, its column loses `taken`
      // times the column of the target.
      const double added = p * to_outputs[k];
      const double taken = p * from_outputs[k];
      const double variance_ratio =
          1 + added * (2 * with_outputs[k] + added * source_variance) * per_variance_[k];
      const double noise_ratio = 1 + taken * (taken * target_noise - 2 * noise[k]) * per_noise_[k];
      ratio *= variance_ratio * noise_ratio;
      if (with_dct == nullptr) continue;
      const double scale = scales_[k] + added * with_dct[k] * per_variance_[k];
      added_distance +=
          (scales_[k] * scales_[k] - scale * scale / variance_ratio) / per_variance_[k];
    }
    return cost_ + outputs_.gain_weight * std::log(ratio) + added_distance;
  }

 private:
  void update_signal(std::size_t signal) {
    const double* const to_outputs = to_outputs_[signal];
    const double* const from_outputs = from_outputs_[signal];
    double variance_weight = 0;
    double noise_weight = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      variance_weight += to_outputs[k] * to_outputs[k] * weights_[k];
      noise_weight += outputs_.gain_weight * from_outputs[k] * from_outputs[k] * per_noise_[k];
    }
    variances_[signal] = with_outputs_.dot(signal, from_outputs);
    noise_gains_[signal] = noise_.dot(signal, to_outputs);
    variance_weights_[signal] = variance_weight;
    noise_weights_[signal] = noise_weight;
  }

  const Signals<>& outputs_;
  std::size_t size_;
  double cost_;
  std::vector<double> flat_;  ///< B·1, or zeros.

  // These five have a row for each signal at the cursor, and a column for each output.
  SquareMatrix to_outputs_;    ///< Aᵀ.
  SquareMatrix from_outputs_;  ///< A⁻¹.
  SquareMatrix with_outputs_;  ///< B·R·Tᵀ, the covariance with that output.
  SquareMatrix noise_;         ///< B⁻ᵀ·T⁻¹.
  SquareMatrix with_dct_;      ///< The covariance with the DCT coefficient of that output.

  SquareMatrix slopes_;  ///< A row for each target, and a column for each source.

  // These have an entry for each output.
  std::vector<double> per_variance_;  ///< The reciprocal of its variance.
  std::vector<double> per_noise_;     ///< The reciprocal of its noise gain.
  std::vector<double> scales_;        ///< The factor that brings it nearest to its DCT coefficient.
  std::vector<double> weights_;       ///< The cost of adding a unit of uncorrelated variance to it.

  // These have an entry for each signal at the cursor.
  std::vector<double> variances_;
  std::vector<double> noise_gains_;
  std::vector<double> variance_weights_;  ///< The cost of adding a unit to its variance.
  std::vector<double> noise_weights_;     ///< The cost of adding a unit to its noise gain.
};

}  // namespace rklt::detail::lifting_search
