// The beam search for lifting networks: where it starts, how wide it is, and in what order it goes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
  static Beam<Real> explore(const Signals<Real>& inputs, const Signals<Real>& guide, Limits limits,
                            double effort, ProgressSpan progress) {
    Explorer explorer(inputs, limits, effort);
    explorer.start_from(Steps{});
    if (inputs.leaks() > 0) explorer.start_from(differences(inputs.size()));
    if (inputs.seeks_dct()) {
      const Beam<Real> starts = explore(guide, guide, limits, effort / 2, progress.part(0, 0.3));
      for (std::size_t additions = 0; additions <= limits.additions; ++additions) {
        for (const auto* start : starts.usable(additions)) explorer.start_from(start->steps);
      }
      progress = progress.part(0.3, 1);
    }
    explorer.start_from_halves(guide, effort, progress.part(0, 0.5));
    explorer.sweep(progress.part(0.5, 1));
    return explorer.beam_;
  }

 private:
  using Steps = decltype(Candidate<Real>::steps);

  Explorer(const Signals<Real>& inputs, Limits limits, double effort)
      : inputs_(inputs), beam_(inputs.size(), limits, width(inputs, limits.additions, effort)) {}

  /// Exploring one network takes about N·(N + its length) operations. The width makes the time of
  /// the whole search depend on N and the effort alone.
  static double width(const Signals<Real>& inputs, std::size_t additions, double effort) {
    const std::size_t size = inputs.size();
    const double budget =
        size <= 8 ? 200'000 : (inputs.seeks_dct() ? 8'000 : 20'000) * static_cast<double>(size);
    const std::size_t length = (std::max)(additions, usual_additions(size)) + 1;
    return effort * (std::min)(budget / static_cast<double>(length * (size + length)), 400.0);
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
    beam_.offer({steps.size(), shifts, end.leaks() > 0}, end.cost(), [&steps] { return steps; });
  }

  /// Butterflies between mirrored signals pay only much later, so no beam would keep them. After
  /// them the sums and the differences are two searches of half the size.
  void start_from_halves(const Signals<Real>& guide, double effort, ProgressSpan progress) {
    const std::size_t size = inputs_.size();
    const std::size_t pairs = size / 2;
    const Limits limits = beam_.limits();
    if (size < 3 || 2 * pairs > limits.additions || static_cast<int>(pairs) > limits.shifts) return;
    Steps butterflies;
    for (std::size_t k = 0; k < pairs; ++k) {
      butterflies.push_back(step_between(size - 1 - k, k, -1));
      butterflies.push_back(step_between(k, size - 1 - k, 0.5));
    }
    const std::size_t left = limits.additions - 2 * pairs;
    const Limits rest{(std::min)(left, 2 + 2 * left / 3), limits.shifts - static_cast<int>(pairs)};
    const auto explore_half = [&](std::size_t parity, ProgressSpan part) {
      return explore(inputs_.after(butterflies).half(parity), guide.after(butterflies).half(parity),
                     rest, effort, part);
    };
    const Beam<Real> sums = explore_half(0, progress.part(0, 0.5));
    const Beam<Real> differences = explore_half(1, progress.part(0.5, 1));
    // Without one bar to stop at, only the best few are worth pairing.
    const std::size_t most = beam_.shifts_are_scarce() ? 3 : SIZE_MAX;
    for (std::size_t second = 0; second <= rest.additions; ++second) {
      const auto odds = differences.usable(second, most);
      for (std::size_t first = 0; first <= rest.additions && first + second <= left; ++first) {
        for (const auto* even : sums.usable(first, most)) {
          for (const auto* odd : odds) {
            if (!join(butterflies, *even, *odd)) break;
          }
        }
      }
    }
  }

  /// Returns whether a costlier odd half could still be kept.
  bool join(const Steps& butterflies, const Candidate<Real>& even, const Candidate<Real>& odd) {
    const int pairs = static_cast<int>(butterflies.size() / 2);
    const int first_odd = static_cast<int>(inputs_.size()) - pairs;
    const League league{butterflies.size() + even.steps.size() + odd.steps.size(),
                        pairs + even.shifts + odd.shifts};
    beam_.offer(league, even.cost + odd.cost, [&] {
      Steps steps = butterflies;
      steps.insert(steps.end(), even.steps.begin(), even.steps.end());
      for (const LiftingStep& step : odd.steps)
        steps.push_back({first_odd + step.target, first_odd + step.source, step.factor});
      return steps;
    });
    return beam_.shifts_are_scarce() || even.cost + odd.cost < beam_.bar(league);
  }

  /// Goes up and down the numbers of additions, so that long networks also improve short ones.
  void sweep(ProgressSpan progress) {
    constexpr std::size_t passes = 4;
    const std::size_t ranks = beam_.limits().additions + 1;

    for (std::size_t turn = 0; turn < passes * ranks; ++turn) {
      const std::size_t additions = turn / ranks % 2 == 0 ? turn % ranks : ranks - 1 - turn % ranks;
      beam_.visit_new(additions, [this](const Candidate<Real>& network) {
        Neighbours<Real>(inputs_, network, beam_).offer_all();
      });
      progress.reach(static_cast<double>(turn + 1) / static_cast<double>(passes * ranks));
    }
  }

  const Signals<Real>& inputs_;
  Beam<Real> beam_;
};

}  // namespace rklt::detail::lifting_search
