/// \file
/// Three orthogonal transforms that `search_front` finds for weakly correlated data.
///
/// Each is named for its additions. Its two halves follow A₁, so the odd half takes the differences
/// from the centre outwards. Multiplications by 2, 4 and 8 are the shifts.
#pragma once

#include <array>
#include <cstddef>

#include "../support/compiler.hpp"
#include "fast_transform.hpp"
#include "stages.hpp"
#include "transforms.hpp"

namespace rklt {
namespace detail {

/// The even half of W24 and W27: 8 additions and 2 shifts.
struct FlatEvenNetwork {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V outer = x[0] + x[3];
    const V inner = x[1] + x[2];
    const V outer_slope = x[0] - x[3];
    const V inner_slope = x[1] - x[2];
    return {outer + inner, outer_slope * 2 + inner_slope, outer - inner,
            outer_slope - inner_slope * 2};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer = y[0] + y[2];
    const V inner = y[0] - y[2];
    const V outer_slope = y[1] * 2 + y[3];
    const V inner_slope = y[1] - y[3] * 2;
    return {outer + outer_slope, inner + inner_slope, inner - inner_slope, outer - outer_slope};
  }
};

/// 8 additions and 5 shifts.
struct W24OddNetwork {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V central = x[0] + x[1] * 2;
    const V edge = x[3] * 2;
    const V ramp = edge + central;
    const V triple = x[2] * 4 - x[2];
    return {ramp + triple, x[3] + (edge - central) * 2, ramp - triple, x[1] - x[0] * 2};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V sum = y[0] + y[2];
    const V difference = y[0] - y[2];
    const V twice = y[1] * 2;
    const V central = sum - twice;
    return {central - y[3] * 2, y[3] + central * 2, difference * 4 - difference,
            y[1] + (sum + twice) * 2};
  }
};

/// 11 additions and 6 shifts.
struct W27OddNetwork {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V middle = x[1] + x[2];
    const V outer = x[3] + middle;
    const V central = x[0] * 2 - x[1] + x[2];
    return {central + outer * 8, (x[3] - x[1]) * 2 - x[0], middle + (x[0] + x[3] - x[2] * 2) * 2,
            outer - central * 4};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer = y[0] * 8 + y[3];
    const V central = y[0] - y[3] * 4;
    const V middle = y[2] + outer;
    return {(y[2] + central) * 2 - y[1], middle - central - y[1] * 2, middle + central - y[2] * 4,
            outer + (y[1] + y[2]) * 2};
  }
};

/// 16 additions and 8 shifts.
struct W36EvenNetwork {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V sum = x[2] + x[3];
    const V difference = x[2] - x[3];
    const V outer_slope = x[0] - x[3];
    const V inner_slope = x[1] - x[2];
    const V total = x[0] + x[1] + sum;
    const V ripple = x[1] - x[0] + difference;
    return {x[1] + (sum + total * 4) * 2, sum + (outer_slope * 2 + inner_slope) * 4,
            x[0] - (difference + ripple * 4) * 2, (outer_slope - inner_slope * 2) * 4 - difference};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer_slope = y[1] * 2 + y[3];
    const V inner_slope = y[1] - y[3] * 2;
    const V sum = y[1] + (y[0] + y[0] * 4) * 2;
    const V difference = y[3] + (y[2] + y[2] * 4) * 2;
    return {y[2] + (outer_slope + (y[0] + y[2]) * 2) * 4,
            y[0] + (inner_slope + (y[0] - y[2]) * 2) * 4, sum - difference - inner_slope * 4,
            sum + difference - outer_slope * 4};
  }
};

/// 12 additions and 10 shifts.
struct W36OddNetwork {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V outer_rise = x[3] * 2 - x[0];
    const V outer_level = x[0] * 2 + x[3];
    const V inner_level = x[1] * 4 + x[2];
    const V inner_fall = x[1] - x[2] * 4;
    return {outer_level - (inner_fall - (x[1] + x[3]) * 4) * 2, outer_rise * 2 - inner_level,
            outer_level * 2 + inner_fall, outer_rise + (inner_level - (x[0] + x[2]) * 4) * 2};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer_rise = y[1] * 2 + y[3];
    const V outer_level = y[0] + y[2] * 2;
    const V inner_level = y[3] * 2 - y[1];
    const V inner_rise = y[0] * 2 - y[2];
    return {(outer_level - y[3] * 4) * 2 - outer_rise, (y[0] * 2 + inner_level) * 4 - inner_rise,
            inner_level - (y[3] * 2 - inner_rise) * 4, outer_level + (y[0] * 4 + outer_rise) * 2};
  }
};

template <class Even, class Odd>
using Interleaved = EvenOddNetwork<Even, Odd, Permutation<0, 4, 1, 5, 2, 6, 3, 7>>;

}  // namespace detail

/// The best for ρ = 0.7 at the paper's cost, with entries up to 8: 24 additions and 7 shifts.
/// It has a constant row. Gain 22, so 5 bits of growth.
struct W24 : FastTransform<detail::Interleaved<detail::FlatEvenNetwork, detail::W24OddNetwork>> {};

/// More coding gain than the exact DCT for 0 < ρ ≤ 0.68, in 27 additions and 8 shifts.
/// It has a constant row. Gain 52, so 6 bits of growth.
struct W27 : FastTransform<detail::Interleaved<detail::FlatEvenNetwork, detail::W27OddNetwork>> {};

/// More coding gain than the exact DCT for 0 < ρ ≤ 0.90, in 36 additions and 18 shifts.
/// It has no constant row: subtract the mean first. Gain 74, so 7 bits of growth.
struct W36 : FastTransform<detail::Interleaved<detail::W36EvenNetwork, detail::W36OddNetwork>> {};

}  // namespace rklt
