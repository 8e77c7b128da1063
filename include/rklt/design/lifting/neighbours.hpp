// The lifting networks that are one move away from a given one.
#pragma once

#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <vector>

#include "beam.hpp"
#include "signals.hpp"

namespace rklt::detail::lifting_search {

/// Offers a beam every promising way to insert a step anywhere, to halve, double or remove one, or
/// to append a rotation made of two.
///
/// A cursor moves from the last step to the first, and splits the matrix as T = A·B. A step
/// x[i] += p·x[j] at the cursor adds p · (column i of A) · (row j of B) to T, so its exact cost
/// takes O(N) operations, and an estimate from the slope and the curvature in p takes O(1).
///
/// Where a constant row is wanted, a signal that holds the flat input is a source only to cancel
/// it in another. So the flat input stays out of the other coefficients even with rounding.
template <class Real>
class Neighbours {
 public:
  Neighbours(const Signals<Real>& inputs, const Candidate<Real>& network, Beam<Real>& beam)
      : network_(network),
        beam_(beam),
        end_(inputs.after(network.steps)),
        cost_(end_.cost()),
        leaky_(end_.leaks() > 0),
        size_(end_.size()),
        cursor_(network.steps.size()),
        flat_(end_.flat),
        reach_(size_, 1),
        with_outputs_(end_.covariance),
        makeup_(size_, 1),
        noise_(end_.noise),
        here_(size_),
        outputs_(size_) {
    if (end_.seeks_dct()) {
      const auto frequency = end_.frequencies();
      with_dct_ = Square<Real>::of(
          size_, [&](std::size_t j, std::size_t k) { return end_.with_dct[j][frequency[k]]; });
    }
    for (std::size_t k = 0; k < size_; ++k) {
      const Real per_variance = 1 / end_.covariance[k][k];
      const Real scale = end_.seeks_dct() ? with_dct_[k][k] * per_variance : 0;
      outputs_[k] = {per_variance, 1 / end_.noise[k][k], scale,
                     end_.gain_weight * per_variance + scale * scale};
    }
    slope_ = Square<Real>::of(size_, [this](std::size_t i, std::size_t j) {
      const Real slope = outputs_[i].weight * with_outputs_[j][i] -
                         end_.gain_weight * noise_[i][j] * outputs_[j].per_noise;
      return end_.seeks_dct() ? slope - outputs_[i].scale * with_dct_[j][i] : slope;
    });
    for (std::size_t k = 0; k < size_; ++k) measure(k);
  }

