// `InverseWhole` to bytes for AVX2, whose 16 registers cannot hold a transposition in 32-bit lanes.
// Here the horizontal pass is four multiply-adds a row, which need none. The sums are the same.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
#include "../../simd/x86.hpp"
#include "../../support/compiler.hpp"
#include "inverse_whole.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// For a transform whose basis vectors are symmetric and antisymmetric in turn.
template <class Method>
struct InverseByProducts;

#if RKLT_X86
template <class Method>
struct InverseByProducts : Kernel<Method> {
  template <class Isa>
  RKLT_KERNEL void tile(std::uint8_t* target, std::ptrdiff_t stride,
                        const std::int16_t* source) const {
    const InverseWhole<Method> whole{*this};
    std::array<Avx2::Ints, 8> even;
    std::array<Avx2::Ints, 8> odd;
    RKLT_UNROLL
    for (std::size_t parity = 0; parity < 2; ++parity) {  // Even rows first: GCC then spills less.
      RKLT_UNROLL
      for (std::size_t k = parity; k < 8; k += 2) {
        const Avx2::Words row = Avx2::load_two(source + 8 * k, source + 64 + 8 * k);
        even[k] = half_sums<0>(row, &weights[64 * k]);
        odd[k] = half_sums<1>(row, &weights[64 * k + 32]);
      }
    }
    even = this->method.inverse(even);
    odd = this->method.inverse(odd);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; k += 2) {
      std::uint8_t* const row = target + static_cast<std::ptrdiff_t>(k) * stride;
      const auto upper = whole.template divide<std::uint8_t>(even[k] + odd[k], even[k] - odd[k]);
      const auto lower =
          whole.template divide<std::uint8_t>(even[k + 1] + odd[k + 1], even[k + 1] - odd[k + 1]);
      store_folded(upper, lower, row, row + stride);
    }
  }

 private:
  using Inverse = Inversion<typename Method::Transform>;

  /// For each row, its column pairs (0, 2), (4, 6), (1, 3) and (5, 7), and the first four samples
  /// of two blocks: the two whole factors by which the pair enters the sample.
  alignas(32) static constexpr std::array<std::int16_t, 512> weights = [] {
    constexpr IntMatrix<8> basis = impulse_responses<8>(typename Inverse::Network{});
    std::array<std::int16_t, 512> factors{};
    std::size_t at = 0;
    for (const long long row_weight : Inverse::scaling.weights) {
      for (const std::size_t first : {0U, 4U, 1U, 5U}) {
        for (std::size_t lane = 0; lane < 8; ++lane) {
          for (const std::size_t column : {first, first + 2}) {
            factors[at++] = static_cast<std::int16_t>(
                basis[lane % 4][column] * Inverse::scaling.weights[column] * row_weight);
          }
        }
      }
    }
    return factors;
  }();

  /// What the even or the odd columns of a row add to its first four samples, in both blocks.
  template <int Parity>
  static RKLT_KERNEL Avx2::Ints half_sums(const Avx2::Words& row, const std::int16_t* factors) {
    // The bytes of columns 0 and 2, or 1 and 3; those of the other pair are 8 further on.
    constexpr int pair = 0x05040100 + 0x02020202 * Parity;
    return Avx2::multiply_add(pick_bytes(row, pair), Avx2::Words::load(factors)) +
           Avx2::multiply_add(pick_bytes(row, pair + 0x08080808), Avx2::Words::load(factors + 16));
  }

  RKLT_AVX2 static Avx2::Words pick_bytes(const Avx2::Words& from, int places) {
    __m256i opaque = _mm256_set1_epi32(places);
    Avx2::pin(opaque);  // Clang would replace the one shuffle by three.
    return {reinterpret_cast<Avx2::Words::Vector>(
        _mm256_shuffle_epi8(reinterpret_cast<__m256i>(from.value), opaque))};
  }

  /// As `store_bytes`, for rows that have their last four samples in reverse.
  RKLT_AVX2 static void store_folded(const Avx2::Words& a, const Avx2::Words& b, void* row_a,
                                     void* row_b) {
    const __m256i bytes =
        _mm256_packus_epi16(reinterpret_cast<__m256i>(a.value), reinterpret_cast<__m256i>(b.value));
    const __m256i both = _mm256_shuffle_epi8(
        _mm256_permute4x64_epi64(bytes, 0xD8),
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0C0D0E0F0B0A0908, 0x0405060703020100)));
    _mm_storeu_si128(static_cast<__m128i_u*>(row_a), _mm256_castsi256_si128(both));
    _mm_storeu_si128(static_cast<__m128i_u*>(row_b), _mm256_extracti128_si256(both, 1));
  }
};
#endif

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
