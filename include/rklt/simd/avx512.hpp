// The operations that portable.hpp defines, for AVX-512.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "avx2.hpp"
#include "pack.hpp"
#include "shuffle.hpp"
#include "x86.hpp"

// Clang 18 to 20 have a switch of their own for 64-byte registers, which -march=native may turn
// off.
#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && \
    __clang_major__ <= 20
#define RKLT_AVX512 __attribute__((target("avx2,avx512f,avx512bw,avx512dq,avx512vl,evex512")))
#else
#define RKLT_AVX512 __attribute__((target("avx2,avx512f,avx512bw,avx512dq,avx512vl")))
#endif

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

// The forms with a full mask compile to the plain instructions. GCC 12's unmasked intrinsics read
// an undefined vector, which it then warns of in the user's build.
struct Avx512 : Registers<Avx512, 64> {
  template <std::size_t Bytes>
  using UpTo = std::conditional_t<(Bytes < 64), Avx2::UpTo<Bytes>, Avx512>;
  static constexpr bool picks_lanes = true;
  static constexpr bool has_vnni_variant = true;

  /// As assembly, it can stand behind a branch in a function whose target has no VNNI. So only the
  /// loops that multiply are compiled twice, and no compiler uses VNNI anywhere else.
  struct Vnni {
    static constexpr bool has_vnni_variant = false;

    RKLT_AVX512 static Ints add_products(const Ints& sums, const Words& a, const Words& b) {
      Ints::Vector total = sums.value;
      asm volatile("vpdpwssd {%2, %1, %0|%0, %1, %2}" : "+v"(total) : "v"(a.value), "v"(b.value));
      return {total};
    }

    RKLT_AVX512 static Ints add_line(const Ints& sums, const Words& a, const std::int16_t* line) {
      Ints::Vector total = sums.value;
      asm volatile("vpdpwssd {%2, %1, %0|%0, %1, %2}"
                   : "+v"(total)
                   : "v"(a.value), "m"(*reinterpret_cast<const __m512i_u*>(line)));
      return {total};
    }

    /// With the two words at `pair` in every lane of `a`.
    RKLT_AVX512 static Ints add_products(const Ints& sums, const std::int16_t* pair,
                                         const Words& b) {
      using Unit [[gnu::may_alias, gnu::aligned(2)]] = std::uint32_t;
      Ints::Vector total = sums.value;
      asm volatile("vpdpwssd {%2%{1to16%}, %1, %0|%0, %1, %2%{1to16%}}"
                   : "+v"(total)
                   : "v"(b.value), "m"(*reinterpret_cast<const Unit*>(pair)));
      return {total};
    }
  };

  template <class Task, class... Arguments>
  RKLT_AVX512 RKLT_SCHEDULE RKLT_FLATTEN static auto run(Arguments... arguments) {
    align_stack();
    return Task::template run<Avx512>(arguments...);
  }

  template <class Vector>
  RKLT_AVX512 static void pin(Vector& vector) {
    asm("" : "+v"(vector));
  }
  template <class P>
  RKLT_AVX512 static P all(typename P::Lane lane) {
    return {lane - typename P::Vector{}};
  }
  template <class P>
  RKLT_AVX512 static P repeat(const void* source) {
    return {RKLT_BIT_CAST(typename P::Vector,
                          _mm512_maskz_broadcast_i32x4(
                              every, _mm_loadu_si128(static_cast<const __m128i_u*>(source))))};
  }

