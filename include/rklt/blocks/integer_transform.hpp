/// \file
/// Two matrices of whole numbers on one block, in the arithmetic of HEVC and VVC.
///
/// Any 16-bit input has the result that docs/codecs.md states. `stride` counts samples from one row
/// to the next, and may be negative. Coefficients are in row-major order, with no gap between rows.
/// A call allocates nothing, touches nothing outside the block, and needs no alignment. If it
/// refuses its arguments, it has written nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../simd/instruction_set.hpp"
#include "../support/compiler.hpp"
#include "driver/integer_call.hpp"
#include "driver/requirements.hpp"

namespace rklt {

/// One matrix for the columns of a block and one for its rows. Build it once; threads may share it.
class IntegerTransform {
 public:
  /// A matrix is a C array of rows, or anything with `rows()`, `cols()` and `(row, column)`. It has
  /// N = 4, 8, 16, 32 or 64 columns, and should be near 64·√N times an orthonormal one. With fewer
  /// than N rows, it leaves out the high frequencies. Its entries are used as they are.
  /// `bit_depth`, from 8 to 12, is that of the pixels.
  template <class Vertical, class Horizontal,
            class = std::enable_if_t<detail::is_matrix<Horizontal>>>
  RKLT_INLINE IntegerTransform(const Vertical& vertical, const Horizontal& horizontal,
                               int bit_depth = 8) {
    detail::prepare_integer(vertical, horizontal, bit_depth, tables_);
  }

  /// The rows of a block, which are the columns of the vertical matrix.
  std::ptrdiff_t height() const { return tables_.forward.shape.height; }

  /// The columns of a block.
  std::ptrdiff_t width() const { return tables_.forward.shape.width; }

  /// That of the pixels.
  int bit_depth() const { return tables_.bit_depth; }

 private:
  friend struct detail::Access;
  detail::IntegerTables tables_;
};

/// The top left part of a block that holds all of its coded coefficients. An inverse that is told
/// this takes every other coefficient as zero, whatever the memory holds.
struct UsedCorner {
  int rows = 0;     ///< One more than the last row that has a coefficient.
  int columns = 0;  ///< One more than the last column that has one.
};

namespace detail {
inline namespace RKLT_FLAVOR {

template <class Residual, class... Told>
RKLT_INLINE void invert_integer(const std::int16_t* coefficients, Residual* residuals,
                                std::ptrdiff_t stride, const IntegerTransform& transform,
                                InstructionSet set, Told... told) {
  if constexpr (suits_integers<std::is_same_v<Residual, std::int16_t>>()) {
    const IntegerTables& tables = Access::tables(transform);
    run_product<IntegerInverse>(set, tables.inverse.kind, residuals, stride, coefficients, &tables,
                                told...);
  }
}

template <class Pixel, class... Told>
RKLT_INLINE void add_integer(const std::int16_t* coefficients, Pixel* pixels, std::ptrdiff_t stride,
                             const IntegerTransform& transform, InstructionSet set, Told... told) {
  if constexpr (suits_integers<is_pixel<Pixel>>()) {
    const IntegerTables& tables = Access::tables(transform);
    check_pixel<Pixel>(tables.bit_depth);
    run_product<IntegerInverse>(set, tables.inverse.kind, pixels, stride, coefficients, &tables,
                                told...);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// From `int16_t` residuals to coefficients, which are 2^(15 − bit_depth) / √(height·width) times
/// the orthonormal ones. Those for which a matrix has no row are zero.
template <class Residual>
RKLT_INLINE void forward_block(const Residual* residuals, std::ptrdiff_t stride,
                               std::int16_t* coefficients, const IntegerTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_integers<std::is_same_v<Residual, std::int16_t>>()) {
    const detail::IntegerTables& tables = detail::Access::tables(transform);
    detail::run_product<detail::IntegerForward>(set, tables.forward.kind, residuals, stride,
                                                coefficients, &tables);
  }
}

/// Back to `int16_t` residuals, by the transposes. In a block that is at least 16 wide, it looks
/// for the last row and column that hold a coefficient, and skips what lies beyond them.
template <class Residual>
RKLT_INLINE void inverse_block(const std::int16_t* coefficients, Residual* residuals,
                               std::ptrdiff_t stride, const IntegerTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  detail::invert_integer(coefficients, residuals, stride, transform, set);
}

/// The same with no search.
template <class Residual>
RKLT_INLINE void inverse_block(const std::int16_t* coefficients, Residual* residuals,
                               std::ptrdiff_t stride, const IntegerTransform& transform,
                               UsedCorner used, InstructionSet set = best_instruction_set()) {
  detail::invert_integer(coefficients, residuals, stride, transform, set,
                         detail::Corner{used.rows, used.columns});
}

/// Adds those residuals to the prediction in `pixels`, and clips to the depth. Pixels are
/// `uint16_t`, or `uint8_t` at a depth of 8.
template <class Pixel>
RKLT_INLINE void add_inverse_block(const std::int16_t* coefficients, Pixel* pixels,
                                   std::ptrdiff_t stride, const IntegerTransform& transform,
                                   InstructionSet set = best_instruction_set()) {
  detail::add_integer(coefficients, pixels, stride, transform, set);
}

/// The same with no search.
template <class Pixel>
RKLT_INLINE void add_inverse_block(const std::int16_t* coefficients, Pixel* pixels,
                                   std::ptrdiff_t stride, const IntegerTransform& transform,
                                   UsedCorner used, InstructionSet set = best_instruction_set()) {
  detail::add_integer(coefficients, pixels, stride, transform, set,
                      detail::Corner{used.rows, used.columns});
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
