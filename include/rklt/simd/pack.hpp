// One register's worth of lanes, as a value type that a fast transform can run on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

#if RKLT_GNU
template <class Lane, std::size_t Bytes>
struct Register {
  using Type [[gnu::vector_size(Bytes)]] = Lane;
};
#else
template <class Lane, std::size_t Bytes>
struct Register;
#endif

/// The portable path has registers of one lane.
template <class Lane>
struct Register<Lane, 0> {
  using Type = Lane;
};

/// Integer lanes are unsigned, so that sums wrap by definition and only results need to fit.
///
/// Every floating-point result passes through `Isa::pin`, which the optimiser cannot see through.
/// That rules out fused multiply-adds and reassociation, even under -ffast-math, and so makes all
/// instruction sets round alike.
template <class Isa, class LaneType, std::size_t Bytes>
struct alignas(Bytes == 0 ? sizeof(LaneType) : Bytes) Pack {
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
    std::memcpy(&vector, source, bytes);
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

 private:
  static RKLT_INLINE Pack pinned(const Vector& vector) {
    Pack result{vector};
    if constexpr (std::is_floating_point_v<Lane>) Isa::pin(result.value);
    return result;
  }
};

/// The pack types of the instruction set `Isa`, whose registers have `Bytes` bytes.
template <class Isa, std::size_t Bytes>
struct Registers {
  template <class Lane>
  using Of = Pack<Isa, Lane, Bytes>;
  using Words = Of<std::uint16_t>;
  using Ints = Of<std::uint32_t>;
  using Floats = Of<float>;

  /// The blocks that a kernel transforms at once: one in each 16 bytes of a register.
  static constexpr std::ptrdiff_t blocks = Bytes == 0 ? 1 : Bytes / 16;
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
