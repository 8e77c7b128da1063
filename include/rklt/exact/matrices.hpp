/// \file
/// Scaling, orthogonality and inversion of a transform's matrix.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <array>
#include <cmath>
#include <cstddef>

#include "../support/error.hpp"

namespace rklt {
namespace detail {

inline void check_square(const Eigen::MatrixXd& matrix, const char* name) {
  if (matrix.rows() != matrix.cols() || matrix.size() == 0) {
    fail("the ", name, " is ", matrix.rows(), " x ", matrix.cols(),
         "; it must be square, and at least 1 x 1");
  }
  for (Eigen::Index k = 0; k < matrix.size(); ++k) {
    if (!is_finite(matrix(k))) {
      fail("the ", name, " holds ", matrix(k), " in row ", k % matrix.rows(), ", column ",
           k / matrix.rows(), "; entries must be finite");
    }
  }
}

/// Any Eigen expression as a checked square matrix of doubles.
template <class Derived>
Eigen::MatrixXd square(const Eigen::EigenBase<Derived>& expression, const char* name = "matrix") {
  const Eigen::MatrixX<typename Derived::Scalar>& evaluated = expression.derived();
  Eigen::MatrixXd matrix = evaluated.template cast<double>();
  check_square(matrix, name);
  return matrix;
}

/// Scaled by the largest entry first, so that no square overflows or underflows.
inline Eigen::VectorXd row_norms(const Eigen::MatrixXd& matrix) {
  Eigen::VectorXd norms = matrix.cwiseAbs().rowwise().maxCoeff();
  for (Eigen::Index i = 0; i < norms.size(); ++i) {
    if (norms[i] > 0) norms[i] *= (matrix.row(i) / norms[i]).norm();
  }
  return norms;
}

inline Eigen::VectorXd row_scales(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd norms = row_norms(matrix);
  Eigen::Index row = 0;
  if (norms.minCoeff(&row) == 0) fail("the matrix is singular: row ", row, " is zero");
  return norms.cwiseInverse();
}

/// Below this reciprocal condition number, of the matrix with unit rows, it counts as singular.
inline constexpr double singular_below = 1e-12;

inline double reciprocal_condition(const Eigen::PartialPivLU<Eigen::MatrixXd>& lu) {
  return lu.matrixLU().diagonal().cwiseAbs().minCoeff() < singular_below ? 0 : lu.rcond();
}

inline bool is_singular(const Eigen::MatrixXd& matrix) {
  if (row_norms(matrix).minCoeff() == 0) return true;
  const Eigen::MatrixXd unit = row_scales(matrix).asDiagonal() * matrix;
  return reciprocal_condition(Eigen::PartialPivLU<Eigen::MatrixXd>(unit)) < singular_below;
}

inline Eigen::MatrixXd invert_checked(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd scales = row_scales(matrix);
  const Eigen::MatrixXd unit = scales.asDiagonal() * matrix;
  const Eigen::PartialPivLU<Eigen::MatrixXd> lu(unit);
  if (const double condition = reciprocal_condition(lu); condition < singular_below) {
    fail("the matrix is singular: its reciprocal condition number is ", condition,
         ", and must be at least ", singular_below);
  }
  const Eigen::MatrixXd inverse = lu.inverse();
  return inverse * scales.asDiagonal();
}

}  // namespace detail

/// A fast transform's constant matrix as an Eigen matrix: `to_eigen(T4::matrix)`.
template <std::size_t N>
Eigen::MatrixXi to_eigen(const std::array<std::array<int, N>, N>& matrix) {
  Eigen::MatrixXi result(Eigen::Index{N}, Eigen::Index{N});
  for (std::size_t k = 0; k < N * N; ++k)
    result(static_cast<Eigen::Index>(k)) = matrix[k % N][k / N];
  return result;
}

/// The diagonal of the paper's S: the reciprocal of the length of each row of `t`.
template <class Derived>
Eigen::VectorXd row_scaling(const Eigen::EigenBase<Derived>& t) {
  return detail::row_scales(detail::square(t));
}

/// T̂ = S·T, whose rows have unit length.
template <class Derived>
Eigen::MatrixXd normalize_rows(const Eigen::EigenBase<Derived>& t) {
  const Eigen::MatrixXd matrix = detail::square(t);
  return detail::row_scales(matrix).asDiagonal() * matrix;
}

/// Whether T·Tᵀ is diagonal with no zero row, so that T̂ is orthonormal. Cosines between rows may
/// reach the rounding error of the scalar type: 10⁻¹², or 10⁻⁵ for float.
template <class Derived>
bool is_orthogonal(const Eigen::EigenBase<Derived>& t) {
  const Eigen::MatrixXd matrix = detail::square(t);
  if (detail::row_norms(matrix).minCoeff() == 0) return false;
  const Eigen::MatrixXd unit = normalize_rows(matrix);
  Eigen::MatrixXd cosines = unit * unit.transpose();
  cosines.diagonal().setZero();
  return cosines.cwiseAbs().maxCoeff() <=
         (std::is_same_v<typename Derived::Scalar, float> ? 1e-5 : 1e-12);
}

/// The true inverse, which for T2 and T3 is not the scaled transpose. A singular `t` is an error.
template <class Derived>
Eigen::MatrixXd inverse_matrix(const Eigen::EigenBase<Derived>& t) {
  return detail::invert_checked(detail::square(t));
}

}  // namespace rklt
