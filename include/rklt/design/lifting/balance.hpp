// Chooses the scales and signs of a lifting network's signals, at no cost in additions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "../../support/random.hpp"
#include "signals.hpp"

namespace rklt::detail::lifting_search {

/// Two steps that take (a, b) to (a + b, a − b), up to scale, can be written in four ways: either
/// result can come first, in the place of either input. Each gives the results other signs and
/// powers of two, which the factors of later steps absorb. The same holds for any two steps whose
/// 2×2 matrix has only powers of two. A seeded annealing picks a way for each such butterfly.
template <class Real, class Step = LiftingStep>
class Balancer {
 public:
  /// Signal k should end with the sign of `signs[k]`, unless that is 0.
  Balancer(std::vector<Step> steps, std::vector<Real> signs, int max_shifts)
      : signs_(std::move(signs)), max_shifts_(max_shifts) {
    Square<Real> rows(signs_.size(), 1);
    const auto take = [&rows](const Step& step) {
      rows.add_row(target_of(step), source_of(step), step.factor);
      Real gain = 0;
      for (std::size_t k = 0; k < rows.size(); ++k) gain += std::abs(rows[target_of(step)][k]);
      return gain;
    };
    const std::vector<bool> opens = gather_butterflies(steps);
    for (std::size_t k = 0; k < steps.size(); ++k) {
      Stage stage{
          {target_of(steps[k]), source_of(steps[k])}, steps[k].factor, 0, {take(steps[k]), 0}};
      if (opens[k]) {
        butterflies_.push_back(stages_.size());
        stage.q = steps[++k].factor;
        stage.gains[1] = take(steps[k]);
      }
      stages_.push_back(stage);
    }
    for (std::size_t k = 0; k < rows.size(); ++k) squared_norms_.push_back(rows.dot(k, rows[k]));
  }

  /// The best steps of about `trials` tried. They leave signal k in `place(k)`.
  std::vector<Step> balance(std::size_t trials) {
    Random random(1);
    Real current = rewrite();
    Real least = current;
    std::vector<Stage> best = stages_;
    for (std::size_t trial = 0; trial < trials && !butterflies_.empty(); ++trial) {
      // Two at once, because one butterfly often has to make up for another.
      std::size_t& first = stages_[butterflies_[random.below(butterflies_.size())]].way;
      std::size_t& second = stages_[butterflies_[random.below(butterflies_.size())]].way;
      const std::array<std::size_t, 2> before{first, second};
      first ^= 1 + random.below(3);
      second ^= random.below(2) * random.below(4);
      const Real heat = 4 * static_cast<Real>(trials - trial) / static_cast<Real>(trials);
      const Real fault = rewrite();
      if (fault < current + tolerance + heat * heat / static_cast<Real>(1 + random.below(64))) {
        current = fault;
      } else {
        first = before[0];
        second = before[1];
      }
      if (current < least - tolerance) {
        least = current;
        best = stages_;
      }
    }
    stages_ = best;
    rewrite();
    return steps_;
  }

  std::size_t place(std::size_t signal) const { return held_[signal].place; }

 private:
  /// x[a] += p·x[b], and for a butterfly x[b] += q·x[a], where `signals` is {a, b}.
  struct Stage {
    std::array<std::size_t, 2> signals;
    Real p;
    Real q;
    std::array<Real, 2> gains;  ///< Of the results: the sum of the magnitudes of their weights.
    std::size_t way = 0;
  };

  /// Where the rewritten network holds a signal of the original, and by what it is multiplied.
  struct Held {
    std::size_t place;
    Real scale;
  };

  static bool commute(const Step& a, const Step& b) {
    return a.target != b.source && a.source != b.target;
  }

