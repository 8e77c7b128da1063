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
      matrix(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(column)) =
          entry(row, column);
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
inline Eigen::VectorXd row_norms(const Eigen::MatrixXd& matrix) {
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

inline Eigen::VectorXd row_scales(const Eigen::MatrixXd& matrix) {
  Eigen::VectorXd scales = row_norms(matrix);
  for (Eigen::Index i = 0; i < scales.size(); ++i) {
    if (scales[i] == 0) fail("the matrix is singular: row ", i, " is zero");
    scales[i] = 1 / scales[i];
  }
  return scales;
}

/// The matrix with rows of unit length. A zero row stays zero.
inline Eigen::MatrixXd unit_rows(Eigen::MatrixXd matrix) {
  Eigen::VectorXd scales = row_norms(matrix);
  for (double& scale : scales) scale = scale > 0 ? 1 / scale : 0;
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) matrix(i, j) *= scales[i];
  }
  return matrix;
}

/// Hands the magnitudes in the lower triangle of A·Aᵀ to `visit(diagonal, sum, largest)`, a column
/// at a time: that on the diagonal, and the sum and the largest of those below it. Stops, and
/// returns false, as soon as `visit` does.
template <class Visit, class Use = OnUse>
bool visit_row_products(Deferred<Eigen::MatrixXd, Use> a, Visit visit) {
  // Each kind of product takes seconds to compile, so this is the one that Eigen's LU has too.
  using Matrix = decltype(a);
  using Part = Eigen::Ref<Matrix>;
  constexpr Eigen::Index panel_width = 128;
  for (Eigen::Index left = 0; left < a.rows(); left += panel_width) {
    const Eigen::Index rows = a.rows() - left;
    const Eigen::Index columns = std::min<Eigen::Index>(panel_width, rows);
    Matrix panel = a.middleRows(left, columns).transpose();
    Matrix products = Matrix::Zero(rows, columns);
    Part(products).noalias() -= Part(a.middleRows(left, rows)) * Part(panel);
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

/// Eigen's LU factors of a matrix, and its condition.
template <class Use = OnUse>
class LuFactors {
 public:
  using Matrix = Deferred<Eigen::MatrixXd, Use>;

  explicit LuFactors(const Matrix& matrix) : lu_(matrix) {
    for (Eigen::Index j = 0; j < matrix.cols(); ++j)
      norm_ = std::max<double>(norm_, column_sum(matrix, j));
  }

  Matrix inverse() const { return lu_.solve(Matrix(Matrix::Identity(lu_.rows(), lu_.rows()))); }

  /// 1/(‖A‖₁·‖A⁻¹‖₁), or 0 if a pivot is tiny. Up to 64 rows it is exact. Beyond that, each probe
  /// mixes several columns of the inverse. Eigen's `rcond` would double the time to compile the LU.
  double reciprocal_condition() const {
    Matrix probes = Matrix::Zero(lu_.rows(), std::min<Eigen::Index>(lu_.rows(), 64));
    for (Eigen::Index i = 0; i < lu_.rows(); ++i) {
      if (!(std::abs(lu_.matrixLU()(i, i)) >= singular_below)) return 0;
      // These weights are unlikely to cancel the simple null vector of a transform.
      probes(i, i % probes.cols()) = std::sqrt(static_cast<double>(lu_.rows() + i));
    }
    const Matrix responses = lu_.solve(probes);
    double growth = 0;
    for (Eigen::Index j = 0; j < probes.cols(); ++j) {
      const double ratio = column_sum(responses, j) / column_sum(probes, j);
      if (!is_finite(ratio)) return 0;
      growth = std::max<double>(growth, ratio);
    }
    return 1 / (norm_ * growth);
  }

 private:
  static double column_sum(const Matrix& matrix, Eigen::Index j) {
    double sum = 0;
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) sum += std::abs(matrix(i, j));
    return sum;
  }

  Eigen::PartialPivLU<Matrix> lu_;
  double norm_ = 0;
};

template <class Use = OnUse>
bool is_singular(const Eigen::MatrixXd& matrix) {
  return LuFactors<Use>(unit_rows(matrix)).reciprocal_condition() < singular_below;
}

/// The factors of the matrix with unit rows. A singular matrix is an error.
template <class Use = OnUse>
LuFactors<Use> factor_checked(const Eigen::MatrixXd& matrix) {
  LuFactors<Use> factors(unit_rows(matrix));
  if (const double condition = factors.reciprocal_condition(); condition < singular_below) {
    row_scales(matrix);  // Names a zero row, if that is the cause.
    fail("the matrix is singular: its reciprocal condition number is ", condition,
         ", and must be at least ", singular_below);
  }
  return factors;
}

template <class Use = OnUse>
Eigen::MatrixXd invert_checked(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd scales = row_scales(matrix);
  Eigen::MatrixXd inverse = factor_checked<Use>(matrix).inverse();
  for (Eigen::Index j = 0; j < inverse.cols(); ++j) {
    for (Eigen::Index i = 0; i < inverse.rows(); ++i) inverse(i, j) *= scales[j];
  }
  return inverse;
}

}  // namespace rklt::detail
