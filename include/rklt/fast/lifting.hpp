/// \file
/// Transforms made of lifting steps, which integers pass through and come back from exactly.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "../support/compiler.hpp"
#include "lifting_bounds.hpp"
#include "lifting_step.hpp"
#include "values.hpp"

namespace rklt {

/// Runs a list of lifting steps forwards and backwards, with one addition for each.
///
/// `Network` has two `static constexpr` arrays: `steps`, of `LiftingStep`, and `outputs`, which
/// lists the signals in order of frequency.
///
/// On integers a factor below 1 is a shift that rounds down, and they are widened as by
/// `FastTransform`. On floating point nothing is rounded, so `forward` is the product with
/// `matrix`. Any other type needs `+`, `-`, `* int` and `>> int`.
template <class Network>
struct LiftingTransform {
  static_assert(detail::is_lifting_network(Network::steps, Network::outputs),
                "rklt: each lifting step needs two different signals and a factor of plus or minus "
                "2^k, and the outputs must list each signal once");

  /// The number of inputs and of outputs.
  static constexpr std::size_t size = Network::outputs.size();

  /// The steps, in the order in which `forward` takes them.
  static constexpr auto steps = Network::steps;

  /// For each frequency, the signal that holds it after the last step.
  static constexpr auto outputs = Network::outputs;

  /// The matrix of the steps without their rounding, indexed as `matrix[row][column]`.
  static constexpr std::array<std::array<double, size>, size> matrix =
      detail::lifting_matrix<size>(steps, outputs);

  /// The bits that any signal may have beyond a signed input of 8 bits or more. An unsigned input
  /// needs one more, for the sign.
  static constexpr int bit_growth = detail::lifting_growth(detail::bounds_of<size>(steps));

  /// The coefficients of `x`, in order of frequency.
  template <class Value>
  static RKLT_INLINE constexpr std::array<detail::Wide<Value>, size> forward(
      const std::array<Value, size>& x) {
    return lift(detail::widen(x), std::make_index_sequence<steps.size()>{},
                std::make_index_sequence<size>{});
  }

  /// The `x` that `forward` was given, bit for bit if it is an integer.
  template <class Value>
  static RKLT_INLINE constexpr std::array<detail::Wide<Value>, size> inverse(
      const std::array<Value, size>& y) {
    return unlift(detail::widen(y), std::make_index_sequence<steps.size()>{},
                  std::make_index_sequence<size>{});
  }

 private:
  template <int Exponent, class Value>
  static RKLT_INLINE constexpr Value shifted(const Value& value) {
    constexpr int power = 1 << (Exponent < 0 ? -Exponent : Exponent);
    if constexpr (Exponent == 0) {
      return value;
    } else if constexpr (std::is_floating_point_v<Value>) {
      return Exponent < 0 ? value / power : value * power;
    } else if constexpr (Exponent < 0) {
      return value >> -Exponent;
    } else {
      return value * power;
    }
  }

  template <std::size_t K, bool Undo, class Value>
  static RKLT_INLINE constexpr void take(std::array<Value, size>& x) {
    constexpr auto target = static_cast<std::size_t>(steps[K].target);
    constexpr auto source = static_cast<std::size_t>(steps[K].source);
    constexpr int exponent = detail::exponent_of(steps[K].factor);
    if constexpr ((steps[K].factor < 0) == Undo) {
      x[target] = x[target] + shifted<exponent>(x[source]);
    } else {
      x[target] = x[target] - shifted<exponent>(x[source]);
    }
  }

  template <std::size_t Frequency>
  static constexpr auto signal = static_cast<std::size_t>(outputs[Frequency]);
  template <std::size_t Signal>
  static constexpr std::size_t frequency = detail::place_of(outputs, Signal);

  template <class Value, std::size_t... K, std::size_t... S>
  static RKLT_INLINE constexpr std::array<Value, size> lift(const std::array<Value, size>& input,
                                                            std::index_sequence<K...> /*steps*/,
                                                            std::index_sequence<S...> /*signals*/) {
    std::array<Value, size> x{input[S]...};
    [[maybe_unused]] const std::array<bool, sizeof...(K)> in_order{(take<K, false>(x), true)...};
    return {x[signal<S>]...};
  }

  template <class Value, std::size_t... K, std::size_t... S>
  static RKLT_INLINE constexpr std::array<Value, size> unlift(
      const std::array<Value, size>& y, std::index_sequence<K...> /*steps*/,
      std::index_sequence<S...> /*signals*/) {
    std::array<Value, size> x{y[frequency<S>]...};
    [[maybe_unused]] const std::array<bool, sizeof...(K)> in_order{
        (take<sizeof...(K) - 1 - K, true>(x), true)...};
    return {x[S]...};
  }
};

namespace detail {

template <class Transform>
using StepsAndOutputs =
    std::void_t<decltype(Transform::steps[0].factor), decltype(Transform::outputs[0])>;

template <class Transform, class = void>
inline constexpr bool is_lifting = false;
template <class Transform>
inline constexpr bool is_lifting<Transform, StepsAndOutputs<Transform>> = true;

}  // namespace detail
}  // namespace rklt
