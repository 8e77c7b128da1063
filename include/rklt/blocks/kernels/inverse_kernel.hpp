// The inverse SIMD kernel: weights, a horizontal pass, a transposition and a vertical pass, all in
// 32-bit lanes. Only the finished samples are saturated, so no input can wrap.
#pragma once

#include "../../support/compiler.hpp"

#if RKLT_X86 || RKLT_NEON
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "forward_kernel.hpp"
#include "inversion.hpp"
#include "../../simd/pack.hpp"
#include "../../simd/shuffle.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Loads four rows of each block as eight columns, each multiplied by its weights.
template <class P, class Coefficient, class Weight>
RKLT_INLINE std::array<P, 8> load_weighted(const Coefficient* source, const Weight* weights) {
  using Isa = typename P::Target;
  using Ints = typename Isa::Ints;
  std::array<Ints, 2 * sizeof(Coefficient)> stored;
  load_columns(source, stored);
  std::array<P, 8> columns;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    const P weight = Isa::template repeat<P>(weights + 8 * k);
    if constexpr (std::is_integral_v<Weight>) {
      columns[k] = Isa::multiply_add(stored[k / 2], weight);
    } else if constexpr (sizeof(Coefficient) == 2) {
      columns[k] =
          to_floats(Isa::multiply_add(stored[k / 2], Ints::all(k % 2 == 0 ? 1 : 0x10000))) * weight;
    } else if constexpr (std::is_integral_v<Coefficient>) {
      columns[k] = to_floats(stored[k]) * weight;
    } else {
      columns[k] = as<float>(stored[k]) * weight;
    }
  }
  return columns;
}

/// Bytes saturate as they are stored, so sums that fit 32 bits need no `Clamp`.
template <class Sample, bool Clamp, class Job, class Floats>
RKLT_INLINE typename Floats::Target::Words round_row(const Job& job, const Floats& first,
                                                     const Floats& last) {
  using Isa = typename Floats::Target;
  using Words = typename Isa::Words;
  std::array<typename Isa::Ints, 2> halves;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 2; ++k) {
    const Floats& value = k == 0 ? first : last;
    halves[k] =
        Isa::round(Clamp ? Isa::clamp(value, Floats::all(job.low), Floats::all(job.high)) : value);
  }
  if constexpr (std::is_same_v<Sample, std::uint16_t>) {
    // The signed narrowing serves unsigned samples too, with their top bit flipped around it.
    const auto offset = Isa::Ints::all(static_cast<std::uint32_t>(0x8000 - job.shift));
    return Isa::narrow(halves[0] - offset, halves[1] - offset) + Words::all(0x8000);
  } else if constexpr (std::is_integral_v<typename Job::Lane>) {
    return Isa::narrow(halves[0], halves[1]);
  } else {
    return Isa::add_saturated(Isa::narrow(halves[0], halves[1]),
                              Words::all(static_cast<std::uint16_t>(job.shift)));
  }
}

/// Turns the first and last four sums of a row into 16-bit samples.
template <class Sample, bool Clamp, class Job, class P>
RKLT_INLINE typename P::Target::Words finish_row(const Job& job, const P& first, const P& last) {
  using Isa = typename P::Target;
  using Words = typename Isa::Words;
  constexpr WordDivision division(Job::divisor);
  if constexpr (sizeof(Sample) == 1 && division.suits_bytes()) {
    auto low = as<std::int32_t>(first);
    auto high = as<std::int32_t>(last);
    low.value >>= division.shift;
    high.value >>= division.shift;
    const Words sums = Isa::narrow(as<std::uint32_t>(low), as<std::uint32_t>(high));
    return Isa::multiply_high(Isa::add_saturated(sums, Words::all(division.odd)),
                              Words::all(division.factor()));
  } else if constexpr (std::is_integral_v<typename P::Lane>) {
    const auto reciprocal = Isa::Floats::all(Job::reciprocal);
    return round_row<Sample, Clamp>(job, to_floats(first) * reciprocal,
                                    to_floats(last) * reciprocal);
  } else {
    return round_row<Sample, Clamp>(job, first, last);
  }
}

template <bool Clamp, class Job, class P, class Sample>
RKLT_INLINE void store_rows(const Job& job, std::array<P, 8>& first, std::array<P, 8>& last,
                            Sample* target, std::ptrdiff_t stride) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    Sample* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
    if constexpr (std::is_same_v<Sample, float>) {
      zip<16, P::bytes>(first[k], last[k]);
      first[k].store(row);
      last[k].store(row + P::lanes);
    } else if constexpr (sizeof(Sample) == 2) {
      finish_row<Sample, Clamp>(job, first[k], last[k]).store(row);
    } else if (k % 2 == 1) {
      P::Target::store_bytes(finish_row<Sample, Clamp>(job, first[k - 1], last[k - 1]),
                             finish_row<Sample, Clamp>(job, first[k], last[k]), row - stride, row);
    }
  }
}

template <class Isa, class Job, class Coefficient, class Sample>
RKLT_INLINE void inverse_tile(const Job& job, const Coefficient* source, Sample* target,
                              std::ptrdiff_t stride) {
  using P = typename Isa::template Of<typename Job::Lane>;
  std::array<P, 8> first = job.pass(load_weighted<P>(source, job.weights));
  std::array<P, 8> last = job.pass(load_weighted<P>(source + 32, job.weights + 4));
  transpose(first, last);
  first = job.pass(first);
  last = job.pass(last);
  constexpr bool bytes = sizeof(Sample) == 1;
  constexpr bool whole = std::is_integral_v<typename P::Lane>;
  if constexpr (bytes && !whole && sizeof(Coefficient) == 2) {
    if (job.bounded) return store_rows<false>(job, first, last, target, stride);
  }
  store_rows<!(bytes && whole)>(job, first, last, target, stride);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
