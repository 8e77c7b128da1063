// The forward SIMD kernel: a vertical pass, a transposition and a horizontal pass over a tile of
// neighbouring blocks. Its lanes are the narrowest in which every result fits.
#pragma once

#include "../../support/compiler.hpp"

#if RKLT_X86 || RKLT_NEON
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/pack.hpp"
#include "../quantizer.hpp"
#include "../../simd/shuffle.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class P>
RKLT_INLINE typename P::Target::Floats to_floats(const P& ints) {
  using Floats = typename P::Target::Floats;
  return {__builtin_convertvector(as<std::int32_t>(ints).value, typename Floats::Vector)};
}

template <class Isa, class Sample>
RKLT_INLINE typename Isa::Words load_words(const Sample* row) {
  if constexpr (sizeof(Sample) == 1) {
    return Isa::load_bytes(row);
  } else {
    return Isa::Words::load(row);
  }
}

/// Loads one row of each block into 32-bit lanes, as its first and last four samples.
template <class P, class Sample>
RKLT_INLINE void load_halves(const Sample* row, P& first, P& last) {
  using Isa = typename P::Target;
  if constexpr (std::is_same_v<Sample, float>) {
    first = P::load(row);
    last = P::load(row + P::lanes);
    unzip<16, P::bytes>(first, last);
  } else {
    auto words = load_words<Isa>(row);
    typename Isa::Words signs{};
    if constexpr (std::is_signed_v<Sample>) signs.value -= words.value >> 15;
    zip<2>(words, signs);
    if constexpr (std::is_same_v<typename P::Lane, float>) {
      first = to_floats(words);
      last = to_floats(signs);
    } else {
      first = as<std::uint32_t>(words);
      last = as<std::uint32_t>(signs);
    }
  }
}

/// ⌊y · (high · 2¹⁶ + low) / 2³² + ½⌋ without leaving 16-bit lanes: the average yields the carry
/// out of the middle 16 bits of the product.
template <class Words>
RKLT_INLINE Words quantize_words(const Words& y, const Words& high, const Words& low) {
  using Isa = typename Words::Target;
  const Words middle = Isa::average(y * high, Isa::multiply_high(y, low) + Words::all(0x7FFF));
  return Isa::multiply_high(y, high) + Words{middle.value >> 15};
}

/// Whether all samples of a tile, plus `offset`, have none of the bits of `excess`.
template <class Isa, class Sample>
RKLT_INLINE bool tile_in_range(const Sample* source, std::ptrdiff_t stride, std::uint16_t offset,
                               std::uint16_t excess) {
  using Words = typename Isa::Words;
  Words seen{};
  RKLT_UNROLL
  for (std::ptrdiff_t row = 0; row < 8; ++row) {
    seen.value |= (Words::load(source + row * stride) + Words::all(offset)).value;
  }
  seen.value &= Words::all(excess).value;
  const auto groups = as<std::uint64_t>(seen);
  std::uint64_t any = 0;
  RKLT_UNROLL
  for (std::size_t k = 0; k < groups.lanes; ++k) any |= groups.value[k];
  return any == 0;
}

template <class Isa, bool Quantize, class Pass, class Sample>
RKLT_INLINE void forward_words(const Pass& pass, const Sample* source, std::ptrdiff_t stride,
                               int shift, const FoldedTable* table, std::int16_t* target) {
  using Words = typename Isa::Words;
  std::array<Words, 8> rows;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    rows[k] = load_words<Isa>(source + static_cast<std::ptrdiff_t>(k) * stride);
    if constexpr (Quantize) rows[k] = rows[k] - Words::all(static_cast<std::uint16_t>(shift));
  }
  rows = pass(rows);
  std::array<Words, 8> columns = pass(transposed(rows));
  if constexpr (Quantize) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      columns[k] = quantize_words(columns[k], Isa::template repeat<Words>(&table->high[8 * k]),
                                  Isa::template repeat<Words>(&table->low[8 * k]));
    }
  }
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; k += 2) zip<2>(columns[k], columns[k + 1]);
  std::array<Words, 4> top{columns[0], columns[2], columns[4], columns[6]};
  std::array<Words, 4> bottom{columns[1], columns[3], columns[5], columns[7]};
  store_columns(top, target);
  store_columns(bottom, target + 32);
}

template <class Isa, class Pass, class Sample, class Coefficient>
RKLT_INLINE void forward_wide(const Pass& pass, const Sample* source, std::ptrdiff_t stride,
                              int shift, Coefficient* target) {
  using P = std::conditional_t<std::is_same_v<Coefficient, float>, typename Isa::Floats,
                               typename Isa::Ints>;
  std::array<P, 8> first;
  std::array<P, 8> last;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    load_halves(source + static_cast<std::ptrdiff_t>(k) * stride, first[k], last[k]);
    if constexpr (std::is_integral_v<Coefficient>) {
      first[k] = first[k] - P::all(static_cast<std::uint32_t>(shift));
      last[k] = last[k] - P::all(static_cast<std::uint32_t>(shift));
    }
  }
  first = pass(first);
  last = pass(last);
  transpose(first, last);
  first = pass(first);
  store_columns(first, target);
  last = pass(last);
  store_columns(last, target + 32);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
