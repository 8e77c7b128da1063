// The beam search for lifting networks: where it starts, how wide it is, and in what order it goes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "../../support/on_use.hpp"
#include "beam.hpp"
#include "neighbours.hpp"
#include "signals.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// Up to this many signals the search is quick, and it is tuned apart from that of larger sizes.
inline constexpr std::size_t max_small_size = 8;

/// A part of the work, which reports its progress as a share of the whole.
struct ProgressSpan {
  const std::function<void(double)>* report = nullptr;
  double from = 0;
  double to = 1;

  double at(double share) const { return from + share * (to - from); }
  ProgressSpan part(double first, double last) const { return {report, at(first), at(last)}; }
  void reach(double share) const {
    if (*report) (*report)(at(share));
  }
};

/// Fills a beam with starting networks, and then improves them move by move.
template <class = OnUse>
class Explorer {
 public:
  /// `guide` matters only when the DCT is sought. The distance from the DCT says little about a
  /// network that is still far from it, so that search starts from the networks that have the most
  /// coding gain for `guide`.
  static Beam<> explore(const Signals<>& inputs, const Signals<>& guide, Limits limits,
                        double effort, ProgressSpan progress) {
    Explorer explorer(inputs, limits, effort);
    explorer.start_from(Steps{});
    if (inputs.leaks() > 0) explorer.start_from(tree_of_differences(inputs.size()));
    if (inputs.seeks_dct()) {
      // The guide's shares of the effort and of the progress are tuned.
      constexpr double guide_effort = 0.5;
      constexpr double guide_progress = 0.3;
      const Beam<> starts =
          explore(guide, guide, limits, guide_effort * effort, progress.part(0, guide_progress));
      for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
        for (const Candidate& start : starts.usable(additions)) explorer.start_from(start.steps);
      }
      progress = progress.part(guide_progress, 1);
    }
    explorer.start_from_halves(guide, effort, progress.part(0, 0.5));
    explorer.sweep(progress.part(0.5, 1));
    return explorer.beam_;
  }

 private:
  Explorer(const Signals<>& inputs, Limits limits, double effort)
      : inputs_(inputs), beam_(inputs.size(), limits, effort * width(inputs, limits.additions)) {}

  /// The width of the beam at an effort of 1. Expanding one network takes about N·(N + its length)
  /// operations, so this width makes the time of the whole search depend on N and the effort alone.
  static double width(const Signals<>& inputs, std::size_t additions) {
    // All of these are tuned.
    constexpr double small_budget = 200'000;
    constexpr double gain_budget_per_signal = 20'000;
    constexpr double dct_budget_per_signal = 8'000;
    constexpr double max_width = 400;

    const std::size_t size = inputs.size();
    const double per_signal = inputs.seeks_dct() ? dct_budget_per_signal : gain_budget_per_signal;
    const double budget =
        size <= max_small_size ? small_budget : per_signal * static_cast<double>(size);
    const std::size_t length = std::max<std::size_t>(additions, usual_additions(size)) + 1;
    return std::min<double>(budget / static_cast<double>(length * (size + length)), max_width);
  }

  /// The fewest steps that give a constant row.
  static Steps tree_of_differences(std::size_t size) {
    Steps steps;
    for (std::size_t gap = 1; gap < size; gap *= 2) {
      for (std::size_t k = 0; k + gap < size; k += 2 * gap)
        steps.push_back(step_between(k + gap, k, -1));
    }
    return steps;
  }

  /// Replaces each pair of mirrored signals by its mean and its difference, in two steps of which
  /// one has a shift.
  static Steps mirror_butterflies(std::size_t size) {
    Steps steps;
    for (std::size_t k = 0; k < size / 2; ++k) {
      steps.push_back(step_between(size - 1 - k, k, -1));
      steps.push_back(step_between(k, size - 1 - k, 0.5));
    }
    return steps;
  }

  void start_from(const Steps& steps) {
    const Signals<> outputs = inputs_.after(steps);
    int shifts = 0;
    for (const LiftingStep& step : steps) shifts += shifts_in(step.factor);
    beam_.offer({steps.size(), shifts, outputs.leaks() > 0}, outputs.cost(), [&] { return steps; });
  }

  /// Butterflies between mirrored signals pay off only many steps later, so no beam would keep them
  /// on merit. After them, the sums and the differences are two searches of half the size.
  void start_from_halves(const Signals<>& guide, double effort, ProgressSpan progress) {
    const std::size_t size = inputs_.size();
    const Steps butterflies = mirror_butterflies(size);
    const int butterfly_shifts = static_cast<int>(size / 2);
    const Limits limits = beam_.limits();
    if (size <= 2 || butterflies.size() > limits.additions || butterfly_shifts > limits.shifts)
      return;
    // One half may take a little over two thirds of the additions that remain. The share is tuned.
    const std::size_t remaining = limits.additions - butterflies.size();
    const Limits half_limits{std::min<std::size_t>(remaining, 2 + 2 * remaining / 3),
                             limits.shifts - butterfly_shifts};
    const auto explore_half = [&](Half which, ProgressSpan part) {
      return explore(inputs_.after(butterflies).half(which), guide.after(butterflies).half(which),
                     half_limits, effort, part);
    };
    const Beam<> even_beam = explore_half(Half::even, progress.part(0, 0.5));
    const Beam<> odd_beam = explore_half(Half::odd, progress.part(0.5, 1));

    // With scarce shifts the pairs fall into several buckets, so no one threshold can end the loop
    // early. Only the best few of each bucket are paired then. Their number is tuned.
    constexpr std::size_t best_few = 3;
    const std::size_t per_bucket = beam_.shifts_are_scarce() ? best_few : SIZE_MAX;
    std::vector<std::vector<Candidate>> evens_by_length(half_limits.additions + 1);
    for (std::size_t length = 0; length <= half_limits.additions; ++length)
      evens_by_length[length] = even_beam.usable(length, per_bucket);
    for (std::size_t odd_length = 0; odd_length <= half_limits.additions; ++odd_length) {
      const std::vector<Candidate> odds = odd_beam.usable(odd_length, per_bucket);
      const std::size_t longest =
          std::min<std::size_t>(half_limits.additions, remaining - odd_length);
      for (std::size_t even_length = 0; even_length <= longest; ++even_length) {
        for (const Candidate& even : evens_by_length[even_length])
          join_halves(butterflies, even, odds);
      }
    }
  }

  /// Offers `butterflies`, followed by `even` and by each of `odds`, which are sorted by cost.
  void join_halves(const Steps& butterflies, const Candidate& even,
                   const std::vector<Candidate>& odds) {
    const int pairs = static_cast<int>(butterflies.size() / 2);
    const int first_odd = static_cast<int>(inputs_.size()) - pairs;
    for (const Candidate& odd : odds) {
      const BucketKey key{butterflies.size() + even.steps.size() + odd.steps.size(),
                          pairs + even.shifts + odd.shifts};
      const double cost = even.cost + odd.cost;
      beam_.offer(key, cost, [&] {
        Steps steps = butterflies;
        steps.insert(steps.end(), even.steps.begin(), even.steps.end());
        for (const LiftingStep& step : odd.steps)
          steps.push_back({first_odd + step.target, first_odd + step.source, step.factor});
        return steps;
      });
      if (!beam_.shifts_are_scarce() && cost >= beam_.threshold(key)) break;
    }
  }

  /// Goes up and down the numbers of additions, so that long networks also improve short ones.
  void sweep(ProgressSpan progress) {
    constexpr std::size_t passes = 4;  // Tuned.
    const std::size_t lengths = beam_.limits().additions + 1;
    std::size_t done = 0;
    for (std::size_t pass = 0; pass < passes; ++pass) {
      const bool upwards = pass % 2 == 0;
      for (std::size_t k = 0; k < lengths; ++k) {
        const std::size_t additions = upwards ? k : lengths - 1 - k;
        beam_.expand_new(additions, [this](const Candidate& network) {
          Neighbours<>(inputs_, network, beam_).offer_all();
        });
        progress.reach(static_cast<double>(++done) / static_cast<double>(passes * lengths));
      }
    }
  }

  const Signals<>& inputs_;
  Beam<> beam_;
};

}  // namespace rklt::detail::lifting_search
