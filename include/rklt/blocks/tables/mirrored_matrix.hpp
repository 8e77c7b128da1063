// A matrix whose rows are symmetric or antisymmetric, checked and ready for the fixed-point tables.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "../../support/compiler.hpp"
#include "../../support/error.hpp"
#include "../../support/interval.hpp"
#include "../../support/symmetry.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

class MirroredMatrix {
 public:
  using Line = std::array<double, 32>;

  std::size_t size;
  std::array<Line, 32> rows{};          ///< Of unit length.
  std::array<Line, 32> basis{};         ///< The columns of the true inverse.
  std::array<std::size_t, 32> order{};  ///< The symmetric rows, and then the antisymmetric ones.

  template <class Matrix>
  explicit MirroredMatrix(const Matrix& matrix)
      : MirroredMatrix(matrix, [](const auto&... cause) { fail(cause...); }) {}

  /// Calls `refuse` with the cause if the rows are not mirrored or not orthogonal.
  template <class Matrix, class Refuse>
  MirroredMatrix(const Matrix& matrix, const Refuse& refuse)
      : size(static_cast<std::size_t>(matrix.rows())) {
    if (matrix.cols() != matrix.rows() || (size != 4 && size != 8 && size != 16 && size != 32)) {
      fail("a fixed-point transform must be square, of size 4, 8, 16 or 32, not ", matrix.rows(),
           " x ", matrix.cols());
    }
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        rows[i][j] = static_cast<double>(matrix(static_cast<int>(i), static_cast<int>(j)));
        check_range("an entry of the matrix", rows[i][j], -1e100, 1e100);
      }
    }
    normalize();
    accept(refuse);
  }

  /// The sum and the greatest of the magnitudes in `line`.
  double gain(const Line& line) const {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) sum += magnitude(line[j]);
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
    for (std::size_t j = 0; j < size; ++j) total += a[j] * b[j];
    return total;
  }

 private:
  void normalize() {
    for (std::size_t i = 0; i < size; ++i) {
      const double length = std::sqrt(dot(rows[i], rows[i]));
      if (length < 1e-100) fail("row ", i, " of the matrix is zero");
      for (double& entry : rows[i]) entry /= length;
    }
  }

  template <class Refuse>
  void accept(const Refuse& refuse) {
    // The standards' integer matrices are nearly orthogonal: HEVC's cosines reach 0.003.
    constexpr double largest_cosine = 0.005;
    constexpr double tolerance = 1e-5;
    std::array<bool, 32> antisymmetric{};
    for (std::size_t i = 0; i < size; ++i) {
      const auto entry = [this, i](std::size_t j) { return rows[i][j]; };
      antisymmetric[i] = is_mirrored(size, entry, Symmetry::antisymmetric, tolerance);
      if (!antisymmetric[i] && !is_mirrored(size, entry, Symmetry::symmetric, tolerance))
        return refuse("row ", i, " is not mirrored: it must be symmetric or antisymmetric");
      for (std::size_t k = 0; k < i; ++k) {
        if (const double cosine = dot(rows[i], rows[k]); magnitude(cosine) > largest_cosine) {
          return refuse("the matrix is not orthogonal: rows ", k, " and ", i, " have the cosine ",
                        cosine, ", and at most ", largest_cosine, " is allowed");
        }
      }
    }
    // Orthogonal rows are independent, so there are as many of one kind as of the other.
    std::array<std::size_t, 2> next{0, size / 2};
    for (std::size_t i = 0; i < size; ++i) order[next[antisymmetric[i] ? 1 : 0]++] = i;
    invert();
  }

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
