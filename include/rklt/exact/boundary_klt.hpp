/// \file
/// The KLT of a Markov signal whose two ends differ, such as the residual of a prediction.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "arguments.hpp"
#include "klt.hpp"
#include "spectrum.hpp"

namespace rklt {

/// The orthonormal eigenvectors, by rising frequency, of the tridiagonal matrix that has 2 on its
/// diagonal and −1 beside it, but 2 − `first` and 2 − `last` in its corners. Both are from −1 to 1.
///
/// A free end of a Markov signal has the value ρ, and an end next to a known sample has 0. So
/// (ρ, ρ) gives `klt` for ρ ≥ 0, (1, 1) the DCT-II, (0, 1) the DST-VII and (1, 0) the DCT-VIII.
/// Each row starts with a positive entry.
template <class Scalar = double>
Eigen::MatrixX<Scalar> boundary_klt(Eigen::Index size, double first, double last) {
  using Real = detail::Working<Scalar>;
  detail::check_size(size);
  detail::check_range("first", first, -1, 1);
  detail::check_range("last", last, -1, 1);
  Eigen::MatrixX<Scalar> matrix(size, size);
  Eigen::VectorX<Real> wave(size);
  for (Eigen::Index i = 0; i < size; ++i) {
    // Negating both ends reverses the rows and negates the odd columns. The upper frequencies come
    // from there, because a root near π would lose digits that one near 0 keeps.
    const bool upper = 2 * i >= size;
    const Eigen::Index row = upper ? size - 1 - i : i;
    const detail::SignalEnd<Real> start(upper ? -first : first);
    const detail::SignalEnd<Real> end(upper ? -last : last);
    const Real theta = size == 1 ? 0 : detail::markov_root(size, start, end, row);
    const Real half_omega = detail::angle(size, row, theta, 1);
    const Real phase = start.phase(std::sin(half_omega), std::cos(half_omega));
    long double squares = 0;
    for (Eigen::Index j = 0; j < size; ++j) {
      wave[j] = std::cos(detail::angle(size, row * (2 * j + 1), theta, 2 * j + 1) - phase);
      squares += wave[j] * wave[j];
    }
    const auto length = static_cast<Real>(std::sqrt(squares));
    for (Eigen::Index j = 0; j < size; ++j)
      matrix(i, j) = static_cast<Scalar>((upper && j % 2 == 1 ? -wave[j] : wave[j]) / length);
  }
  return matrix;
}

}  // namespace rklt
