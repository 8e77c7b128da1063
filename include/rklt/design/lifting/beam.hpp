// The best few lifting networks found so far for each number of additions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "../../support/error.hpp"
#include "signals.hpp"

namespace rklt::detail::lifting_search {

/// 1.5·N·⌈log₂ N⌉, which comes close to the gain of the DCT.
constexpr std::size_t usual_additions(std::size_t size) {
  std::size_t levels = 0;
  while (std::size_t{1} << levels < size) ++levels;
  return 3 * size * levels / 2;
}

struct Limits {
  std::size_t additions = 0;
  int shifts = 0;

  bool shifts_are_scarce() const { return static_cast<std::size_t>(shifts) < additions; }
};

/// What decides with which others a network competes.
struct League {
  std::size_t additions = 0;
  int shifts = 0;
  bool leaky = false;  ///< A constant row is wanted, and not yet reached.
};

template <class Real, class Step = LiftingStep>
struct Candidate {
  Real cost = 0;
  int shifts = 0;
  std::vector<Step> steps{};
  bool explored = false;
};

/// Leaky networks are ranked apart, so that they crowd out no usable one. Where shifts are scarce,
/// so are those that have spent a different quarter of them. Networks of equal cost count as one:
/// they nearly always differ only in order, scale or symmetry.
template <class Real>
class Beam {
 public:
  /// Of the networks of `size` signals, `width` are kept for the `usual_additions` or more. Shorter
  /// ones cost less to explore and are harder to get right, so more of them are kept.
  Beam(std::size_t size, Limits limits, double width)
      : size_(size),
        limits_(limits),
        tiers_(limits.shifts_are_scarce() ? 4 : 1),
        ranks_(2 * tiers_ * (limits.additions + 1)) {
    const Real widest = size < 8 ? 4 : 20;  // Few signals have few short networks.
    for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
      const Real ratio =
          static_cast<Real>(usual_additions(size)) / static_cast<Real>(additions + 1);
      const Real total = width * std::clamp<Real>(ratio * ratio * ratio, 1, widest);
      widths_.push_back(1 + static_cast<std::size_t>(total) / tiers_);
    }
  }

  Limits limits() const { return limits_; }
  bool shifts_are_scarce() const { return limits_.shifts_are_scarce(); }

  /// The networks of that many additions that do not leak, best first: at most `most` of each rank.
  std::vector<const Candidate<Real>*> usable(std::size_t additions,
                                             std::size_t most = SIZE_MAX) const {
    std::vector<const Candidate<Real>*> all;
    for (std::size_t tier = 0; tier < tiers_; ++tier) {
      const auto& kept = ranks_[index(additions, false, tier)];
      for (std::size_t k = 0; k < kept.size() && k < most; ++k) all.push_back(&kept[k]);
    }
    std::stable_sort(all.begin(), all.end(), [](auto* a, auto* b) { return a->cost < b->cost; });
    return all;
  }

  /// The cost that a network must stay below to be kept.
  Real bar(League league) const {
    if (!admits(league)) return std::numeric_limits<Real>::lowest();
    const auto& kept = ranks_[index(league)];
    return kept.size() < widths_[league.additions] ? (std::numeric_limits<Real>::max)()
                                                   : kept.back().cost - tolerance;
  }

  /// The higher of the bars for `league` and for one shift more.
  Real bar_with_any_factor(League league) const {
    const Real plain = bar(league);
    ++league.shifts;
    return shifts_are_scarce() ? (std::max)(plain, bar(league)) : plain;
  }

  /// Calls `make_steps()` only if the network is kept.
  template <class MakeSteps>
  void offer(League league, Real cost, const MakeSteps& make_steps) {
    if (cost >= bar(league) || !is_finite(cost)) return;
    auto& kept = ranks_[index(league)];
    const auto place = std::partition_point(kept.begin(), kept.end(), [cost](const auto& other) {
      return other.cost < cost - tolerance;
    });
    if (place != kept.end() && place->cost < cost + tolerance) {
      if (league.shifts < place->shifts) *place = {place->cost, league.shifts, make_steps()};
      return;
    }
    kept.insert(place, {cost, league.shifts, make_steps()});
    if (kept.size() > widths_[league.additions]) kept.pop_back();
  }

  /// Calls `explore`, which may offer more, with the best networks of that many additions that it
  /// has not had before: no more of them than the beam holds.
  template <class Explore>
  void visit_new(std::size_t additions, const Explore& explore) {
    for (std::size_t rank = index(additions + 1, false, 0); rank-- > index(additions, false, 0);) {
      auto& kept = ranks_[rank];
      for (std::size_t count = 0; count < widths_[additions]; ++count) {
        const auto next = std::find_if(kept.begin(), kept.end(),
                                       [](const auto& network) { return !network.explored; });
        if (next == kept.end()) break;
        next->explored = true;
        explore(Candidate<Real>(*next));
      }
    }
  }

 private:
  bool admits(League league) const {
    return league.additions <= limits_.additions && league.shifts <= limits_.shifts &&
           (!league.leaky || league.additions <= 3 * size_);
  }

  std::size_t index(std::size_t additions, bool leaky, std::size_t tier) const {
    return (2 * additions + (leaky ? 1 : 0)) * tiers_ + tier;
  }

  std::size_t index(League league) const {
    const int tier = shifts_are_scarce() ? 4 * league.shifts / (limits_.shifts + 1) : 0;
    return index(league.additions, league.leaky, static_cast<std::size_t>(tier));
  }

  std::size_t size_;
  Limits limits_;
  std::size_t tiers_;
  std::vector<std::size_t> widths_;
  std::vector<std::vector<Candidate<Real>>> ranks_;
};

}  // namespace rklt::detail::lifting_search
