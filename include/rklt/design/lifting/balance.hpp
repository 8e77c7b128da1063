// Chooses the scales and signs of a lifting network's signals, at no cost in additions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "../../fast/lifting_step.hpp"
#include "../../support/on_use.hpp"
#include "../../support/random.hpp"
#include "butterflies.hpp"
#include "square_matrix.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// Picks a form for each butterfly of a network, by simulated annealing with a fixed seed.
///
/// A butterfly has four forms: either result can be computed first, in the place of either input.
/// Each form multiplies the results by other signs and powers of two, which the factors of later
/// steps absorb.
template <class = OnUse>
class Balancer {
 public:
  /// Signal k should end with the sign of `signs[k]`, unless that is 0.
  Balancer(const Steps& steps, std::vector<double> signs, int max_shifts)
      : signs_(std::move(signs)),
        max_shifts_(max_shifts),
        stages_(stages_of<>(steps)),
        forms_(stages_.size()),
        places_(signs_.size()),
        scales_(signs_.size()) {
    SquareMatrix rows = SquareMatrix::identity(signs_.size());
    const auto peak_after_step = [&rows](std::size_t target, std::size_t source, double factor) {
      rows.add_row(target, source, factor);
      double peak = 0;
      for (std::size_t k = 0; k < rows.size(); ++k) peak += std::abs(rows[target][k]);
      return peak;
    };
    for (std::size_t k = 0; k < stages_.size(); ++k) {
      Stage& stage = stages_[k];
      stage.peaks[0] = peak_after_step(stage.pair[0], stage.pair[1], stage.p);
      if (!stage.is_butterfly()) continue;
      stage.peaks[1] = peak_after_step(stage.pair[1], stage.pair[0], stage.q);
      butterflies_.push_back(k);
    }
    for (std::size_t k = 0; k < rows.size(); ++k) squared_norms_.push_back(rows.squared_norm(k));
  }

  /// The best steps found in that many trials. They leave signal k in `place(k)`.
  Steps balance(std::size_t trials) {
    // A trial may raise the penalty by heat² divided by a random number from 1 to `max_divisor`.
    // The heat falls linearly to 0. Both constants are tuned.
    constexpr double initial_heat = 4;
    constexpr std::size_t max_divisor = 64;

    Random random(1);
    rewrite();
    double current = penalty();
    double least = current;
    std::vector<std::size_t> best_forms = forms_;
    for (std::size_t trial = 0; trial < trials && !butterflies_.empty(); ++trial) {
      // One butterfly often has to make up for another. So the first always takes a new form, and
      // in half the trials a second takes a random one.
      std::size_t& first = forms_[butterflies_[random.below(butterflies_.size())]];
      std::size_t& second = forms_[butterflies_[random.below(butterflies_.size())]];
      const std::size_t old_first = first;
      const std::size_t old_second = second;
      first ^= 1 + random.below(form_count - 1);
      const bool changes_second = random.below(2) == 1;
      const std::size_t second_change = random.below(form_count);
      if (changes_second) second ^= second_change;

      rewrite();
      const double proposed = penalty();
      const double heat =
          initial_heat * static_cast<double>(trials - trial) / static_cast<double>(trials);
      const double allowance = heat * heat / static_cast<double>(1 + random.below(max_divisor));
      if (proposed < current + tolerance + allowance) {
        current = proposed;
      } else {
        first = old_first;
        second = old_second;
      }
      if (current < least - tolerance) {
        least = current;
        best_forms = forms_;
      }
    }
    forms_ = best_forms;
    rewrite();
    return steps_;
  }

  std::size_t place(std::size_t signal) const { return places_[signal]; }

 private:
  /// A form is two bits. Form 0 is the stage as it was given, and the only form of a single step.
  static constexpr std::size_t overwrites_b_first = 1;
  static constexpr std::size_t computes_b_first = 2;
  static constexpr std::size_t form_count = 4;

