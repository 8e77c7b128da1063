// The beam search for lifting networks: where it starts, how wide it is, and in what order it goes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include "beam.hpp"
#include "neighbours.hpp"
#include "signals.hpp"

namespace rklt::detail::lifting_search {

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

template <class Real>
class Explorer {
 public:
  /// `guide` is used only for the distance from the DCT, which says little about a network that is
  /// still far from it. It is a signal whose networks of high coding gain are good starts.
  static Beam<Real> explore(const Signals<Real>& inputs, const Signals<Real>& guide,
                            BeamLimits limits, double effort, ProgressSpan progress) {
    Explorer explorer(inputs, limits, effort);
    explorer.start_from(Steps{});
    if (inputs.leaks() > 0) explorer.start_from(differences(inputs.size()));
    if (inputs.seeks_dct()) {
      const Beam<Real> starts = explore(guide, guide, limits, effort / 2, progress.part(0, 0.3));
      for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
        for (const Candidate<Real>& start : starts.rank(additions))
          explorer.start_from(start.steps);
      }
      progress = progress.part(0.3, 1);
    }
    explorer.start_from_halves(guide, effort, progress.part(0, 0.5));
    explorer.sweep(progress.part(0.5, 1));
    return explorer.beam_;
  }

 private:
  using Steps = decltype(Candidate<Real>::steps);

  Explorer(const Signals<Real>& inputs, BeamLimits limits, double effort)
      : inputs_(inputs),
        beam_(inputs.size(), limits, width(inputs.size(), limits.additions, effort)) {}

  /// Exploring one network takes about N·(N + its length) operations. The width makes the time of
  /// the whole search depend on N and the effort alone.
  static double width(std::size_t size, std::size_t additions, double effort) {
    const std::size_t length = (std::max)(additions, usual_additions(size)) + 1;
    const double affordable =
        effort * 20000 * static_cast<double>(size) / static_cast<double>(length * (size + length));
    return (std::min)(affordable, effort * 200);
  }

  /// The fewest steps that give a constant row: a tree of differences between neighbours.
  static Steps differences(std::size_t size) {
    Steps steps;
    for (std::size_t gap = 1; gap < size; gap *= 2) {
      for (std::size_t k = 0; k + gap < size; k += 2 * gap)
        steps.push_back(step_between(k + gap, k, -1));
    }
    return steps;
  }

  void start_from(const Steps& steps) {
    const Signals<Real> end = inputs_.after(steps);
    int shifts = 0;
    for (const LiftingStep& step : steps) shifts += shifts_in(step.factor);
    beam_.offer(steps.size(), end.leaks() > 0, end.cost(), shifts, [&steps] { return steps; });
  }

  /// Butterflies between mirrored signals pay only much later, so no beam would keep them. After
  /// them the sums and the differences are two searches of half the size.
  void start_from_halves(const Signals<Real>& guide, double effort, ProgressSpan progress) {
    const std::size_t size = inputs_.size();
    const std::size_t pairs = size / 2;
    const BeamLimits limits = beam_.limits();
    if (size < 3 || 2 * pairs > limits.additions || static_cast<int>(pairs) > limits.shifts) return;
    Steps butterflies;
    for (std::size_t k = 0; k < pairs; ++k) {
      butterflies.push_back(step_between(size - 1 - k, k, -1));
      butterflies.push_back(step_between(k, size - 1 - k, 0.5));
    }
    const std::size_t left = limits.additions - 2 * pairs;
    const BeamLimits rest{(std::min)(left, 2 + 2 * left / 3),
                          limits.shifts - static_cast<int>(pairs)};
    const auto explore_half = [&](std::size_t parity, ProgressSpan part) {
      return explore(inputs_.after(butterflies).half(parity), guide.after(butterflies).half(parity),
                     rest, effort, part);
    };
    const Beam<Real> sums = explore_half(0, progress.part(0, 0.5));
    const Beam<Real> differences = explore_half(1, progress.part(0.5, 1));
    for (std::size_t first = 0; first <= rest.additions; ++first) {
      for (std::size_t second = 0; second <= rest.additions; ++second) {
        for (const Candidate<Real>& even : sums.rank(first))
          join(butterflies, even, differences.rank(second));
      }
    }
  }

  void join(const Steps& butterflies, const Candidate<Real>& even,
            const typename Beam<Real>::Rank& odds) {
    const int pairs = static_cast<int>(butterflies.size() / 2);
    const int first_odd = static_cast<int>(inputs_.size()) - pairs;
    for (const Candidate<Real>& odd : odds) {
      const std::size_t additions = butterflies.size() + even.steps.size() + odd.steps.size();
      if (even.cost + odd.cost >= beam_.bar(additions, false)) return;
      beam_.offer(additions, false, even.cost + odd.cost, pairs + even.shifts + odd.shifts, [&] {
        Steps steps = butterflies;
        steps.insert(steps.end(), even.steps.begin(), even.steps.end());
        for (const LiftingStep& step : odd.steps)
          steps.push_back({first_odd + step.target, first_odd + step.source, step.factor});
        return steps;
      });
    }
  }

  /// Goes up and down the numbers of additions, so that long networks also improve short ones.
  void sweep(ProgressSpan progress) {
    constexpr std::size_t passes = 4;
    const std::size_t ranks = beam_.limits().additions + 1;
    Candidate<Real> network;
    for (std::size_t turn = 0; turn < passes * ranks; ++turn) {
      const std::size_t additions = turn / ranks % 2 == 0 ? turn % ranks : ranks - 1 - turn % ranks;
      for (const bool leaky : {true, false}) {
        for (std::size_t k = 0;
             k < beam_.width(additions) && beam_.take_unexplored(additions, leaky, network); ++k)
          Neighbours<Real>(inputs_, network, beam_).offer_all();
      }
      progress.reach(static_cast<double>(turn + 1) / static_cast<double>(passes * ranks));
    }
  }

  const Signals<Real>& inputs_;
  Beam<Real> beam_;
};

}  // namespace rklt::detail::lifting_search
