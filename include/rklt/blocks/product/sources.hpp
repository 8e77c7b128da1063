// What a product reads. A *source* has a block's `data` and its `stride`. Its `load<Isa, Piece>(y,
// x)` gives `Piece` words of a row, again and again if they do not fill a register.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../common/tile.hpp"
#include "product_layout.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <std::ptrdiff_t Value>
using FixedStride = std::integral_constant<std::ptrdiff_t, Value>;

/// Whether the rows of a source or a sink have `Piece` words and follow each other without a gap.
template <class Rows, std::ptrdiff_t Piece>
inline constexpr bool is_packed = std::is_same_v<decltype(Rows::stride), FixedStride<Piece>>;

/// `Piece` words from each of as many rows as fill a register.
template <class Isa, std::ptrdiff_t Piece>
RKLT_KERNEL typename Isa::Words gather_rows(const std::int16_t* row, std::ptrdiff_t stride) {
  if constexpr (Isa::groups > 1 && Piece < std::ptrdiff_t{Isa::Words::lanes}) {
    using Half = typename Isa::template UpTo<Isa::Words::bytes / 2>;
    constexpr std::ptrdiff_t rows = Half::Words::lanes / Piece;
    return Isa::joined(gather_rows<Half, Piece>(row, stride),
                       gather_rows<Half, Piece>(row + rows * stride, stride));
  } else {
    auto words = load_piece<Isa, Piece>(row);
    if constexpr (Piece == 4) {
      auto next = load_piece<Isa, Piece>(row + stride);
      zip<8>(words, next);
    }
    return words;
  }
}

/// The `Stride` is a number, or a `FixedStride`.
template <class Stride>
struct WordSource {
  const std::int16_t* data;
  Stride stride;

  template <class Isa, std::ptrdiff_t Piece>
  RKLT_KERNEL typename Isa::Words load(std::ptrdiff_t y, std::ptrdiff_t x) const {
    return load_piece<Isa, Piece>(data + y * stride + x);
  }
};

template <class Stride>
WordSource(const std::int16_t*, Stride) -> WordSource<Stride>;

/// Bytes less their `level`.
struct ByteSource {
  const std::uint8_t* data;
  std::ptrdiff_t stride;
  int level;

  template <class Isa, std::ptrdiff_t Piece>
  RKLT_KERNEL typename Isa::Words load(std::ptrdiff_t y, std::ptrdiff_t x) const {
    return load_piece<Isa, Piece>(data + y * stride + x) - all_of<typename Isa::Words>(level);
  }
};

RKLT_KERNEL ByteSource source_of(const std::uint8_t* data, std::ptrdiff_t stride, int level) {
  return {data, stride, level};
}

/// Words have no level.
RKLT_KERNEL auto source_of(const std::int16_t* data, std::ptrdiff_t stride, int /*level*/) {
  return WordSource{data, stride};
}

/// Dequantised indices. A piece must fill its register.
template <class Stride>
struct IndexSource {
  const std::int16_t* data;
  Stride stride;
  const Dequantizer<std::array<std::int16_t, 1024>>* table;

  template <class Isa, std::ptrdiff_t Piece>
  RKLT_KERNEL typename Isa::Words load(std::ptrdiff_t y, std::ptrdiff_t x) const {
    using Words = typename Isa::Words;
    static_assert(Piece == Words::lanes);
    const std::ptrdiff_t at = y * stride + x;
    return dequantize(Words::load(data + at), Words::load(table->whole.data() + at),
                      Words::load(table->fraction.data() + at));
  }
};

/// Ones, of which a load takes as many as it needs, and then zeros.
alignas(64) inline constexpr auto ones_and_zeros = [] {
  std::array<std::int16_t, 2 * longest_side> words{};
  for (std::size_t k = 0; k < longest_side; ++k) words[k] = -1;
  return words;
}();

/// The words of a `corner`, and zeros in place of all others.
struct CornerSource {
  const std::int16_t* data;
  std::ptrdiff_t stride;
  Corner corner;

  template <class Isa, std::ptrdiff_t Piece>
  RKLT_KERNEL typename Isa::Words load(std::ptrdiff_t y, std::ptrdiff_t x) const {
    const std::ptrdiff_t ones = y < corner.rows ? corner.columns : 0;
    return load_piece<Isa, Piece>(data + y * stride + x) &
           load_piece<Isa, Piece>(ones_and_zeros.data() + longest_side - ones + x);
  }
};

/// The corner outside which every word of a `block` is zero, in multiples of four. It is never
/// empty. The rows are `width` apart, which is `Piece` if that does not fill a register.
template <class Isa, std::ptrdiff_t Piece>
RKLT_KERNEL Corner find_corner(const std::int16_t* indices, std::ptrdiff_t width, Corner block) {
  using Words = typename Isa::Words;
  Corner corner{4, 4};
  RKLT_ROLLED
  for (int x = 0; x < block.columns; x += int{Piece}) {
    Words seen{};
    int rows = 0;
    for (int y = 0; y < block.rows; y += 4) {
      Words four{};
      RKLT_UNROLL
      for (int k = 0; k < 4; k += int{Words::lanes / Piece})
        four = four | Words::load(indices + (y + k) * width + x);
      rows = Isa::any_bits(four, four) ? y + 4 : rows;
      seen = seen | four;
    }
    corner.rows = rows > corner.rows ? rows : corner.rows;
    const int fours = Isa::template used_fours<Piece>(seen);
    corner.columns = fours != 0 ? x + 4 * fours : corner.columns;
  }
  return {corner.rows, corner.columns < block.columns ? corner.columns : block.columns};
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