  /// Writes the network again with the present forms.
  void rewrite() {
    for (std::size_t k = 0; k < places_.size(); ++k) {
      places_[k] = k;
      scales_[k] = 1;
    }
    steps_.clear();
    peak_ = 0;
    for (std::size_t k = 0; k < stages_.size(); ++k) {
      const Stage& stage = stages_[k];
      const double matrix[2][2] = {{1, stage.p}, {stage.q, 1 + stage.p * stage.q}};
      // The first step computes result `row` in the place of input `column`. A step leaves its
      // target with a weight of 1, so the result is divided by the pivot.
      const std::size_t row = (forms_[k] & computes_b_first) != 0 ? 1 : 0;
      const std::size_t column = (forms_[k] & overwrites_b_first) != 0 ? 1 : 0;
      const std::size_t first_place = places_[stage.pair[column]];
      const std::size_t second_place = places_[stage.pair[1 - column]];
      const double old_first_scale = scales_[stage.pair[column]];
      const double old_second_scale = scales_[stage.pair[1 - column]];
      const double pivot = matrix[row][column];
      const double first_scale = old_first_scale / pivot;
      const double p = first_scale * matrix[row][1 - column] / old_second_scale;
      steps_.push_back(step_between(first_place, second_place, p));
      places_[stage.pair[row]] = first_place;
      scales_[stage.pair[row]] = first_scale;
      peak_ = std::max<double>(peak_, std::abs(first_scale) * stage.peaks[row]);
      if (!stage.is_butterfly()) continue;

      // The determinant is 1, so the other result is multiplied by the pivot, up to its sign.
      const double second_scale = (row == column ? pivot : -pivot) * old_second_scale;
      const double q = second_scale * matrix[1 - row][column] / old_first_scale;
      steps_.push_back(step_between(second_place, first_place, q));
      places_[stage.pair[1 - row]] = second_place;
      scales_[stage.pair[1 - row]] = second_scale;
      peak_ = std::max<double>(peak_, std::abs(second_scale) * stage.peaks[1 - row]);
    }
  }

  /// How far the rewritten network is from the ideal. The annealing minimises this.
  double penalty() const {
    // The weights are tuned.
    constexpr double shift_weight = 0.25;
    constexpr double peak_weight = 2;
    constexpr double wrong_sign_weight = 3;
    // The best norm is about 1.1, because a short row loses more to rounding than a long one costs
    // in range.
    constexpr double best_squared_norm = 1.25;
    constexpr double forbidden = 1e300;  // More than any allowed network's penalty.
    constexpr double max_factor = 1 << max_lifting_exponent;

    int shifts = 0;
    for (const LiftingStep& step : steps_) {
      const double magnitude = std::abs(step.factor);
      if (magnitude < 1 / max_factor || magnitude > max_factor) return forbidden;
      shifts += shifts_in(step.factor);
    }
    if (shifts > max_shifts_) return forbidden;
    double sum = shift_weight * shifts + peak_weight * peak_;
    for (std::size_t k = 0; k < scales_.size(); ++k) {
      const double scale = scales_[k];
      const double ratio = squared_norms_[k] * scale * scale / best_squared_norm;
      sum += ratio + 1 / ratio + (scale * signs_[k] < 0 ? wrong_sign_weight : 0);
    }
    return sum;
  }

  std::vector<double> signs_;
  int max_shifts_;
  std::vector<Stage> stages_;
  std::vector<std::size_t> forms_;        ///< One for each stage.
  std::vector<std::size_t> butterflies_;  ///< The indices of the stages that are butterflies.
  std::vector<double> squared_norms_;     ///< Of the rows of the original network.

  // The rewritten network.
  Steps steps_;
  std::vector<std::size_t> places_;  ///< Where it holds each signal of the original.
  std::vector<double> scales_;       ///< By what it multiplies each signal of the original.
  double peak_ = 0;  ///< The largest magnitude that any step can give, for inputs up to 1.
};

}  // namespace rklt::detail::lifting_search
