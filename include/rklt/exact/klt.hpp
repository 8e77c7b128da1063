/// \file
/// The exact Karhunen-Loève transform of a first-order Markov signal, and its limit, the DCT-II.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "arguments.hpp"
#include "spectrum.hpp"

namespace rklt {
namespace detail {

/// (π·whole + θ·part)/2N. Whole turns are removed in integers, so the error does not grow with N.
template <class Real>
Real angle(Eigen::Index size, Eigen::Index whole, Real theta, Eigen::Index part) {
  whole %= 4 * size;
  if (std::abs(whole) > 2 * size) whole += whole < 0 ? 4 * size : -4 * size;
  return (pi<Real> * static_cast<Real>(whole) + theta * static_cast<Real>(part)) /
         static_cast<Real>(2 * size);
}

/// The argument ωᵢ·(j − (N − 1)/2) + (i + 1)·π/2 of the sine in K(i, j).
template <class Real>
Real klt_phase(Eigen::Index size, Eigen::Index row, Real theta, Eigen::Index column) {
  const Eigen::Index offset = 2 * column - (size - 1);
  return angle(size, row * offset + (row + 1) * size, theta, offset);
}

/// Fills up to 16 rows, from `top` down: two cache lines of each column.
///
/// Only the left half is computed, and of that only every 16th column with a sine of its own. The
/// columns between follow by one addition of angles, so errors do not accumulate.
template <class Real, class Matrix>
void fill_klt_rows(Matrix& matrix, Real rho, Eigen::Index top) {
  using Scalar = typename Matrix::Scalar;
  using Column = Eigen::Array<Real, 16, 1>;
  constexpr Eigen::Index span = 16;
  const Eigen::Index size = matrix.rows();
  const Eigen::Index rows = std::min<Eigen::Index>(16, size - top);
  const Eigen::Index half = (size + 1) / 2;
  Column theta, amplitude, sine, cosine;  // NOLINT(readability-isolate-declaration)
  Eigen::Array<Real, 16, span> step_sine;
  Eigen::Array<Real, 16, span> step_cosine;
  for (Eigen::Index i = 0; i < rows; ++i) {
    const MarkovMode<Real> mode = markov_mode(size, std::abs(rho), top + i);
    theta[i] = mode.theta;
    amplitude[i] = std::sqrt(2 / (static_cast<Real>(size) + mode.eigenvalue));
    for (Eigen::Index step = 0; step < span && step < half; ++step) {
      const Real turn = angle(size, 2 * step * (top + i), theta[i], 2 * step);
      step_sine(i, step) = std::sin(turn);
      step_cosine(i, step) = std::cos(turn);
    }
  }
  for (Eigen::Index j = 0; j < half; ++j) {
    const Eigen::Index step = j % span;
    const Eigen::Index mirror = size - 1 - j;
    // A negative ρ negates the odd columns.
    const Scalar left = rho < 0 && j % 2 == 1 ? -1 : 1;
    const Scalar right = rho < 0 && mirror % 2 == 1 ? -1 : 1;
    for (Eigen::Index i = 0; i < rows; ++i) {
      if (step == 0) {
        const Real phase = klt_phase(size, top + i, theta[i], j);
        sine[i] = amplitude[i] * std::sin(phase);
        cosine[i] = amplitude[i] * std::cos(phase);
      }
      const auto entry =
          static_cast<Scalar>(sine[i] * step_cosine(i, step) + cosine[i] * step_sine(i, step));
      matrix(top + i, mirror) = right * (i % 2 == 0 ? entry : -entry);
      matrix(top + i, j) = j == mirror && i % 2 == 1 ? 0 : left * entry;
    }
  }
}

template <class Matrix, class Rho>
Matrix make_klt(Eigen::Index size, Rho rho) {
  check_size(size);
  check_rho(rho);
  Matrix matrix;
  matrix.resize(size, size);
  for (Eigen::Index top = 0; top < size; top += 16) {
    fill_klt_rows(matrix, static_cast<Working<typename Matrix::Scalar, Rho>>(rho), top);
  }
  return matrix;
}

}  // namespace detail

/// The orthonormal KLT for N = `size` and a `rho` in [−1, 1]:
/// K(i, j) = √(2/(N + λᵢ)) · sin(ωᵢ·(j − (N − 1)/2) + (i + 1)·π/2).
///
/// Rows come by decreasing eigenvalue, start with a positive entry, and are exactly symmetric or
/// antisymmetric. It is the DST-I at ρ = 0 and the DCT-II at ρ = 1.
/// The scalar type is that of `rho` unless it is named, as in `klt<float>(8, 0.95)`.
template <class Scalar = void, class Rho>
Eigen::MatrixX<detail::ScalarFor<Scalar, Rho>> klt(Eigen::Index size, Rho rho) {
  return detail::make_klt<Eigen::MatrixX<detail::ScalarFor<Scalar, Rho>>>(size, rho);
}

/// The KLT in a matrix of fixed size, with no heap: `klt<8>(0.95)` or `klt<8, float>(0.95)`.
template <int Size, class Scalar = void, class Rho>
Eigen::Matrix<detail::ScalarFor<Scalar, Rho>, Size, Size> klt(Rho rho) {
  static_assert(Size > 0, "rklt: the size must be positive");
  return detail::make_klt<Eigen::Matrix<detail::ScalarFor<Scalar, Rho>, Size, Size>>(Size, rho);
}

/// The orthonormal DCT-II for N = `size`.
template <class Scalar = double>
Eigen::MatrixX<Scalar> dct(Eigen::Index size) {
  return klt<Scalar>(size, 1);
}

/// The DCT-II in a matrix of fixed size: `dct<8>()`.
template <int Size, class Scalar = double>
Eigen::Matrix<Scalar, Size, Size> dct() {
  return klt<Size, Scalar>(1);
}

}  // namespace rklt
