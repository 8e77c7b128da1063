// The 32-bit sums of a product, and how they become words.
//
// A *narrowing* takes the sums of a pass to words. They begin at its `start()`, which saves the
// addition that rounds them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "../common/tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The sums for one register of words: for the first four and the last four lanes of each group.
template <class Isa>
struct WideSums {
  using Target = Isa;
  typename Isa::Ints first;
  typename Isa::Ints last;

  /// Saturates what has become of the first and the last sums to words, in their order.
  template <class Ints>
  static RKLT_KERNEL typename Isa::Words narrow(const Ints& a, const Ints& b) {
    return Isa::narrow(a, b);
  }

  RKLT_KERNEL WideSums in_order() const { return *this; }
};

/// Sums for two rows that share a register of words, of which the `first` are one row and the
/// `last` are the other. Putting them in order takes fewer shuffles once they are words.
template <class Isa>
struct RowSums : WideSums<Isa> {
  template <class Ints>
  static RKLT_KERNEL typename Isa::Words narrow(const Ints& a, const Ints& b) {
    const auto fours = as<std::uint64_t>(Isa::narrow(a, b));
    if constexpr (Isa::groups == 4) {
      return as<std::uint16_t>(pick<0, 4, 2, 6, 1, 5, 3, 7>(fours));
    } else {
      return as<std::uint16_t>(pick<0, 2, 1, 3>(fours));
    }
  }

  RKLT_KERNEL WideSums<Isa> in_order() const {
    WideSums<Isa> sums = *this;
    zip<Isa::Words::bytes / 2, Isa::Words::bytes>(sums.first, sums.last);
    return sums;
  }
};

/// Sums for `Piece` words at a time, of which the `first` are the left half, and the `last` are the
/// right half from its end. If two rows of 16 share a register, each group has two sums of either.
template <class Isa, std::ptrdiff_t Piece>
struct MirroredSums : WideSums<Isa> {
  template <class Ints>
  static RKLT_KERNEL typename Isa::Words narrow(const Ints& a, const Ints& b) {
    if constexpr (Piece == 16 && Isa::groups == 4) {
      return pick<0, 1, 16, 17, 8, 9, 24, 25, 29, 28, 13, 12, 21, 20, 5, 4,  //
                  2, 3, 18, 19, 10, 11, 26, 27, 31, 30, 15, 14, 23, 22, 7, 6>(Isa::narrow(a, b));
    } else {
      const auto fours = as<std::uint64_t>(pick<0, 1, 2, 3, 7, 6, 5, 4>(Isa::narrow(a, b)));
      if constexpr (Piece == 32) return as<std::uint16_t>(pick<0, 2, 4, 6, 7, 5, 3, 1>(fours));
      if constexpr (Piece == 16) return as<std::uint16_t>(pick<0, 2, 3, 1>(fours));
      return as<std::uint16_t>(fours);
    }
  }
};

template <class P>
RKLT_KERNEL void butterfly(P& a, P& b) {
  const P difference = a - b;
  a = a + b;
  b = difference;
}

/// Two neighbouring words, or four if `Unit` has 64 bits, again and again to fill a register.
template <class Isa, class Unit = std::uint32_t>
RKLT_KERNEL typename Isa::Words broadcast(const std::int16_t* words) {
  Unit unit = 0;
  std::memcpy(&unit, words, sizeof unit);
  return as<std::uint16_t>(Isa::template Of<Unit>::all(unit));
}

/// Divides by 2^`bits`, rounds, and saturates.
struct ByShift {
  int bits;
  int half = 1 << (bits - 1);  ///< A short call is quicker if it finds this in a table.

  RKLT_KERNEL int start() const { return half; }

  template <class Sums>
  RKLT_KERNEL auto operator()(const Sums& sums) const {
    using Isa = typename Sums::Target;
    return Sums::narrow(Isa::shift_right(sums.first, bits), Isa::shift_right(sums.last, bits));
  }
};

/// Multiplies in single precision, rounds halves to even, and saturates.
struct ByFactor {
  float factor;

  static constexpr int start() { return 0; }

  template <class Sums>
  RKLT_KERNEL auto operator()(const Sums& sums) const {
    using Isa = typename Sums::Target;
    using Floats = typename Isa::Floats;
    Floats first = to_floats(sums.first) * Floats::all(factor);
    Floats last = to_floats(sums.last) * Floats::all(factor);
    // Only a very coarse step can take a sum beyond 32 bits, where converting it would be invalid.
    if (RKLT_RARELY(factor > 1)) {
      first = Isa::clamp(first, Floats::all(-0x8000), Floats::all(0x7FFF));
      last = Isa::clamp(last, Floats::all(-0x8000), Floats::all(0x7FFF));
    }
    return Sums::narrow(Isa::to_whole(first), Isa::to_whole(last));
  }
};

/// Multiplies the first and the last sums by their own factors, rounds halves to even, and
/// saturates.
template <class Isa, class Floats>
RKLT_KERNEL typename Isa::Words quantized(const WideSums<Isa>& sums, const Floats& first,
                                          const Floats& last) {
  return Isa::narrow(Isa::to_whole(to_floats(sums.first) * first),
                     Isa::to_whole(to_floats(sums.last) * last));
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
