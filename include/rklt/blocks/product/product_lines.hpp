// Brings a wide block into the order in which the passes of wide_product.hpp read it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "product_layout.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class P>
RKLT_KERNEL void butterfly(P& a, P& b) {
  const P difference = a - b;
  a = a + b;
  b = difference;
}

/// The top left part of a block outside which every index is zero, in multiples of four. It is
/// never empty.
struct Corner {
  int rows;
  int columns;
};

template <class Isa>
RKLT_KERNEL Corner used_corner(const std::int16_t* indices, Corner block) {
  using Words = typename Isa::Words;
  const std::ptrdiff_t width = block.columns;
  Corner corner{4, 4};
  for (int x = 0; x < width; x += int{Words::lanes}) {
    Words seen{};
    int rows = 0;
    for (int y = 0; y < block.rows; y += 4) {
      const std::int16_t* const top = indices + y * width + x;
      const Words four = (Words::load(top) | Words::load(top + width)) |
                         (Words::load(top + 2 * width) | Words::load(top + 3 * width));
      rows = Isa::any_bits(four, four) ? y + 4 : rows;
      seen = seen | four;
    }
    corner.rows = rows > corner.rows ? rows : corner.rows;
    std::array<std::uint64_t, Words::lanes / 4> fours;
    seen.store(fours.data());
    RKLT_UNROLL
    for (int k = 0; k < int{fours.size()}; ++k)
      corner.columns = fours.data()[k] != 0 ? x + 4 * (k + 1) : corner.columns;
  }
  return corner;
}

/// Makes the lines of a vertical pass from the first `rows` rows of a block.
template <Direction Way>
struct Lines {
  const std::int16_t* source;
  std::ptrdiff_t stride;
  std::ptrdiff_t rows;
  bool vertical_folded;
  bool horizontal_folded;

  /// Four rows make two lines, `Piece` columns at a time.
  template <class Isa, std::ptrdiff_t Piece>
  RKLT_KERNEL void fill(std::ptrdiff_t columns, std::int16_t* target) const {
    using Words = typename Isa::template UpTo<2 * Piece>::Words;
    for (std::ptrdiff_t y = 0; y < rows; y += 4, target += 4 * columns) {
      for (std::ptrdiff_t x = 0; x < columns; x += Piece) {
        std::array<Words, 4> four = load_four<Words>(y, x);
        zip<2>(four[0], four[1]);
        zip<2>(four[2], four[3]);
        if constexpr (Piece < std::ptrdiff_t{Isa::Words::lanes}) {
          // A load cannot take a register from two stores that are still under way.
          Isa::joined(four[0], four[1]).store(target);
          Isa::joined(four[2], four[3]).store(target + 2 * Piece);
        } else {
          RKLT_UNROLL
          for (std::ptrdiff_t n = 0; n < 4; ++n) four.data()[n].store(target + n * columns + x);
        }
      }
    }
  }

 private:
  /// If the pass is folded, two terms for its even outputs, and then two for the odd ones.
  template <class Words>
  RKLT_KERNEL std::array<Words, 4> load_four(std::ptrdiff_t y, std::ptrdiff_t x) const {
    if (Way == Direction::forward && vertical_folded) {
      const std::ptrdiff_t top = y >> 1;
      std::array<Words, 4> four{row<Words>(top, x), row<Words>(top + 1, x),
                                row<Words>(rows - 1 - top, x), row<Words>(rows - 2 - top, x)};
      butterfly(four[0], four[2]);
      butterfly(four[1], four[3]);
      return four;
    }
    const std::ptrdiff_t second = Way == Direction::inverse && vertical_folded ? 2 : 1;
    return {row<Words>(y, x), row<Words>(y + second, x), row<Words>(y + 3 - second, x),
            row<Words>(y + 3, x)};
  }

  template <class Words>
  RKLT_KERNEL Words row(std::ptrdiff_t y, std::ptrdiff_t x) const {
    return ordered(Words::load(source + y * stride + x));
  }

  /// For a folded horizontal pass, an inverse pairs even columns with even and odd with odd.
  template <class Words>
  RKLT_KERNEL Words ordered(const Words& words) const {
    if (Way == Direction::inverse && horizontal_folded) return pick<0, 2, 1, 3, 4, 6, 5, 7>(words);
    return words;
  }
};

/// Gives each row two sums of mirrored samples and their two differences in turn.
template <class Isa>
RKLT_KERNEL void fold_rows(const std::int16_t* source, std::ptrdiff_t height, std::ptrdiff_t width,
                           std::int16_t* target) {
  using Words = typename Isa::Words;
  constexpr std::ptrdiff_t lanes = Words::lanes;
  for (std::ptrdiff_t top = 0; top < height * pitch; top += 4 * pitch) {
    for (std::ptrdiff_t x = 0; 2 * x < width; x += lanes) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < 4; ++k) {
        const std::ptrdiff_t row = top + k * pitch;
        Words first = Words::load(source + row + x);
        Words last = reversed<lanes>(Words::load(source + row + width - lanes - x));
        butterfly(first, last);
        zip<4, Words::bytes>(first, last);
        first.store(target + row + 2 * x);
        last.store(target + row + 2 * x + lanes);
      }
    }
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
