// The operations that portable.hpp defines, for SSE2, AVX2 and AVX-512.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86
#include <immintrin.h>
#if defined(_MSC_VER)
// For this target, older Clangs leave out what the command line does not enable.
// clang-format off
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <avx512fintrin.h>
#include <avx512bwintrin.h>
#include <avx512dqintrin.h>
// clang-format on
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "pack.hpp"
#include "shuffle.hpp"

#define RKLT_AVX2 __attribute__((target("avx2")))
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

/// Clang aligns a frame only for a variable that asks. Without one, half of the registers that a
/// kernel spills may straddle two cache lines, which costs a tenth of its speed.
RKLT_INLINE void align_stack() {
  alignas(64) char anchor = 0;
  asm volatile("" : : "m"(anchor));
}

RKLT_INLINE std::uint64_t eight_bytes(const std::uint8_t* source) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, source, sizeof bytes);
  return bytes;
}

RKLT_INLINE void store_apart(__m128i bytes, std::uint8_t* first_half, std::uint8_t* second_half) {
  _mm_storel_epi64(reinterpret_cast<__m128i_u*>(first_half), bytes);
  _mm_storeh_pi(reinterpret_cast<__m64*>(second_half), _mm_castsi128_ps(bytes));
}

/// Four pairs of signed bytes: (`scale`, `scale`) in the first, and (`scale`, −`scale`) in the
/// second.
constexpr std::array<long long, 2> butterfly_weights(std::uint8_t scale) {
  constexpr std::uint64_t even_bytes = 0x0001000100010001;
  return {static_cast<long long>(even_bytes * (scale + 0x100U * scale)),
          static_cast<long long>(even_bytes * (scale + 0x100U * (0x100U - scale)))};
}

/// What SSE2 gives to any instruction set `Isa` with registers of 16 bytes.
template <class Isa>
struct Sse2Operations : Registers<Isa, 16> {
  using typename Registers<Isa, 16>::Words;
  using typename Registers<Isa, 16>::Ints;
  using typename Registers<Isa, 16>::Floats;
  template <std::size_t Bytes>
  using UpTo = Isa;

  template <class Vector>
  static void pin(Vector& vector) {
    asm("" : "+x"(vector));
  }
  template <class P>
  static P all(typename P::Lane lane) {
    return {lane - typename P::Vector{}};
  }
  template <class P>
  static P repeat(const void* source) {
    return P::load(source);
  }

  static Words load_bytes(const std::uint8_t* source) {
    return words(_mm_unpacklo_epi8(_mm_loadl_epi64(reinterpret_cast<const __m128i_u*>(source)),
                                   _mm_setzero_si128()));
  }
  static void store_bytes(const Words& a, const Words& b, std::uint8_t* row_a,
                          std::uint8_t* row_b) {
    const __m128i both = _mm_packus_epi16(raw(a), raw(b));
    std::memcpy(row_a, &both, 8);
    const __m128i second = _mm_unpackhi_epi64(both, both);
    std::memcpy(row_b, &second, 8);
  }
  static Words narrow(const Ints& a, const Ints& b) {
    return words(_mm_packs_epi32(raw(a), raw(b)));
  }
  static Words multiply_high(const Words& a, const Words& b) {
    return words(_mm_mulhi_epi16(raw(a), raw(b)));
  }
  static Ints multiply_add(const Words& a, const Words& b) {
    return ints(_mm_madd_epi16(raw(a), raw(b)));
  }
  static Words add_saturated(const Words& a, const Words& b) {
    return words(_mm_adds_epi16(raw(a), raw(b)));
  }
  static Words subtract_saturated(const Words& a, const Words& b) {
    return words(_mm_subs_epi16(raw(a), raw(b)));
  }
  static Words clamp(const Words& a, const Words& low, const Words& high) {
    return words(_mm_min_epi16(_mm_max_epi16(raw(a), raw(low)), raw(high)));
  }
  static Words average(const Words& a, const Words& b) {
    return words(_mm_avg_epu16(raw(a), raw(b)));
  }
  static Floats clamp(const Floats& a, const Floats& low, const Floats& high) {
    return {_mm_min_ps(_mm_max_ps(a.value, low.value), high.value)};
  }
  static Floats minimum(const Floats& a, const Floats& b) { return {_mm_min_ps(a.value, b.value)}; }
  static int count_nonzero(const Words& a) {
    const Words zeros = words(_mm_cmpeq_epi16(raw(a), _mm_setzero_si128()));
    const __m128i halves = _mm_sad_epu8(raw(zeros + Words::all(1)), _mm_setzero_si128());
    return _mm_cvtsi128_si32(halves) + _mm_extract_epi16(halves, 4);
  }
  static Ints to_whole(const Floats& a) { return ints(_mm_cvtps_epi32(a.value)); }

