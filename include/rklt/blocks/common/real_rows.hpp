// A caller's matrix of up to `Most` points, and the checks that are made of it.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "../../support/error.hpp"
#include "../../support/interval.hpp"
#include "../../support/symmetry.hpp"
#include "given_matrix.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// How far a matrix that was printed or held in floats may be from what it stands for.
inline constexpr double matrix_tolerance = 1e-5;

/// The same `value`, but no compiler can fuse or reorder the operations before and after it.
inline double settled(double value) {
  const std::conditional_t<RKLT_LOOSE_FLOATS, volatile double, double> copy = value;
  return copy;
}

/// Its results depend on the entries alone, and not on the compiler or the processor.
template <std::size_t Most>
struct RealRows {
  using Line = std::array<double, Most>;

  std::size_t size = 0;
  std::array<Line, Most> rows{};

  /// The size must be a power of two from `fewest` on, as the `rule` tells the caller.
  template <class Matrix>
  void read(const Matrix& matrix, const char* rule, std::size_t fewest) {
    const auto [height, width] = shape_of(matrix);
    size = static_cast<std::size_t>(height);
    if (width != height || size < fewest || size > Most || (size & (size - 1)) != 0)
      fail(rule, ", not ", height, " x ", width);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        rows[i][j] = entry_of(matrix, static_cast<int>(i), static_cast<int>(j));
        check_range("an entry of the matrix", rows[i][j], -1e100, 1e100);
      }
    }
  }

  void normalize() {
    for (std::size_t i = 0; i < size; ++i) {
      const double length = std::sqrt(dot(rows[i], rows[i]));
      if (length < 1e-100) fail("row ", i, " of the matrix is zero");
      for (double& entry : rows[i]) entry /= settled(length);
    }
  }

  bool has(std::size_t i, Symmetry symmetry) const {
    const auto entry = [this, i](std::size_t j) { return rows[i][j]; };
    return is_mirrored(size, entry, symmetry, matrix_tolerance);
  }

  /// The first row up to `i` whose product with row `i` is not that of orthonormal rows, or i + 1.
  std::size_t first_misfit(std::size_t i, double tolerance) const {
    std::size_t k = 0;
    while (k <= i && magnitude(dot(rows[i], rows[k]) - (k == i ? 1 : 0)) <= tolerance) ++k;
    return k;
  }

  /// The sum and the greatest of the magnitudes in `line`.
  double gain(const Line& line) const {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) sum = settled(sum + magnitude(line[j]));
    return sum;
  }
  double peak(const Line& line) const {
    double largest = 0;
    for (std::size_t j = 0; j < size; ++j) largest = most(largest, magnitude(line[j]));
    return largest;
  }

  double sum(const Line& line) const {
    double total = 0;
    for (std::size_t j = 0; j < size; ++j) total += line[j];
    return total;
  }

  double dot(const Line& a, const Line& b) const {
    double total = 0;
    for (std::size_t j = 0; j < size; ++j) total = settled(total + settled(a[j] * b[j]));
    return total;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
