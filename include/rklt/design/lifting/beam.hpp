// The best few lifting networks found so far for each number of additions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include "signals.hpp"

namespace rklt::detail::lifting_search {

/// 1.5·N·⌈log₂ N⌉, which comes close to the gain of the DCT.
constexpr std::size_t usual_additions(std::size_t size) {
  std::size_t levels = 0;
  while (std::size_t{1} << levels < size) ++levels;
  return 3 * size * levels / 2;
}

struct BeamLimits {
  std::size_t additions = 0;
  int shifts = 0;
};

template <class Real, class Step = LiftingStep>
struct Candidate {
  Real cost = 0;
  int shifts = 0;
  std::vector<Step> steps{};
  bool explored = false;
};

/// Networks that still leak a flat input are ranked apart, so that they crowd out no usable one.
/// Networks of equal cost count as one: they nearly always differ only in order, scale or symmetry.
template <class Real>
class Beam {
 public:
  using Rank = std::vector<Candidate<Real>>;

  /// Of the networks of `size` signals, `width` are kept for the `usual_additions` or more. Shorter
  /// ones cost less to explore and are harder to get right, so more of them are kept.
  Beam(std::size_t size, BeamLimits limits, double width)
      : size_(size), limits_(limits), ranks_(2 * limits.additions + 2) {
    for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
      const Real ratio =
          static_cast<Real>(usual_additions(size)) / static_cast<Real>(additions + 1);
      widths_.push_back(
          1 + static_cast<std::size_t>(width * std::clamp<Real>(ratio * ratio * ratio, 1, 20)));
    }
  }

  BeamLimits limits() const { return limits_; }
  std::size_t width(std::size_t additions) const { return widths_[additions]; }

  /// Best first.
  const Rank& rank(std::size_t additions, bool leaky = false) const {
    return ranks_[2 * additions + (leaky ? 1 : 0)];
  }

  /// The cost that a network must stay below to be kept.
  Real bar(std::size_t additions, bool leaky) const {
    if (additions > limits_.additions || (leaky && additions > 3 * size_))
      return std::numeric_limits<Real>::lowest();
    const Rank& kept = rank(additions, leaky);
    return kept.size() < width(additions) ? (std::numeric_limits<Real>::max)()
                                          : kept.back().cost - tolerance;
  }

  /// Calls `make_steps()` only if the network is kept.
  template <class MakeSteps>
  void offer(std::size_t additions, bool leaky, Real cost, int shifts,
             const MakeSteps& make_steps) {
    if (shifts > limits_.shifts || !(cost < bar(additions, leaky))) return;
    Rank& kept = ranks_[2 * additions + (leaky ? 1 : 0)];
    const auto place = std::partition_point(kept.begin(), kept.end(), [cost](const auto& other) {
      return other.cost < cost - tolerance;
    });
    if (place != kept.end() && place->cost < cost + tolerance) {
      if (shifts < place->shifts) *place = {place->cost, shifts, make_steps()};
      return;
    }
    kept.insert(place, {cost, shifts, make_steps()});
    if (kept.size() > width(additions)) kept.pop_back();
  }

  /// Copies the best network of a rank that has not been taken before, if there is one.
  bool take_unexplored(std::size_t additions, bool leaky, Candidate<Real>& next) {
    for (Candidate<Real>& candidate : ranks_[2 * additions + (leaky ? 1 : 0)]) {
      if (candidate.explored) continue;
      candidate.explored = true;
      next = candidate;
      return true;
    }
    return false;
  }

 private:
  std::size_t size_;
  BeamLimits limits_;
  std::vector<std::size_t> widths_;
  std::vector<Rank> ranks_;
};

}  // namespace rklt::detail::lifting_search
