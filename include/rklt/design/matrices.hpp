/// \file
/// Scaling, orthogonality and inversion of a transform's matrix.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "../exact/linear_algebra.hpp"

namespace rklt {

/// A fast transform's constant matrix as an Eigen matrix: `to_eigen(T4::matrix)`.
template <std::size_t N>
Eigen::MatrixXi to_eigen(const std::array<std::array<int, N>, N>& matrix) {
  return detail::from_rows<int>(matrix);
}

/// The diagonal of the paper's S: the reciprocal of the length of each row of `t`.
template <class Derived>
Eigen::VectorXd row_scaling(const Eigen::EigenBase<Derived>& t) {
  return detail::row_scales(detail::checked_square(t));
}

/// T̂ = S·T, whose rows have unit length.
template <class Derived>
Eigen::MatrixXd normalize_rows(const Eigen::EigenBase<Derived>& t) {
  auto matrix = detail::checked_square(t);
  matrix.array().colwise() *= detail::row_scales(matrix).array();
  return matrix;
}

/// Whether T·Tᵀ is diagonal with no zero row, so that T̂ is orthonormal. Cosines between rows may
/// reach the rounding error of the scalar type: 10⁻¹², or 10⁻⁵ for float.
template <class Derived>
bool is_orthogonal(const Eigen::EigenBase<Derived>& t) {
  return detail::has_orthogonal_rows(
      detail::checked_square(t), std::is_same_v<typename Derived::Scalar, float> ? 1e-5 : 1e-12);
}

/// 1 − ‖diag M‖²/‖M‖² in the Frobenius norm, for M = T·Tᵀ of `t` as it is. It is 0 if the rows are
/// orthogonal, 0.075 for T2 and 0.2 for the SDCT.
template <class Derived>
double deviation_from_orthogonality(const Eigen::EigenBase<Derived>& t) {
  auto matrix = detail::checked_square(t);
  const double largest = matrix.cwiseAbs().maxCoeff();
  if (largest == 0) detail::fail("the matrix is zero, so it has no deviation from orthogonality");
  matrix /= std::ldexp(1.0, std::ilogb(largest));  // So that no fourth power overflows.
  decltype(matrix) products = matrix * matrix.transpose();
  const double all = products.squaredNorm();
  products.diagonal().setZero();
  return products.squaredNorm() / all;
}

/// The true inverse, which for T2 and T3 is not the scaled transpose. A singular `t` is an error.
template <class Derived>
Eigen::MatrixXd inverse_matrix(const Eigen::EigenBase<Derived>& t) {
  return detail::invert_checked(detail::checked_square(t));
}

}  // namespace rklt
