// The operations that portable.hpp defines, for NEON.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_NEON
#include <arm_neon.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "pack.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

struct Neon : Registers<Neon, 16> {
  template <std::size_t Bytes>
  using UpTo = Neon;
  static constexpr bool picks_lanes = true;

  template <class Task, class... Arguments>
  RKLT_SCHEDULE RKLT_FLATTEN static auto run(Arguments... arguments) {
    return Task::template run<Neon>(arguments...);
  }

  template <class Vector>
  static void pin(Vector& vector) {
    asm("" : "+w"(vector));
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
    return to<Words>(vmovl_u8(vld1_u8(source)));
  }
  static void store_bytes(const Words& a, const Words& b, std::uint8_t* row_a,
                          std::uint8_t* row_b) {
    vst1_u8(row_a, vqmovun_s16(from<int16x8_t>(a)));
    vst1_u8(row_b, vqmovun_s16(from<int16x8_t>(b)));
  }
  static Words narrow(const Ints& a, const Ints& b) {
    return to<Words>(vqmovn_high_s32(vqmovn_s32(from<int32x4_t>(a)), from<int32x4_t>(b)));
  }
  static Words multiply_high(const Words& a, const Words& b) {
    const int32x4x2_t full = products(from<int16x8_t>(a), from<int16x8_t>(b));
    return to<Words>(
        vuzp2q_s16(vreinterpretq_s16_s32(full.val[0]), vreinterpretq_s16_s32(full.val[1])));
  }
  static Ints multiply_add(const Words& a, const Words& b) {
    const int32x4x2_t full = products(from<int16x8_t>(a), from<int16x8_t>(b));
    return to<Ints>(vpaddq_s32(full.val[0], full.val[1]));
  }
  static Words add_saturated(const Words& a, const Words& b) {
    return to<Words>(vqaddq_s16(from<int16x8_t>(a), from<int16x8_t>(b)));
  }
  static Words subtract_saturated(const Words& a, const Words& b) {
    return to<Words>(vqsubq_s16(from<int16x8_t>(a), from<int16x8_t>(b)));
  }
  static Words multiply_rounded(const Words& a, const Words& b) {
    return to<Words>(vqrdmulhq_s16(from<int16x8_t>(a), from<int16x8_t>(b)));
  }
  static Words clamp(const Words& a, const Words& low, const Words& high) {
    return to<Words>(
        vminq_s16(vmaxq_s16(from<int16x8_t>(a), from<int16x8_t>(low)), from<int16x8_t>(high)));
  }
  static Words average(const Words& a, const Words& b) {
    return to<Words>(vrhaddq_u16(from<uint16x8_t>(a), from<uint16x8_t>(b)));
  }
  static Words absolute(const Words& a) { return to<Words>(vabsq_s16(from<int16x8_t>(a))); }
  static bool any_bits(const Words& a, const Words& mask) {
    return vmaxvq_u32(from<uint32x4_t>(a & mask)) != 0;
  }
  static Floats clamp(const Floats& a, const Floats& low, const Floats& high) {
    return to<Floats>(vminnmq_f32(vmaxnmq_f32(from<float32x4_t>(a), from<float32x4_t>(low)),
                                  from<float32x4_t>(high)));
  }
  static int count_nonzero(const Words& a) {
    return vaddvq_u16(vminq_u16(from<uint16x8_t>(a), vdupq_n_u16(1)));
  }
  static Ints to_whole(const Floats& a) { return to<Ints>(vcvtnq_s32_f32(from<float32x4_t>(a))); }

  // The rest is NEON's own. Compilers do not reliably find these instructions by themselves.

  /// Four neighbouring registers. Clang pairs plain loads by itself.
  static std::array<Words, 4> load_four(const std::int16_t* source) {
#ifdef __clang__
    return {Words::load(source), Words::load(source + 8), Words::load(source + 16),
            Words::load(source + 24)};
#else
    const int16x8x4_t four = vld1q_s16_x4(source);
    return {to<Words>(four.val[0]), to<Words>(four.val[1]), to<Words>(four.val[2]),
            to<Words>(four.val[3])};
#endif
  }

  /// As `pick`, for which GCC would copy the register first.
  template <std::size_t... Source>
  static Words pick_words(const Words& a) {
    const Words::Vector bytes{(0x0100 + 0x0202 * Source)...};
    return to<Words>(vqtbl1q_u8(from<uint8x16_t>(a), RKLT_BIT_CAST(uint8x16_t, bytes)));
  }

  /// `multiply_rounded` by one lane of `b`.
  template <int Lane>
  static Words multiply_by_lane(const Words& a, const Words& b) {
    return to<Words>(vqrdmulhq_laneq_s16(from<int16x8_t>(a), from<int16x8_t>(b), Lane));
  }

 private:
  template <class Native, class P>
  static Native from(const P& pack) {
    return RKLT_BIT_CAST(Native, pack.value);
  }
  template <class P, class Native>
  static P to(Native bits) {
    return {RKLT_BIT_CAST(typename P::Vector, bits)};
  }
  static int32x4x2_t products(int16x8_t a, int16x8_t b) {
    return {{vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b)}};
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
