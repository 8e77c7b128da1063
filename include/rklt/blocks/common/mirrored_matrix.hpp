// A matrix whose rows are symmetric or antisymmetric, checked and ready for the fixed-point tables.
#pragma once

#include <array>
#include <cstddef>

#include "real_rows.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

class MirroredMatrix : public RealRows<32> {
 public:
  std::array<Line, 32> basis{};      ///< The columns of the true inverse.
  std::array<bool, 32> symmetric{};  ///< Any other row is antisymmetric.

  template <class Matrix>
  explicit MirroredMatrix(const Matrix& matrix)
      : MirroredMatrix(matrix, [](const auto&... cause) { fail(cause...); }) {}

  /// Calls `refuse` with the cause if the rows are not mirrored or not orthogonal.
  template <class Matrix, class Refuse>
  MirroredMatrix(const Matrix& matrix, const Refuse& refuse) {
    read(matrix, "a fixed-point transform must be square, of size 4, 8, 16 or 32", 4);
    normalize();
    // The standards' integer matrices are nearly orthogonal: HEVC's cosines reach 0.003.
    constexpr double largest_cosine = 0.005;
    for (std::size_t i = 0; i < size; ++i) {
      symmetric[i] = has(i, Symmetry::symmetric);
      if (!symmetric[i] && !has(i, Symmetry::antisymmetric)) {
        refuse("row ", i, " is not mirrored: it must be symmetric or antisymmetric");
        return;
      }
      if (const std::size_t k = first_misfit(i, largest_cosine); k < i) {
        refuse("the matrix is not orthogonal: rows ", k, " and ", i, " have the cosine ",
               dot(rows[i], rows[k]), ", and at most ", largest_cosine, " is allowed");
        return;
      }
    }
    invert();
  }

 private:
  /// The rows are nearly orthonormal, so each is nearly its own basis vector. Iterative refinement
  /// removes what is left of the products with the other rows.
  void invert() {
    basis = rows;
    for (std::size_t i = 0; i < size; ++i) {
      for (double residual = 1; residual > 1e-14;) {
        residual = 0;
        for (std::size_t k = 0; k < size; ++k) {
          const double excess = dot(rows[k], basis[i]) - (k == i ? 1 : 0);
          for (std::size_t j = 0; j < size; ++j) basis[i][j] -= excess * rows[k][j];
          residual = most(residual, magnitude(excess));
        }
      }
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
