// The inverse of an integer transform of 8 points, at compile time.
#pragma once

#include <array>
#include <cstddef>

#include "../../fast/analysis.hpp"
#include "../../support/interval.hpp"

namespace rklt::detail {

using RealMatrix = std::array<std::array<double, 8>, 8>;

inline namespace RKLT_FLAVOR {

struct DenseInverse {
  RealMatrix entries{};
  bool exists = true;
};

/// Gauss-Jordan elimination with partial pivoting.
constexpr DenseInverse invert(const IntMatrix<8>& matrix) {
  std::array<std::array<double, 16>, 8> rows{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) rows[i][j] = matrix[i][j];
    rows[i][8 + i] = 1;
  }
  for (std::size_t k = 0; k < 8; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < 8; ++i) {
      if (magnitude(rows[i][k]) > magnitude(rows[pivot][k])) pivot = i;
    }
    const std::array<double, 16> row = rows[pivot];
    if (magnitude(row[k]) < 1e-9) return {{}, false};
    rows[pivot] = rows[k];
    for (std::size_t i = 0; i < 8; ++i) {
      const double factor = rows[i][k] / row[k];
      for (std::size_t j = 0; j < 16; ++j)
        rows[i][j] = i == k ? row[j] / row[k] : rows[i][j] - factor * row[j];
    }
  }
  DenseInverse inverse;
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) inverse.entries[i][j] = rows[i][8 + j];
  }
  return inverse;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