  void offer_all() {
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = 0; j < size_; ++j) {
        if (i == j) continue;
        insert(i, j);
        if (flat_[i] != 0 && flat_[j] != 0)
          offer({step_between(i, j, -1)}, cost_with(i, j, -1), end_.leaks() > 1);
        if (!end_.seeks_dct()) append_rotations(i, j);
      }
    }
    while (cursor_ > 0) {
      const LiftingStep step = network_.steps[cursor_ - 1];
      const std::size_t target = target_of(step);
      const std::size_t source = source_of(step);
      move_back(target, source, step.factor);
      if (flat_[source] == 0) {
        for (const Real ratio : {0.0, 0.5, 2.0}) replace(step, ratio * step.factor);
      }
      // Any other step would commute with this one, and has been tried after it.
      for (std::size_t k = 0; k < size_; ++k) {
        if (k != target) insert(k, target);
        if (k != source && k != target) insert(source, k);
      }
    }
  }

 private:
  struct Output {
    Real per_variance = 0;
    Real per_noise = 0;
    Real scale = 0;   ///< Its multiple that is nearest to its DCT coefficient.
    Real weight = 0;  ///< The cost of adding a unit of unrelated variance to it.
  };

  /// Of a signal at the cursor.
  struct Here {
    Real variance = 0;
    Real noise = 0;
    Real as_target = 0;  ///< The cost of adding a unit of variance to it.
    Real as_source = 0;  ///< The cost of adding a unit to its noise weight.
  };

  static bool is_factor(Real factor) {
    return std::abs(factor) >= 0x1p-10 && std::abs(factor) <= 0x1p10;
  }

  /// A step that swamps its target is of use only if another undoes it, and wastes bits meanwhile.
  bool is_moderate(std::size_t i, std::size_t j, Real p) const {
    return is_factor(p) && p * p * here_[i].noise < 15 * here_[j].noise;
  }

  /// A power of two near `value`. The boundary between two is no number that a symmetry could give.
  static Real power_near(Real value) {
    int exponent = 0;
    std::frexp(value * 0.6931, &exponent);
    return std::ldexp(value < 0 ? Real(-1) : Real(1), exponent);
  }

  void measure(std::size_t signal) {
    const Real* const reach = reach_[signal];
    const Real* const makeup = makeup_[signal];
    Here here{with_outputs_.dot(signal, makeup), noise_.dot(signal, reach)};
    for (std::size_t k = 0; k < size_; ++k) {
      here.as_target += reach[k] * reach[k] * outputs_[k].weight;
      here.as_source += end_.gain_weight * makeup[k] * makeup[k] * outputs_[k].per_noise;
    }
    here_[signal] = here;
  }

  void move_back(std::size_t target, std::size_t source, Real factor) {
    --cursor_;
    flat_[target] -= factor * flat_[source];
    reach_.add_row(source, target, factor);
    noise_.add_row(source, target, factor);
    makeup_.add_row(target, source, -factor);
    with_outputs_.add_row(target, source, -factor);
    if (end_.seeks_dct()) with_dct_.add_row(target, source, -factor);
    slope_.add_row(source, target, factor);
    slope_.add_column(target, source, -factor);
    measure(target);
    measure(source);
  }

  /// The cost with x[i] += p·x[j] inserted at the cursor.
  Real cost_with(std::size_t i, std::size_t j, Real p) const {
    const Real* const reach = reach_[i];
    const Real* const with_outputs = with_outputs_[j];
    const Real* const makeup = makeup_[j];
    const Real* const noise = noise_[i];
    const Real* const with_dct = end_.seeks_dct() ? with_dct_[j] : nullptr;
    const Output* const outputs = outputs_.data();
    const Real source_variance = here_[j].variance;
    const Real target_noise = here_[i].noise;
    Real ratio = 1;
    Real distance = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const Output& output = outputs[k];
      const Real added = p * reach[k];
      const Real taken = p * makeup[k];
      const Real variance_ratio =
          1 + added * (2 * with_outputs[k] + added * source_variance) * output.per_variance;
      ratio *=
          variance_ratio * (1 + taken * (taken * target_noise - 2 * noise[k]) * output.per_noise);
      if (with_dct == nullptr) continue;
      const Real scale = output.scale + added * with_dct[k] * output.per_variance;
      distance +=
          (output.scale * output.scale - scale * scale / variance_ratio) / output.per_variance;
    }
    return cost_ + end_.gain_weight * std::log(ratio) + distance;
  }

  void offer(std::initializer_list<LiftingStep> inserted, Real cost, bool leaky) {
    int shifts = network_.shifts;
    for (const LiftingStep& step : inserted) shifts += shifts_in(step.factor);
    beam_.offer({network_.steps.size() + inserted.size(), shifts, leaky}, cost, [&] {
      auto steps = network_.steps;
      steps.insert(steps.begin() + static_cast<std::ptrdiff_t>(cursor_), inserted);
      return steps;
    });
  }

  void insert(std::size_t i, std::size_t j) {
    if (flat_[j] != 0) return;
    const Real slope = slope_[i][j];
    const Real curvature =
        here_[i].as_target * here_[j].variance + here_[j].as_source * here_[i].noise;
    // The curvature is an upper bound, so the saving of slope²/curvature is a lower one.
    const Real needed =
        cost_ - beam_.bar_with_any_factor({network_.steps.size() + 1, network_.shifts, leaky_});
    if (!(4 * slope * slope > curvature * (needed > tolerance ? needed : tolerance))) return;
    const auto attempt = [&](Real p) {
      if (is_moderate(i, j, p)) offer({step_between(i, j, p)}, cost_with(i, j, p), leaky_);
    };
    if (beam_.shifts_are_scarce()) attempt(slope < 0 ? 1 : -1);
    const Real p = power_near(-slope / curvature);
    attempt(p);
    attempt(2 * p);
  }

  /// Gives the step at the cursor another factor, or removes it if that is 0.
  void replace(const LiftingStep& step, Real factor) {
    if (factor != 0 && !is_moderate(target_of(step), source_of(step), factor)) return;
    const Real cost = cost_with(target_of(step), source_of(step), factor - step.factor);
    const int shifts = network_.shifts - shifts_in(step.factor) + shifts_in(factor);
    beam_.offer({network_.steps.size() - (factor == 0 ? 1 : 0), shifts, leaky_}, cost, [&] {
      auto steps = network_.steps;
      steps[cursor_].factor = factor;
      if (factor == 0) steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(cursor_));
      return steps;
    });
  }

  /// x[i] += p·x[j], then x[j] += q·x[i]. A butterfly's first step alone often loses gain.
  void append_rotations(std::size_t i, std::size_t j) {
    if (flat_[i] != flat_[j]) return;
    const bool leaky = end_.leaks() > (flat_[j] != 0 ? 1 : 0);
    const Square<Real>& c = end_.covariance;
    const Square<Real>& g = end_.noise;
    const Real before = c[i][i] * c[j][j] * g[i][i] * g[j][j];
    const Real enough =
        before *
        std::exp(std::fmin(
            beam_.bar_with_any_factor({cursor_ + 2, network_.shifts + 1, leaky}) - cost_, 0));
    const Real determinants =
        (c[i][i] * c[j][j] - c[i][j] * c[i][j]) * (g[i][i] * g[j][j] - g[i][j] * g[i][j]);
    if (determinants >= enough) return;  // No transform of the pair gets below them.
    const auto attempt = [&](Real p) {
      const Real cii = c[i][i] + p * (2 * c[i][j] + p * c[j][j]);
      const Real gjj = g[j][j] - p * (2 * g[i][j] - p * g[i][i]);
      const Real cij = c[i][j] + p * c[j][j];
      const Real gij = g[i][j] - p * g[i][i];
      const Real guess =
          power_near((gij * c[j][j] - cij * g[i][i]) / (cii * g[i][i] + gjj * c[j][j]));
      for (const Real q : {guess, 2 * guess}) {
        const Real after =
            cii * gjj * (c[j][j] + q * (2 * cij + q * cii)) * (g[i][i] - q * (2 * gij - q * gjj));
        if (after < enough * (1 - tolerance) && is_factor(p) && is_factor(q))
          offer({step_between(i, j, p), step_between(j, i, q)}, cost_ + std::log(after / before),
                leaky);
      }
    };
    if (flat_[j] != 0) return attempt(-1);
    const Real even = power_near(std::sqrt(g[j][j] / g[i][i]));
    for (const Real ratio : {-2.0, -1.0, -0.5, -0.25, 0.25, 0.5, 1.0, 2.0}) attempt(ratio * even);
  }

  const Candidate<Real>& network_;
  Beam<Real>& beam_;
  Signals<Real> end_;
  Real cost_;
  bool leaky_;
  std::size_t size_;
  std::size_t cursor_;
  std::vector<Real> flat_;
  // A row for each signal at the cursor, and a column for each output.
  Square<Real> reach_;         ///< Aᵀ.
  Square<Real> with_outputs_;  ///< B·R·Tᵀ.
  Square<Real> makeup_;        ///< A⁻¹.
  Square<Real> noise_;         ///< B⁻ᵀ·T⁻¹.
  Square<Real> with_dct_;      ///< The covariance with the DCT coefficient of that output.
  Square<Real> slope_;         ///< Half the cost's derivative in p, for each target and source.
  std::vector<Here> here_;
  std::vector<Output> outputs_;
};

}  // namespace rklt::detail::lifting_search
