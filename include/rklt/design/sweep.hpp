/// \file
/// Algorithm 1 of the paper: the distinct rounded KLTs on a grid of ρ.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "matrices.hpp"
#include "rounding.hpp"

namespace rklt {

/// A rounded KLT and the interval of ρ that gives it.
struct SweepInterval {
  Eigen::MatrixXi matrix;  ///< round(α·K).
  double rho_begin = 0;    ///< The first ρ that gives it.
  double rho_end = 1;      ///< Where the next interval begins, or 1.
  bool singular = false;   ///< Whether the matrix has no inverse, and so is no transform.
};

namespace detail {

/// Starts an interval at `rho`, unless `matrix` continues the last one.
template <class = OnUse>
void extend(std::vector<SweepInterval>& intervals, Eigen::MatrixXi matrix, double rho) {
  if (!intervals.empty()) {
    if (intervals.back().matrix == matrix) return;
    intervals.back().rho_end = rho;
  }
  constexpr Eigen::Index most_entries = 500'000'000;
  if (static_cast<Eigen::Index>(intervals.size()) > most_entries / matrix.size()) {
    fail("the sweep finds more than ", intervals.size(),
         " matrices, the most that fit 2 GB at this size");
  }
  const bool singular = is_singular(checked_square(matrix));
  intervals.push_back({std::move(matrix), rho, 1, singular});
}

template <class = OnUse>
void check_some_invertible(const std::vector<SweepInterval>& intervals, double alpha,
                           RoundingRule rule) {
  for (const SweepInterval& interval : intervals) {
    if (!interval.singular) return;
  }
  fail_singular(intervals.front().matrix, intervals.front().rho_begin, alpha, rule);
}

/// The finest step that keeps a sweep within about a minute.
inline double finest_step(Eigen::Index size) {
  const auto entries = static_cast<double>(size * size);
  // Above 64 points nearly every step finds a new matrix, which must be factored.
  return std::clamp(entries / (size <= 64 ? 4e9 : 2e8), 1e-7, 0.5);
}

template <class = OnUse>
std::vector<SweepInterval> sweep_grid(Eigen::Index size, double alpha, double step,
                                      RoundingRule rule,
                                      const std::function<void(double)>& progress) {
  check_size(size);
  check_alpha(alpha);
  check_rule(rule);
  check_range("step", step, finest_step(size), 0.5);
  std::vector<SweepInterval> intervals;
  // 1/step may fall just short of the whole number that was meant.
  const auto steps = static_cast<long>(1 / step + 1e-6) - 1;
  for (long k = 1; k <= steps; ++k) {
    const double rho = static_cast<double>(k) * step;
    if (progress) progress(rho);
    extend(intervals, round_klt(size, rho, alpha, rule), rho);
  }
  check_some_invertible(intervals, alpha, rule);
  if (progress) progress(1);
  return intervals;
}

}  // namespace detail

/// The matrices round(α·K) at ρ = `step`, 2·`step`, … up to 1 − `step`, each run of equal ones
/// once.
///
/// It is an error if α gives an entry beyond the alphabet at some ρ, or a singular matrix at every
/// ρ. The step is at most 0.5, and at least 10⁻⁷ and N²/(4·10⁹), or N²/(2·10⁸) above N = 64.
inline std::vector<SweepInterval> sweep(Eigen::Index size, double alpha, double step,
                                        RoundingRule rule = {});

/// The same. `progress` receives the share of the work that is done, and may throw to end it.
inline std::vector<SweepInterval> sweep_with_progress(Eigen::Index size, double alpha, double step,
                                                      RoundingRule rule,
                                                      const std::function<void(double)>& progress);

template <class = detail::OnUse>
class SweepDefinitions {
  friend std::vector<SweepInterval> sweep(Eigen::Index size, double alpha, double step,
                                          RoundingRule rule) {
    return detail::sweep_grid(size, alpha, step, rule, {});
  }

  friend std::vector<SweepInterval> sweep_with_progress(
      Eigen::Index size, double alpha, double step, RoundingRule rule,
      const std::function<void(double)>& progress) {
    return detail::sweep_grid(size, alpha, step, rule, progress);
  }
};
static_assert(detail::defines<SweepDefinitions<>>);

}  // namespace rklt
