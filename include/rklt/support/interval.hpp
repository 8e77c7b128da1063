// Interval arithmetic, by which every range and word width in rklt is proven.
#pragma once

#include "compiler.hpp"

namespace rklt::detail {

// Unlike their namesakes in the standard library, these are constexpr, and are never a call that
// the linker could take from a file with other -m flags.
RKLT_INLINE constexpr double magnitude(double value) { return value < 0 ? -value : value; }
RKLT_INLINE constexpr double least(double a, double b) { return a < b ? a : b; }
RKLT_INLINE constexpr double most(double a, double b) { return a < b ? b : a; }

/// The numbers from `low` to `high`.
struct Interval {
  double low = 0;
  double high = 0;

  RKLT_INLINE constexpr double width() const { return high - low; }
  RKLT_INLINE constexpr double largest_magnitude() const { return most(high, -low); }

  /// Widens it to hold `other`.
  RKLT_INLINE constexpr void include(Interval other) {
    *this = {least(low, other.low), most(high, other.high)};
  }

  /// Adds `weight` times any number of `other`.
  RKLT_INLINE constexpr void add(double weight, Interval other = {0, 1}) {
    low += weight * (weight > 0 ? other.low : other.high);
    high += weight * (weight > 0 ? other.high : other.low);
  }
};

/// The gain of a weighted sum is its range for inputs from 0 to 1. It reaches from the sum of the
/// negative weights to the sum of the positive ones.
template <class Weights>
RKLT_INLINE constexpr Interval gain_of(const Weights& weights) {
  Interval gain;
  for (const auto weight : weights) gain.add(static_cast<double>(weight));
  return gain;
}

/// The range of a weighted sum with that `gain`, if each of its inputs lies in `inputs`.
RKLT_INLINE constexpr Interval range_of(Interval gain, Interval inputs) {
  Interval range;
  range.add(gain.high, inputs);
  range.add(gain.low, inputs);
  return range;
}

}  // namespace rklt::detail
