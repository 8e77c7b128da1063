/// \file
/// The paper's design step: T = round(α·K).
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>

#include "../exact/klt.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "matrices.hpp"

namespace rklt {

/// A function from the entries of α·K to integers.
enum class Rounding {
  nearest,   ///< ⌊x + ½⌋, as in the paper. Unlike `std::round`, it takes −½ to 0.
  sign,      ///< −1, 0 or 1, whatever α is.
  truncate,  ///< Towards zero.
  floor,     ///< Downwards.
  ceiling,   ///< Upwards.
};

/// How α·K becomes an integer matrix. The default is the paper's.
struct RoundingRule {
  Rounding function = Rounding::nearest;  ///< Applied to each entry.
  int largest_entry = 1;                  ///< From 1 to 1024: 2 allows the alphabet {0, ±1, ±2}.
};

/// The values of α that give neither the zero matrix nor an entry beyond the alphabet.
struct AlphaRange {
  double lower = 0;  ///< 1/(2γ) for the paper's rule, where γ is the largest magnitude in K.
  double upper = 0;  ///< 3/(2γ) for the paper's rule; itself excluded.
};

/// √(N/2), which is the paper's α = 2 at N = 8 and gives the same design at any other size.
inline double default_alpha(Eigen::Index size) {
  detail::check_size(size);
  return std::sqrt(static_cast<double>(size) / 2);
}

namespace detail {

inline void check_rule(RoundingRule rule) {
  check_range("largest_entry", rule.largest_entry, 1, 1024);
}

inline void check_alpha(double alpha) {
  if (!is_finite(alpha) || alpha <= 0)
    fail("alpha = ", alpha, " is outside the valid range: it must be positive and finite");
}

/// An x within `noise` of a multiple of ½ is taken to be it. Entries such as cos(π/3) lie exactly
/// there, and their last bit must not decide.
template <class Real>
Real round_entry(Real x, Real noise, Rounding function) {
  const Real half = std::floor(2 * x + Real{0.5}) / 2;
  if (std::abs(x - half) <= noise) x = half;
  switch (function) {
    case Rounding::sign:
      return x > 0 ? 1 : (x < 0 ? -1 : 0);
    case Rounding::truncate:
      return std::trunc(x);
    case Rounding::floor:
      return std::floor(x);
    case Rounding::ceiling:
      return std::ceil(x);
    case Rounding::nearest:
      break;
  }
  return std::floor(x + Real{0.5});
}

template <class Real>
AlphaRange alpha_range_of(Eigen::Index size, Real rho, RoundingRule rule) {
  check_rule(rule);
  const Eigen::MatrixX<Real> k = klt(size, rho);
  const auto [lowest, highest] = std::minmax_element(k.data(), k.data() + k.size());
  const auto up = static_cast<double>(*highest);
  const auto down = std::max<double>(static_cast<double>(-*lowest), 1e-300);
  const double gamma = std::max<double>(up, down);
  const double most = rule.largest_entry;
  switch (rule.function) {
    case Rounding::sign:
      return {0, (std::numeric_limits<double>::max)()};
    case Rounding::truncate:
      return {1 / gamma, (most + 1) / gamma};
    case Rounding::floor:
      return {0, std::min<double>((most + 1) / up, most / down)};
    case Rounding::ceiling:
      return {0, std::min<double>(most / up, (most + 1) / down)};
    case Rounding::nearest:
      break;
  }
  return {0.5 / gamma, (most + 0.5) / gamma};
}

template <class Real>
[[noreturn]] void fail_alpha(Eigen::Index size, Real rho, double alpha, RoundingRule rule,
                             const char* what) {
  const AlphaRange range = alpha_range_of(size, rho, rule);
  fail("alpha = ", alpha, " ", what, "; its valid range for size ", size, " at rho = ", rho,
       " is [", range.lower, ", ", range.upper, ")");
}

/// The rounded matrix, which may be singular.
template <class Real>
Eigen::MatrixXi round_klt(Eigen::Index size, Real rho, double alpha, RoundingRule rule) {
  const auto scale = static_cast<Real>(rule.function == Rounding::sign ? 1 : alpha);
  const Real noise =
      8 * std::numeric_limits<Real>::epsilon() * scale * std::sqrt(2 / static_cast<Real>(size));
  const Eigen::MatrixX<Real> k = klt(size, rho);
  Eigen::MatrixXi t(size, size);
  for (Eigen::Index at = 0; at < t.size(); ++at) {
    const Real entry = round_entry(scale * k(at), noise, rule.function);
    if (std::abs(entry) > rule.largest_entry)
      fail_alpha(size, rho, alpha, rule, "gives an entry beyond the alphabet");
    t(at) = static_cast<int>(entry);
  }
  return t;
}

template <class = OnUse>
[[noreturn]] void fail_singular(const Eigen::MatrixXi& t, double rho, double alpha,
                                RoundingRule rule) {
  const bool zero = std::count(t.data(), t.data() + t.size(), 0) == t.size();
  if (zero) fail_alpha(t.rows(), rho, alpha, rule, "gives the zero matrix, which is singular");
  fail("alpha = ", alpha, " gives a singular matrix for size ", t.rows(), " at rho = ", rho,
       "; try another alpha, another rounding or a larger alphabet");
}

template <class = OnUse>
Eigen::MatrixXi round_invertible(Eigen::Index size, double rho, double alpha, RoundingRule rule) {
  check_size(size);
  check_alpha(alpha);
  check_rule(rule);
  Eigen::MatrixXi t = round_klt(size, rho, alpha, rule);
  if (is_singular(checked_square(t))) fail_singular(t, rho, alpha, rule);
  return t;
}

}  // namespace detail

/// The admissible α for the KLT of N = `size` at `rho`. An α inside may still give a singular
/// matrix.
inline AlphaRange alpha_range(Eigen::Index size, double rho, RoundingRule rule = {});

/// T = round(α·K) for N = `size` at `rho`. An α outside `alpha_range`, or a singular T, is an
/// error.
inline Eigen::MatrixXi rounded_klt(Eigen::Index size, double rho, double alpha,
                                   RoundingRule rule = {});

/// The rounded KLT with `default_alpha`.
inline Eigen::MatrixXi rounded_klt(Eigen::Index size, double rho);

template <class = detail::OnUse>
class RoundingDefinitions {
  friend AlphaRange alpha_range(Eigen::Index size, double rho, RoundingRule rule) {
    return detail::alpha_range_of(size, rho, rule);
  }

  friend Eigen::MatrixXi rounded_klt(Eigen::Index size, double rho, double alpha,
                                     RoundingRule rule) {
    return detail::round_invertible(size, rho, alpha, rule);
  }

  friend Eigen::MatrixXi rounded_klt(Eigen::Index size, double rho) {
    return rounded_klt(size, rho, default_alpha(size));
  }
};
static_assert(detail::defines<RoundingDefinitions<>>);

}  // namespace rklt
