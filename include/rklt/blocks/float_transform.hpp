/// \file
/// The exact KLT, the DCT and their like as block transforms in single precision.
#pragma once

#include <array>
#include <cstddef>

#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "kernels/methods.hpp"

namespace rklt {
namespace detail {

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
    const bool symmetric = (i % 2 == 0) == halves.starts_symmetric;
    for (std::size_t j = 0; j < 4; ++j) {
      halves.rows[i][j] = static_cast<float>(entry(i, j));
      if (magnitude(entry(i, j) - (symmetric ? 1 : -1) * entry(i, 7 - j)) > tolerance) {
        fail("row ", i, " is not ", symmetric ? "symmetric" : "antisymmetric",
             "; symmetric and antisymmetric rows must alternate");
      }
    }
    for (std::size_t k = 0; k <= i; ++k) {
      double product = 0;
      for (std::size_t j = 0; j < 8; ++j) product += entry(i, j) * entry(k, j);
      if (magnitude(product - (i == k ? 1 : 0)) > tolerance) {
        fail("the matrix is not orthonormal: rows ", k, " and ", i, " have the product ", product);
      }
    }
  }
}

// Symmetry halves the products: 32 multiplications and 32 additions for each pass.
template <bool StartsSymmetric>
struct MirroredFloats : MethodOf<Family::floats> {
  const LeftHalves* halves;

  template <class P>
  RKLT_INLINE std::array<P, 8> forward(const std::array<P, 8>& x) const {
    const std::array<P, 4> sums{x[0] + x[7], x[1] + x[6], x[2] + x[5], x[3] + x[4]};
    const std::array<P, 4> differences{x[0] - x[7], x[1] - x[6], x[2] - x[5], x[3] - x[4]};
    const std::array<P, 4>& even = StartsSymmetric ? sums : differences;
    const std::array<P, 4>& odd = StartsSymmetric ? differences : sums;
    return {row(0, even), row(1, odd), row(2, even), row(3, odd),
            row(4, even), row(5, odd), row(6, even), row(7, odd)};
  }

  template <class P>
  RKLT_INLINE P row(std::size_t i, const std::array<P, 4>& x) const {
    const std::array<float, 4>& k = halves->rows[i];
    return (x[0] * P::all(k[0]) + x[1] * P::all(k[1])) +
           (x[2] * P::all(k[2]) + x[3] * P::all(k[3]));
  }

  template <class P>
  RKLT_INLINE std::array<P, 8> inverse(const std::array<P, 8>& y) const {
    const std::array<P, 4> even = columns(StartsSymmetric ? 0 : 1, y);
    const std::array<P, 4> odd = columns(StartsSymmetric ? 1 : 0, y);
    return {even[0] + odd[0], even[1] + odd[1], even[2] + odd[2], even[3] + odd[3],
            even[3] - odd[3], even[2] - odd[2], even[1] - odd[1], even[0] - odd[0]};
  }

  template <class P>
  RKLT_INLINE std::array<P, 4> columns(std::size_t i, const std::array<P, 8>& y) const {
    return {column(i, 0, y), column(i, 1, y), column(i, 2, y), column(i, 3, y)};
  }

  template <class P>
  RKLT_INLINE P column(std::size_t i, std::size_t j, const std::array<P, 8>& y) const {
    const auto& k = halves->rows;
    return (y[i] * P::all(k[i][j]) + y[i + 2] * P::all(k[i + 2][j])) +
           (y[i + 4] * P::all(k[i + 4][j]) + y[i + 6] * P::all(k[i + 6][j]));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace detail

/// An orthonormal 8×8 matrix whose rows are symmetric and antisymmetric in turn,
/// ready for `forward_blocks` and `inverse_blocks`: `rklt::FloatTransform(rklt::klt(8, 0.95))`.
class FloatTransform {
 public:
  /// Copies and checks `matrix`, which is anything with `rows()`, `cols()` and `(row, column)`.
  template <class Matrix>
  RKLT_INLINE explicit FloatTransform(const Matrix& matrix) {
    detail::take_left_halves(matrix, tables_);
  }

 private:
  friend struct detail::Access;
  detail::LeftHalves tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

/// Calls `function` with the method for the symmetry of `transform`.
template <class Function>
void with_method(const FloatTransform& transform, const Function& function) {
  const LeftHalves& halves = Access::tables(transform);
  halves.starts_symmetric ? function(MirroredFloats<true>{{}, &halves})
                          : function(MirroredFloats<false>{{}, &halves});
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
