/// \file
/// The frequencies and eigenvalues of a first-order Markov signal, by root-finding.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <limits>

#include "arguments.hpp"

namespace rklt {
namespace detail {

/// One end of a signal, with a value a from −1 to 1. A free end of a Markov signal has the value ρ.
///
/// It shifts the phase by φ = atan(c·cot(ω/2)), with c = (1 − a)/(1 + a). That ratio is kept as two
/// numbers, since it is infinite at a = −1.
template <class Real>
struct SignalEnd {
  Real above;
  Real below;

  explicit SignalEnd(Real a)
      : above(a < 0 ? 1 : (1 - a) / (1 + a)), below(a < 0 ? (1 + a) / (1 - a) : 1) {}

  /// These two take the sine and cosine of ω/2.
  Real phase(Real sine, Real cosine) const { return std::atan2(above * cosine, below * sine); }

  /// −2·dφ/dθ, for θ = Nω − iπ.
  Real slope(Real n, Real sine, Real cosine) const {
    sine *= below;
    cosine *= above;
    return above * below / (n * (sine * sine + cosine * cosine));
  }

  /// Near φ for row 0.
  Real lowest_phase(Real n) const {
    return below == 0 ? pi<Real> / 2 : std::atan(std::sqrt(above * n / below));
  }
};

/// The root θ = Nω − iπ for row i. With ρ at both ends, it solves the paper's tan(Nω) equation.
///
/// The equation is solved in the form θ = φ(first) + φ(last). It has no poles, and one root between
/// 0 and π. Keeping θ rather than ω keeps the digits that iπ would swallow. Newton's method runs
/// inside a bracket, and bisects whenever it would leave it.
template <class Real>
Real markov_root(Eigen::Index size, SignalEnd<Real> first, SignalEnd<Real> last, Eigen::Index row) {
  if (first.above == 0 && last.above == 0) return 0;
  const bool alike = first.above == last.above && first.below == last.below;
  const auto n = static_cast<Real>(size);
  const Real base = static_cast<Real>(row) * pi<Real>;
  Real low = 0;
  Real high = pi<Real>;
  Real theta = row == 0 ? first.lowest_phase(n) + last.lowest_phase(n) : 0;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const Real half_omega = (base + theta) / (2 * n);
    const Real sine = std::sin(half_omega);
    const Real cosine = std::cos(half_omega);
    const Real phase = first.phase(sine, cosine);
    const Real residual = theta - (phase + (alike ? phase : last.phase(sine, cosine)));
    (residual < 0 ? low : high) = theta;
    const Real step =
        residual / (1 + (first.slope(n, sine, cosine) + last.slope(n, sine, cosine)) / 2);
    theta -= step;
    // Convergence is quadratic, so this step has left an error far below its own size.
    if (std::abs(step) <= 64 * std::numeric_limits<Real>::epsilon() * theta) break;
    if (theta < low || theta > high) theta = (low + high) / 2;
  }
  return theta;
}

/// One eigenvector of the covariance, for a ρ from 0 to 1.
template <class Real>
struct MarkovMode {
  Real theta = 0;
  Real frequency = 0;
  Real eigenvalue = 0;
};

template <class Real>
MarkovMode<Real> markov_mode(Eigen::Index size, Real rho, Eigen::Index row) {
  const auto n = static_cast<Real>(size);
  const Real theta = markov_root(size, SignalEnd(rho), SignalEnd(rho), row);
  const Real frequency = (static_cast<Real>(row) * pi<Real> + theta) / n;
  if (rho == 1) return {theta, frequency, row == 0 ? n : 0};
  // The paper's 1 + ρ² − 2ρ·cos ω, in a form that does not cancel as ρ approaches 1.
  const Real sine = std::sin(frequency / 2);
  return {theta, frequency,
          (1 - rho) * (1 + rho) / ((1 - rho) * (1 - rho) + 4 * rho * sine * sine)};
}

}  // namespace detail

/// The spectrum of the Markov covariance, by decreasing eigenvalue.
template <class Scalar>
struct MarkovSpectrum {
  /// The roots ωᵢ in [0, π]. They rise for a positive ρ and fall for a negative one.
  Eigen::VectorX<Scalar> frequencies;
  /// λᵢ = (1 − ρ²)/(1 + ρ² − 2ρ·cos ωᵢ): the variances of the coefficients of the KLT.
  Eigen::VectorX<Scalar> eigenvalues;
};

/// The spectrum for N = `size` and a `rho` in [−1, 1], in O(N) time and memory.
/// The scalar type is that of `rho` unless it is named, as in `markov_spectrum<float>(8, 0.95)`.
template <class Scalar = void, class Rho>
MarkovSpectrum<detail::ScalarFor<Scalar, Rho>> markov_spectrum(Eigen::Index size, Rho rho) {
  using Result = detail::ScalarFor<Scalar, Rho>;
  using Real = detail::Working<Result, Rho>;
  detail::check_range("size", size, 1, max_spectrum_size);
  detail::check_rho(rho);
  MarkovSpectrum<Result> spectrum{Eigen::VectorX<Result>(size), Eigen::VectorX<Result>(size)};
  for (Eigen::Index i = 0; i < size; ++i) {
    const auto mode = detail::markov_mode(size, std::abs(static_cast<Real>(rho)), i);
    spectrum.frequencies[i] =
        static_cast<Result>(rho < 0 ? detail::pi<Real> - mode.frequency : mode.frequency);
    spectrum.eigenvalues[i] = static_cast<Result>(mode.eigenvalue);
  }
  return spectrum;
}

}  // namespace rklt
