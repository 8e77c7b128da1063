// The one product of matrices in this folder. Eigen compiles its routines again for each kind of
// expression, and a dozen kinds would add seconds to every file that includes <rklt/banks.hpp>.
#pragma once

#include <Eigen/Core>

namespace rklt::detail {

/// A·Bᵀ, which holds the product of each row of A with each row of B.
template <class Scalar = double>
Eigen::MatrixX<Scalar> row_products(const typename Eigen::MatrixX<Scalar>::PlainObject& a,
                                    const typename Eigen::MatrixX<Scalar>::PlainObject& b) {
  return a * b.transpose();
}

}  // namespace rklt::detail
