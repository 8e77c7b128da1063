/// \file
/// Scaling, orthogonality and inversion of a transform's matrix.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "../support/error.hpp"
#include "dense.hpp"

namespace rklt {
namespace detail {

/// Any Eigen expression as a checked square matrix of doubles.
template <class Derived, class Real = double>
Dense<Real> square(const Eigen::EigenBase<Derived>& expression, const char* name = "matrix") {
  const Eigen::MatrixX<typename Derived::Scalar>& source = expression.derived();
  if (source.rows() != source.cols() || source.size() == 0) {
    fail("the ", name, " is ", source.rows(), " x ", source.cols(),
         "; it must be square, and at least 1 x 1");
  }
  Dense<Real> matrix(source.rows(), source.cols());
  for (Eigen::Index k = 0; k < matrix.size(); ++k) {
    matrix(k) = static_cast<Real>(source(k));
    if (!is_finite(matrix(k))) {
      fail("the ", name, " holds ", matrix(k), " in row ", k % matrix.rows(), ", column ",
           k / matrix.rows(), "; entries must be finite");
    }
  }
  return matrix;
}

/// Scaled by the largest entry first, so that no square overflows or underflows.
template <class Real = double>
Eigen::VectorX<Real> row_norms(const Dense<Real>& matrix) {
  Eigen::VectorX<Real> norms(matrix.rows());
  for (Eigen::Index top = 0; top < matrix.rows(); top += 32) {
    const auto rows = static_cast<std::size_t>(std::min<Eigen::Index>(32, matrix.rows() - top));
    std::array<Real, 32> largest{};
    std::array<Real, 32> sums{};
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      const Real* const column = &matrix(top, j);
      for (std::size_t i = 0; i < rows; ++i)
        largest[i] = std::max<Real>(largest[i], std::abs(column[i]));
    }
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      const Real* const column = &matrix(top, j);
      for (std::size_t i = 0; i < rows; ++i) {
        const Real share = largest[i] > 0 ? column[i] / largest[i] : 0;
        sums[i] += share * share;
      }
    }
    for (std::size_t i = 0; i < rows; ++i) (&norms[top])[i] = largest[i] * std::sqrt(sums[i]);
  }
  return norms;
}

template <class Real = double>
Eigen::VectorX<Real> row_scales(const Dense<Real>& matrix) {
  Eigen::VectorX<Real> scales = row_norms<Real>(matrix);
  for (Eigen::Index i = 0; i < scales.size(); ++i) {
    if (scales[i] == 0) fail("the matrix is singular: row ", i, " is zero");
    scales[i] = 1 / scales[i];
  }
  return scales;
}

/// The matrix with rows of unit length. A zero row stays zero.
template <class Real = double>
Dense<Real> unit_rows(Dense<Real> matrix) {
  Eigen::VectorX<Real> scales = row_norms<Real>(matrix);
  for (Eigen::Index i = 0; i < scales.size(); ++i) scales[i] = scales[i] > 0 ? 1 / scales[i] : 0;
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) matrix(i, j) *= scales[i];
  }
  return matrix;
}

/// Whether no row is zero, and no cosine between two rows exceeds `tolerance`.
template <class Real = double>
bool has_orthogonal_rows(Dense<Real> matrix, double tolerance = 1e-12) {
  return visit_row_products(unit_rows<Real>(std::move(matrix)),
                            [tolerance](Real diagonal, Real /*sum*/, Real largest) {
                              return diagonal > 0 && largest <= tolerance;
                            });
}

/// Below this reciprocal condition number, of the matrix with unit rows, it counts as singular.
inline constexpr double singular_below = 1e-12;

template <class Real = double>
bool is_singular(const Dense<Real>& matrix) {
  const LuFactors<Real> factors(unit_rows<Real>(matrix));
  return factors.reciprocal_condition(singular_below) < singular_below;
}

/// The factors of the matrix with unit rows. A singular matrix is an error.
template <class Real = double>
LuFactors<Real> factor_checked(const Dense<Real>& matrix) {
  LuFactors<Real> factors(unit_rows<Real>(matrix));
  if (const Real condition = factors.reciprocal_condition(singular_below);
      condition < singular_below) {
    row_scales<Real>(matrix);  // Names a zero row, if that is the cause.
    fail("the matrix is singular: its reciprocal condition number is ", condition,
         ", and must be at least ", singular_below);
  }
  return factors;
}

template <class Real = double>
Dense<Real> invert_checked(const Dense<Real>& matrix) {
  const Eigen::VectorX<Real> scales = row_scales<Real>(matrix);
  Dense<Real> inverse = factor_checked<Real>(matrix).inverse();
  for (Eigen::Index j = 0; j < inverse.cols(); ++j) {
    for (Eigen::Index i = 0; i < inverse.rows(); ++i) inverse(i, j) *= scales[j];
  }
  return inverse;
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
  auto matrix = detail::square(t);
  matrix.array().colwise() *= detail::row_scales(matrix).array();
  return matrix;
}

/// Whether T·Tᵀ is diagonal with no zero row, so that T̂ is orthonormal. Cosines between rows may
/// reach the rounding error of the scalar type: 10⁻¹², or 10⁻⁵ for float.
template <class Derived>
bool is_orthogonal(const Eigen::EigenBase<Derived>& t) {
  return detail::has_orthogonal_rows(
      detail::square(t), std::is_same_v<typename Derived::Scalar, float> ? 1e-5 : 1e-12);
}

/// The true inverse, which for T2 and T3 is not the scaled transpose. A singular `t` is an error.
template <class Derived>
Eigen::MatrixXd inverse_matrix(const Eigen::EigenBase<Derived>& t) {
  return detail::invert_checked(detail::square(t));
}

}  // namespace rklt
