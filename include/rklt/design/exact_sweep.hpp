/// \file
/// The true values of ρ at which the rounded KLT changes.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <vector>

#include "../exact/klt.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "rounding.hpp"
#include "sweep.hpp"

namespace rklt {
namespace detail {

/// Finds every ρ at which one entry of α·K crosses a threshold of the rounding.
///
/// The entry is followed as a function f of the root θ, which falls steadily as ρ rises. Then
/// f = α·sⱼ/‖s‖ for a vector s of sines whose phases change at most half as fast as θ, and
/// ‖s‖² = (N + λ)/2 ≥ N/2. Differentiating twice bounds |f″| by M = 3·α·√(2/N). On a piece of
/// width h, f therefore stays within M·h²/8 of its chord, and is monotone if its ends differ by
/// more than M·h². Pieces are halved until one of the two settles them, so no crossing is missed,
/// however f turns, unless it reaches past the threshold by less than the rounding error.
template <class = OnUse>
class CrossingFinder {
 public:
  using Real = long double;

  CrossingFinder(Eigen::Index size, Eigen::Index row, Eigen::Index column, double alpha)
      : size_(size),
        row_(row),
        column_(column),
        n_(static_cast<Real>(size)),
        alpha_(alpha),
        curvature_(3 * alpha_ * std::sqrt(2 / n_)) {}

  void find(Rounding function, std::vector<Real>& rhos) const {
    const Point first = at(0);
    const Point last = at(pi<Real> * (n_ - static_cast<Real>(row_)) / (n_ + 1));
    const Real stray = curvature_ * last.theta * last.theta / 8;
    const auto lowest =
        static_cast<long>(std::floor(std::min<Real>(first.value, last.value) - stray));
    const auto highest =
        static_cast<long>(std::ceil(std::max<Real>(first.value, last.value) + stray));
    for (long whole = lowest; whole <= highest; ++whole) {
      if (whole == 0 ? function == Rounding::truncate : function == Rounding::sign) continue;
      search(first, last, static_cast<Real>(whole) + (function == Rounding::nearest ? 0.5L : 0),
             rhos);
    }
  }

 private:
  struct Point {
    Real theta;
    Real value;
  };

  Real frequency(Real theta) const { return (static_cast<Real>(row_) * pi<Real> + theta) / n_; }

  Point at(Real theta) const {
    const Real omega = frequency(theta);
    const Real eigenvalue = omega == 0 ? n_ : std::sin(theta) / std::sin(omega);
    return {theta, alpha_ * std::sqrt(2 / (n_ + eigenvalue)) *
                       std::sin(klt_phase(size_, row_, theta, column_))};
  }

  void search(Point a, Point b, Real level, std::vector<Real>& rhos) const {
    constexpr Real epsilon = std::numeric_limits<Real>::epsilon();
    const Real width = b.theta - a.theta;
    const Real bend = curvature_ * width * width;
    if ((a.value < level) == (b.value < level)) {
      const Real gap = std::min<Real>(std::abs(a.value - level), std::abs(b.value - level));
      if (gap > bend / 8 || std::abs(b.value - a.value) > bend || bend < 8 * epsilon * curvature_)
        return;
    } else if (width < 16 * epsilon) {
      const Real omega = frequency(a.theta);
      rhos.push_back(std::cos((a.theta + omega) / 2) / std::cos((a.theta - omega) / 2));
      return;
    }
    const Point middle = at(a.theta + width / 2);
    search(a, middle, level, rhos);
    search(middle, b, level, rhos);
  }

  Eigen::Index size_;
  Eigen::Index row_;
  Eigen::Index column_;
  Real n_;
  Real alpha_;
  Real curvature_;
};

template <class = OnUse>
std::vector<SweepInterval> sweep_breakpoints(Eigen::Index size, double alpha, RoundingRule rule,
                                             const std::function<void(double)>& progress) {
  using Real = CrossingFinder<>::Real;
  check_range("size", size, 1, 256);
  check_alpha(alpha);
  check_rule(rule);
  if (rule.function == Rounding::sign) alpha = 1;
  round_klt(size, 0.5, alpha, rule);  // Refuses a huge α before its thresholds are searched.

  // A mirrored entry crosses with its twin, so the left half has all the breakpoints. Entries that
  // do not depend on ρ have none: the centre of an odd row, and a row that symmetry alone fixes.
  std::vector<Real> rhos;
  for (Eigen::Index i = 0; i < size; ++i) {
    if (progress) progress(0.1 * static_cast<double>(i) / static_cast<double>(size));
    const Eigen::Index free_entries = i % 2 == 0 ? (size + 1) / 2 : size / 2;
    for (Eigen::Index j = 0; j < free_entries && free_entries > 1; ++j) {
      CrossingFinder<>(size, i, j, alpha).find(rule.function, rhos);
    }
  }
  std::sort(rhos.begin(), rhos.end());
  rhos.push_back(1);
  const double entries = static_cast<double>(rhos.size()) * static_cast<double>(size * size);
  if (entries > 1e9) {
    fail("alpha = ", alpha, " gives about ", rhos.size(), " matrices of size ", size,
         ", and at most ", 1'000'000'000 / (size * size), " are allowed; lower alpha or the size");
  }

  const Real resolution = std::max<Real>(1e-14L, 1000 * std::numeric_limits<Real>::epsilon());
  std::vector<SweepInterval> intervals;
  Real begin = 0;
  for (const Real end : rhos) {
    if (progress) progress(0.1 + 0.9 * static_cast<double>(std::min<Real>(begin, 1)));
    if (end - begin > resolution) {
      extend(intervals, round_klt(size, (begin + end) / 2, alpha, rule),
             intervals.empty() ? 0 : static_cast<double>(begin));
    }
    begin = std::max<Real>(begin, end);
  }
  check_some_invertible(intervals, alpha, rule);
  if (progress) progress(1);
  return intervals;
}

}  // namespace detail

/// The matrices round(α·K) for ρ from 0 to 1, with the true breakpoints between them.
///
/// Breakpoints are accurate to 10⁻¹⁰ or better. Those closer than 10⁻¹⁴ to each other count as one,
/// since some entries cross at the same ρ by identity. N is at most 256, because the result grows
/// as N⁴. The errors are those of `sweep`.
inline std::vector<SweepInterval> exact_sweep(Eigen::Index size, double alpha,
                                              RoundingRule rule = {});

/// The same. `progress` receives the share of the work that is done, and may throw to end it.
inline std::vector<SweepInterval> exact_sweep(Eigen::Index size, double alpha, RoundingRule rule,
                                              const std::function<void(double)>& progress);

/// The exact sweep with `default_alpha`.
inline std::vector<SweepInterval> exact_sweep(Eigen::Index size);

template <class = detail::OnUse>
class ExactSweepDefinitions {
  friend std::vector<SweepInterval> exact_sweep(Eigen::Index size, double alpha,
                                                RoundingRule rule) {
    return detail::sweep_breakpoints(size, alpha, rule, {});
  }

  friend std::vector<SweepInterval> exact_sweep(Eigen::Index size, double alpha, RoundingRule rule,
                                                const std::function<void(double)>& progress) {
    return detail::sweep_breakpoints(size, alpha, rule, progress);
  }

  friend std::vector<SweepInterval> exact_sweep(Eigen::Index size) {
    return exact_sweep(size, default_alpha(size));
  }
};
static_assert(detail::defines<ExactSweepDefinitions<>>);

}  // namespace rklt
