// Finds the butterflies in a list of lifting steps.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "../../support/on_use.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// The step x[a] += p·x[b], which in a butterfly is followed by x[b] += q·x[a].
///
/// Its matrix is [1, p; q, 1 + p·q]. Here a butterfly is any such pair of steps whose matrix holds
/// only signed powers of two, like the pair that gives a + b and a − b up to scale.
struct Stage {
  std::array<std::size_t, 2> pair{};  ///< a and b.
  double p = 0;
  double q = 0;  ///< 0 for a single step.
  /// The largest magnitudes of the two results, for inputs up to 1. `Balancer` fills them in.
  std::array<double, 2> peaks{};

  bool is_butterfly() const { return q != 0; }
};

constexpr bool commute(const LiftingStep& a, const LiftingStep& b) {
  return a.target != b.source && a.source != b.target;
}

/// Reorders the steps from `first` on, so that `steps[first]` is directly followed by the step that
/// makes a butterfly with it. Returns the new place of the pair. If there is no such step, or the
/// steps between the two cannot make way, it changes nothing and returns the number of steps.
template <class = OnUse>
std::size_t gather_butterfly(Steps& steps, std::size_t first) {
  const std::size_t none = steps.size();
  const LiftingStep opener = steps[first];
  const auto is_reversed = [&](const LiftingStep& step) {
    return step.target == opener.source && step.source == opener.target;
  };
  std::size_t second = first + 1;
  while (second < steps.size() && !is_reversed(steps[second])) ++second;
  if (second == steps.size()) return none;
  const LiftingStep closer = steps[second];
  // Only for these products is 1 + p·q a signed power of two.
  const double product = opener.factor * closer.factor;
  if (product != -0.5 && product != 1 && product != -2) return none;

  // A step between the two moves before the pair if it can, and otherwise after it.
  Steps before;
  Steps after;
  for (std::size_t k = first + 1; k < second; ++k) {
    bool can_move_up = commute(opener, steps[k]);
    for (const LiftingStep& other : after) can_move_up = can_move_up && commute(other, steps[k]);
    if (!can_move_up && !commute(steps[k], closer)) return none;
    (can_move_up ? before : after).push_back(steps[k]);
  }
  const std::size_t place = first + before.size();
  std::copy(before.begin(), before.end(), steps.data() + first);
  steps[place] = opener;
  steps[place + 1] = closer;
  std::copy(after.begin(), after.end(), steps.data() + place + 2);
  return place;
}

/// The same network as a list of butterflies and single steps.
template <class = OnUse>
std::vector<Stage> stages_of(Steps steps) {
  // A step that moves up to `first` may open a butterfly itself, so the gathering is repeated. Two
  // butterflies can displace each other for ever, so the retries have a limit, which is tuned.
  constexpr int max_retries = 8;
  std::vector<Stage> stages;
  std::size_t first = 0;
  while (first < steps.size()) {
    std::size_t place = gather_butterfly<>(steps, first);
    for (int retry = 0; retry < max_retries && place > first && place < steps.size(); ++retry)
      place = gather_butterfly<>(steps, first);
    const bool is_butterfly = place == first;
    const LiftingStep& step = steps[first];
    const double q = is_butterfly ? steps[first + 1].factor : 0;
    stages.push_back({{target_of(step), source_of(step)}, step.factor, q});
    first += is_butterfly ? 2 : 1;
  }
  return stages;
}

}  // namespace rklt::detail::lifting_search
