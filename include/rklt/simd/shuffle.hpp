// Moving data between the lanes of registers, for any register width. Unless a function says
// otherwise, it does the same within each group of 16 bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "../support/compiler.hpp"
#include "pack.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The unsigned integer of that many bytes, and at most 8.
template <std::size_t Bytes>
using UnsignedOfSize =
    std::conditional_t<(Bytes < 4), std::conditional_t<Bytes == 1, std::uint8_t, std::uint16_t>,
                       std::conditional_t<Bytes == 4, std::uint32_t, std::uint64_t>>;

enum class Weave { zip, unzip };

/// The lane of the concatenated sources that goes to `lane` of result `half`. Units of `unit` lanes
/// are interleaved or separated within each `span` lanes.
constexpr std::size_t source_lane(Weave weave, std::size_t lanes, std::size_t unit,
                                  std::size_t span, std::size_t half, std::size_t lane) {
  const std::size_t units = span / unit;
  const std::size_t position = lane % span / unit;
  const std::size_t from = weave == Weave::zip
                               ? position % 2 * units + (half * units + position) / 2
                               : 2 * position + half;
  return from / units * lanes + lane / span * span + from % units * unit + lane % unit;
}

#if RKLT_GNU
template <std::size_t... Source, class P>
RKLT_KERNEL P shuffle(const P& a, const P& b) {
  // nvcc loses the pack's dots in the first of these.
#if defined(__clang__) || (__GNUC__ >= 12 && !defined(__NVCC__))
  return {__builtin_shufflevector(a.value, b.value, Source...)};
#else
  using Places = typename Register<UnsignedOfSize<sizeof(typename P::Lane)>, P::bytes>::Type;
  return {__builtin_shuffle(a.value, b.value, Places{Source...})};
#endif
}

template <Weave Kind, std::size_t Unit, std::size_t Span, class Lane, class P, std::size_t... K>
RKLT_KERNEL void weave_lanes(P& a, P& b, std::index_sequence<K...> /*lanes*/) {
  constexpr std::size_t unit = Unit / sizeof(Lane);
  constexpr std::size_t span = Span / sizeof(Lane);
  const auto first = as<Lane>(a);
  const auto second = as<Lane>(b);
  a = as<typename P::Lane>(
      shuffle<source_lane(Kind, sizeof...(K), unit, span, 0, K)...>(first, second));
  b = as<typename P::Lane>(
      shuffle<source_lane(Kind, sizeof...(K), unit, span, 1, K)...>(first, second));
}
#else
/// Registers have one group here, and this is the loop that compilers know as interleaving.
template <Weave Kind, std::size_t Unit, std::size_t Span, class Lane, class P, std::size_t... K>
RKLT_KERNEL void weave_lanes(P& a, P& b, std::index_sequence<K...> /*lanes*/) {
  constexpr std::size_t count = sizeof...(K);
  std::array<Lane, 2 * count> from;
  std::array<Lane, 2 * count> to;
  a.store(&from[0]);
  b.store(&from[count]);
  for (std::size_t k = 0; k < count; ++k) {
    to[Kind == Weave::zip ? 2 * k : k] = from[Kind == Weave::zip ? k : 2 * k];
    to[Kind == Weave::zip ? 2 * k + 1 : count + k] =
        from[Kind == Weave::zip ? count + k : 2 * k + 1];
  }
  a = P::load(&to[0]);
  b = P::load(&to[count]);
}
#endif

/// Zips: `a` receives the interleaved first halves of every `Span` bytes, in units of `Unit` bytes,
/// and `b` the second halves. Unzipping undoes it.
template <Weave Kind, std::size_t Unit, std::size_t Span, class P>
RKLT_KERNEL void weave(P& a, P& b) {
  // For this one, GCC finds x86's single instruction only among floats.
  constexpr bool as_floats = RKLT_X86 && Kind == Weave::unzip && Unit == 4 && Span == 16;
  using Lane = std::conditional_t<as_floats, float, UnsignedOfSize<Unit>>;
  if constexpr (Unit < Span) {
    weave_lanes<Kind, Unit, Span, Lane>(a, b, std::make_index_sequence<P::bytes / sizeof(Lane)>{});
  }
}

