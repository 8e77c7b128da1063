/// \file
/// One lifting step, and how a list of them is run.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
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

/// Takes `step` on the `values`, which may be numbers or SIMD registers. Floating-point numbers
/// are not rounded.
template <class Value>
RKLT_INLINE constexpr void take_step(const LiftingStep& step, Value* values) {
  Value& target = values[step.target];
  if constexpr (std::is_floating_point_v<Value>) {
    target += static_cast<Value>(step.factor) * values[step.source];
  } else {
    // The bits of the double give the exponent at once, where `exponent_of` takes a loop.
    std::uint64_t bits = 0;
    std::memcpy(&bits, &step.factor, sizeof bits);
    const int exponent = static_cast<int>(bits >> 52U & 0x7FFU) - 1023;
    const Value& source = values[step.source];
    const Value term = exponent < 0 ? source >> -exponent : source * (1 << exponent);
    target = step.factor < 0 ? target - term : target + term;
  }
}

/// The step that undoes `step`.
RKLT_INLINE constexpr LiftingStep opposite(const LiftingStep& step) {
  return {step.target, step.source, -step.factor};
}

/// Runs the `steps` on an array or a vector, and puts the results in the order of `outputs`.
template <class Steps, class Outputs, class Signals>
RKLT_INLINE constexpr Signals run_steps(const Steps& steps, const Outputs& outputs,
                                        const Signals& inputs) {
  Signals values = inputs;
  for (const LiftingStep& step : steps) take_step(step, values.data());
  Signals coefficients = values;
  for (std::size_t k = 0; k < values.size(); ++k) coefficients[k] = values.data()[outputs[k]];
  return coefficients;
}

/// The inverse of `run_steps`.
template <class Steps, class Outputs, class Signals>
RKLT_INLINE constexpr Signals undo_steps(const Steps& steps, const Outputs& outputs,
                                         const Signals& coefficients) {
  Signals values = coefficients;
  for (std::size_t k = 0; k < values.size(); ++k) values.data()[outputs[k]] = coefficients[k];
  for (std::size_t k = steps.size(); k-- > 0;) take_step(opposite(steps[k]), values.data());
  return values;
}

/// The matrix of the steps without their rounding.
template <std::size_t Size, class Steps, class Outputs>
constexpr std::array<std::array<double, Size>, Size> lifting_matrix(const Steps& steps,
                                                                    const Outputs& outputs) {
  std::array<std::array<double, Size>, Size> matrix{};
  for (std::size_t column = 0; column < Size; ++column) {
    std::array<double, Size> impulse{};
    impulse[column] = 1;
    const std::array<double, Size> response = run_steps(steps, outputs, impulse);
    for (std::size_t row = 0; row < Size; ++row) matrix[row][column] = response[row];
  }
  return matrix;
}

}  // namespace detail
}  // namespace rklt
