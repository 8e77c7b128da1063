// What all kernels share: their common members, reading tables, and loading and storing a tile.
//
// A tile is as many 8×8 blocks, side by side, as a register has groups of 16 bytes. Each group then
// belongs to one block, so that a transposition never leaves it. Samples travel as eight rows and
// coefficients as eight columns, which is why the kernels' tables are in column-major order.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../../simd/pack.hpp"
#include "../../simd/shuffle.hpp"
#include "../../support/compiler.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The values that integer samples may have, and what the level shift takes from them.
struct SampleRange {
  int low = 0;
  int high = 0;
  int level = 0;
};

/// A kernel adds `template <class Isa> void tile(samples, stride, coefficients) const`. It hides
/// the members here from which it differs.
template <class Method>
struct Kernel {
  static constexpr std::ptrdiff_t size = 8;

  /// The columns of a tile.
  template <class Isa>
  static constexpr std::ptrdiff_t width = 8 * Isa::groups;

  /// The bytes of the widest register with which a tile is a single block.
  static constexpr std::size_t block_register = 16;

  template <class Isa>
  static constexpr bool runs_on = true;

  /// If true, the kernel must not be given an index of a larger magnitude than its `limits()`.
  static constexpr bool limited = false;
  static const std::int16_t* limits() { return nullptr; }

  /// If true, the kernel has `start` and `finish` instead of `tile`, with eight registers between
  /// them. The next tile then starts while this one finishes, which fills the processor's waits.
  static constexpr bool overlaps = false;

  /// A kernel that suits only some tables hides this with one that returns `bool`.
  static std::true_type serves(const Method& /*method*/) { return {}; }

  Method method;
  SampleRange range;
};

template <class Chosen, class Method>
RKLT_KERNEL Chosen kernel_for(const Method& method, SampleRange range) {
  Chosen kernel{};
  kernel.method = method;
  kernel.range = range;
  return kernel;
}

template <class P>
RKLT_KERNEL P all_of(int value) {
  return P::all(static_cast<typename P::Lane>(value));
}

/// Eight 16-bit lanes, from entry `at` of a table on, for every block.
template <class Words, std::size_t Count>
RKLT_KERNEL Words table_line(const std::array<std::int16_t, Count>& table, std::size_t at) {
  return Words::Target::template repeat<Words>(&table[at]);
}

template <class Words, std::size_t Count>
RKLT_KERNEL Words table_line(const WideTable<Count>& table, std::size_t at) {
  return Words::load(&table.words[4 * at]);
}

/// Takes a register of each table of a `Dequantizer`.
template <class Words>
RKLT_KERNEL Words dequantize(const Words& indices, const Words& whole, const Words& fraction) {
  return indices * whole + Words::Target::multiply_rounded(indices, fraction);
}

/// A row of N samples, as words, again and again to fill a register. N is 4 or 8.
template <class Isa, std::size_t N, class Sample>
RKLT_KERNEL typename Isa::Words repeat_row(const Sample* row) {
  using Words = typename Isa::Words;
  if constexpr (N * sizeof(Sample) == 16) {
    return Isa::template repeat<Words>(row);
  } else {
    UnsignedOfSize<N * sizeof(Sample)> bits = 0;
    std::memcpy(&bits, row, sizeof bits);
    Words low = as<std::uint16_t>(Isa::template Of<decltype(bits)>::all(bits));
    if constexpr (sizeof(Sample) == 1) {
      Words high{};
      if constexpr (RKLT_BIG_ENDIAN) exchange(low, high);
      zip<1>(low, high);
    }
    return low;
  }
}

template <class Isa, class Sample>
RKLT_KERNEL typename Isa::Words load_words(const Sample* row) {
  if constexpr (sizeof(Sample) == 1) {
    return Isa::load_bytes(row);
  } else {
    return Isa::Words::load(row);
  }
}

/// `Piece` samples as words: a register's worth, or four of them again and again.
template <class Isa, std::ptrdiff_t Piece, class Sample>
RKLT_KERNEL typename Isa::Words load_piece(const Sample* row) {
  if constexpr (Piece < std::ptrdiff_t{Isa::Words::lanes}) {
    return repeat_row<Isa, Piece>(row);
  } else {
    return load_words<Isa>(row);
  }
}