template <std::size_t Unit, std::size_t Span = 16, class P>
RKLT_KERNEL void zip(P& a, P& b) {
  weave<Weave::zip, Unit, Span>(a, b);
}

template <std::size_t Unit, std::size_t Span = 16, class P>
RKLT_KERNEL void unzip(P& a, P& b) {
  weave<Weave::unzip, Unit, Span>(a, b);
}

template <std::size_t... Source>
constexpr std::size_t picked_lane(std::size_t lane) {
  constexpr std::size_t count = sizeof...(Source);
  return lane / count * count + std::array<std::size_t, count>{Source...}[lane % count];
}

template <std::size_t... Source, class P, std::size_t... K>
RKLT_KERNEL P pick_lanes(const P& a, std::index_sequence<K...> /*lanes*/) {
#if RKLT_GNU
  return shuffle<picked_lane<Source...>(K)...>(a, a);
#else
  constexpr std::array<std::size_t, sizeof...(Source)> sources{Source...};
  return {P::Vector::from([&](std::size_t k) { return a.value[sources[k]]; })};
#endif
}

/// Lane k of each group is lane `Source[k]` of the same group.
template <std::size_t... Source, class P>
RKLT_KERNEL P pick(const P& a) {
  return pick_lanes<Source...>(a, std::make_index_sequence<P::lanes>{});
}

/// `pick` for a pattern of words that takes a table lookup, which compilers do not always choose.
template <std::size_t... Source, class Words>
RKLT_KERNEL Words pick_words(const Words& a) {
  if constexpr (Words::Target::picks_lanes) {
    return Words::Target::template pick_words<Source...>(a);
  } else {
    return pick<Source...>(a);
  }
}

template <class P, std::size_t... K>
RKLT_KERNEL P reversed(const P& a, std::index_sequence<K...> /*lanes*/) {
  return pick<(sizeof...(K) - 1 - K)...>(a);
}

/// Each `Count` lanes from last to first. They may be more than a group.
template <std::size_t Count, class P>
RKLT_KERNEL P reversed(const P& a) {
  return reversed(a, std::make_index_sequence<Count>{});
}

template <class P>
RKLT_KERNEL void exchange(P& a, P& b) {
  const P first = a;
  a = b;
  b = first;
}

/// Transposes 4×4 units of 32 bits.
template <class P>
RKLT_KERNEL void transpose4(P& a, P& b, P& c, P& d) {
#if RKLT_GNU
  zip<4>(a, b);
  zip<4>(c, d);
  zip<8>(a, c);
  zip<8>(b, d);
  exchange(b, c);
#else
  std::array<std::array<std::uint32_t, 4>, 4> from;
  std::array<std::array<std::uint32_t, 4>, 4> to;
  a.store(&from[0]);
  b.store(&from[1]);
  c.store(&from[2]);
  d.store(&from[3]);
  for (std::size_t k = 0; k < 4; ++k) {
    to[k][0] = from[0][k];
    to[k][1] = from[1][k];
    to[k][2] = from[2][k];
    to[k][3] = from[3][k];
  }
  a = P::load(&to[0]);
  b = P::load(&to[1]);
  c = P::load(&to[2]);
  d = P::load(&to[3]);
#endif
}

/// Transposes 8×8 lanes of 16 bits.
template <class P>
RKLT_KERNEL std::array<P, 8> transposed(std::array<P, 8>& rows) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; k += 2) zip<2>(rows[k], rows[k + 1]);
  transpose4(rows[0], rows[2], rows[4], rows[6]);
  transpose4(rows[1], rows[3], rows[5], rows[7]);
  return {rows[0], rows[2], rows[4], rows[6], rows[1], rows[3], rows[5], rows[7]};
}

