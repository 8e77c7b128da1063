// The integer inverse to bytes for AVX2, whose 16 registers cannot hold a transposition in 32-bit
// lanes. Here the horizontal pass is four multiply-adds a row, which need none. The sums are the
// same as in the general kernel.
#pragma once

#include "../../support/compiler.hpp"

#if RKLT_X86
#include <array>
#include <cstddef>
#include <cstdint>

#include "inverse_kernel.hpp"
#include "../../simd/x86.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// What the even or the odd columns of a row add to its first four samples, in both blocks.
template <std::uint32_t Parity>
RKLT_INLINE Avx2::Ints half_sums(const Avx2::Words& row, const std::uint32_t* weights) {
  using Ints = Avx2::Ints;
  // The bytes of columns 0 and 2, or 1 and 3; those of the other pair are 8 further on.
  constexpr std::uint32_t pair = 0x05040100U + 0x02020202U * Parity;
  return Avx2::multiply_add(Avx2::pick_bytes(row, Ints::all(pair)), Ints::load(weights)) +
         Avx2::multiply_add(Avx2::pick_bytes(row, Ints::all(pair + 0x08080808U)),
                            Ints::load(weights + 8));
}

template <class Job>
RKLT_INLINE void inverse_by_products(const Job& job, const std::int16_t* source,
                                     std::uint8_t* target, std::ptrdiff_t stride) {
  std::array<Avx2::Ints, 8> even;
  std::array<Avx2::Ints, 8> odd;
  RKLT_UNROLL
  for (std::size_t n = 0; n < 8; ++n) {
    const std::size_t k = n % 4 * 2 + n / 4;  // Even rows first: GCC then spills less.
    const Avx2::Words row = Avx2::load_two(source + 8 * k, source + 64 + 8 * k);
    even[k] = half_sums<0>(row, job.pair_weights + 32 * k);
    odd[k] = half_sums<1>(row, job.pair_weights + 32 * k + 16);
  }
  even = job.pass(even);
  odd = job.pass(odd);
  std::array<Avx2::Words, 8> rows;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) {
    rows[k] = finish_row<std::uint8_t, false>(job, even[k] + odd[k], even[k] - odd[k]);
    if (k % 2 == 0) continue;
    std::uint8_t* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
    Avx2::store_bytes<true>(rows[k - 1], rows[k], row - stride, row);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
