// What a list of lifting steps does to the range of its signals.
#pragma once

#include <array>
#include <cstddef>

#include "../support/compiler.hpp"
#include "../support/interval.hpp"
#include "lifting_step.hpp"

namespace rklt::detail {

/// A signal is a weighted sum of the inputs, plus what the shifts before it have dropped.
struct SignalBound {
  Interval gain;
  Interval rounding;

  RKLT_INLINE constexpr Interval range(Interval inputs) const {
    Interval sum = range_of(gain, inputs);
    sum.add(1, rounding);
    return sum;
  }
};

/// Fills `bounds`, which starts as zeros, with the bound of each step's target after that step.
/// There are at most `Size` signals.
template <std::size_t Size, class Steps>
constexpr void find_bounds(const Steps& steps, SignalBound* bounds) {
  // Plain pointers, because calls count towards a compiler's limit on constant evaluation.
  const LiftingStep* const list = steps.data();
  const std::size_t count = steps.size();
  for (std::size_t input = 0; input < Size; ++input) {
    std::array<double, Size> impulse{};
    double* const values = impulse.data();
    values[input] = 1;
    for (std::size_t k = 0; k < count; ++k) {
      take_step(list[k], values);
      bounds[k].gain.add(values[list[k].target]);
    }
  }
  // The most that one shift can drop is followed through the later steps in the same way.
  for (std::size_t shift = 0; shift < count; ++shift) {
    const double factor = list[shift].factor;
    if (magnitude(factor) >= 1) continue;
    std::array<double, Size> error{};
    double* const values = error.data();
    values[list[shift].target] = factor > 0 ? factor - 1 : factor + 1;
    for (std::size_t k = shift; k < count; ++k) {
      if (k > shift) take_step(list[k], values);
      bounds[k].rounding.add(values[list[k].target]);
    }
  }
}

template <std::size_t Size, std::size_t Count>
constexpr std::array<SignalBound, Count> bounds_of(const std::array<LiftingStep, Count>& steps) {
  std::array<SignalBound, Count> bounds{};
  find_bounds<Size>(steps, bounds.data());
  return bounds;
}

/// The bits that the widest signal adds to a signed input of 8 bits or more, and at most 1000.
template <class Bounds>
constexpr int lifting_growth(const Bounds& bounds) {
  int bits = 0;
  double room = 1;
  for (const SignalBound& bound : bounds) {
    // Rounding weighs most on the narrowest inputs, and the gain on the widest.
    const Interval narrowest = bound.range({-128, 127});
    const auto fits = [&] {
      return bound.gain.width() <= room && narrowest.high < 128 * room &&
             narrowest.low > -128 * room - 1;
    };
    for (; bits < 1000 && !fits(); ++bits) room *= 2;
  }
  return bits;
}

}  // namespace rklt::detail
