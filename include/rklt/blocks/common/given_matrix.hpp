// A caller's matrix: a C array of rows, or any type with `rows()`, `cols()` and `(i, j)`.
#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include "../../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A constructor that asks this is no candidate for braces that hold the arguments of another
/// class.
template <class Matrix, class = void>
inline constexpr bool is_matrix = std::rank_v<Matrix> == 2;
template <class Matrix>
inline constexpr bool
    is_matrix<Matrix, std::void_t<decltype(std::declval<const Matrix&>().rows())>> = true;

struct MatrixShape {
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
};

template <class Matrix>
MatrixShape shape_of([[maybe_unused]] const Matrix& matrix) {
  if constexpr (std::is_array_v<Matrix>) {
    return {std::extent_v<Matrix, 0>, std::extent_v<Matrix, 1>};
  } else {
    return {static_cast<std::ptrdiff_t>(matrix.rows()), static_cast<std::ptrdiff_t>(matrix.cols())};
  }
}

template <class Matrix>
double entry_of(const Matrix& matrix, int i, int j) {
  if constexpr (std::is_array_v<Matrix>) {
    return static_cast<double>(matrix[i][j]);
  } else {
    return static_cast<double>(matrix(i, j));
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
