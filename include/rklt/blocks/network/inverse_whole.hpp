// The exact inverse of 16-bit coefficients: whole weights and sums in 32-bit integers, which hold
// the samples times the square of the transform's denominator, and one division at the end.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "inverse_wide.hpp"
#include "inversion.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Division by 2·odd·2^shift, as a shift and then a 16-bit multiplication.
struct WordDivision {
  int shift = -1;
  int odd;

  explicit constexpr WordDivision(int divisor) : odd(divisor) {
    for (; odd % 2 == 0; odd /= 2) ++shift;
  }

  constexpr int factor() const { return (0x8000 + odd - 1) / odd; }

  /// Whether it rounds every quotient up to 255 exactly.
  constexpr bool suits_bytes() const {
    return shift >= 0 && odd > 1 && odd < 64 && 512 * odd * (factor() * odd - 0x8000) < 0x8000;
  }
};

/// For each row, its column pairs (0, 2), (4, 6), (1, 3) and (5, 7), and the first four samples of
/// two blocks: the two whole factors by which the pair enters the sample.
template <class Inverse>
constexpr std::array<std::int16_t, 512> row_factors() {
  constexpr IntMatrix<8> basis = impulse_responses<8>(typename Inverse::Network{});
  std::array<std::int16_t, 512> factors{};
  std::size_t at = 0;
  for (const long long row_weight : Inverse::scaling.weights) {
    for (const std::size_t first : {0U, 4U, 1U, 5U}) {
      for (std::size_t lane = 0; lane < 8; ++lane) {
        for (const std::size_t column : {first, first + 2}) {
          factors[at++] = static_cast<std::int16_t>(basis[lane % 4][column] *
                                                    Inverse::scaling.weights[column] * row_weight);
        }
      }
    }
  }
  return factors;
}

template <class Method>
struct InverseWhole : Kernel<Method> {
  using Inverse = Inversion<typename Method::Transform>;
  static constexpr auto divisor =
      static_cast<int>(Inverse::scaling.denominator * Inverse::scaling.denominator);
  static constexpr PairWeights weights = make_pair_weights([](std::size_t i, std::size_t j) {
    return Inverse::scaling.weights[i] * Inverse::scaling.weights[j];
  });

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    if constexpr (Isa::groups == 2 && sizeof(Sample) == 1 && Inverse::alternates()) {
      invert_by_products<Isa>(target, stride, source);
    } else {
      invert_by_networks<Isa>(target, stride, source);
    }
  }

  template <class Isa, class Sample>
  RKLT_KERNEL void invert_by_networks(Sample* target, std::ptrdiff_t stride,
                                      const std::int16_t* source) const {
    auto first = this->method.inverse(load_wide<Isa>(source, 0, &weights));
    auto last = this->method.inverse(load_wide<Isa>(source, 4, &weights));
    invert_halves(this->method, first, last);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; k += 2) {
      Sample* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
      const auto upper = divide<Sample>(first[k], last[k]);
      const auto lower = divide<Sample>(first[k + 1], last[k + 1]);
      if constexpr (sizeof(Sample) == 1) {
        Isa::store_bytes(upper, lower, row, row + stride);
      } else {
        upper.store(row);
        lower.store(row + stride);
      }
    }
  }

  /// AVX2's 16 registers cannot hold a transposition in 32-bit lanes. Here the horizontal pass is
  /// four multiply-adds a row, which need none. The sums are the same.
  template <class Isa>
  RKLT_KERNEL void invert_by_products(std::uint8_t* target, std::ptrdiff_t stride,
                                      const std::int16_t* source) const {
    using Words = typename Isa::Words;
    alignas(32) static constexpr auto factors = row_factors<Inverse>();
    // What the even and the odd columns add to the first four samples of each row.
    std::array<typename Isa::Ints, 8> even;
    std::array<typename Isa::Ints, 8> odd;
    RKLT_UNROLL
    for (const std::size_t y : {0U, 2U, 4U, 6U, 1U, 3U, 5U, 7U}) {  // GCC then spills less.
      const Words row = Isa::load_two(source + 8 * y, source + 64 + 8 * y);
      const std::int16_t* const line = &factors[64 * y];
      even[y] = pair_products<0>(row, line) + pair_products<4>(row, line + 16);
      odd[y] = pair_products<1>(row, line + 32) + pair_products<5>(row, line + 48);
    }
    even = this->method.inverse(even);
    odd = this->method.inverse(odd);
    RKLT_UNROLL
    for (std::size_t y = 0; y < 8; y += 2) {
      std::uint8_t* const row = target + static_cast<std::ptrdiff_t>(y) * stride;
      Isa::store_bytes(unfold(even[y], odd[y]), unfold(even[y + 1], odd[y + 1]), row, row + stride);
    }
  }

  template <std::size_t Column, class Words>
  static RKLT_KERNEL auto pair_products(const Words& row, const std::int16_t* factors) {
    using Isa = typename Words::Target;
    constexpr std::size_t a = Column;
    constexpr std::size_t b = Column + 2;
    return Isa::multiply_add(pick_words<a, b, a, b, a, b, a, b>(row), Words::load(factors));
  }

  template <class Ints>
  RKLT_KERNEL auto unfold(const Ints& even, const Ints& odd) const {
    return pick<0, 1, 2, 3, 7, 6, 5, 4>(divide<std::uint8_t>(even + odd, even - odd));
  }

  /// Turns the first and last four sums of a row into samples in 16-bit lanes.
  template <class Sample, class Ints>
  RKLT_KERNEL typename Ints::Target::Words divide(const Ints& first, const Ints& last) const {
    using Isa = typename Ints::Target;
    using Words = typename Isa::Words;
    constexpr WordDivision division(divisor);
    // Four units in the last place tip exact halves away from zero, and reach no other sum.
    const auto reciprocal = Isa::Floats::all(static_cast<float>((1 + 0x1p-22) / divisor));
    if constexpr (sizeof(Sample) == 2) {
      return round_row<Sample, true>(to_floats(first) * reciprocal, to_floats(last) * reciprocal,
                                     this->range);
    } else if constexpr (division.suits_bytes()) {
      const Words sums = Isa::narrow(first >> division.shift, last >> division.shift);
      return Isa::multiply_high(Isa::add_saturated(sums, Words::all(division.odd)),
                                Words::all(division.factor()));
    } else {
      return Isa::narrow(Isa::to_whole(to_floats(first) * reciprocal),
                         Isa::to_whole(to_floats(last) * reciprocal));
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
