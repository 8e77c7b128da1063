// What the block functions ask of their template arguments.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include "../../support/compiler.hpp"
#include "../common/given_matrix.hpp"
#include "../network/methods.hpp"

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

/// Whether T·A·Tᵀ is sure to fit. Signed residuals are checked as they are read instead.
template <class Method, class Sample, class Coefficient>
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
        Method::template depth<Sample, Coefficient> >= (deep ? 16 : (sizeof(Sample) == 1 ? 8 : 1));
    static_assert(fits, "rklt: these samples overflow this coefficient type; use int32_t or float");
    return fits;
  }
}

template <class Transform, class Sample, class Coefficient>
constexpr bool can_transform() {
  if constexpr (accepts<Transform, Sample, Coefficient, Coefficient>())
    return has_room<Unscaled<Transform>, std::remove_const_t<Sample>, Coefficient>();
  return false;
}

template <class Transform, class Sample, class Coefficient, class Output>
constexpr bool can_dequantize() {
  constexpr bool accepted = accepts<Transform, Sample, Coefficient, Output>();
  constexpr bool whole = std::is_integral_v<Sample> && std::is_integral_v<Coefficient>;
  static_assert(!accepted || whole, "rklt: a quantiser needs integer samples and coefficients");
  return accepted && whole;
}

template <class Transform, class Sample, class Coefficient>
constexpr bool can_quantize() {
  if constexpr (can_dequantize<Transform, Sample, Coefficient, Coefficient>())
    return has_room<Quantized<Unscaled<Transform>>, std::remove_const_t<Sample>, std::int32_t>();
  return false;
}

template <class Sample, class Coefficient, class Output>
constexpr bool suits_fixed_point() {
  constexpr bool types =
      is_one_of<Sample, std::uint8_t, std::int16_t> && is_one_of<Coefficient, std::int16_t>;
  static_assert(
      types,
      "rklt: a FixedPointTransform needs uint8_t or int16_t samples, and int16_t coefficients");
  if constexpr (types) return accepts<void, Sample, Coefficient, Output>();
  return false;
}

/// A single block has no view to give its depth, so its samples are bytes or their residuals.
template <class Sample>
constexpr bool suits_one_block() {
  constexpr bool sample = is_one_of<Sample, std::uint8_t, std::int16_t>;
  static_assert(sample, "rklt: the samples of a single block must be uint8_t or int16_t");
  return sample;
}

template <bool Suitable>
constexpr bool suits_integers() {
  static_assert(Suitable,
                "rklt: an IntegerTransform or a NonseparableTransform takes int16_t both ways, and "
                "the first adds to uint8_t or uint16_t pixels");
  return Suitable;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
