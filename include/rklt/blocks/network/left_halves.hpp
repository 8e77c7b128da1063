// The constants of a `FloatTransform`: the left half of each row, which the right half mirrors.
#pragma once

#include <array>
#include <cstddef>

#include "../common/real_rows.hpp"

namespace rklt::detail {

struct LeftHalves {
  std::array<std::array<float, 4>, 8> rows{};
  bool starts_symmetric = true;
};

inline namespace RKLT_FLAVOR {

template <class Matrix>
void take_left_halves(const Matrix& matrix, LeftHalves& halves) {
  RealRows<8> k;
  k.read(matrix, "a block transform must be 8 x 8", 8);
  halves.starts_symmetric = !k.has(0, Symmetry::antisymmetric);
  for (std::size_t i = 0; i < 8; ++i) {
    const Symmetry symmetry = alternating_symmetry(halves.starts_symmetric ? i : i + 1);
    if (!k.has(i, symmetry)) {
      fail("row ", i, " is not ", symmetry == Symmetry::symmetric ? "symmetric" : "antisymmetric",
           "; symmetric and antisymmetric rows must alternate");
    }
    if (const std::size_t other = k.first_misfit(i, matrix_tolerance); other <= i) {
      fail("the matrix is not orthonormal: rows ", other, " and ", i, " have the product ",
           k.dot(k.rows[i], k.rows[other]));
    }
    for (std::size_t j = 0; j < 4; ++j) halves.rows[i][j] = static_cast<float>(k.rows[i][j]);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
