// The lifting networks that are one move away from a given one.
#pragma once

#include <cmath>
#include <cstddef>
#include <initializer_list>

#include "../../support/on_use.hpp"
#include "beam.hpp"
#include "cursor.hpp"
#include "signals.hpp"
#include "square_matrix.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// Offers a beam every promising way to insert a step anywhere, to halve, double or remove one, or
/// to append a rotation made of two.
///
/// Where a constant row is wanted, a signal that holds the flat input is used as a source only to
/// cancel that input in another signal. So the flat input stays out of the other coefficients even
/// with rounding.
template <class = OnUse>
class Neighbours {
 public:
  Neighbours(const Signals<>& inputs, const Candidate& network, Beam<>& beam)
      : network_(network),
        beam_(beam),
        outputs_(inputs.after(network.steps)),
        leaky_(outputs_.leaks() > 0),
        cursor_(outputs_),
        position_(network.steps.size()) {}

  void offer_all() {
    const std::size_t size = outputs_.size();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        if (i == j) continue;
        insert(i, j);
        if (cursor_.holds_flat(i) && cursor_.holds_flat(j)) append_cancellation(i, j);
        if (!outputs_.seeks_dct()) append_rotations(i, j);
      }
    }
    while (position_ > 0) {
      const LiftingStep step = network_.steps[--position_];
      const std::size_t target = target_of(step);
      const std::size_t source = source_of(step);
      cursor_.move_back(step);
      if (!cursor_.holds_flat(source)) {
        for (const double ratio : {0.0, 0.5, 2.0}) replace(step, ratio * step.factor);
      }
      // Any other new step would commute with this one, so it has already been tried after it.
      for (std::size_t k = 0; k < size; ++k) {
        if (k != target) insert(k, target);
        if (k != source && k != target) insert(source, k);
      }
    }
  }

 private:
  static bool is_in_range(double factor) {
    constexpr double max_factor = 1024;  // Tuned. A `LiftingStep` allows more.
    return std::abs(factor) >= 1 / max_factor && std::abs(factor) <= max_factor;
  }

  /// Whether x[i] += p·x[j] is small enough. A step that swamps its target is of use only if
  /// another step undoes it, and it wastes bits until then.
  bool is_moderate(std::size_t i, std::size_t j, double p) const {
    constexpr double max_noise_ratio = 15;  // Tuned.
    return is_in_range(p) &&
           p * p * cursor_.noise_gain(i) < max_noise_ratio * cursor_.noise_gain(j);
  }

  /// A power of two near `value`, with its sign.
  static double power_near(double value) {
    // Values round up from 1/0.6931 ≈ 1.44 times a power of two. Unlike √2 or 1.5, that is not a
    // number that a symmetry could produce, so no value lies on the boundary.
    constexpr double inverse_boundary = 0.6931;
    int exponent = 0;
    std::frexp(value * inverse_boundary, &exponent);
    return std::ldexp(value < 0 ? -1.0 : 1.0, exponent);
  }

  /// Offers the network with `inserted` at the cursor.
  void offer(std::initializer_list<LiftingStep> inserted, double cost, bool leaky) {
    int shifts = network_.shifts;
    for (const LiftingStep& step : inserted) shifts += shifts_in(step.factor);
    beam_.offer({network_.steps.size() + inserted.size(), shifts, leaky}, cost, [&] {
      Steps steps = network_.steps;
      steps.insert(steps.begin() + static_cast<std::ptrdiff_t>(position_), inserted);
      return steps;
    });
  }

  /// Tries x[i] += p·x[j] at the cursor, for the factors p that promise the most.
  void insert(std::size_t i, std::size_t j) {
    if (cursor_.holds_flat(j)) return;
    const double slope = cursor_.slope(i, j);
    const double curvature = cursor_.curvature(i, j);
    const BucketKey key{network_.steps.size() + 1, network_.shifts, leaky_};
    const double excess = cursor_.cost() - beam_.threshold_for_any_factor(key);
    const double needed_saving = excess > tolerance ? excess : tolerance;
    // The best p saves about slope²/curvature. That is an underestimate, because the curvature is
    // an upper bound, so the test allows a margin, which is tuned.
    constexpr double margin = 4;
    const bool promising = margin * slope * slope > curvature * needed_saving;
    if (!promising) return;
    const auto attempt = [&](double p) {
      if (is_moderate(i, j, p)) offer({step_between(i, j, p)}, cursor_.cost_with(i, j, p), leaky_);
    };
    if (beam_.shifts_are_scarce()) attempt(slope < 0 ? 1 : -1);
    const double p = power_near(-slope / curvature);
    attempt(p);
    attempt(2 * p);
  }

  /// Gives the step just after the cursor another factor, or removes it if that is 0.
  void replace(const LiftingStep& step, double factor) {
    const bool removes = factor == 0;
    if (!removes && !is_moderate(target_of(step), source_of(step), factor)) return;
    const double cost = cursor_.cost_with(target_of(step), source_of(step), factor - step.factor);
    const int shifts = network_.shifts - shifts_in(step.factor) + shifts_in(factor);
    beam_.offer({network_.steps.size() - (removes ? 1 : 0), shifts, leaky_}, cost, [&] {
      Steps steps = network_.steps;
      steps[position_].factor = factor;
      if (removes) steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(position_));
      return steps;
    });
  }

  /// Tries x[i] −= x[j] at the end, where both hold the flat input. It removes one leak.
  void append_cancellation(std::size_t i, std::size_t j) {
    offer({step_between(i, j, -1)}, cursor_.cost_with(i, j, -1), outputs_.leaks() > 1);
  }

  /// Tries x[i] += p·x[j] and then x[j] += q·x[i] at the end. The two are one move, because the
  /// first step of a butterfly often loses gain by itself.
  void append_rotations(std::size_t i, std::size_t j) {
    const bool cancels_flat = cursor_.holds_flat(j);
    if (cursor_.holds_flat(i) != cancels_flat) return;
    const bool leaky = outputs_.leaks() > (cancels_flat ? 1 : 0);

    // The pair's part of the cost is the logarithm of the product of its variances and noise gains.
    const SquareMatrix& c = outputs_.covariance;
    const SquareMatrix& g = outputs_.noise;
    const double old_product = c[i][i] * c[j][j] * g[i][i] * g[j][j];
    const BucketKey key{network_.steps.size() + 2, network_.shifts + 1, leaky};
    const double allowed_change =
        std::fmin(beam_.threshold_for_any_factor(key) - cursor_.cost(), 0);
    const double max_product = old_product * std::exp(allowed_change);
    // By Hadamard's inequality, no steps within the pair bring the product below the determinants.
    const double determinants =
        (c[i][i] * c[j][j] - c[i][j] * c[i][j]) * (g[i][i] * g[j][j] - g[i][j] * g[i][j]);
    if (determinants >= max_product) return;

    const auto attempt = [&](double p) {
      // These are the entries that the first step changes.
      const double cii = c[i][i] + p * (2 * c[i][j] + p * c[j][j]);
      const double gjj = g[j][j] - p * (2 * g[i][j] - p * g[i][i]);
      const double cij = c[i][j] + p * c[j][j];
      const double gij = g[i][j] - p * g[i][i];
      // This is −slope/curvature for the second step, as in `insert`.
      const double guess =
          power_near((gij * c[j][j] - cij * g[i][i]) / (cii * g[i][i] + gjj * c[j][j]));
      for (const double q : {guess, 2 * guess}) {
        const double cjj = c[j][j] + q * (2 * cij + q * cii);
        const double gii = g[i][i] - q * (2 * gij - q * gjj);
        const double product = cii * gjj * cjj * gii;
        if (product < max_product * (1 - tolerance) && is_in_range(p) && is_in_range(q)) {
          const double cost = cursor_.cost() + std::log(product / old_product);
          offer({step_between(i, j, p), step_between(j, i, q)}, cost, leaky);
        }
      }
    };
    if (cancels_flat) {
      attempt(-1);
      return;
    }
    // `unit` makes up for the different scales of the two signals. The multiples of it are tuned.
    const double unit = power_near(std::sqrt(g[j][j] / g[i][i]));
    for (const double ratio : {-2.0, -1.0, -0.5, -0.25, 0.25, 0.5, 1.0, 2.0}) attempt(ratio * unit);
  }

  const Candidate& network_;
  Beam<>& beam_;
  Signals<> outputs_;
  bool leaky_;
  Cursor<> cursor_;
  std::size_t position_;  ///< The number of steps before the cursor.
};

}  // namespace rklt::detail::lifting_search