/// Transposes 8×8 lanes of 32 bits, held as the first and the last four of each row.
template <class P>
RKLT_KERNEL void transpose(std::array<P, 8>& first, std::array<P, 8>& last) {
  transpose4(first[0], first[1], first[2], first[3]);
  transpose4(first[4], first[5], first[6], first[7]);
  transpose4(last[0], last[1], last[2], last[3]);
  transpose4(last[4], last[5], last[6], last[7]);
  RKLT_UNROLL
  for (std::size_t k = 0; k < 4; ++k) exchange(first[k + 4], last[k]);
}

/// Deals K registers out in turn, in units of `Unit` bytes: unit n of the sequence goes to register
/// n mod K. With a `Span`, it does that within each part of so many bytes.
template <std::size_t Unit, std::size_t Span = 0, class P, std::size_t K>
RKLT_KERNEL void deal(std::array<P, K>& registers) {
  RKLT_UNROLL
  for (std::size_t round = 1; round < K; round *= 2) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; ++k) {
      if ((k & round) == 0)
        unzip<Unit, Span == 0 ? P::bytes : Span>(registers[k], registers[k + round]);
    }
  }
}

/// The reverse of `deal`.
template <std::size_t Unit, class P, std::size_t K>
RKLT_KERNEL void gather(std::array<P, K>& registers) {
  RKLT_UNROLL
  for (std::size_t round = K / 2; round > 0; round /= 2) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; ++k) {
      if ((k & round) == 0) zip<Unit, P::bytes>(registers[k], registers[k + round]);
    }
  }
}

/// Stores a matrix of four rows for each group, given as K columns of 32-bit units. The matrices
/// start 32·K bytes apart.
template <class P, std::size_t K>
RKLT_KERNEL void store_columns(std::array<P, K>& columns, void* target) {
  auto* const bytes = static_cast<unsigned char*>(target);
  if constexpr (P::bytes == 64) {
    // AVX-512 can take any 32-bit lanes from two registers, which transposes and gathers at once.
    gather<4>(columns);
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; ++k)
      columns[k].store(bytes + k / (K / 4) * 32 * K + k % (K / 4) * 64);
  } else {
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; k += 4)
      transpose4(columns[k], columns[k + 1], columns[k + 2], columns[k + 3]);
    RKLT_UNROLL
    for (std::size_t k = 0; k < K / 2; ++k) {
      P& first = columns[K == 4 ? 2 * k : k];
      P& second = columns[K == 4 ? 2 * k + 1 : k + 4];
      zip<16, P::bytes>(first, second);
      first.store(bytes + 32 * k);
      second.store(bytes + 32 * k + (P::bytes == 32 ? 32 * K : 16));
    }
  }
}

/// The reverse of `store_columns`.
template <class P, std::size_t K>
RKLT_KERNEL void load_columns(const void* source, std::array<P, K>& columns) {
  const auto* const bytes = static_cast<const unsigned char*>(source);
  if constexpr (P::bytes == 64) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; ++k)
      columns[k] = P::load(bytes + k / (K / 4) * 32 * K + k % (K / 4) * 64);
    deal<4>(columns);
  } else {
    RKLT_UNROLL
    for (std::size_t k = 0; k < K / 2; ++k) {
      P& first = columns[K == 4 ? 2 * k : k];
      P& second = columns[K == 4 ? 2 * k + 1 : k + 4];
      first = P::load(bytes + 32 * k);
      second = P::load(bytes + 32 * k + (P::bytes == 32 ? 32 * K : 16));
      unzip<16, P::bytes>(first, second);
    }
    RKLT_UNROLL
    for (std::size_t k = 0; k < K; k += 4)
      transpose4(columns[k], columns[k + 1], columns[k + 2], columns[k + 3]);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
