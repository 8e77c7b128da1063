// The operations that vector types cannot express, built from those that they can.
//
// This is also their definition: every instruction set has these members, with the same results.
// `Words` and `Ints` count as signed here, unless a member says otherwise.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../support/compiler.hpp"
#include "pack.hpp"
#include "shuffle.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

struct Portable : Registers<Portable, 16> {
  /// What the same processor runs in registers of at most `Bytes` bytes, which is at least 16.
  template <std::size_t Bytes>
  using UpTo = Portable;

  /// Compiles the static `Task::run` for this instruction set. No register may pass in or out.
  template <class Task, class... Arguments>
  RKLT_FLATTEN static auto run(Arguments... arguments) {
    return Task::template run<Portable>(arguments...);
  }

  /// Hides a value from the optimiser.
  template <class Vector>
  static void pin([[maybe_unused]] Vector& vector) {
#if RKLT_X86
    asm("" : "+x"(vector));
#elif RKLT_GNU && defined(__ARM_NEON)
    asm("" : "+w"(vector));
#elif RKLT_LOOSE_FLOATS
    const Vector copy = vector;
    const Vector* volatile opaque = &copy;
    vector = *opaque;
#endif
  }

  /// One lane in every position.
  template <class P>
  static P all(typename P::Lane lane) {
    return {lane - typename P::Vector{}};
  }

  /// The same 16 bytes in every group.
  template <class P>
  static P repeat(const void* source) {
    return P::load(source);
  }

  /// Widens one byte for each lane.
  static Words load_bytes(const std::uint8_t* source) {
    return converted<std::uint16_t>(Pack<Portable, std::uint8_t, 8>::load(source));
  }

  /// Saturates two registers to unsigned bytes.
  static void store_bytes(const Words& a, const Words& b, std::uint8_t* row_a,
                          std::uint8_t* row_b) {
    converted<std::uint8_t>(clamp(a, Words{}, Words::all(255))).store(row_a);
    converted<std::uint8_t>(clamp(b, Words{}, Words::all(255))).store(row_b);
  }

  /// Saturates to 16 bits. Each group has four lanes of `a`, then four of `b`.
  static Words narrow(const Ints& a, const Ints& b) {
    Words even = as<std::uint16_t>(clamp(a, Ints::all(0xFFFF8000), Ints::all(0x7FFF)));
    Words odd = as<std::uint16_t>(clamp(b, Ints::all(0xFFFF8000), Ints::all(0x7FFF)));
    unzip<2>(even, odd);
    return RKLT_BIG_ENDIAN ? odd : even;
  }

  /// ⌊a·b / 2¹⁶⌋.
  static Words multiply_high(const Words& a, const Words& b) {
    // Each compiler finds the one instruction for this in another form.
#if RKLT_GNU && defined(__clang__)
    const auto wide = [](const Words& x) { return converted<std::int32_t>(as<std::int16_t>(x)); };
    return converted<std::uint16_t>(wide(a) * wide(b) >> 16);
#else
    std::array<std::int16_t, 8> x;
    std::array<std::int16_t, 8> y;
    a.store(x.data());
    b.store(y.data());
    for (std::size_t k = 0; k < 8; ++k)
      x[k] = static_cast<std::int16_t>(std::int32_t{x[k]} * y[k] >> 16);
    return Words::load(x.data());
#endif
  }

  /// The sums of neighbouring products, which must fit.
  static Ints multiply_add(const Words& a, const Words& b) {
    const Ints low = as<std::uint32_t>(a * b);
    const Ints high = as<std::uint32_t>(multiply_high(a, b));
    return (low & Ints::all(0xFFFF)) + Ints{low.value >> 16} + (high + (high >> 16)) * 0x10000;
  }

  static Words add_saturated(const Words& a, const Words& b) {
    const Words zero{};
    return a + clamp(b, Words::all(0x8000) - clamp(a, Words::all(0x8000), zero),
                     Words::all(0x7FFF) - clamp(a, zero, Words::all(0x7FFF)));
  }

  static Words subtract_saturated(const Words& a, const Words& b) {
    const Words zero{};
    return clamp(a, Words::all(0x8000) + clamp(b, zero, Words::all(0x7FFF)),
                 Words::all(0x7FFF) + clamp(b, Words::all(0x8000), zero)) -
           b;
  }

  /// ⌊a·b / 2¹⁵ + ½⌋. `b` must not be −2¹⁵, on which processors disagree.
  static Words multiply_rounded(const Words& a, const Words& b) {
    const Words high = multiply_high(a, b);
    return high + high + Words{(Words{(a * b).value >> 14} + Words::all(1)).value >> 1};
  }

  /// ⌊(a + b + 1) / 2⌋ of unsigned lanes, without overflow.
  static Words average(const Words& a, const Words& b) {
    return Words{a.value >> 1} + Words{b.value >> 1} + ((a | b) & Words::all(1));
  }

  /// The magnitude. That of −2¹⁵ is itself.
  static Words absolute(const Words& a) {
    const Words sign = a >> 15;
    return a - ((a + a) & sign);
  }

  /// Whether any lane of `a` has one of the bits of `mask`.
  static bool any_bits(const Words& a, const Words& mask) {
    const auto halves = as<std::uint64_t>(a & mask);
    return (halves.value[0] | halves.value[1]) != 0;
  }

  /// Other instruction sets need it for `Words` and `Floats` only. NaN becomes `low`.
  template <class P>
  static P clamp(const P& a, const P& low, const P& high) {
    using Lane = std::conditional_t<
        std::is_same_v<P, Floats>, float,
        std::conditional_t<std::is_same_v<P, Words>, std::int16_t, std::int32_t>>;
    const auto x = as<Lane>(a).value;
    const auto from = as<Lane>(low).value;
    const auto to = as<Lane>(high).value;
#if RKLT_GNU
    const auto above = x > from ? x : from;
    return P::bits_of(Of<Lane>{above < to ? above : to});
#else
    return P::bits_of(Of<Lane>{x.from([&](std::size_t k) {
      const Lane above = x[k] > from[k] ? x[k] : from[k];
      return above < to[k] ? above : to[k];
    })});
#endif
  }

  /// How many lanes differ from zero.
  static int count_nonzero(const Words& a) {
    int count = 0;
    for (std::size_t k = 0; k < Words::lanes; ++k) count += a.value[k] != 0 ? 1 : 0;
    return count;
  }

  /// To nearest, halves to even. Beyond ±2²² only the sign is kept.
  static Ints to_whole(const Floats& a) {
    // From 2²³ to 2²⁴ the floats are the whole numbers, in order.
    const Floats middle = Floats::all(0x1.8p23F);
    return as<std::uint32_t>(clamp(a, Floats::all(-0x1p22F), Floats::all(0x1p22F)) + middle) -
           as<std::uint32_t>(middle);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
