/// \file
/// The interface that every butterfly stage and fast transform shares.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "../support/compiler.hpp"
#include "analysis.hpp"
#include "values.hpp"

namespace rklt {

/// Gives a butterfly network its matrix, its bit growth, safe widths and its true inverse.
///
/// `Network` has a `static constexpr` function template `forward`, from `std::array<V, 8>` to the
/// same type, written with `+`, `-` and multiplication by `int` constants. It may also have
/// `transposed`, `unscaled_inverse`, and a `size` other than 8.
///
/// Integers of 8 and 16 bits are widened to `int`, and unsigned ones of 32 bits to `long long`;
/// so are Eigen arrays of them. Every other type is kept, and must have `bit_growth` bits to spare.
template <class Network>
struct FastTransform {
  /// The number of inputs and of outputs.
  static constexpr std::size_t size = detail::size_of<Network>;

  /// The matrix T, indexed as `matrix[row][column]`.
  static constexpr std::array<std::array<int, size>, size> matrix = detail::matrix_of<Network>;

  /// The bits that `forward` adds to a signed input. An unsigned input needs one more, for the
  /// sign.
  static constexpr int bit_growth = detail::bit_growth_of(matrix);

  /// Whether T·Tᵀ is diagonal, so that `transposed` inverts T up to a factor for each coefficient.
  static constexpr bool orthogonal = detail::has_orthogonal_rows(matrix);

  /// T·x.
  template <class Value>
  static RKLT_INLINE RKLT_FLATTEN constexpr std::array<detail::Wide<Value>, size> forward(
      const std::array<Value, size>& x) {
    return Network::forward(detail::widen(x));
  }

  /// Tᵀ·y.
  template <class Value, class Self = Network,
            class = std::enable_if_t<detail::has<detail::Transposed, Self>>>
  static RKLT_INLINE RKLT_FLATTEN constexpr std::array<detail::Wide<Value>, size> transposed(
      const std::array<Value, size>& y) {
    return Self::transposed(detail::widen(y));
  }

  /// T⁻¹·D·y for a positive diagonal D that keeps all factors whole: the part of the inverse that
  /// is left when a dequantiser absorbs the scaling. It is `transposed` for an orthogonal T.
  template <class Value, class Self = Network,
            class = std::enable_if_t<detail::inverse_scaling<Self>.denominator != 0>>
  static RKLT_INLINE constexpr std::array<detail::Wide<Value>, size> unscaled_inverse(
      const std::array<Value, size>& y) {
    return detail::Synthesis<Self>{}(detail::widen(y));
  }

  /// T⁻¹·y. It multiplies by small `int` constants, and divides once by one. Built-in integers are
  /// computed in 64 bits and rounded to nearest, halves away from zero, so `inverse(forward(x))`
  /// is `x`. Other types divide in their own way.
  template <class Value>
  static constexpr std::array<detail::Wide<Value>, size> inverse(const std::array<Value, size>& y) {
    static_assert(detail::inverse_scaling<Network>.denominator != 0,
                  "rklt: inverse needs orthogonal rows and `transposed`, or `unscaled_inverse`");
    return scale_and_synthesize(detail::widen(y), std::make_index_sequence<size>{});
  }

 private:
  template <class Value, std::size_t... K>
  static constexpr std::array<Value, size> scale_and_synthesize(
      const std::array<Value, size>& y, std::index_sequence<K...> /*indices*/) {
    constexpr auto scaling = detail::inverse_scaling<Network>;
    constexpr detail::Synthesis<Network> synthesis{};
    if constexpr (std::is_integral_v<Value>) {
      const auto x = synthesis(std::array<long long, size>{y[K] * scaling.weights[K]...});
      constexpr long long half = scaling.denominator / 2;
      return {static_cast<Value>((x[K] < 0 ? x[K] - half : x[K] + half) / scaling.denominator)...};
    } else if constexpr (std::is_floating_point_v<Value>) {
      const auto x =
          synthesis(std::array<Value, size>{y[K] * static_cast<Value>(scaling.weights[K])...});
      return {x[K] / static_cast<Value>(scaling.denominator)...};
    } else {
      const auto x =
          synthesis(std::array<Value, size>{y[K] * static_cast<int>(scaling.weights[K])...});
      return {x[K] / static_cast<int>(scaling.denominator)...};
    }
  }
};

}  // namespace rklt
