// The inverse in 32-bit lanes: weights, a horizontal pass, a transposition and a vertical pass.
// Only the finished samples are saturated.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../common/tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// For each column, two 16-bit weights a row. One of the two is zero, so that a multiply-add picks
/// that column from its pair, widens it and weights it.
using PairWeights = std::array<std::int16_t, 128>;

template <class Weight>
constexpr PairWeights make_pair_weights(const Weight& weight) {
  PairWeights weights{};
  for (std::size_t column = 0; column < 8; ++column) {
    for (std::size_t row = 0; row < 8; ++row)
      weights[16 * column + 2 * row + column % 2] = static_cast<std::int16_t>(weight(row, column));
  }
  return weights;
}

/// Loads the four rows of each block from row `top` on, as eight columns of 32-bit lanes.
template <class Isa, class Coefficient>
RKLT_KERNEL std::array<typename Isa::Ints, 8> load_wide(const Coefficient* source, std::size_t top,
                                                        const PairWeights* weights = nullptr) {
  using Words = typename Isa::Words;
  std::array<typename Isa::Ints, 8> columns;
  if constexpr (sizeof(Coefficient) == 2) {
    static constexpr std::array<std::int16_t, 9> picks{1, 0, 1, 0, 1, 0, 1, 0, 1};
    std::array<Words, 4> pairs;
    load_columns(source + 8 * top, pairs);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      columns[k] = Isa::multiply_add(
          pairs[k / 2], weights == nullptr ? table_line<Words>(picks, k % 2)
                                           : table_line<Words>(*weights, 16 * k + 2 * top));
    }
  } else {
    load_columns(source + 8 * top, columns);
  }
  return columns;
}

/// `first` and `last` hold the top and the bottom halves of the columns, and receive the left and
/// the right halves of the rows.
template <class Method, class P>
RKLT_KERNEL void invert_halves(const Method& method, std::array<P, 8>& first,
                               std::array<P, 8>& last) {
  transpose(first, last);
  first = method.inverse(first);
  last = method.inverse(last);
}

/// Rounds the two halves of a row to 16-bit lanes, and undoes the level shift. Bytes saturate as
/// they are stored, so values that fit 32 bits need no `Clamp` for them.
template <class Sample, bool Clamp, class Floats>
RKLT_KERNEL typename Floats::Target::Words round_row(const Floats& first, const Floats& last,
                                                     SampleRange range) {
  using Isa = typename Floats::Target;
  using Words = typename Isa::Words;
  using Ints = typename Isa::Ints;
  const auto low = all_of<Floats>(range.low - range.level);
  const auto high = all_of<Floats>(range.high - range.level);
  const Ints left = Isa::to_whole(Clamp ? Isa::clamp(first, low, high) : first);
  const Ints right = Isa::to_whole(Clamp ? Isa::clamp(last, low, high) : last);
  if constexpr (std::is_same_v<Sample, std::uint16_t>) {
    // The signed narrowing serves unsigned samples too, with their top bit flipped around it.
    const auto offset = all_of<Ints>(0x8000 - range.level);
    return Isa::narrow(left - offset, right - offset) + Words::all(0x8000);
  } else {
    return Isa::add_saturated(Isa::narrow(left, right), all_of<Words>(range.level));
  }
}

template <bool Clamp, class Floats, class Sample>
RKLT_KERNEL void store_floats(std::array<Floats, 8>& first, std::array<Floats, 8>& last,
                              SampleRange range, Sample* target, std::ptrdiff_t stride) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    Sample* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
    if constexpr (std::is_same_v<Sample, float>) {
      zip<16, Floats::bytes>(first[k], last[k]);
      first[k].store(row);
      last[k].store(row + Floats::lanes);
    } else if constexpr (sizeof(Sample) == 2) {
      round_row<Sample, Clamp>(first[k], last[k], range).store(row);
    } else if (k % 2 == 1) {
      Floats::Target::store_bytes(round_row<Sample, Clamp>(first[k - 1], last[k - 1], range),
                                  round_row<Sample, Clamp>(first[k], last[k], range), row - stride,
                                  row);
    }
  }
}

/// In single precision, where no input can wrap.
template <class Method>
struct InverseFloat : Kernel<Method> {
  template <class Isa, class Sample, class Coefficient>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const Coefficient* source) const {
    auto first = this->method.inverse(load_weighted<Isa>(source, 0));
    auto last = this->method.inverse(load_weighted<Isa>(source, 4));
    invert_halves(this->method, first, last);
    if constexpr (Method::quantizes && sizeof(Sample) == 1 && sizeof(Coefficient) == 2) {
      if (this->method.table->sums_fit_ints)
        return store_floats<false>(first, last, this->range, target, stride);
    }
    store_floats<true>(first, last, this->range, target, stride);
  }

  template <class Isa, class Coefficient>
  RKLT_KERNEL std::array<typename Isa::Floats, 8> load_weighted(const Coefficient* source,
                                                                std::size_t top) const {
    using Floats = typename Isa::Floats;
    const auto stored = load_wide<Isa>(source, top);
    std::array<Floats, 8> columns;
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      columns[k] = std::is_integral_v<Coefficient> ? to_floats(stored[k]) : as<float>(stored[k]);
      if constexpr (Method::has_weights)
        columns[k] =
            columns[k] * Isa::template repeat<Floats>(&this->method.weights()[8 * k + top]);
    }
    return columns;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
