// How wide the values of a block transform get, and so how deep its samples may be.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting.hpp"
#include "../../support/compiler.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

struct Span {
  double low = 0;
  double high = 0;

  constexpr void include(Span other) { *this = {least(low, other.low), most(high, other.high)}; }
  constexpr Span through(const Reach& reach) const {
    return {reach.lowest(low, high), reach.highest(low, high)};
  }
};

template <class Integer>
constexpr Span span_of(int bits = static_cast<int>(8 * sizeof(Integer))) {
  const auto count = static_cast<double>(1LL << bits);
  return std::is_signed_v<Integer> ? Span{-count / 2, count / 2 - 1} : Span{0, count - 1};
}

/// Every signal of both passes: a shift needs the true value of its source, so none may wrap.
template <class Steps>
constexpr Span lifted_span(const Steps& steps, const Reach* reaches, Span samples) {
  std::array<Span, 8> rows{};
  for (Span& row : rows) row = samples;
  Span all = samples;
  for (std::size_t k = 0; k < steps.size(); ++k)
    all.include(rows[static_cast<std::size_t>(steps[k].target)] = samples.through(reaches[k]));
  for (const Span& row : rows) {
    for (std::size_t k = 0; k < steps.size(); ++k) all.include(row.through(reaches[k]));
  }
  return all;
}

template <class Transform>
inline constexpr auto reaches_of = [] {
  std::array<Reach, Transform::steps.size()> reaches{};
  find_reaches<8>(Transform::steps, reaches.data());
  return reaches;
}();

/// What must fit the lanes. A butterfly's sums may wrap on the way, so there it is only T·A·Tᵀ.
template <class Transform>
constexpr Span block_span(Span samples) {
  if constexpr (is_lifting<Transform>) {
    return lifted_span(Transform::steps, reaches_of<Transform>.data(), samples);
  } else {
    std::array<Reach, 8> rows{};
    for (std::size_t k = 0; k < 8; ++k) {
      const RowGain gain = row_gain(matrix_of<Transform>[k]);
      rows[k] = {static_cast<double>(gain.positive), static_cast<double>(gain.negative)};
    }
    Span all;
    for (std::size_t k = 0; k < 64; ++k)
      all.include(samples.through(rows[k / 8]).through(rows[k % 8]));
    return all;
  }
}

/// The deepest samples that fit lanes of `Coefficient` after multiplying by `scale`; 0 if none do.
template <class Transform, class Sample, class Coefficient>
constexpr int find_deepest(int scale = 1) {
  constexpr Span room = span_of<Coefficient>();
  int bits = static_cast<int>(8 * sizeof(Sample));
  for (; bits > 0; --bits) {
    const Span samples = span_of<Sample>(bits);
    const Span span = block_span<Transform>({samples.low * scale, samples.high * scale});
    if (span.low > room.low - 1 && span.high < room.high + 1) break;
  }
  return bits;
}

template <class Transform, class Sample, class Coefficient, int Scale = 1>
inline constexpr int deepest =
    find_deepest<Transform, std::remove_const_t<Sample>, Coefficient>(Scale);

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
