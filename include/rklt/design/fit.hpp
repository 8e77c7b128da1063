/// \file
/// Fitting KLTs with two ends to a codec's own residuals.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <functional>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "fit_blocks.hpp"
#include "pair_search.hpp"

namespace rklt {
namespace detail {

template <class Use = OnUse>
FitBlocks<Use> blocks_to_fit(const Deferred<std::vector<Eigen::MatrixXd>, Use>& given,
                             double step) {
  if (given.empty()) fail("there are no blocks to fit to");
  const Eigen::Index height = given[0].rows();
  const Eigen::Index width = given[0].cols();
  check_range("the height of a block", height, 1, 512);
  check_range("the width of a block", width, 1, 512);
  const std::vector<std::size_t> places = places_to_fit(given, height, width, step, 10000, [] {});
  if (places.empty()) fail("every block is zero, so all transforms code them alike");
  return {given, places, height, width, step};
}

template <class Use>
PairSearch<Use> search_with_nothing_fixed(const FitBlocks<Use>& blocks,
                                          const std::function<void()>& tick) {
  using Costs = typename FitBlocks<Use>::Costs;
  return {blocks, Costs::Constant(blocks.count(), (std::numeric_limits<float>::max)()), tick};
}

template <class Use = OnUse>
std::vector<KltPair> fit_pairs(const std::vector<Eigen::MatrixXd>& given, int count, double step,
                               const std::function<void(double)>& progress) {
  check_range("count", count, 1, 32);
  const FitBlocks<Use> blocks = blocks_to_fit<Use>(given, step);
  if (blocks.count() < count) {
    fail("count = ", count, " needs at least as many blocks that are not zero, but there are ",
         blocks.count());
  }
  const std::vector<KltPair> starts = first_pairs();
  const auto kept = static_cast<std::size_t>(count);
  const auto most_trials =
      static_cast<double>(starts.size() + kept * PairSearch<Use>::trials_of_a_pair);
  double trials = 0;
  auto search = search_with_nothing_fixed(blocks, [&] {
    if (progress) progress(trials++ / most_trials);
  });
  search.add(starts);
  search.picks.keep_best(kept);
  search.move_ends();
  if (progress) progress(1);
  return search.picks.items();
}

template <class Use = OnUse>
std::vector<std::string> doubt_pairs(const std::vector<Eigen::MatrixXd>& given,
                                     const std::vector<KltPair>& pairs, double step) {
  check_range("the number of pairs", pairs.size(), 1U, 32U);
  const FitBlocks<Use> blocks = blocks_to_fit<Use>(given, step);
  auto search = search_with_nothing_fixed(blocks, [] {});
  search.add(pairs);
  const auto best = search.picks.best();
  std::set<std::size_t> taken;
  std::set<std::vector<float>> different;
  const std::size_t needed = blocks_for_a_pick * pairs.size();
  for (Eigen::Index block = 0; block < blocks.count(); ++block) {
    std::size_t k = 0;
    while (search.picks.costs(k)[block] > best[block]) ++k;
    taken.insert(k);
    const auto samples = blocks.values.row(block);
    if (different.size() < needed) different.emplace(samples.begin(), samples.end());
  }
  std::vector<std::string> doubts;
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
    return detail::doubt_pairs(blocks, pairs, step);
  }

  friend std::vector<KltPair> fit_klts(const std::vector<Eigen::MatrixXd>& blocks, int count,
                                       double step, const std::function<void(double)>& progress) {
    return detail::fit_pairs(blocks, count, step, progress);
  }
};
static_assert(detail::defines<FitDefinitions<>>);

}  // namespace rklt
