// How wide the values of a block transform get, and so how deep its samples may be.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting.hpp"
#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Integer>
constexpr Interval integer_range(int bits = static_cast<int>(8 * sizeof(Integer))) {
  const auto count = static_cast<double>(1LL << bits);
  return std::is_signed_v<Integer> ? Interval{-count / 2, count / 2 - 1} : Interval{0, count - 1};
}

/// The range of every signal of both passes. A shift needs the true value of its source, so none
/// may wrap. `bounds` are those of `steps`.
template <class Steps>
constexpr Interval lifted_range(const Steps& steps, const SignalBound* bounds, Interval samples) {
  std::array<Interval, 8> rows{};
  for (Interval& row : rows) row = samples;
  Interval all = samples;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    Interval& row = rows[static_cast<std::size_t>(steps[k].target)];
    row = bounds[k].range(samples);
    all.include(row);
  }
  for (const Interval& row : rows) {
    for (std::size_t k = 0; k < steps.size(); ++k) all.include(bounds[k].range(row));
  }
  return all;
}

template <class Transform>
inline constexpr auto step_bounds = bounds_of<8>(Transform::steps);

/// What must fit the lanes. A butterfly's sums may wrap on the way, so there it is only T·A·Tᵀ.
template <class Transform>
constexpr Interval block_range(Interval samples) {
  if constexpr (is_lifting<Transform>) {
    return lifted_range(Transform::steps, step_bounds<Transform>.data(), samples);
  } else {
    std::array<Interval, 8> gains{};
    for (std::size_t k = 0; k < 8; ++k) gains[k] = gain_of(matrix_of<Transform>[k]);
    Interval all;
    for (const Interval& vertical : gains) {
      const Interval row = range_of(vertical, samples);
      for (const Interval& horizontal : gains) all.include(range_of(horizontal, row));
    }
    return all;
  }
}

/// The deepest samples that fit lanes of `Coefficient` after multiplying by `scale`; 0 if none do.
template <class Transform, class Sample, class Coefficient>
constexpr int find_deepest(int scale = 1) {
  constexpr Interval room = integer_range<Coefficient>();
  int bits = static_cast<int>(8 * sizeof(Sample));
  for (; bits > 0; --bits) {
    const Interval samples = integer_range<Sample>(bits);
    const Interval range = block_range<Transform>({samples.low * scale, samples.high * scale});
    if (range.low > room.low - 1 && range.high < room.high + 1) break;
  }
  return bits;
}

template <class Transform, class Sample, class Coefficient, int Scale = 1>
inline constexpr int deepest =
    find_deepest<Transform, std::remove_const_t<Sample>, Coefficient>(Scale);

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
