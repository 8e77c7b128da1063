// The best few lifting networks found so far for each number of additions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "../../support/error.hpp"
#include "../../support/on_use.hpp"
#include "square_matrix.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// 1.5·N·⌈log₂ N⌉. With that many additions, a network comes close to the gain of the DCT.
constexpr std::size_t usual_additions(std::size_t size) {
  std::size_t levels = 0;
  while (std::size_t{1} << levels < size) ++levels;
  return 3 * size * levels / 2;
}

/// The most operations that a network may have.
struct Limits {
  std::size_t additions = 0;
  int shifts = 0;

  bool shifts_are_scarce() const { return static_cast<std::size_t>(shifts) < additions; }
};

/// The properties of a network that choose its bucket in the beam.
struct BucketKey {
  std::size_t additions = 0;
  int shifts = 0;
  bool leaky = false;  ///< A constant row is wanted, and the network does not have one yet.
};

/// A network in the beam.
struct Candidate {
  double cost = 0;
  int shifts = 0;
  Steps steps{};
  bool expanded = false;  ///< Its neighbours have been offered to the beam.
};

/// Holds networks in buckets, each sorted by cost. A network competes only within its bucket.
///
/// Each number of additions has buckets of its own. Leaky networks are kept apart, so that they
/// crowd out no usable one. Where shifts are scarce, networks are also grouped by the share of the
/// shifts that they have spent. Networks of equal cost count as one, because they nearly always
/// differ only in order, scale or symmetry.
template <class = OnUse>
class Beam {
 public:
  /// Keeps about `width` networks of `size` signals for each length from `usual_additions` up.
  /// Shorter ones cost less to expand and are harder to get right, so more of them are kept.
  Beam(std::size_t size, Limits limits, double width)
      : size_(size),
        limits_(limits),
        shift_groups_(limits.shifts_are_scarce() ? scarce_shift_groups : 1),
        buckets_(2 * shift_groups_ * (limits.additions + 1)) {
    // The cube and its caps are tuned. The cap is lower for few signals, which have few networks.
    const double max_widening = size < 8 ? 4 : 20;
    for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
      const double ratio =
          static_cast<double>(usual_additions(size)) / static_cast<double>(additions + 1);
      const double widening = std::clamp(ratio * ratio * ratio, 1.0, max_widening);
      capacities_.push_back(1 + static_cast<std::size_t>(width * widening) / shift_groups_);
    }
  }

  Limits limits() const { return limits_; }
  bool shifts_are_scarce() const { return limits_.shifts_are_scarce(); }

  /// The networks of that many additions that do not leak, best first.
  std::vector<Candidate> usable(std::size_t additions,
                                std::size_t max_per_bucket = SIZE_MAX) const {
    std::vector<Candidate> all;
    for (std::size_t group = 0; group < shift_groups_; ++group) {
      const Bucket& bucket = buckets_[index(additions, false, group)];
      for (std::size_t k = 0; k < bucket.size() && k < max_per_bucket; ++k)
        all.push_back(bucket[k]);
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const Candidate& a, const Candidate& b) { return a.cost < b.cost; });
    return all;
  }

  /// The cost that a network must stay below to be kept.
  double threshold(BucketKey key) const {
    if (!admits(key)) return std::numeric_limits<double>::lowest();
    const Bucket& bucket = buckets_[index(key)];
    if (bucket.size() < capacities_[key.additions]) return (std::numeric_limits<double>::max)();
    return bucket.back().cost - tolerance;
  }

  /// The higher of the thresholds for `key` and for one shift more. It serves while the factor of
  /// a new step is still unknown.
  double threshold_for_any_factor(BucketKey key) const {
    if (!shifts_are_scarce()) return threshold(key);
    return std::max<double>(threshold(key), threshold({key.additions, key.shifts + 1, key.leaky}));
  }

  /// Keeps a network if its cost is below the threshold, and only then calls `make_steps()`. Of two
  /// networks of equal cost, the one with fewer shifts stays.
  template <class MakeSteps>
  void offer(BucketKey key, double cost, const MakeSteps& make_steps) {
    if (cost >= threshold(key) || !is_finite(cost)) return;
    Bucket& bucket = buckets_[index(key)];
    const auto is_better = [cost](const Candidate& other) { return other.cost < cost - tolerance; };
    const auto place = std::partition_point(bucket.begin(), bucket.end(), is_better);
    if (place != bucket.end() && place->cost < cost + tolerance) {
      if (key.shifts < place->shifts) *place = {place->cost, key.shifts, make_steps()};
      return;
    }
    bucket.insert(place, {cost, key.shifts, make_steps()});
    if (bucket.size() > capacities_[key.additions]) bucket.pop_back();
  }

  /// Calls `expand` with the best networks of that many additions that are not yet expanded.
  /// `expand` may offer new ones, so each bucket stops after as many calls as its capacity.
  template <class Expand>
  void expand_new(std::size_t additions, const Expand& expand) {
    const auto is_new = [](const Candidate& network) { return !network.expanded; };
    for (const bool leaky : {true, false}) {
      for (std::size_t group = shift_groups_; group-- > 0;) {
        Bucket& bucket = buckets_[index(additions, leaky, group)];
        for (std::size_t count = 0; count < capacities_[additions]; ++count) {
          const auto next = std::find_if(bucket.begin(), bucket.end(), is_new);
          if (next == bucket.end()) break;
          next->expanded = true;
          expand(Candidate(*next));  // A copy, since an offer may move or drop the original.
        }
      }
    }
  }

 private:
  using Bucket = std::vector<Candidate>;

  /// Scarce shifts are counted in quarters of their limit. Tuned.
  static constexpr std::size_t scarce_shift_groups = 4;
  /// A network that still leaks after this many additions for each signal is dropped. Tuned.
  static constexpr std::size_t max_leaky_additions_per_signal = 3;

  bool admits(BucketKey key) const {
    if (key.leaky && key.additions > max_leaky_additions_per_signal * size_) return false;
    return key.additions <= limits_.additions && key.shifts <= limits_.shifts;
  }

  /// Each number of additions has its usable buckets, and then as many leaky ones.
  std::size_t index(std::size_t additions, bool leaky, std::size_t shift_group) const {
    return (2 * additions + (leaky ? 1 : 0)) * shift_groups_ + shift_group;
  }

  std::size_t index(BucketKey key) const {
    if (!shifts_are_scarce()) return index(key.additions, key.leaky, 0);
    const int group = static_cast<int>(shift_groups_) * key.shifts / (limits_.shifts + 1);
    return index(key.additions, key.leaky, static_cast<std::size_t>(group));
  }

  std::size_t size_;
  Limits limits_;
  std::size_t shift_groups_;
  std::vector<std::size_t> capacities_;  ///< Of one bucket, for each number of additions.
  std::vector<Bucket> buckets_;
};

}  // namespace rklt::detail::lifting_search
