// Whether a row of a matrix is its own mirror image, which lets butterflies halve its products.
#pragma once

#include <cstddef>

#include "interval.hpp"

namespace rklt::detail {

enum class Symmetry { symmetric, antisymmetric };

/// That of row `index` in a matrix such as the DCT, whose rows have the two kinds in turn.
RKLT_INLINE constexpr Symmetry alternating_symmetry(std::size_t index) {
  return index % 2 == 0 ? Symmetry::symmetric : Symmetry::antisymmetric;
}

/// Whether the row of `size` entries `entry(j)` has that `symmetry`, to within `tolerance`.
template <class Entry>
constexpr bool is_mirrored(std::size_t size, const Entry& entry, Symmetry symmetry,
                           double tolerance = 0) {
  const double sign = symmetry == Symmetry::symmetric ? 1 : -1;
  for (std::size_t j = 0; j < size; ++j) {
    if (magnitude(entry(j) - sign * entry(size - 1 - j)) > tolerance) return false;
  }
  return true;
}

/// Whether the rows of `entry(i, j)` have the symmetries that the DCT's have from row `first` on.
template <class Entry>
constexpr bool rows_alternate(std::size_t size, const Entry& entry, std::size_t first = 0) {
  for (std::size_t i = 0; i < size; ++i) {
    const auto row = [&entry, i](std::size_t j) { return entry(i, j); };
    if (!is_mirrored(size, row, alternating_symmetry(first + i))) return false;
  }
  return true;
}

}  // namespace rklt::detail
