/// \file
/// The exact KLT, the DCT and their like with a quantiser, in fixed point.
#pragma once

#include <cstddef>
#include <iterator>
#include <type_traits>

#include "../support/compiler.hpp"
#include "driver/fixed_point_method.hpp"
#include "quantization_table.hpp"

namespace rklt {

/// A matrix of size 4, 8, 16 or 32 and its quantiser, ready for the block functions:
/// `FixedPointTransform(dct<8>(), jpeg_table(75), LevelShift::on)`. Build it once; threads may
/// share it. It takes about 40 kB, and no heap.
///
/// The matrix is a C array of rows, or has `rows()`, `cols()` and `(row, column)`. Its rows must be
/// symmetric or antisymmetric, and orthogonal to within a cosine of 0.005, as HEVC's are. They are
/// normalised here. Steps lie between N/125 and 10⁹.
class FixedPointTransform {
 public:
  /// `table` is a `QuantizationTable`, or any array or contiguous container of N·N steps in
  /// row-major order. They may have any arithmetic type, as in libjpeg's `quantval`.
  template <class Matrix, class Table, class = std::enable_if_t<!std::is_arithmetic_v<Table>>>
  RKLT_INLINE FixedPointTransform(const Matrix& matrix, const Table& table,
                                  LevelShift shift = LevelShift::off) {
    if constexpr (detail::accepts_table<Table>()) {
      detail::prepare(
          detail::MirroredMatrix(matrix), static_cast<std::size_t>(std::size(table)),
          [&table](std::size_t at) { return std::data(table)[at]; }, shift == LevelShift::on,
          tables_);
    }
  }

  /// With one `step` for every coefficient.
  template <class Matrix>
  RKLT_INLINE FixedPointTransform(const Matrix& matrix, double step,
                                  LevelShift shift = LevelShift::off) {
    const detail::MirroredMatrix checked(matrix);
    detail::prepare(
        checked, checked.size * checked.size, [step](std::size_t /*at*/) { return step; },
        shift == LevelShift::on, tables_);
  }

  /// N, for `block_count` and `block_rows`.
  std::ptrdiff_t size() const { return tables_.size; }

 private:
  friend struct detail::Access;
  detail::FixedPointTables tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

RKLT_INLINE FixedPoint method_of(const FixedPointTransform& transform) {
  return {{}, &Access::tables(transform)};
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
