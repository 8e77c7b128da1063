// The constants of a `FloatTransform`: the left half of each row, which the right half mirrors.
#pragma once

#include <array>
#include <cstddef>

#include "../../support/compiler.hpp"
#include "../../support/error.hpp"
#include "../../support/interval.hpp"
#include "../../support/symmetry.hpp"

namespace rklt::detail {

struct LeftHalves {
  std::array<std::array<float, 4>, 8> rows{};
  bool starts_symmetric = true;
};

inline namespace RKLT_FLAVOR {

template <class Matrix>
void take_left_halves(const Matrix& matrix, LeftHalves& halves) {
  if (matrix.rows() != 8 || matrix.cols() != 8) {
    fail("a block transform must be 8 x 8, not ", matrix.rows(), " x ", matrix.cols());
  }
  constexpr double tolerance = 1e-5;
  const auto entry = [&matrix](std::size_t i, std::size_t j) {
    const auto value = static_cast<double>(matrix(static_cast<int>(i), static_cast<int>(j)));
    check_range("an entry of an orthonormal matrix", value, -1 - tolerance, 1 + tolerance);
    return value;
  };
  double mirrored = 0;
  for (std::size_t j = 0; j < 4; ++j) mirrored += entry(0, j) * entry(0, 7 - j);
  halves.starts_symmetric = mirrored > 0;
  for (std::size_t i = 0; i < 8; ++i) {
    const auto row = [&entry, i](std::size_t j) { return entry(i, j); };
    const Symmetry symmetry = alternating_symmetry(halves.starts_symmetric ? i : i + 1);
    if (!is_mirrored(8, row, symmetry, tolerance)) {
      fail("row ", i, " is not ", symmetry == Symmetry::symmetric ? "symmetric" : "antisymmetric",
           "; symmetric and antisymmetric rows must alternate");
    }
    for (std::size_t j = 0; j < 4; ++j) halves.rows[i][j] = static_cast<float>(row(j));
    for (std::size_t k = 0; k <= i; ++k) {
      double product = 0;
      for (std::size_t j = 0; j < 8; ++j) product += entry(i, j) * entry(k, j);
      if (magnitude(product - (i == k ? 1 : 0)) > tolerance) {
        fail("the matrix is not orthonormal: rows ", k, " and ", i, " have the product ", product);
      }
    }
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
