/// \file
/// A bank for blocks of one shape and one kind of prediction, from their residuals or from none.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "../design/pair_search.hpp"
#include "bank_options.hpp"
#include "entry_costs.hpp"
#include "first_guesses.hpp"
#include "kernel_search.hpp"
#include "round_kernel.hpp"

namespace rklt {

/// What `fit_bank` returns.
struct FittedBank {
  std::vector<BankEntry> entries;  ///< The fixed ones, then the pairs, and then the kernels.
  std::vector<int> choices{};      ///< For each block, the entry that suits it best.
  /// The per cent of the DCT's bits that the bank saves on the blocks that were set aside. The bits
  /// are modelled, and include those of the choice. There is none if the blocks were too few.
  std::optional<double> gain{};
};

namespace detail {

/// With fewer blocks, a search finer than the first guesses only follows their noise.
inline constexpr Eigen::Index blocks_for_a_fine_search = 100;

/// A function to call before each of at most `count` steps, which take from one share of the work
/// to another.
inline std::function<void()> ticks(const BankOptions& options, double from, double to,
                                   std::size_t count) {
  const double step = (to - from) / static_cast<double>(count + 1);
  return [&options, share = from, step]() mutable {
    if (options.progress) options.progress(share += step);
  };
}

/// The places to fit to, and a fifth to set aside. That fifth is four unbroken stretches, because
/// blocks that follow one another are alike.
inline std::array<std::vector<std::size_t>, 2> split(const std::vector<std::size_t>& places) {
  std::array<std::vector<std::size_t>, 2> parts;
  if (4 * places.size() < 5 * blocks_for_a_pick) return parts;
  for (std::size_t k = 0; k < places.size(); ++k)
    parts[20 * k / places.size() % 5 == 2 ? 1 : 0].push_back(places[k]);
  return parts;
}

inline BankEntry identity_entry(Eigen::Index height, Eigen::Index width) {
  const auto identity = [](Eigen::Index size) -> Eigen::MatrixXi {
    return static_cast<int>(std::lround(64 * std::sqrt(size))) *
           Eigen::MatrixXi::Identity(size, size);
  };
  return {identity(height), identity(width)};
}

inline void add_pairs(const BankBlocks& blocks, const BankOptions& options,
                      std::vector<BankEntry>& entries) {
  const auto count = static_cast<std::size_t>(options.pairs);
  if (count == 0) return;
  const std::vector<KltPair> guesses = likely_pairs();
  const BankCosts fixed = best_entries(blocks, entries).costs;
  PairSearch<> search(
      blocks, fixed,
      ticks(options, 0.05, 0.45, guesses.size() + count * PairSearch<>::trials_of_a_pair));
  search.add(guesses);
  search.picks.keep_best(count);
  if (blocks.count() >= blocks_for_a_fine_search) search.move_ends();

  // The identity has no ends to move, so it comes in last.
  Picks<std::size_t, BankCosts> picks(fixed);
  for (std::size_t k = 0; k < count; ++k) picks.add(k, search.picks.costs(k));
  picks.add(count, BankBlocks::cost_of_rows(blocks.values));
  picks.keep_best(count);
  for (const std::size_t k : picks.items()) {
    entries.push_back(k < count
                          ? pair_entry(blocks.height(), blocks.width(), search.picks.items()[k])
                          : identity_entry(blocks.height(), blocks.width()));
  }
}

/// Whether the blocks' `savings` add up to over twice what chance would give.
inline bool is_clear(const BankCosts& savings) {
  return savings.cast<double>().sum() > 2 * savings.cast<double>().matrix().norm();
}

inline void add_kernels(const BankBlocks& blocks, const BankBlocks& aside,
                        const BankOptions& options, std::vector<BankEntry>& entries) {
  const auto count = static_cast<std::size_t>(options.kernels);
  if (count == 0) return;
  std::vector<DirectionalModel> guesses = likely_models(options.direction);
  // Among many guesses, a few blocks would find some that suit them by chance.
  guesses.resize((std::min)(guesses.size(), count + static_cast<std::size_t>(blocks.count() / 5)));
  KernelSearch search(
      blocks, best_entries(blocks, entries).costs, options.predictor, options.outputs,
      ticks(options, 0.45, 0.75, guesses.size() + count * KernelSearch::trials_of_a_kernel));
  for (const DirectionalModel& model : guesses) search.add(model);
  search.picks.keep_best(count);
  const bool is_fine = blocks.count() >= blocks_for_a_fine_search;
  if (is_fine) search.move_models();

  const Patches patches(aside);
  Picks<RealKernel, BankCosts> judged(best_entries(aside, entries).costs);
  for (const RealKernel& kernel : search.picks.items())
    judged.add(kernel, patches.costs(kernel.rows));
  for (std::size_t k = 0; k < count && is_fine; ++k) {
    const RealKernel refined = search.refined(k);
    const BankCosts costs = patches.costs(refined.rows);
    if (is_clear(judged.best() - (judged.best_without(k).min)(costs)))
      judged.try_as(k, refined, costs);
  }
  for (const auto& [model, rows, refined] : judged.items()) {
    SecondaryKernel kernel =
        round_kernel(rows, static_cast<int>(patch_side(blocks.height())),
                     static_cast<int>(patch_side(blocks.width())), options.bits);
    kernel.model = model;
    kernel.refined = refined;
    entries.emplace_back(pair_entry(blocks.height(), blocks.width())).secondary = std::move(kernel);
  }
}

inline std::optional<double> gain_on(const BankBlocks& blocks,
                                     const std::vector<BankEntry>& entries) {
  const BankCosts dct = costs_of_entry(blocks, pair_entry(blocks.height(), blocks.width()));
  const double before = dct.cast<double>().sum();
  if (before == 0) return std::nullopt;
  // An entry's price follows from how often it is taken, and the choices follow from the prices.
  BestEntries best = best_entries(blocks, entries);
  for (int round = 0; round < 4; ++round) {
    std::vector<float> prices(entries.size());
    for (std::size_t k = 0; k < prices.size(); ++k) {
      const auto taken = static_cast<float>((best.choices == static_cast<int>(k)).count());
      // A cost is twice the length of a code, in nats.
      prices[k] = 2 * std::log((static_cast<float>(blocks.count()) + 0.5F) / (taken + 0.5F));
    }
    best = best_entries(blocks, entries, prices);
  }
  return 100 * (1 - best.costs.cast<double>().sum() / before);
}

/// A few blocks at a time, so that the memory levels off.
template <class Blocks>
std::vector<int> choices_for(const Blocks& blocks, const std::vector<BankEntry>& entries,
                             const BankOptions& options) {
  const Eigen::Index height = entries[0].vertical.cols();
  const Eigen::Index width = entries[0].horizontal.cols();
  const auto count = static_cast<std::size_t>(blocks.size());
  const auto batch = static_cast<std::size_t>((1 << 17) / (height * width));
  const std::function<void()> tick = ticks(options, 0.75, 1, count / batch + 1);
  std::vector<int> choices;
  choices.reserve(count);
  while (choices.size() < count) {
    tick();
    std::vector<std::size_t> places((std::min)(batch, count - choices.size()));
    std::iota(places.begin(), places.end(), choices.size());
    const Eigen::ArrayXi best =
        best_entries({blocks, places, height, width, options.step}, entries).choices;
    choices.insert(choices.end(), best.begin(), best.end());
  }
  return choices;
}

}  // namespace detail

/// The bank that codes the `blocks` of residuals in the fewest bits, if each takes its best entry.
/// It picks pairs of KLTs with two ends or the identity, and then directional kernels. A kernel is
/// refined on the data only if blocks that were set aside clearly gain by it. The bits are
/// modelled, and the search has no randomness.
///
/// `blocks` has `size()`, and `[k]` gives an Eigen matrix or map of any real type. Each is `height`
/// × `width`, with sides of 4, 8, 16, 32 or 64. There may be any number. At most 10,000 are fitted
/// to, or fewer if they are larger than 16 × 16. With under 32 that are not zero, the result is
/// that of `model_bank`.
template <class Blocks>
FittedBank fit_bank(const Blocks& blocks, Eigen::Index height, Eigen::Index width,
                    const BankOptions& options = {}) {
  FittedBank bank{detail::check_options(options, height, width)};
  const auto most =
      static_cast<std::size_t>(256 * 10000 / std::max<Eigen::Index>(height * width, 256));
  const auto [fitted, set_aside] = detail::split(detail::places_to_fit(
      blocks, height, width, options.step, most,
      detail::ticks(options, 0, 0.05, static_cast<std::size_t>(blocks.size()) / 1024 + 1)));
  const detail::BankBlocks taken(blocks, fitted, height, width, options.step);
  const detail::BankBlocks aside(blocks, set_aside, height, width, options.step);
  detail::add_pairs(taken, options, bank.entries);
  detail::add_kernels(taken, aside, options, bank.entries);
  bank.gain = detail::gain_on(aside, bank.entries);
  bank.choices = detail::choices_for(blocks, bank.entries, options);
  if (options.progress) options.progress(1);
  return bank;
}

/// A bank from the model alone, for when you have no residuals. Give the `direction` of the
/// prediction if it has one, and your `predictor` if you can.
inline std::vector<BankEntry> model_bank(Eigen::Index height, Eigen::Index width,
                                         const BankOptions& options = {}) {
  return fit_bank(std::vector<Eigen::MatrixXd>(), height, width, options).entries;
}

}  // namespace rklt