/// The range spans a power of two, so a sample outside it has a high bit once `low` is taken off.
/// The `height` is a multiple of `Rows`, and the `width` one of `Piece`.
template <class Isa, std::ptrdiff_t Rows, std::ptrdiff_t Piece, class Sample>
RKLT_KERNEL bool samples_fit(const Sample* samples, std::ptrdiff_t stride, std::ptrdiff_t height,
                             std::ptrdiff_t width, SampleRange range) {
  // A short row is read as its kernel reads it, so that the two share the load.
  using Part = std::conditional_t<(Piece <= 8), Isa, typename Isa::template UpTo<2 * Piece>>;
  using Words = typename Part::Words;
  Words seen{};
  for (std::ptrdiff_t top = 0; top < height; top += Rows) {
    for (std::ptrdiff_t x = 0; x < width; x += std::ptrdiff_t{Words::lanes}) {
      RKLT_UNROLL
      for (std::ptrdiff_t y = 0; y < Rows; ++y) {
        seen = seen | (load_piece<Part, Piece>(samples + (top + y) * stride + x) -
                       all_of<Words>(range.low));
      }
    }
  }
  return !Part::any_bits(seen, all_of<Words>(~(range.high - range.low)));
}

/// Saturates two registers of signed lanes to the range of the samples.
template <class Words, class Sample>
RKLT_KERNEL void store_words(const Words& a, const Words& b, [[maybe_unused]] SampleRange range,
                             Sample* row_a, Sample* row_b) {
  using Isa = typename Words::Target;
  if constexpr (sizeof(Sample) == 1) {
    Isa::store_bytes(a, b, row_a, row_b);
  } else {
    Isa::clamp(a, all_of<Words>(range.low), all_of<Words>(range.high)).store(row_a);
    Isa::clamp(b, all_of<Words>(range.low), all_of<Words>(range.high)).store(row_b);
  }
}

template <class Isa, class Sample>
RKLT_KERNEL std::array<typename Isa::Words, 8> load_rows(const Sample* source,
                                                         std::ptrdiff_t stride) {
  std::array<typename Isa::Words, 8> rows;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k)
    rows[k] = load_words<Isa>(source + static_cast<std::ptrdiff_t>(k) * stride);
  return rows;
}

template <class Words, class Sample>
RKLT_KERNEL void store_rows(const std::array<Words, 8>& rows, SampleRange range, Sample* target,
                            std::ptrdiff_t stride) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; k += 2) {
    Sample* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
    store_words(rows[k], rows[k + 1], range, row, row + stride);
  }
}

template <class Words>
RKLT_KERNEL void store_coefficients(std::array<Words, 8>& columns, std::int16_t* target) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; k += 2) zip<2>(columns[k], columns[k + 1]);
  std::array<Words, 4> top{columns[0], columns[2], columns[4], columns[6]};
  std::array<Words, 4> bottom{columns[1], columns[3], columns[5], columns[7]};
  store_columns(top, target);
  store_columns(bottom, target + 32);
}

/// The eight columns of each block, with row k in the lane `loaded_lane(k)`.
template <class Isa>
RKLT_KERNEL std::array<typename Isa::Words, 8> load_coefficients(const std::int16_t* source) {
  using Words = typename Isa::Words;
  if constexpr (Isa::groups == 4) {
    std::array<Words, 4> left;
    std::array<Words, 4> right;
    RKLT_UNROLL
    for (std::size_t k = 0; k < 4; ++k) {
      left[k] = Words::load(source + 64 * k);
      right[k] = Words::load(source + 64 * k + 32);
      zip<2>(left[k], right[k]);
    }
    deal<4>(left);
    deal<4>(right);
    return {left[0], left[1], left[2], left[3], right[0], right[1], right[2], right[3]};
  } else {
    std::array<Words, 8> rows;
    RKLT_UNROLL
    for (std::size_t first = 0; first < 8; first += Isa::groups) {
      std::array<Words, Isa::groups> pieces;
      RKLT_UNROLL
      for (std::size_t k = 0; k < Isa::groups; ++k)
        pieces[k] = Words::load(source + 64 * k + 8 * first);
      deal<16>(pieces);
      RKLT_UNROLL
      for (std::size_t k = 0; k < Isa::groups; ++k) rows[loaded_lane(first + k)] = pieces[k];
    }
    return transposed(rows);
  }
}

/// From columns as `load_coefficients` gives them to rows in their order.
template <class Words>
RKLT_KERNEL std::array<Words, 8> rows_of_loaded(std::array<Words, 8>& columns) {
  const std::array<Words, 8> lanes = transposed(columns);
  return {lanes[0], lanes[2], lanes[4], lanes[6], lanes[1], lanes[3], lanes[5], lanes[7]};
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
