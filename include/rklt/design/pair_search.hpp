/// \file
/// Pairs of KLTs with two ends, and the search for those that suit some blocks.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "../exact/boundary_klt.hpp"
#include "../support/on_use.hpp"
#include "fit_blocks.hpp"
#include "picks.hpp"

namespace rklt {

/// The arguments of `boundary_klt`.
struct KltEnds {
  double first = 1;  ///< Of the top row, or of the left column.
  double last = 1;   ///< Of the bottom row, or of the right column.
};

/// The two matrices of a `SeparableTransform`.
struct KltPair {
  KltEnds vertical;    ///< For the columns of a block.
  KltEnds horizontal;  ///< For its rows.
};

namespace detail {

inline bool are_same(KltEnds a, KltEnds b) { return a.first == b.first && a.last == b.last; }

/// Every pair of six sines and cosines. The first is the DCT.
inline std::vector<KltPair> first_pairs() {
  constexpr std::array<KltEnds, 6> starts{{{1, 1}, {0, 1}, {1, 0}, {0, 0}, {-1, 1}, {1, -1}}};
  std::vector<KltPair> pairs;
  for (const KltEnds& vertical : starts) {
    for (const KltEnds& horizontal : starts) pairs.push_back({vertical, horizontal});
  }
  return pairs;
}

template <class Use = OnUse>
class PairSearch {
 public:
  using Costs = typename FitBlocks<Use>::Costs;

  static constexpr int most_rounds = 4;  // Later ones gain less than the blocks' own noise.
  static constexpr std::size_t trials_of_a_pair = 36 * most_rounds;

  Picks<KltPair, Costs> picks;

  /// `fixed` is what the blocks cost with no pair. `tick` is called before each trial.
  PairSearch(const FitBlocks<Use>& blocks, Costs fixed, std::function<void()> tick)
      : picks(std::move(fixed)), blocks_(blocks), tick_(std::move(tick)) {}

  void add(const std::vector<KltPair>& pairs) {
    for (auto pair = pairs.begin(); pair != pairs.end();) {
      const KltEnds vertical = pair->vertical;
      const FitBlocks<Use> half = blocks_.after(klt_for(vertical, Lines::columns), Lines::columns);
      for (; pair != pairs.end() && are_same(pair->vertical, vertical); ++pair) {
        tick_();
        picks.add(*pair, half.costs(klt_for(pair->horizontal, Lines::rows), Lines::rows));
      }
    }
  }

  void move_ends() {
    bool moved = true;
    for (int round = 0; round < most_rounds && moved; ++round) {
      moved = false;
      for (std::size_t k = 0; k < picks.items().size(); ++k) {
        for (const Lines lines : {Lines::columns, Lines::rows})
          moved = move_ends(k, lines) || moved;
      }
    }
  }

 private:
  static constexpr std::array<double, 8> end_values{-1, -0.5, 0, 0.25, 0.5, 0.75, 0.9, 1};

  /// The next of the values that an end may take.
  static double beside(double end, int way) {
    const auto place = std::find(end_values.begin(), end_values.end(), end) - end_values.begin();
    return end_values.data()[std::clamp<std::ptrdiff_t>(place + way, 0, 7)];
  }

  static KltEnds& ends_for(KltPair& pair, Lines lines) {
    return lines == Lines::columns ? pair.vertical : pair.horizontal;
  }

  typename FitBlocks<Use>::Matrix klt_for(KltEnds ends, Lines lines) const {
    return boundary_klt<Deferred<float, Use>>(blocks_.length_of(lines), ends.first, ends.last);
  }

  /// Moves each end of one matrix of pair `k` in turn to its best value. Two ends can make up for
  /// each other, so they then try a step together. False if none moved.
  bool move_ends(std::size_t k, Lines lines) {
    KltPair pair = picks.items()[k];
    const Lines others = lines == Lines::columns ? Lines::rows : Lines::columns;
    const FitBlocks<Use> half = blocks_.after(klt_for(ends_for(pair, others), others), others);
    KltEnds best = ends_for(pair, lines);
    bool moved = false;
    const auto attempt = [&](KltEnds tried) {
      if (are_same(tried, best)) return;
      tick_();
      ends_for(pair, lines) = tried;
      if (!picks.try_as(k, pair, half.costs(klt_for(tried, lines), lines))) return;
      best = tried;
      moved = true;
    };
    for (const double value : end_values) attempt({value, best.last});
    for (const double value : end_values) attempt({best.first, value});
    for (const int way : {-1, 1}) attempt({beside(best.first, way), beside(best.last, way)});
    return moved;
  }

  const FitBlocks<Use>& blocks_;
  std::function<void()> tick_;
};

}  // namespace detail
}  // namespace rklt