  /// Brings the step that makes a butterfly with `steps[first]` next to it, if there is one and the
  /// steps between let it. Returns the butterfly's new place, or else the number of steps.
  static std::size_t gather(std::vector<Step>& steps, std::size_t first) {
    const Step opener = steps[first];
    std::size_t second = first + 1;
    while (second < steps.size() &&
           (steps[second].target != opener.source || steps[second].source != opener.target))
      ++second;
    const Real product = second < steps.size() ? opener.factor * steps[second].factor : 0;
    if (product != -0.5 && product != 1 && product != -2) return steps.size();
    std::vector<Step> before;
    std::vector<Step> after{opener};
    for (std::size_t k = first + 1; k < second; ++k) {
      const bool held = std::any_of(after.begin(), after.end(),
                                    [&](const Step& other) { return !commute(other, steps[k]); });
      if (held && !commute(steps[k], steps[second])) return steps.size();
      (held ? after : before).push_back(steps[k]);
    }
    after.insert(after.begin() + 1, steps[second]);
    std::copy(after.begin(), after.end(), std::copy(before.begin(), before.end(), &steps[first]));
    return first + before.size();
  }

  /// Moves the two steps of each butterfly together, and marks the first.
  static std::vector<bool> gather_butterflies(std::vector<Step>& steps) {
    std::vector<bool> opens(steps.size());
    for (std::size_t first = 0; first < steps.size(); ++first) {
      // Steps that move up may open a butterfly themselves, and two may keep displacing each other.
      std::size_t place = gather(steps, first);
      for (int retry = 0; retry < 8 && place > first && place < steps.size(); ++retry)
        place = gather(steps, first);
      if (place == first) opens[first++] = true;
    }
    return opens;
  }

  /// Writes the steps for the present ways, and returns how far they are from the ideal.
  Real rewrite() {
    held_.resize(signs_.size());
    for (std::size_t k = 0; k < held_.size(); ++k) held_[k] = {k, 1};
    steps_.clear();
    Real peak = 0;
    for (const Stage& stage : stages_) {
      const std::array<Held, 2> in{held_[stage.signals[0]], held_[stage.signals[1]]};
      const std::array<Real, 4> matrix{1, stage.p, stage.q, 1 + stage.p * stage.q};
      const std::size_t row = stage.way / 2;
      const std::size_t column = stage.way % 2;
      const Held& own = in[column];
      const Held& other = in[1 - column];
      const Real pivot = matrix[2 * row + column];
      const Real scale = own.scale / pivot;
      steps_.push_back(
          step_between(own.place, other.place, scale * matrix[2 * row + 1 - column] / other.scale));
      held_[stage.signals[row]] = {own.place, scale};
      peak = (std::max)(peak, std::abs(scale) * stage.gains[row]);
      if (stage.q == 0) continue;
      const Real other_scale = (row == column ? pivot : -pivot) * other.scale;
      steps_.push_back(step_between(other.place, own.place,
                                    other_scale * matrix[2 * (1 - row) + column] / own.scale));
      held_[stage.signals[1 - row]] = {other.place, other_scale};
      peak = (std::max)(peak, std::abs(other_scale) * stage.gains[1 - row]);
    }
    int shifts = 0;
    bool allowed = true;
    for (const Step& step : steps_) {
      shifts += shifts_in(step.factor);
      allowed = allowed && std::abs(step.factor) >= 0x1p-14 && std::abs(step.factor) <= 0x1p14;
    }
    if (!allowed || shifts > max_shifts_) return 1e300;
    Real fault = 0.25 * shifts + 2 * peak;
    for (std::size_t k = 0; k < held_.size(); ++k) {
      // Least for a norm of 1.1: a short row loses more to rounding than a long one costs in range.
      const Real squared = squared_norms_[k] * held_[k].scale * held_[k].scale / 1.25;
      fault += squared + 1 / squared + (held_[k].scale * signs_[k] < 0 ? 3 : 0);
    }
    return fault;
  }

  std::vector<Real> signs_;
  int max_shifts_;
  std::vector<Stage> stages_;
  std::vector<std::size_t> butterflies_;
  std::vector<Real> squared_norms_;
  std::vector<Held> held_;
  std::vector<Step> steps_;
};

}  // namespace rklt::detail::lifting_search