  RKLT_AVX512 static Words load_bytes(const std::uint8_t* source) {
    return words(
        _mm512_cvtepu8_epi16(_mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(source))));
  }
  RKLT_AVX512 static void store_bytes(const Words& a, const Words& b, std::uint8_t* row_a,
                                      std::uint8_t* row_b) {
    const __m512i both = _mm512_maskz_permutexvar_epi64(
        0xFF, _mm512_set_epi64(7, 5, 3, 1, 6, 4, 2, 0), _mm512_packus_epi16(raw(a), raw(b)));
    std::memcpy(row_a, &both, 32);
    _mm256_storeu_si256(reinterpret_cast<__m256i_u*>(row_b),
                        _mm512_maskz_extracti64x4_epi64(0xFF, both, 1));
  }
  RKLT_AVX512 static Words narrow(const Ints& a, const Ints& b) {
    return words(_mm512_packs_epi32(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words multiply_high(const Words& a, const Words& b) {
    return words(_mm512_mulhi_epi16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Ints multiply_add(const Words& a, const Words& b) {
    return ints(_mm512_madd_epi16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words add_saturated(const Words& a, const Words& b) {
    return words(_mm512_adds_epi16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words subtract_saturated(const Words& a, const Words& b) {
    return words(_mm512_subs_epi16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words multiply_rounded(const Words& a, const Words& b) {
    return words(_mm512_mulhrs_epi16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words clamp(const Words& a, const Words& low, const Words& high) {
    return words(_mm512_min_epi16(_mm512_max_epi16(raw(a), raw(low)), raw(high)));
  }
  RKLT_AVX512 static Words average(const Words& a, const Words& b) {
    return words(_mm512_avg_epu16(raw(a), raw(b)));
  }
  RKLT_AVX512 static Words absolute(const Words& a) {
    return words(_mm512_maskz_abs_epi16(0xFFFFFFFF, raw(a)));
  }
  RKLT_AVX512 static bool any_bits(const Words& a, const Words& mask) {
    return _mm512_test_epi32_mask(raw(a), raw(mask)) != 0;
  }
  RKLT_AVX512 static Floats clamp(const Floats& a, const Floats& low, const Floats& high) {
    return {_mm512_maskz_min_ps(every, _mm512_maskz_max_ps(every, a.value, low.value), high.value)};
  }
  RKLT_AVX512 static int count_nonzero(const Words& a) {
    return __builtin_popcount(_mm512_test_epi16_mask(raw(a), raw(a)));
  }
  template <std::size_t Piece>
  RKLT_AVX512 static int used_fours(const Words& a) {
    const unsigned fours = _mm512_test_epi64_mask(raw(a), raw(a));
    return 31 - __builtin_clz(2 * (Piece == 16 ? (fours | fours >> 4) & 15 : fours) + 1);
  }
  RKLT_AVX512 static Ints to_whole(const Floats& a) {
    return ints(_mm512_maskz_cvtps_epi32(every, a.value));
  }
  /// With a count in each lane, Intel's processors need one operation and not two. AVX2 does
  /// without, because that form is slow on some processors that have no more.
  RKLT_AVX512 static Ints shift_right(const Ints& a, int bits) {
    __m512i counts = _mm512_set1_epi32(bits);
    pin(counts);
    return ints(_mm512_maskz_srav_epi32(every, raw(a), counts));
  }
  template <std::size_t Count>
  static RKLT_KERNEL Words look_up(const std::int16_t* row, const Words& places) {
    static_assert(Count == Words::lanes);
    return permuted(Words::load(row), places);
  }

  // The rest serves kernels that keep several rows of one block in a register.

  /// Lane k is lane `places[k]` of `a`.
  RKLT_AVX512 static Words permuted(const Words& a, const Words& places) {
    return words(_mm512_permutexvar_epi16(raw(places), raw(a)));
  }

  RKLT_AVX512 static Words joined(const Avx2::Words& low, const Avx2::Words& high) {
    return words(_mm512_maskz_inserti64x4(0xFF,
                                          _mm512_castsi256_si512(RKLT_BIT_CAST(__m256i, low.value)),
                                          RKLT_BIT_CAST(__m256i, high.value), 1));
  }

  template <std::size_t... Source>
  static RKLT_KERNEL Words pick_words(const Words& a) {
    return pick<Source...>(a);
  }

  /// Four of the eight groups of `a` and `b`.
  template <std::size_t A, std::size_t B, std::size_t C, std::size_t D>
  static RKLT_KERNEL Words pick_groups(const Words& a, const Words& b) {
    return as<std::uint16_t>(
        shuffle<2 * A, 2 * A + 1, 2 * B, 2 * B + 1, 2 * C, 2 * C + 1, 2 * D, 2 * D + 1>(
            as<std::uint64_t>(a), as<std::uint64_t>(b)));
  }

  /// As AVX2's, with sums and differences in turn.
  RKLT_AVX512 static Words sum_and_difference(const std::uint8_t* a, const std::uint8_t* b,
                                              std::uint8_t scale) {
    const auto [plus, minus] = butterfly_weights(scale);
    return words(
        _mm512_maddubs_epi16(_mm512_unpacklo_epi8(raw(all<Of<std::uint64_t>>(eight_bytes(a))),
                                                  raw(all<Of<std::uint64_t>>(eight_bytes(b)))),
                             _mm512_set4_epi64(minus, minus, plus, plus)));
  }

  /// As AVX2's.
  RKLT_AVX512 static void store_mirrored(const Words& a, const Words& b, std::uint8_t* top,
                                         std::uint8_t* bottom, std::ptrdiff_t stride) {
    const __m512i both = _mm512_packus_epi16(raw(a), raw(b));
    store_apart(_mm512_maskz_extracti32x4_epi32(0xF, both, 0), top, bottom);
    store_apart(_mm512_maskz_extracti32x4_epi32(0xF, both, 1), top + stride, bottom - stride);
    store_apart(_mm512_maskz_extracti32x4_epi32(0xF, both, 2), top + 2 * stride,
                bottom - 2 * stride);
    store_apart(_mm512_maskz_extracti32x4_epi32(0xF, both, 3), top + 3 * stride,
                bottom - 3 * stride);
  }

 private:
  static constexpr __mmask16 every = 0xFFFF;

  template <class P>
  RKLT_AVX512 static __m512i raw(const P& pack) {
    return RKLT_BIT_CAST(__m512i, pack.value);
  }
  RKLT_AVX512 static Words words(__m512i bits) { return {RKLT_BIT_CAST(Words::Vector, bits)}; }
  RKLT_AVX512 static Ints ints(__m512i bits) { return {RKLT_BIT_CAST(Ints::Vector, bits)}; }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
