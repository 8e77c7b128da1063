// Checking, scaling and inverting square matrices, for all the folders above.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt::detail {

/// The square matrix of `entry(row, column)`.
template <class Scalar = double, class Entry>
Eigen::MatrixX<Scalar> tabulated(std::size_t size, const Entry& entry) {
  Eigen::MatrixX<Scalar> matrix(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
  for (std::size_t column = 0; column < size; ++column) {
    for (std::size_t row = 0; row < size; ++row)
      matrix.data()[column * size + row] = entry(row, column);
  }
  return matrix;
}

/// A matrix that is held as an array of rows.
template <class Scalar, class Rows>
Eigen::MatrixX<Scalar> from_rows(const Rows& rows) {
  return tabulated<Scalar>(rows.size(),
                           [&rows](std::size_t i, std::size_t j) { return rows[i][j]; });
}

/// Any Eigen expression as a matrix of doubles, which must be square and finite.
template <class Derived>
Eigen::MatrixXd checked_square(const Eigen::EigenBase<Derived>& expression,
                               const char* name = "matrix") {
  const Eigen::MatrixX<typename Derived::Scalar>& source = expression.derived();
  if (source.rows() != source.cols() || source.size() == 0) {
    fail("the ", name, " is ", source.rows(), " x ", source.cols(),
         "; it must be square, and at least 1 x 1");
  }
  return tabulated(static_cast<std::size_t>(source.rows()), [&](std::size_t i, std::size_t j) {
    const auto entry =
        static_cast<double>(source(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j)));
    if (!is_finite(entry))
      fail("the ", name, " holds ", entry, " in row ", i, ", column ", j,
           "; entries must be finite");
    return entry;
  });
}

/// Each row is scaled by its largest entry first, so that no square overflows or underflows.
template <class = OnUse>
Eigen::VectorXd row_norms(const Eigen::MatrixXd& matrix) {
  Eigen::VectorXd largest(matrix.rows());
  Eigen::VectorXd norms(matrix.rows());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) largest[i] = norms[i] = 0;
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
      largest[i] = std::max<double>(largest[i], std::abs(matrix(i, j)));
  }
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
      const double share = largest[i] > 0 ? matrix(i, j) / largest[i] : 0;
      norms[i] += share * share;
    }
  }
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) norms[i] = largest[i] * std::sqrt(norms[i]);
  return norms;
}

template <class = OnUse>
Eigen::VectorXd row_scales(const Eigen::MatrixXd& matrix) {
  Eigen::VectorXd scales = row_norms(matrix);
  for (Eigen::Index i = 0; i < scales.size(); ++i) {
    if (scales[i] == 0) fail("the matrix is singular: row ", i, " is zero");
    scales[i] = 1 / scales[i];
  }
  return scales;
}

/// The matrix with rows of unit length. A zero row stays zero.
template <class = OnUse>
Eigen::MatrixXd unit_rows(Eigen::MatrixXd matrix) {
  Eigen::VectorXd scales = row_norms(matrix);
  for (Eigen::Index i = 0; i < scales.size(); ++i) scales[i] = scales[i] > 0 ? 1 / scales[i] : 0;
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) matrix(i, j) *= scales[i];
  }
  return matrix;
}

/// Hands the magnitudes in the lower triangle of A·Aᵀ to `visit(diagonal, sum, largest)`, a column
/// at a time: that on the diagonal, and the sum and the largest of those below it. Stops, and
/// returns false, as soon as `visit` does.
template <class Derived, class Visit>
bool visit_row_products(const Eigen::MatrixBase<Derived>& a, Visit visit) {
  constexpr Eigen::Index panel_width = 128;
  Eigen::MatrixXd products;
  for (Eigen::Index left = 0; left < a.rows(); left += panel_width) {
    const Eigen::Index rows = a.rows() - left;
    const Eigen::Index columns = std::min<Eigen::Index>(panel_width, rows);
    products.noalias() = a.middleRows(left, rows) * a.middleRows(left, columns).transpose();
    for (Eigen::Index j = 0; j < columns; ++j) {
      double sum = 0;
      double largest = 0;
      for (Eigen::Index i = j + 1; i < rows; ++i) {
        sum += std::abs(products(i, j));
        largest = std::max<double>(largest, std::abs(products(i, j)));
      }
      if (!visit(std::abs(products(j, j)), sum, largest)) return false;
    }
  }
  return true;
}

/// Whether no row is zero, and no cosine between two rows exceeds `tolerance`.
template <class = OnUse>
bool has_orthogonal_rows(Eigen::MatrixXd matrix, double tolerance = 1e-12) {
  return visit_row_products(unit_rows(std::move(matrix)),
                            [tolerance](double diagonal, double /*sum*/, double largest) {
                              return diagonal > 0 && largest <= tolerance;
                            });
}

/// Below this reciprocal condition number, of the matrix with unit rows, it counts as singular.
inline constexpr double singular_below = 1e-12;

using LuFactors = Eigen::PartialPivLU<Eigen::MatrixXd>;

/// Eigen's estimate divides by the pivots, so a tiny one is caught first.
template <class = OnUse>
double reciprocal_condition(const LuFactors& factors) {
  for (Eigen::Index i = 0; i < factors.rows(); ++i) {
    if (!(std::abs(factors.matrixLU()(i, i)) >= singular_below)) return 0;
  }
  const double estimate = factors.rcond();
  return is_finite(estimate) ? estimate : 0;
}

template <class = OnUse>
bool is_singular(const Eigen::MatrixXd& matrix) {
  return reciprocal_condition(LuFactors(unit_rows(matrix))) < singular_below;
}

/// The factors of the matrix with unit rows. A singular matrix is an error.
template <class = OnUse>
LuFactors factor_checked(const Eigen::MatrixXd& matrix) {
  LuFactors factors(unit_rows(matrix));
  if (const double condition = reciprocal_condition(factors); condition < singular_below) {
    row_scales(matrix);  // Names a zero row, if that is the cause.
    fail("the matrix is singular: its reciprocal condition number is ", condition,
         ", and must be at least ", singular_below);
  }
  return factors;
}

template <class = OnUse>
Eigen::MatrixXd invert_checked(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd scales = row_scales(matrix);
  Eigen::MatrixXd inverse = factor_checked(matrix).inverse();
  for (Eigen::Index j = 0; j < inverse.cols(); ++j) {
    for (Eigen::Index i = 0; i < inverse.rows(); ++i) inverse(i, j) *= scales[j];
  }
  return inverse;
}

}  // namespace rklt::detail
