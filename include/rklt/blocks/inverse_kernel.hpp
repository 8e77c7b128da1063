// The inverse SIMD kernel: weights, a horizontal pass, a transposition and a vertical pass, all in
// 32-bit lanes. Only the finished samples are saturated, so no input can wrap.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86 || RKLT_NEON
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "forward_kernel.hpp"
#include "pack.hpp"
#include "shuffle.hpp"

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

/// Turns the first and last four sums of a row into 16-bit samples.
template <class Sample, class Job, class P>
RKLT_INLINE typename P::Target::Words finish_row(const Job& job, const P& first, const P& last) {
  using Isa = typename P::Target;
  using Floats = typename Isa::Floats;
  using Ints = typename Isa::Ints;
  constexpr bool whole = std::is_integral_v<typename P::Lane>;
  // The signed narrowing serves unsigned samples too, with their top bit flipped around it.
  constexpr std::uint16_t flip = std::is_same_v<Sample, std::uint16_t> ? 0x8000 : 0;
  std::array<Ints, 2> halves;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 2; ++k) {
    Floats value;
    if constexpr (whole) {
      value = to_floats(k == 0 ? first : last) * Floats::all(job.reciprocal);
    } else {
      value = k == 0 ? first : last;
    }
    // Whole sums are far inside the range of a 32-bit integer, and bytes saturate as they are
    // stored.
    if constexpr (!whole || sizeof(Sample) == 2)
      value = Isa::clamp(value, Floats::all(job.low), Floats::all(job.high));
    halves[k] = Isa::round(value);
    if constexpr (flip != 0)
      halves[k] = halves[k] - Ints::all(static_cast<std::uint32_t>(flip - job.shift));
  }
  const typename Isa::Words words = Isa::narrow(halves[0], halves[1]);
  if constexpr (whole && flip == 0) {
    return words;
  } else {
    return words + Isa::Words::all(static_cast<std::uint16_t>(flip != 0 ? flip : job.shift));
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
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    Sample* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
    if constexpr (std::is_same_v<Sample, float>) {
      zip<16, P::bytes>(first[k], last[k]);
      first[k].store(row);
      last[k].store(row + P::lanes);
    } else if constexpr (sizeof(Sample) == 2) {
      finish_row<Sample>(job, first[k], last[k]).store(row);
    } else if (k % 2 == 1) {
      Isa::store_bytes(finish_row<Sample>(job, first[k - 1], last[k - 1]),
                       finish_row<Sample>(job, first[k], last[k]), row - stride, row);
    }
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
