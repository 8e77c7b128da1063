// The operations that portable.hpp defines, for SSE2.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "pack.hpp"
#include "x86.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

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

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
