// A matrix of whole numbers that inverts an integer transform, up to a factor for each coefficient.
//
// It depends on the transform's matrix alone, and not on how its network is written. So a type in
// C++ and the same matrix from a file give an inverse with the same bits.
#pragma once

#include <array>
#include <cstddef>

#include "../../fast/analysis.hpp"
#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"
#include "../common/dense_inverse.hpp"
#include "../common/word_scaling.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The nearest whole number, with halves away from zero.
constexpr long long nearest(double value) {
  const auto size = static_cast<long long>(magnitude(value) + 0.5 + rounding_guard);
  return value < 0 ? -size : size;
}

/// Newton's iteration, which falls towards the root until rounding stops it. `square` is positive.
constexpr double square_root(double square) {
  double root = most(square, 1);
  while ((root + square / root) / 2 < root) root = (root + square / root) / 2;
  return root;
}

template <class Row>
constexpr double length_of(const Row& row) {
  double sum = 0;
  for (const double entry : row) sum += entry * entry;
  return square_root(sum);
}

template <class Matrix>
constexpr Matrix transpose_of(const Matrix& matrix) {
  Matrix result{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) result[i][j] = matrix[j][i];
  }
  return result;
}

/// The length to which a basis vector is scaled if it has to be rounded.
inline constexpr double rounded_length = 2048;

constexpr std::array<int, 8> rounded_multiple(const std::array<double, 8>& vector, double factor) {
  std::array<int, 8> multiple{};
  for (std::size_t k = 0; k < 8; ++k) multiple[k] = static_cast<int>(nearest(factor * vector[k]));
  return multiple;
}

/// The least factor that makes every entry whole. It tries `count` over the smallest entry for as
/// long as `allowed(count, factor)`, and is 0 if none of those will do.
template <class Entries, class Allowed>
constexpr double whole_factor(const Entries& entries, const Allowed& allowed) {
  const double length = length_of(entries);
  double smallest = length;
  for (const double entry : entries) {
    if (magnitude(entry) > 1e-9 * length) smallest = least(smallest, magnitude(entry));
  }
  for (int count = 1; allowed(count, count / smallest); ++count) {
    const double factor = count / smallest;
    bool whole = true;
    for (const double entry : entries) {
      const double scaled = factor * entry;
      whole = whole && magnitude(scaled - static_cast<double>(nearest(scaled))) < 1e-7;
    }
    if (whole) return factor;
  }
  return 0;
}

/// Each column is a positive multiple of that column of T⁻¹, which must exist.
///
/// It is Tᵀ if the rows are orthogonal, and else the least multiples that are whole. If those are
/// long, or so uneven that no one scale suits them all, the columns are rounded instead.
constexpr IntMatrix<8> whole_synthesis(const IntMatrix<8>& matrix) {
  const RealMatrix basis = transpose_of(invert(matrix).entries);
  const bool orthogonal = has_orthogonal_rows(matrix);
  IntMatrix<8> vectors{};
  double shortest = rounded_length;
  double longest = 0;
  for (std::size_t k = 0; k < 8; ++k) {
    const auto is_short = [length = length_of(basis[k])](int count, double factor) {
      return count < 256 && factor * length < rounded_length;
    };
    const double factor = orthogonal ? static_cast<double>(dot(matrix[k], matrix[k]))
                                     : whole_factor(basis[k], is_short);
    vectors[k] = rounded_multiple(basis[k], factor);
    shortest = least(shortest, factor * length_of(basis[k]));
    longest = most(longest, factor * length_of(basis[k]));
  }
  if (shortest == 0 || longest > least(16 * shortest, rounded_length) + rounding_guard) {
    for (std::size_t k = 0; k < 8; ++k)
      vectors[k] = rounded_multiple(basis[k], rounded_length / length_of(basis[k]));
  }
  return transpose_of(vectors);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
