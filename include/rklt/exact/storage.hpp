// Eigen's types for code that walks down a column by pointer.
//
// The plain typedefs will not do there, because a caller may define EIGEN_DEFAULT_TO_ROW_MAJOR.
#pragma once

#include <Eigen/Core>

namespace rklt::detail {

template <class Scalar>
using ColumnMatrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

template <class Scalar>
using ColumnArray = Eigen::Array<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

}  // namespace rklt::detail
