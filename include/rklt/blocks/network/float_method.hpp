// The method of a `FloatTransform`.
#pragma once

#include <array>
#include <cstddef>

#include "../../support/compiler.hpp"
#include "left_halves.hpp"
#include "methods.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Symmetry halves the products: 32 multiplications and 32 additions for each pass.
template <bool StartsSymmetric>
struct MirroredFloats : MethodOf<Family::floats> {
  const LeftHalves* halves;

  template <class P>
  RKLT_KERNEL std::array<P, 8> forward(const std::array<P, 8>& x) const {
    const std::array<P, 4> sums{x[0] + x[7], x[1] + x[6], x[2] + x[5], x[3] + x[4]};
    const std::array<P, 4> differences{x[0] - x[7], x[1] - x[6], x[2] - x[5], x[3] - x[4]};
    const std::array<P, 4>& even = StartsSymmetric ? sums : differences;
    const std::array<P, 4>& odd = StartsSymmetric ? differences : sums;
    return {row(0, even), row(1, odd), row(2, even), row(3, odd),
            row(4, even), row(5, odd), row(6, even), row(7, odd)};
  }

  template <class P>
  RKLT_KERNEL P row(std::size_t i, const std::array<P, 4>& x) const {
    const std::array<float, 4>& k = halves->rows[i];
    return (x[0] * P::all(k[0]) + x[1] * P::all(k[1])) +
           (x[2] * P::all(k[2]) + x[3] * P::all(k[3]));
  }

  template <class P>
  RKLT_KERNEL std::array<P, 8> inverse(const std::array<P, 8>& y) const {
    const std::array<P, 4> even = columns(StartsSymmetric ? 0 : 1, y);
    const std::array<P, 4> odd = columns(StartsSymmetric ? 1 : 0, y);
    return {even[0] + odd[0], even[1] + odd[1], even[2] + odd[2], even[3] + odd[3],
            even[3] - odd[3], even[2] - odd[2], even[1] - odd[1], even[0] - odd[0]};
  }

  template <class P>
  RKLT_KERNEL std::array<P, 4> columns(std::size_t i, const std::array<P, 8>& y) const {
    return {column(i, 0, y), column(i, 1, y), column(i, 2, y), column(i, 3, y)};
  }

  template <class P>
  RKLT_KERNEL P column(std::size_t i, std::size_t j, const std::array<P, 8>& y) const {
    const auto& k = halves->rows;
    return (y[i] * P::all(k[i][j]) + y[i + 2] * P::all(k[i + 2][j])) +
           (y[i + 4] * P::all(k[i + 4][j]) + y[i + 6] * P::all(k[i + 6][j]));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
