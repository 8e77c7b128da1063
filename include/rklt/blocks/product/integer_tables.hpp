// The constants of an `IntegerTransform`. docs/codecs.md states its arithmetic.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../support/heap_array.hpp"
#include "mirrored_inverse.hpp"
#include "product_layout.hpp"
#include "whole_matrix.hpp"

namespace rklt::detail {

struct IntegerTables {
  struct Passes {
    ProductShape shape;
    HeapArray<std::int16_t> constants;
    BlockKind kind = BlockKind::wide;
    /// The frequencies that the matrices have, rounded up to what the product takes at a time.
    Corner kept{};
    bool is_whole = true;  ///< Whether that is the whole block.
    std::array<int, 2> shifts{};
    std::array<int, 2> halves{};  ///< Of 2 to the power of each shift.
  };

  Passes forward;
  Passes inverse;
  int bit_depth = 0;
};

inline namespace RKLT_FLAVOR {

/// The next multiple of `unit`, or the whole `side` if that is less.
constexpr int rounded_up(std::ptrdiff_t count, std::ptrdiff_t unit, std::ptrdiff_t side) {
  return static_cast<int>(side < unit ? side : (count + unit - 1) / unit * unit);
}

inline void check_separable_shape(const WholeMatrix& matrix) {
  if (!is_side(matrix.columns, longest_side) || matrix.rows < 1 || matrix.rows > matrix.columns) {
    fail(matrix.name, " must have 4, 8, 16, 32 or 64 columns and from 1 to as many rows, not ",
         matrix.rows, " x ", matrix.columns);
  }
}

/// The shifts would round nearly all of a far smaller matrix's results away.
inline void check_scale(const WholeMatrix& matrix) {
  for (std::ptrdiff_t i = 0; i < matrix.rows; ++i) {
    std::int64_t square = 0;
    for (std::ptrdiff_t j = 0; j < matrix.columns; ++j)
      square += std::int64_t{matrix(i, j)} * matrix(i, j);
    if (square >= 4 * 4 * matrix.columns) return;
  }
  fail(matrix.name, " is far below the scale: its rows should have the length 64*sqrt(",
       matrix.columns, "), but none has a sixteenth of that. integer_matrices scales a matrix");
}

inline void prepare(Direction direction, const WholeMatrix& vertical, const WholeMatrix& horizontal,
                    std::array<int, 2> shifts, IntegerTables::Passes& passes) {
  const auto pass = [direction](const WholeMatrix& matrix) {
    const auto entry = [&matrix](std::ptrdiff_t u, std::ptrdiff_t j) { return matrix(u, j); };
    return PassMatrix{direction, matrix.columns, entry};
  };
  const std::ptrdiff_t height = vertical.columns;
  const std::ptrdiff_t width = horizontal.columns;
  const bool forward = direction == Direction::forward;
  const bool wide = width > narrow_width;
  const std::ptrdiff_t unit = forward ? 8 : 4;
  passes.kept = {rounded_up(vertical.rows, unit, height), rounded_up(horizontal.rows, unit, width)};
  const std::ptrdiff_t columns = forward && wide ? laid_out_columns(passes.kept.columns) : width;
  passes.constants =
      HeapArray<std::int16_t>(static_cast<std::size_t>(constant_count(height, width)));
  passes.shape =
      lay_out_product(pass(vertical), pass(horizontal), columns, passes.constants.data());
  passes.kind = kind_of(height, columns);
  passes.is_whole = passes.kept.rows == height && passes.kept.columns == width;
  passes.shifts = shifts;
  passes.halves = {1 << (shifts[0] - 1), 1 << (shifts[1] - 1)};
  constexpr Mirror as_dct = Mirror::symmetric_first;
  if (!forward && passes.kind == BlockKind::eight_by_eight && pass(vertical).mirror() == as_dct &&
      pass(horizontal).mirror() == as_dct) {
    passes.shape = {height, width, as_dct, as_dct};
    MirroredInverse::lay_out(vertical, horizontal, passes.constants.data());
  }
}

template <class Vertical, class Horizontal>
void prepare_integer(const Vertical& vertical, const Horizontal& horizontal, int bit_depth,
                     IntegerTables& tables) {
  check_range("bit_depth", bit_depth, 8, 12);
  const WholeMatrix down(vertical, "the vertical matrix", check_separable_shape);
  const WholeMatrix across(horizontal, "the horizontal matrix", check_separable_shape);
  check_scale(down);
  check_scale(across);
  prepare(Direction::forward, down, across,
          {log2_of(across.columns) + bit_depth - 9, log2_of(down.columns) + 6}, tables.forward);
  prepare(Direction::inverse, down, across, {7, 20 - bit_depth}, tables.inverse);
  tables.bit_depth = bit_depth;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
