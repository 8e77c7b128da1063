// The fixed-point kernels for one block of 4×4 or 8×8, with the sums of fixed_point_any.hpp.
//
// Such a block is too small to pay for butterflies and transpositions. It lies in registers as it
// does in memory, and each pass is a plain product, two terms at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "../common/tile.hpp"
#include "fixed_point_tables.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The part of a block from entry `at` on that fills a register: its sums after both `passes`.
/// `pairs` are the block's rows, repeated in every group. The first pass is descaled by `shift`.
template <std::size_t N, class Isa, std::size_t... Pair>
RKLT_KERNEL WideSums<Isa> both_passes(const std::array<Zipped<Isa>, N / 2>& pairs,
                                      const SmallTables::Passes& passes, int shift, std::size_t at,
                                      std::index_sequence<Pair...> /*pairs*/) {
  using Words = typename Isa::Words;
  const auto times = [at](const Words& x, const std::array<std::int16_t, 64>& constants) {
    return Isa::multiply_add(x, Words::load(&constants[at]));
  };
  // At N = 4, the first and the last half of a group are two rows with the same columns.
  const WideSums<Isa> vertical{
      (times(pairs[Pair].first, passes.vertical[0][Pair]) + ...),
      (times(N == 4 ? pairs[Pair].first : pairs[Pair].last, passes.vertical[N == 4 ? 1 : 0][Pair]) +
       ...)};
  const auto middle = as<std::uint32_t>(vertical.descaled(shift));
  constexpr std::size_t last = N == 4 ? 2 : 0;
  return {
      (times(as<std::uint16_t>(pick<Pair, Pair, Pair, Pair>(middle)), passes.horizontal[0][Pair]) +
       ...),
      (times(as<std::uint16_t>(pick<last + Pair, last + Pair, last + Pair, last + Pair>(middle)),
             passes.horizontal[1][Pair]) +
       ...)};
}

template <class Isa, std::size_t N, class Sample, std::size_t... Pair>
RKLT_KERNEL std::array<Zipped<Isa>, N / 2> load_pairs(const Sample* source, std::ptrdiff_t stride,
                                                      int level,
                                                      std::index_sequence<Pair...> /*pairs*/) {
  const auto shift = all_of<typename Isa::Words>(sizeof(Sample) == 1 ? level : 0);
  return {
      Zipped<Isa>(repeat_row<Isa, N>(source + std::ptrdiff_t{2 * Pair} * stride) - shift,
                  repeat_row<Isa, N>(source + std::ptrdiff_t{2 * Pair + 1} * stride) - shift)...};
}

template <class Method, std::size_t N>
struct SmallKernel : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa>
  static constexpr std::ptrdiff_t width = size;
  static constexpr std::size_t block_register = N == 4 ? 32 : 64;
  /// With one group, a row of eight fills the register, and butterflies are quicker.
  template <class Isa>
  static constexpr bool runs_on = N == 4 || Isa::groups > 1;

  static constexpr std::make_index_sequence<N / 2> each_pair{};
};

template <class Method, std::size_t N>
struct ForwardSmall : SmallKernel<Method, N> {
  template <class Isa, class Sample>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    const ProductTables& tables = *this->method.table;
    const int shift = tables.forward[0].shift;
    const auto pairs = load_pairs<Isa, N>(source, stride, this->range.level, this->each_pair);
    RKLT_UNROLL
    for (std::size_t at = 0; at < N * N; at += Isa::Words::lanes) {
      const float* const factors = &tables.small.quantizer[at / 2];
      both_passes<N>(pairs, tables.small.forward, shift, at, this->each_pair)
          .quantized(factors, factors + 32)
          .store(target + at);
    }
  }
};

template <class Method, std::size_t N>
struct InverseSmall : SmallKernel<Method, N> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->limits.data(); }

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const ProductTables& tables = *this->method.table;
    const std::array<int, 2> shifts{tables.inverse[0].shift, tables.inverse[1].shift};
    std::array<std::int16_t, N * N> coefficients;
    RKLT_UNROLL
    for (std::size_t at = 0; at < N * N; at += Words::lanes) {
      dequantize(Words::load(source + at), Words::load(&tables.dequantizer.whole[at]),
                 Words::load(&tables.dequantizer.fraction[at]))
          .store(&coefficients[at]);
    }
    const auto pairs = load_pairs<Isa, N>(coefficients.data(), N, 0, this->each_pair);
    RKLT_UNROLL
    for (std::size_t at = 0; at < N * N; at += Words::lanes) {
      Words samples = both_passes<N>(pairs, tables.small.inverse, shifts[0], at, this->each_pair)
                          .descaled(shifts[1]);
      if constexpr (sizeof(Sample) == 1)
        samples = Isa::add_saturated(samples, all_of<Words>(this->range.level));
      std::array<Sample, Words::lanes> rows;
      store_words(samples, samples, this->range, rows.data(), rows.data());
      RKLT_UNROLL
      for (std::size_t k = 0; k < Words::lanes; k += N) {
        std::memcpy(target + static_cast<std::ptrdiff_t>((at + k) / N) * stride, &rows[k],
                    N * sizeof(Sample));
      }
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
