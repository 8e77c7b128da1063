// Where two rows of 16 words share a register, the first pass lays them out for the horizontal pass
// while it narrows them. If that pass is folded, this saves the words a trip through memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "product_layout.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The lanes of two narrowed rows that bring `column(x)` of either row to its place x.
template <class Column>
constexpr std::array<std::int16_t, 32> narrowed_lanes(const Column& column) {
  std::array<std::int16_t, 32> lanes{};
  for (int at = 0; at < 32; ++at) {
    const std::ptrdiff_t place = summed_place(column(at % 16), 16);
    lanes.data()[at] = static_cast<std::int16_t>(place / 4 * 8 + at / 16 * 4 + place % 4);
  }
  return lanes;
}

inline constexpr auto lanes_in_order = narrowed_lanes([](int x) { return x; });

/// The columns as they are, each two of the left half twice, and the mirror images of those.
alignas(64) inline constexpr std::array folded_lanes{
    lanes_in_order, narrowed_lanes([](int x) { return x / 4 * 2 + x % 2; }),
    narrowed_lanes([](int x) { return 15 - x / 4 * 2 - x % 2; })};

/// For each `Mirror`, the signs of the mirror images in four words.
inline constexpr std::array<std::array<std::int16_t, 4>, 3> folded_signs{
    {{0, 0, 0, 0}, {1, 1, -1, -1}, {-1, -1, 1, 1}}};

/// For each `Mirror`, the columns as an inverse takes them.
alignas(64) inline constexpr std::array parted_lanes{
    lanes_in_order, narrowed_lanes([](int x) { return x / 4 * 4 + x % 2 * 2 + x / 2 % 2; }),
    narrowed_lanes([](int x) { return x / 4 * 4 + x % 2 * 2 + 1 - x / 2 % 2; }), lanes_in_order};

/// A narrowing that gives the pairs of a horizontal pass with this `mirror`.
template <Direction Way, class Narrowing>
struct PairedRows {
  Narrowing narrowing;
  Mirror mirror;

  RKLT_KERNEL int start() const { return narrowing.start(); }

  template <class Isa>
  RKLT_KERNEL auto operator()(const WideSums<Isa>& sums) const {
    using Words = typename Isa::Words;
    const Words words = narrowing(sums);
    const auto kind = static_cast<std::size_t>(mirror);
    if constexpr (Way == Direction::forward) {
      return Isa::permuted(words, Words::load(folded_lanes[kind == 0 ? 0 : 1].data())) +
             Isa::permuted(words, Words::load(folded_lanes[2].data())) *
                 broadcast<Isa, std::uint64_t>(folded_signs[kind].data());
    } else {
      return Isa::permuted(words, Words::load(parted_lanes[kind].data()));
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
