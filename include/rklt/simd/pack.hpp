// One register's worth of lanes, as a value type that a fast transform can run on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../support/compiler.hpp"
#include "lane_array.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Lane, std::size_t Bytes>
struct Register {
#if RKLT_GNU
  using Type [[gnu::vector_size(Bytes)]] = Lane;
#else
  using Type = LaneArray<Lane, Bytes / sizeof(Lane)>;
#endif
};

/// Integer lanes are unsigned, so that sums wrap by definition and only results need to fit.
///
/// Every floating-point result passes through `Isa::pin`, which the optimiser cannot see through.
/// That rules out fused multiply-adds and reassociation, even under -ffast-math, and so makes all
/// instruction sets round alike.
template <class Isa, class LaneType, std::size_t Bytes>
struct alignas(Bytes) Pack {
  using Target = Isa;
  using Lane = LaneType;
  using Vector = typename Register<Lane, Bytes>::Type;
  static constexpr std::size_t bytes = sizeof(Vector);
  static constexpr std::size_t lanes = bytes / sizeof(Lane);

  Vector value;

  Pack() = default;
  RKLT_INLINE Pack(const Vector& vector) : value(vector) {}
  Pack(const Pack&) = default;
  Pack& operator=(const Pack&) = default;
  // Never called. A copy constructor that is not trivial makes a call that is not inlined pass a
  // Pack in memory; in registers, code compiled with and without AVX would disagree on its place.
  // It also stops GCC from copying arrays of packs in pieces of 16 bytes, which costs a factor
  // of 4.
  Pack(const volatile Pack& other) : value(other.value) {}

  static RKLT_INLINE Pack load(const void* source) {
    Vector vector;
    std::memcpy(static_cast<void*>(&vector), source, bytes);
    return {vector};
  }

  RKLT_INLINE void store(void* target) const {
    const Vector vector = value;
    std::memcpy(target, &vector, bytes);
  }

  static RKLT_INLINE Pack all(Lane lane) { return Isa::template all<Pack>(lane); }

  friend RKLT_INLINE Pack operator+(const Pack& a, const Pack& b) {
    return pinned(a.value + b.value);
  }
  friend RKLT_INLINE Pack operator-(const Pack& a, const Pack& b) {
    return pinned(a.value - b.value);
  }
  friend RKLT_INLINE Pack operator*(const Pack& a, const Pack& b) {
    return pinned(a.value * b.value);
  }
  friend RKLT_INLINE Pack operator/(const Pack& a, const Pack& b) {
    return pinned(a.value / b.value);
  }
  friend RKLT_INLINE Pack operator-(const Pack& a) { return pinned(Vector{} - a.value); }
  friend RKLT_INLINE Pack operator*(const Pack& a, int factor) {
    return pinned(a.value * static_cast<Lane>(factor));
  }
  friend RKLT_INLINE Pack operator*(int factor, const Pack& a) { return a * factor; }
  friend RKLT_INLINE Pack operator|(const Pack& a, const Pack& b) { return {a.value | b.value}; }
  friend RKLT_INLINE Pack operator&(const Pack& a, const Pack& b) { return {a.value & b.value}; }

  /// Integer lanes count as signed and round down. Floating-point lanes are divided.
  friend RKLT_INLINE Pack operator>>(const Pack& a, int bits) {
    if constexpr (std::is_floating_point_v<Lane>) {
      return pinned(a.value * (1 / static_cast<Lane>(1 << bits)));
    } else {
      using Signed = Pack<Isa, std::make_signed_t<Lane>, Bytes>;
      return bits_of(Signed{Signed::bits_of(a).value >> bits});
    }
  }

  /// The same bytes as `other`, which has lanes of another type.
  template <class Other>
  static RKLT_INLINE Pack bits_of(const Other& other) {
#if RKLT_GNU
    return {RKLT_BIT_CAST(Vector, other.value)};
#else
    return load(&other.value);
#endif
  }

 private:
  static RKLT_INLINE Pack pinned(const Vector& vector) {
    Pack result{vector};
    if constexpr (std::is_floating_point_v<Lane>) Isa::pin(result.value);
    return result;
  }
};

template <class Lane, class P>
RKLT_INLINE Pack<typename P::Target, Lane, P::bytes> as(const P& pack) {
  return Pack<typename P::Target, Lane, P::bytes>::bits_of(pack);
}

/// As many lanes, each converted as by `static_cast`.
template <class Lane, class P>
RKLT_INLINE Pack<typename P::Target, Lane, P::lanes * sizeof(Lane)> converted(const P& pack) {
  using Vector = typename Register<Lane, P::lanes * sizeof(Lane)>::Type;
#if RKLT_GNU
  return {__builtin_convertvector(pack.value, Vector)};
#else
  return {Vector::from([&pack](std::size_t k) { return pack.value[k]; })};
#endif
}

/// Converts signed 32-bit lanes.
template <class P>
RKLT_INLINE Pack<typename P::Target, float, P::bytes> to_floats(const P& ints) {
  return converted<float>(as<std::int32_t>(ints));
}

/// The pack types of the instruction set `Isa`, whose registers have `Bytes` bytes.
template <class Isa, std::size_t Bytes>
struct Registers {
  template <class Lane>
  using Of = Pack<Isa, Lane, Bytes>;
  using Words = Of<std::uint16_t>;
  using Ints = Of<std::uint32_t>;
  using Floats = Of<float>;

  /// The groups of 16 bytes in a register. Most shuffles stay within one.
  static constexpr std::ptrdiff_t groups = Bytes / 16;

  // An instruction set that can do better hides the members from here on.

  /// Whether any `pick` is one instruction.
  static constexpr bool picks_lanes = false;

  /// Whether there is a variant `Isa::Vnni`, whose `add_products` is one instruction.
  static constexpr bool has_vnni_variant = false;

  static RKLT_KERNEL Ints add_products(const Ints& sums, const Words& a, const Words& b) {
    return sums + Isa::multiply_add(a, b);
  }

  /// With the register at `line` for `b`.
  static RKLT_KERNEL Ints add_line(const Ints& sums, const Words& a, const std::int16_t* line) {
    return Isa::add_products(sums, a, Words::load(line));
  }

  /// `a >> bits`, for a number of bits that the compiler does not know.
  static RKLT_KERNEL Ints shift_right(const Ints& a, int bits) { return a >> bits; }

  /// How many fours of words there are up to the last that is not zero, in any `Piece` words.
  template <std::size_t Piece>
  static RKLT_KERNEL int used_fours(const Words& a) {
    static_assert(Piece == Words::lanes);
    const auto fours = as<std::uint64_t>(a);
    int used = 0;
    RKLT_UNROLL
    for (std::size_t k = 0; k < Piece / 4; ++k)
      used = fours.value[k] != 0 ? static_cast<int>(k) + 1 : used;
    return used;
  }

  /// Lane k is `row[places[k]]`, of a row of 16 or 32 words.
  template <std::size_t Count>
  static RKLT_KERNEL Words look_up(const std::int16_t* row, const Words& places) {
    const auto word = [&](std::size_t k) {
      return static_cast<std::uint16_t>(row[places.value[k]]);
    };
#if RKLT_GNU
    return {typename Words::Vector{word(0), word(1), word(2), word(3), word(4), word(5), word(6),
                                   word(7)}};
#else
    return {Words::Vector::from(word)};
#endif
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
