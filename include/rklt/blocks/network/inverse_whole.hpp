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
