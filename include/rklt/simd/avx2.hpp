// The operations that portable.hpp defines, for AVX2.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../support/opaque.hpp"
#include "pack.hpp"
#include "sse2.hpp"
#include "x86.hpp"

#define RKLT_AVX2 __attribute__((target("avx2")))

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The places of the two bytes of each `Source` word, for both groups.
template <std::size_t... Source>
alignas(32) inline constexpr std::array<std::uint16_t, 16> bytes_of_words{
    (0x0100 + 0x0202 * Source)..., (0x0100 + 0x0202 * Source)...};

/// The lower halves of AVX2's registers, for a block that does not fill them.
struct Avx2Half : Sse2Operations<Avx2Half> {
  template <class Task, class... Arguments>
  RKLT_AVX2 RKLT_SCHEDULE RKLT_FLATTEN static auto run(Arguments... arguments) {
    return Task::template run<Avx2Half>(arguments...);
  }

  RKLT_AVX2 static Words multiply_rounded(const Words& a, const Words& b) {
    return words(_mm_mulhrs_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words absolute(const Words& a) { return words(_mm_abs_epi16(raw(a))); }
  RKLT_AVX2 static bool any_bits(const Words& a, const Words& mask) {
    return _mm_testz_si128(raw(a), raw(mask)) == 0;
  }
};

struct Avx2 : Registers<Avx2, 32> {
  template <std::size_t Bytes>
  using UpTo = std::conditional_t<(Bytes < 32), Avx2Half, Avx2>;
  static constexpr bool picks_lanes = true;

  template <class Task, class... Arguments>
  RKLT_AVX2 RKLT_SCHEDULE RKLT_FLATTEN static auto run(Arguments... arguments) {
    align_stack();
    return Task::template run<Avx2>(arguments...);
  }

  template <class Vector>
  RKLT_AVX2 static void pin(Vector& vector) {
    asm("" : "+x"(vector));
  }
  template <class P>
  RKLT_AVX2 static P all(typename P::Lane lane) {
    return {lane - typename P::Vector{}};
  }
  template <class P>
  RKLT_AVX2 static P repeat(const void* source) {
    return {RKLT_BIT_CAST(typename P::Vector, _mm256_broadcastsi128_si256(_mm_loadu_si128(
                                                  static_cast<const __m128i_u*>(source))))};
  }

  RKLT_AVX2 static Words load_bytes(const std::uint8_t* source) {
    return words(_mm256_cvtepu8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i_u*>(source))));
  }
  RKLT_AVX2 static void store_bytes(const Words& a, const Words& b, std::uint8_t* row_a,
                                    std::uint8_t* row_b) {
    const __m256i both = _mm256_permute4x64_epi64(_mm256_packus_epi16(raw(a), raw(b)), 0xD8);
    _mm_storeu_si128(reinterpret_cast<__m128i_u*>(row_a), _mm256_castsi256_si128(both));
    _mm_storeu_si128(reinterpret_cast<__m128i_u*>(row_b), _mm256_extracti128_si256(both, 1));
  }
  RKLT_AVX2 static Words narrow(const Ints& a, const Ints& b) {
    return words(_mm256_packs_epi32(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words multiply_high(const Words& a, const Words& b) {
    return words(_mm256_mulhi_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Ints multiply_add(const Words& a, const Words& b) {
    return ints(_mm256_madd_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words add_saturated(const Words& a, const Words& b) {
    return words(_mm256_adds_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words subtract_saturated(const Words& a, const Words& b) {
    return words(_mm256_subs_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words multiply_rounded(const Words& a, const Words& b) {
    return words(_mm256_mulhrs_epi16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words clamp(const Words& a, const Words& low, const Words& high) {
    return words(_mm256_min_epi16(_mm256_max_epi16(raw(a), raw(low)), raw(high)));
  }
  RKLT_AVX2 static Words average(const Words& a, const Words& b) {
    return words(_mm256_avg_epu16(raw(a), raw(b)));
  }
  RKLT_AVX2 static Words absolute(const Words& a) { return words(_mm256_abs_epi16(raw(a))); }
  RKLT_AVX2 static bool any_bits(const Words& a, const Words& mask) {
    return _mm256_testz_si256(raw(a), raw(mask)) == 0;
  }
  RKLT_AVX2 static Floats clamp(const Floats& a, const Floats& low, const Floats& high) {
    return {_mm256_min_ps(_mm256_max_ps(a.value, low.value), high.value)};
  }
  RKLT_AVX2 static int count_nonzero(const Words& a) {
    const int zeros = _mm256_movemask_epi8(_mm256_cmpeq_epi16(raw(a), _mm256_setzero_si256()));
    return __builtin_popcount(~static_cast<unsigned>(zeros)) >> 1;
  }
  RKLT_AVX2 static Ints to_whole(const Floats& a) { return ints(_mm256_cvtps_epi32(a.value)); }

  /// Each group of the row gives the lanes whose places lie within it.
  template <std::size_t Count>
  RKLT_AVX2 static Words look_up(const std::int16_t* row, const Words& places) {
    const __m256i bytes = raw(places * 0x0202 + Words::all(0x0100));
    Words found{};
    RKLT_UNROLL
    for (std::size_t first = 0; first < Count; first += 8) {
      const __m256i within = _mm256_sub_epi8(bytes, _mm256_set1_epi8(static_cast<char>(2 * first)));
      const __m256i control = _mm256_adds_epu8(within, _mm256_set1_epi8(0x70));
      found = found | pick_bytes(repeat<Words>(row + first), words(control));
    }
    return found;
  }

  // The rest serves kernels that keep two rows of one block in a register.

  /// As `pick`, for which Clang would take two or three shuffles if it could see the pattern.
  template <std::size_t... Source>
  static RKLT_KERNEL Words pick_words(const Words& a) {
    return pick_bytes(a, Words::load(opaque(bytes_of_words<Source...>.data())));
  }

  RKLT_AVX2 static Words joined(const Avx2Half::Words& low, const Avx2Half::Words& high) {
    return words(_mm256_inserti128_si256(_mm256_castsi128_si256(RKLT_BIT_CAST(__m128i, low.value)),
                                         RKLT_BIT_CAST(__m128i, high.value), 1));
  }

  /// A group from each of two places.
  RKLT_AVX2 static Words load_two(const void* low, const void* high) {
    return words(_mm256_inserti128_si256(
        _mm256_castsi128_si256(_mm_loadu_si128(static_cast<const __m128i_u*>(low))),
        _mm_loadu_si128(static_cast<const __m128i_u*>(high)), 1));
  }

  /// `scale` times the sums of two rows of eight bytes, and in the second group their differences.
  RKLT_AVX2 static Words sum_and_difference(const std::uint8_t* a, const std::uint8_t* b,
                                            std::uint8_t scale) {
    const auto [plus, minus] = butterfly_weights(scale);
    return words(
        _mm256_maddubs_epi16(_mm256_unpacklo_epi8(raw(all<Of<std::uint64_t>>(eight_bytes(a))),
                                                  raw(all<Of<std::uint64_t>>(eight_bytes(b)))),
                             _mm256_set_epi64x(minus, minus, plus, plus)));
  }

  /// Saturates to bytes. The groups of `a` go down from `top`, and those of `b` up from `bottom`.
  RKLT_AVX2 static void store_mirrored(const Words& a, const Words& b, std::uint8_t* top,
                                       std::uint8_t* bottom, std::ptrdiff_t stride) {
    const __m256i both = _mm256_packus_epi16(raw(a), raw(b));
    store_apart(_mm256_castsi256_si128(both), top, bottom);
    store_apart(_mm256_extracti128_si256(both, 1), top + stride, bottom - stride);
  }

 private:
  /// A byte is zero where its place has the top bit.
  RKLT_AVX2 static Words pick_bytes(const Words& a, const Words& places) {
    return words(_mm256_shuffle_epi8(raw(a), raw(places)));
  }
  template <class P>
  RKLT_AVX2 static __m256i raw(const P& pack) {
    return RKLT_BIT_CAST(__m256i, pack.value);
  }
  RKLT_AVX2 static Words words(__m256i bits) { return {RKLT_BIT_CAST(Words::Vector, bits)}; }
  RKLT_AVX2 static Ints ints(__m256i bits) { return {RKLT_BIT_CAST(Ints::Vector, bits)}; }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
