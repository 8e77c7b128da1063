// The KLT of a covariance, with nothing left to the solver's whim.
#pragma once

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <cmath>

#include "products.hpp"

namespace rklt::detail {

/// The eigenvectors as rows, by falling eigenvalue.
///
/// Those of one eigenvalue span a space, and only that space is defined. So each row is the
/// projection of a unit vector on what is left of the space: of the first one whose projection is
/// not much shorter than the longest. For a single eigenvector, that fixes its sign.
inline Eigen::MatrixXd falling_eigenvectors(const Eigen::MatrixXd& covariance) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(covariance);
  const Eigen::VectorXd values = solver.eigenvalues().reverse();
  const Eigen::Index size = values.size();
  const double tie = 1e-10 * std::abs(values[0]);
  Eigen::MatrixXd rows(size, size);
  for (Eigen::Index row = 0; row < size;) {
    Eigen::Index end = row + 1;
    while (end < size && values[end - 1] - values[end] <= tie) ++end;
    Eigen::MatrixXd space = solver.eigenvectors().middleCols(size - end, end - row);
    for (; row < end; ++row) {
      const Eigen::VectorXd squares = space.rowwise().squaredNorm();
      const double enough = 0.55 * squares.maxCoeff();  // No symmetry gives this ratio.
      Eigen::Index unit = 0;
      while (squares[unit] < enough) ++unit;
      const Eigen::MatrixXd mix = space.row(unit).normalized();
      const Eigen::MatrixXd vector = row_products(space, mix);
      rows.row(row) = vector.transpose();
      space -= row_products(vector, mix.transpose());
    }
  }
  return rows;
}

}  // namespace rklt::detail
