// Helpers for the tests that use Eigen.
#pragma once

#include <Eigen/Core>

#include "draw.hpp"

template <class First, class Second>
double gap(const First& a, const Second& b) {
  if (a.rows() != b.rows() || a.cols() != b.cols()) return 1e30;
  using Wide = Eigen::MatrixX<long double>;
  const Wide gaps = Wide(a.template cast<long double>()) - Wide(b.template cast<long double>());
  return static_cast<double>(gaps.cwiseAbs().maxCoeff<Eigen::PropagateNaN>());
}

inline Eigen::MatrixXi random_matrix(Draw& draw, Eigen::Index rows, Eigen::Index columns, int low,
                                     int high) {
  Eigen::MatrixXi matrix(rows, columns);
  for (int& entry : matrix.reshaped()) entry = draw.between(low, high);
  return matrix;
}
