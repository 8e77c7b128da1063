// What the block functions ask of their template arguments, and how wide their results are.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include "../fast/analysis.hpp"
#include "../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Transform, class = void>
inline constexpr bool is_transform = false;
template <class Transform>
inline constexpr bool is_transform<
    Transform, std::void_t<std::integral_constant<int, Transform::forward(std::array<int, 8>{})[7]>,
                           decltype(Transform::forward(std::array<unsigned, 8>{}))>> = true;

template <class Type, class... Others>
inline constexpr bool is_one_of = (std::is_same_v<std::remove_const_t<Type>, Others> || ...);

/// Whether the types can be used together. If not, it fails with a single message.
template <class Transform, class Sample, class Coefficient, class Output>
constexpr bool accepts() {
  constexpr bool transform = std::is_void_v<Transform> || is_transform<Transform>;
  constexpr bool sample = is_one_of<Sample, std::uint8_t, std::int16_t, std::uint16_t, float>;
  constexpr bool coefficient = is_one_of<Coefficient, std::int16_t, std::int32_t, float>;
  constexpr bool types = transform && sample && coefficient;
  static_assert(transform,
                "rklt: the transform must be a type like rklt::T4, with a static constexpr "
                "function template forward(const std::array<V, 8>&)");
  static_assert(!transform || sample, "rklt: samples must be uint8_t, int16_t, uint16_t or float");
  static_assert(!transform || !sample || coefficient,
                "rklt: coefficients must be int16_t, int32_t or float");
  static_assert(!types || !std::is_const_v<Output>, "rklt: the output view must not be const");
  return types && !std::is_const_v<Output>;
}

template <class Sample, class Coefficient>
constexpr bool can_quantize() {
  constexpr bool whole = std::is_integral_v<Sample> && std::is_integral_v<Coefficient>;
  static_assert(whole, "rklt: a quantiser needs integer samples and coefficients");
  return whole;
}

/// The values that a sample can take, or a coefficient.
struct Range {
  long long low = 0;
  long long high = 0;
};

template <class Integer>
constexpr Range range_of(int bits = static_cast<int>(8 * sizeof(Integer))) {
  const long long count = 1LL << bits;
  return std::is_signed_v<Integer> ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
}

/// The gain of the basis image that rows `vertical` and `horizontal` span.
constexpr RowGain block_gain(RowGain vertical, RowGain horizontal) {
  return {vertical.positive * horizontal.positive + vertical.negative * horizontal.negative,
          vertical.positive * horizontal.negative + vertical.negative * horizontal.positive};
}

/// The deepest samples for which all of T·A·Tᵀ fits `Coefficient`; 0 if there are none.
template <class Transform, class Sample, class Coefficient>
constexpr int find_deepest() {
  constexpr Range room = range_of<Coefficient>();
  int bits = static_cast<int>(8 * sizeof(Sample));
  for (const auto& vertical : matrix_of<Transform>) {
    for (const auto& horizontal : matrix_of<Transform>) {
      const RowGain gain = block_gain(row_gain(vertical), row_gain(horizontal));
      if (gain.positive + gain.negative > (1LL << 32)) return 0;
      for (; bits > 0; --bits) {
        const Range in = range_of<Sample>(bits);
        if (gain.positive * in.high - gain.negative * in.low <= room.high &&
            gain.positive * in.low - gain.negative * in.high >= room.low) {
          break;
        }
      }
    }
  }
  return bits;
}

template <class Transform, class Sample, class Coefficient>
inline constexpr int deepest = find_deepest<Transform, Sample, Coefficient>();

/// Whether T·A·Tᵀ is sure to fit. Signed residuals are checked as they are read instead.
template <class Transform, class Sample, class Coefficient>
constexpr bool has_room() {
  if constexpr (std::is_same_v<Coefficient, float>) {
    return true;
  } else if constexpr (std::is_same_v<Sample, float>) {
    static_assert(std::is_same_v<Coefficient, float>,
                  "rklt: float samples need float coefficients");
    return false;
  } else {
    constexpr bool deep = std::is_same_v<Sample, std::uint16_t> && sizeof(Coefficient) == 2;
    constexpr bool fits =
        deepest<Transform, Sample, Coefficient> >= (deep ? 16 : (sizeof(Sample) == 1 ? 8 : 1));
    static_assert(fits, "rklt: these samples overflow this coefficient type; use int32_t or float");
    return fits;
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
