/// \file
/// Fitting KLTs with two ends to a codec's own residuals.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "fit_blocks.hpp"

namespace rklt {

/// The two matrices of a `SeparableTransform`.
struct KltPair {
  KltEnds vertical;    ///< For the columns of a block.
  KltEnds horizontal;  ///< For its rows.
};

namespace detail {

/// With fewer, a fit follows their noise.
inline constexpr std::size_t blocks_for_a_pair = 25;

/// Pairs of KLTs, where each block counts on the pair that suits it best.
template <class Use = OnUse>
class KltBank {
 public:
  std::vector<KltPair> pairs;

  /// Takes, one after the other, the `count` that help most among the pairs of six sines and
  /// cosines.
  KltBank(const FitBlocks<Use>& blocks, std::size_t count, const std::function<void()>& tick)
      : blocks_(blocks) {
    constexpr std::array<KltEnds, 6> starts{{{1, 1}, {0, 1}, {1, 0}, {0, 0}, {-1, 1}, {1, -1}}};
    for (const KltEnds& vertical : starts) {
      const FitBlocks<Use> half = blocks.after(vertical, true);
      for (const KltEnds& horizontal : starts) {
        tick();
        pairs.push_back({vertical, horizontal});
        costs_.push_back(half.costs(horizontal, false));
      }
    }
    for (std::size_t taken = 0; taken < count; ++taken) {
      const Costs others = best_of(taken, taken);
      for (std::size_t k = taken + 1; k < pairs.size(); ++k) {
        if (!beats(costs_[k], costs_[taken], others)) continue;
        std::swap(pairs[k], pairs[taken]);
        costs_[k].swap(costs_[taken]);
      }
    }
    pairs.resize(count);
    costs_.resize(count);
  }

  /// Moves each end of pair `k` in turn to its best value. Two ends can make up for each other, so
  /// they then try a step together. False if none moved.
  bool refit(std::size_t k, const std::function<void()>& tick) {
    const Costs others = best_of(pairs.size(), k);
    bool moved = false;
    for (const bool vertical : {true, false}) {
      KltEnds& ends = vertical ? pairs[k].vertical : pairs[k].horizontal;
      const FitBlocks<Use> half =
          blocks_.after(vertical ? pairs[k].horizontal : pairs[k].vertical, !vertical);
      const auto attempt = [&](KltEnds tried) {
        if (tried.first == ends.first && tried.last == ends.last) return;
        tick();
        const Costs costs = half.costs(tried, vertical);
        if (!beats(costs, costs_[k], others)) return;
        ends = tried;
        costs_[k] = costs;
        moved = true;
      };
      for (const double value : end_values) attempt({value, ends.last});
      for (const double value : end_values) attempt({ends.first, value});
      for (const int way : {-1, 1}) attempt({beside(ends.first, way), beside(ends.last, way)});
    }
    return moved;
  }

 private:
  using Costs = typename FitBlocks<Use>::Costs;

  static constexpr std::array<double, 8> end_values{-1, -0.5, 0, 0.25, 0.5, 0.75, 0.9, 1};

  /// The next of the values that an end may take.
  static double beside(double end, int way) {
    const auto place = std::find(end_values.begin(), end_values.end(), end) - end_values.begin();
    return end_values.data()[std::clamp<std::ptrdiff_t>(place + way, 0, 7)];
  }

  /// For each block, the least cost among the first `count` pairs but one.
  Costs best_of(std::size_t count, std::size_t except) const {
    Costs best = Costs::Constant(costs_[0].size(), (std::numeric_limits<float>::max)());
    for (std::size_t k = 0; k < count; ++k) {
      if (k != except) best = (best.min)(costs_[k]);
    }
    return best;
  }

  /// By more than the errors of single precision, so that a tie keeps what is there.
  static bool beats(const Costs& tried, const Costs& held, const Costs& others) {
    const auto total = [&others](const Costs& costs) {
      return (costs.min)(others).template cast<double>().sum();
    };
    return total(tried) < (1 - 1e-6) * total(held);
  }

