/// \file
/// One lifting step, and what a list of them does to the range of its signals.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../support/compiler.hpp"

namespace rklt {

/// x[target] += factor · x[source]. On integers, a factor of ±2⁻ᵏ adds or subtracts x[source] >> k.
struct LiftingStep {
  int target = 0;     ///< The signal that changes, counted from 0.
  int source = 0;     ///< Another signal.
  double factor = 1;  ///< ±2ᵏ, for k from −14 to 14.
};

namespace detail {

inline constexpr int max_lifting_exponent = 14;

/// The k of a `factor` ±2ᵏ. Any other factor gives more than `max_lifting_exponent`.
constexpr int exponent_of(double factor) {
  int exponent = -max_lifting_exponent;
  double power = 1.0 / (1 << max_lifting_exponent);
  for (; exponent <= max_lifting_exponent && factor != power && factor != -power; ++exponent)
    power *= 2;
  return exponent;
}

template <int Exponent, class Value>
RKLT_INLINE constexpr Value shifted(const Value& value) {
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

/// Where `outputs` lists `signal`, or its size if it does not.
template <class Outputs>
constexpr std::size_t place_of(const Outputs& outputs, std::size_t signal) {
  std::size_t place = 0;
  while (place < outputs.size() && static_cast<std::size_t>(outputs[place]) != signal) ++place;
  return place;
}

constexpr bool is_lifting_step(const LiftingStep& step, std::size_t size) {
  return static_cast<std::size_t>(step.target) < size &&
         static_cast<std::size_t>(step.source) < size && step.target != step.source &&
         exponent_of(step.factor) <= max_lifting_exponent;
}

template <class Steps, class Outputs>
constexpr bool is_lifting_network(const Steps& steps, const Outputs& outputs) {
  bool valid = !outputs.empty();
  for (const LiftingStep& step : steps) valid = valid && is_lifting_step(step, outputs.size());
  for (std::size_t k = 0; k < outputs.size(); ++k)
    valid = valid && place_of(outputs, k) < outputs.size();
  return valid;
}

/// Takes `step` on an array of doubles, without rounding, and returns the target's new value.
constexpr double take_exactly(const LiftingStep& step, double* x) {
  return x[step.target] += step.factor * x[step.source];
}

/// `Size` may exceed the number of outputs; the rest is zero.
template <std::size_t Size, class Steps, class Outputs>
constexpr std::array<std::array<double, Size>, Size> lifting_matrix(const Steps& steps,
                                                                    const Outputs& outputs) {
  std::array<std::array<double, Size>, Size> matrix{};
  for (std::size_t column = 0; column < outputs.size(); ++column) {
    std::array<double, Size> x{};
    x[column] = 1;
    for (const LiftingStep& step : steps) take_exactly(step, x.data());
    for (std::size_t row = 0; row < outputs.size(); ++row)
      matrix[row][column] = x[static_cast<std::size_t>(outputs[row])];
  }
  return matrix;
}

/// How far a signal can go: a linear function of the inputs, plus the errors of the shifts so far.
struct Reach {
  double positive = 0;  ///< The sum of the function's positive weights.
  double negative = 0;  ///< The sum of the magnitudes of its negative ones.
  double above = 0;     ///< The most that rounding can add.
  double below = 0;     ///< The most that it can take away.

  /// For inputs from `low` to `high`.
  constexpr double highest(double low, double high) const {
    return positive * high - negative * low + above;
  }
  constexpr double lowest(double low, double high) const {
    return positive * low - negative * high - below;
  }
};

/// Fills `reaches`, which starts as zeros, with the reach of each step's target after that step.
/// There are at most `Size` signals.
template <std::size_t Size, class Steps>
constexpr void find_reaches(const Steps& steps, Reach* reaches) {
  const LiftingStep* const list = steps.data();
  const std::size_t count = steps.size();
  for (std::size_t input = 0; input < Size; ++input) {
    std::array<double, Size> signals{};
    double* const x = signals.data();
    x[input] = 1;
    for (std::size_t k = 0; k < count; ++k) {
      const double weight = take_exactly(list[k], x);
      weight > 0 ? reaches[k].positive += weight : reaches[k].negative -= weight;
    }
  }
  for (std::size_t first = 0; first < count; ++first) {
    const double factor = list[first].factor;
    if (factor * factor >= 1) continue;
    std::array<double, Size> signals{};
    double* const x = signals.data();
    x[list[first].target] = factor > 0 ? factor - 1 : factor + 1;  // The most that a shift drops.
    for (std::size_t k = first; k < count; ++k) {
      const double error = k == first ? x[list[k].target] : take_exactly(list[k], x);
      error > 0 ? reaches[k].above += error : reaches[k].below -= error;
    }
  }
}

/// The bits that the widest signal adds to a signed input of 8 bits or more, and at most 1000.
template <class Reaches>
constexpr int growth_of_reaches(const Reaches& reaches) {
  int bits = 0;
  double room = 1;
  for (const Reach& reach : reaches) {
    // Rounding weighs most on the narrowest inputs, and the gain on the widest.
    const auto fits = [&] {
      return reach.positive + reach.negative <= room && reach.highest(-128, 127) < 128 * room &&
             reach.lowest(-128, 127) > -128 * room - 1;
    };
    for (; bits < 1000 && !fits(); ++bits) room *= 2;
  }
  return bits;
}

template <std::size_t Size, std::size_t Count>
constexpr int lifting_growth(const std::array<LiftingStep, Count>& steps) {
  std::array<Reach, Count> reaches{};
  find_reaches<Size>(steps, reaches.data());
  return growth_of_reaches(reaches);
}

}  // namespace detail
}  // namespace rklt