 protected:
  template <class P>
  static __m128i raw(const P& pack) {
    return RKLT_BIT_CAST(__m128i, pack.value);
  }
  static Words words(__m128i bits) { return {RKLT_BIT_CAST(typename Words::Vector, bits)}; }
  static Ints ints(__m128i bits) { return {RKLT_BIT_CAST(typename Ints::Vector, bits)}; }
};

struct Sse2 : Sse2Operations<Sse2> {
  template <class Task, class... Arguments>
  RKLT_FLATTEN static auto run(Arguments... arguments) {
    return Task::template run<Sse2>(arguments...);
  }

  static Words multiply_rounded(const Words& a, const Words& b) {
    const Words high = multiply_high(a, b);
    return high + high + average(Words{(a * b).value >> 14}, Words{});
  }
  static Words absolute(const Words& a) { return words(_mm_max_epi16(raw(a), raw(-a))); }
  static bool any_bits(const Words& a, const Words& mask) {
    return _mm_movemask_epi8(_mm_cmpeq_epi8(raw(a & mask), _mm_setzero_si128())) != 0xFFFF;
  }
};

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
  RKLT_AVX2 static Floats minimum(const Floats& a, const Floats& b) {
    return {_mm256_min_ps(a.value, b.value)};
  }
  RKLT_AVX2 static int count_nonzero(const Words& a) {
    const int zeros = _mm256_movemask_epi8(_mm256_cmpeq_epi16(raw(a), _mm256_setzero_si256()));
    return __builtin_popcount(~static_cast<unsigned>(zeros)) >> 1;
  }
  RKLT_AVX2 static Ints to_whole(const Floats& a) { return ints(_mm256_cvtps_epi32(a.value)); }

  // The rest serves kernels that keep two rows of one block in a register.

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
  template <class P>
  RKLT_AVX2 static __m256i raw(const P& pack) {
    return RKLT_BIT_CAST(__m256i, pack.value);
  }
  RKLT_AVX2 static Words words(__m256i bits) { return {RKLT_BIT_CAST(Words::Vector, bits)}; }
  RKLT_AVX2 static Ints ints(__m256i bits) { return {RKLT_BIT_CAST(Ints::Vector, bits)}; }
};

// The forms with a full mask compile to the plain instructions. GCC 12's unmasked intrinsics read
// an undefined vector, which it then warns of in the user's build.
struct Avx512 : Registers<Avx512, 64> {
  template <std::size_t Bytes>
  using UpTo = std::conditional_t<(Bytes < 64), Avx2::UpTo<Bytes>, Avx512>;
  static constexpr bool picks_lanes = true;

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
  RKLT_AVX512 static Floats minimum(const Floats& a, const Floats& b) {
    return {_mm512_maskz_min_ps(every, a.value, b.value)};
  }
  RKLT_AVX512 static int count_nonzero(const Words& a) {
    return __builtin_popcount(_mm512_test_epi16_mask(raw(a), raw(a)));
  }
  RKLT_AVX512 static Ints to_whole(const Floats& a) {
    return ints(_mm512_maskz_cvtps_epi32(every, a.value));
  }

  // The rest serves kernels that keep several rows of one block in a register.

  RKLT_AVX512 static Words joined(const Avx2::Words& low, const Avx2::Words& high) {
    return words(_mm512_maskz_inserti64x4(0xFF,
                                          _mm512_castsi256_si512(RKLT_BIT_CAST(__m256i, low.value)),
                                          RKLT_BIT_CAST(__m256i, high.value), 1));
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