  const FitBlocks<Use>& blocks_;
  std::vector<Costs> costs_;
};

template <class Use = OnUse>
std::vector<KltPair> fit_bank(const std::vector<Eigen::MatrixXd>& given, int count, double step,
                              const std::function<void(double)>& progress) {
  check_range("count", count, 1, 32);
  const FitBlocks<Use> blocks(given, step);
  if (blocks.count() < count) {
    fail("count = ", count, " needs at least as many blocks that are not zero, but there are ",
         blocks.count());
  }
  constexpr int most_rounds = 4;  // Later ones gain less than the blocks' own noise.
  double trials = 0;
  const std::function<void()> tick = [&] {
    if (progress) progress(trials++ / (36 + 36 * count * most_rounds));
  };
  KltBank<Use> bank(blocks, static_cast<std::size_t>(count), tick);
  bool moved = true;
  for (int round = 0; round < most_rounds && moved; ++round) {
    moved = false;
    for (std::size_t k = 0; k < bank.pairs.size(); ++k) moved = bank.refit(k, tick) || moved;
  }
  if (progress) progress(1);
  return bank.pairs;
}

template <class Use = OnUse>
std::vector<std::string> doubt_bank(const std::vector<Eigen::MatrixXd>& given,
                                    const std::vector<KltPair>& pairs, double step) {
  check_range("the number of pairs", pairs.size(), 1U, 32U);
  const FitBlocks<Use> blocks(given, step);
  Deferred<Eigen::ArrayXXf, Use> costs(blocks.count(), static_cast<Eigen::Index>(pairs.size()));
  for (Eigen::Index k = 0; k < costs.cols(); ++k) {
    const auto& [vertical, horizontal] = pairs.data()[k];
    costs.col(k) = blocks.after(vertical, true).costs(horizontal, false).head(costs.rows());
  }
  std::set<Eigen::Index> taken;
  std::set<float> different;  // Blocks of the very same cost are taken for copies.
  for (const auto& block : costs.rowwise()) {
    Eigen::Index best = 0;
    different.insert(block.minCoeff(&best));
    taken.insert(best);
  }
  std::vector<std::string> doubts;
  const std::size_t needed = blocks_for_a_pair * pairs.size();
  if (different.size() < needed) {
    doubts.push_back("the pairs may lose on new blocks: it takes " + std::to_string(needed) +
                     " different blocks that are not zero to fit so many, and there are " +
                     std::to_string(different.size()));
  }
  if (taken.size() < pairs.size()) {
    doubts.push_back("the blocks use only " + std::to_string(taken.size()) + " of the " +
                     std::to_string(pairs.size()) + " pairs");
  }
  return doubts;
}

}  // namespace detail

/// `count` pairs of KLTs, from 1 to 32, which together code the `blocks` of residuals in the fewest
/// bits at that `step`, if each block takes its best pair. The bits are modelled, and the search is
/// local and has no randomness. All blocks have one shape, of at most 512 × 512. It uses at most
/// 10,000 of them, spread over all that are not zero. `progress` receives the share of the work
/// that is done, and may throw to end it.
inline std::vector<KltPair> fit_klts(const std::vector<Eigen::MatrixXd>& blocks, int count,
                                     double step, const std::function<void(double)>& progress = {});

/// A sentence for each reason to distrust `pairs` that were fitted to the `blocks`: that there are
/// fewer than 25 different blocks for each pair, or that some pairs are the best for no block.
inline std::vector<std::string> fit_warnings(const std::vector<Eigen::MatrixXd>& blocks,
                                             const std::vector<KltPair>& pairs, double step);

template <class = detail::OnUse>
class FitDefinitions {
  friend std::vector<std::string> fit_warnings(const std::vector<Eigen::MatrixXd>& blocks,
                                               const std::vector<KltPair>& pairs, double step) {
    return detail::doubt_bank(blocks, pairs, step);
  }

  friend std::vector<KltPair> fit_klts(const std::vector<Eigen::MatrixXd>& blocks, int count,
                                       double step, const std::function<void(double)>& progress) {
    return detail::fit_bank(blocks, count, step, progress);
  }
};
static_assert(detail::defines<FitDefinitions<>>);

}  // namespace rklt
