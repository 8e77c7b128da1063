// The arithmetic of a CompactQuantizer, which the exported C and Verilog share.
//
// Forward, the samples get fractional bits, go through the network down each column and then along
// each row, and are quantised by one rounding multiplication. Back, each index is held to a limit
// and multiplied, and the rows and then the columns go through the synthesis network.
//
// A coefficient's scale is the factor by which it exceeds that of the normalised transform.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting_bounds.hpp"
#include "../../fast/lifting_step.hpp"
#include "../../support/bare_metal.hpp"
#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"
#include "whole_synthesis.hpp"

namespace rklt::detail {

/// Takes x to (x + offset) >> drop.
struct Rescale {
  std::int32_t offset = 0;
  int drop = 0;

  RKLT_INLINE constexpr std::int32_t operator()(std::int32_t x) const {
    return (x + offset) >> drop;
  }
};

/// One for each frequency, or for each sample of a line.
using Rescales = std::array<Rescale, 8>;

/// What depends on the transform alone. Tables of 64 are in row-major order.
struct CompactPlan {
  bool fits = false;  ///< Whether there is an inverse, and no sum can overflow 32 bits.

  int fraction_bits = 0;
  Rescales after_columns{};  ///< They make the level shift too.
  Rescales after_rows{};
  std::array<std::int32_t, 64> reciprocals{};  ///< 2²⁰ over each coefficient's scale.

  std::array<std::int32_t, 64> weights{};  ///< What index times step is multiplied by.
  Rescale after_weights{};
  Rescales before_columns{};  ///< They undo the level shift, and add the half that rounds a sample.
  int sample_drop = 0;
};

/// What depends on the steps too.
struct CompactTable {
  struct Step {
    std::uint16_t size;
    std::uint16_t limit;  ///< Of the index.
  };

  std::array<std::int32_t, 64> multipliers;
  std::array<Step, 64> steps;
};

inline namespace RKLT_FLAVOR {

/// Divides by 2^`drop`, and rounds.
constexpr Rescale rounding(int drop) { return {(std::int32_t{1} << drop) / 2, drop}; }

/// A normalised coefficient of bytes is at most 2¹⁰, so its product with 2²⁰ leaves a spare bit.
inline constexpr Rescale after_multiplier = rounding(20);

/// Index times step is held to this, which is twice what a picture can give.
inline constexpr std::int32_t largest_coefficient = 2047;

/// An index up to this is within its limit whatever the step, so the limit need not be read.
inline constexpr std::int32_t least_limit = largest_coefficient / 255;

/// With these, the errors of a lifting transform's shifts cost under 0.1 % in bits.
inline constexpr int lifting_fraction_bits = 3;

constexpr double two_to(int exponent) { return static_cast<double>(1LL << exponent); }

/// How often `value` must be doubled to reach `goal`, and at most 40.
constexpr int doublings(double value, double goal) {
  int count = 0;
  while (count < 40 && value * two_to(count) < goal * (1 - rounding_guard)) ++count;
  return count;
}

/// One direction of a transform.
struct CompactNetwork {
  RealMatrix matrix{};
  /// A bound on every signal within it. It is zero if they may wrap, as plain sums may.
  SignalBound inner{};
};

/// The largest sum of magnitudes in a row, if input k is at most `sizes[k]`.
constexpr double largest_gain(const CompactNetwork& network, const std::array<double, 8>& sizes) {
  double largest = 0;
  for (std::size_t i = 0; i < 8; ++i) {
    double sum = 0;
    for (std::size_t k = 0; k < 8; ++k) sum += magnitude(network.matrix[i][k]) * sizes[k];
    largest = most(most(largest, sum), network.inner.gain.width() * sizes[i]);
  }
  return largest;
}

/// Half the range of a word. The other half is for a term that is larger than its sum.
inline constexpr double compact_room = 0x1p30;

/// False if a sum could overflow.
constexpr bool plan_forward(const CompactNetwork& analysis, CompactPlan& plan) {
  const double unit = two_to(plan.fraction_bits);
  const double error = analysis.inner.rounding.largest_magnitude() + 1;
  // Long rows drop bits until every scale is below 32, so that a coefficient has 16 bits at most.
  // A pass then multiplies by 16 at most, and the first one gives at most 2¹³.
  const double longest = square_root(32 / unit) * (1 - 2 * rounding_guard);
  if (largest_gain(analysis, {1, 1, 1, 1, 1, 1, 1, 1}) * (0x1p13 + error) + error > compact_room)
    return false;
  std::array<double, 8> scales{};
  for (std::size_t k = 0; k < 8; ++k) {
    const double length = length_of(analysis.matrix[k]);
    const Interval gain = gain_of(analysis.matrix[k]);
    plan.after_rows[k] = plan.after_columns[k] = rounding(doublings(longest, length));
    plan.after_columns[k].offset -=
        static_cast<std::int32_t>(nearest(128 * unit * (gain.high + gain.low)));
    scales[k] = length / two_to(plan.after_rows[k].drop);
  }
  for (std::size_t u = 0; u < 8; ++u) {
    for (std::size_t v = 0; v < 8; ++v) {
      const double reciprocal = two_to(after_multiplier.drop) / (unit * scales[u] * scales[v]);
      if (reciprocal * (16 * error + error) > compact_room / 2) return false;
      plan.reciprocals[8 * u + v] = static_cast<std::int32_t>(nearest(reciprocal));
    }
  }
  return true;
}

/// False if a sum could overflow.
constexpr bool plan_inverse(const RealMatrix& analysis, const CompactNetwork& synthesis,
                            CompactPlan& plan) {
  std::array<double, 8> scales{};  // Of what the synthesis takes, if it is to give samples.
  std::array<double, 8> flat{};    // What it takes to give a line of ones.
  Interval spread{compact_room, 0};
  for (std::size_t k = 0; k < 8; ++k) {
    double round_trip = 0;
    for (std::size_t j = 0; j < 8; ++j) round_trip += analysis[k][j] * synthesis.matrix[j][k];
    if (round_trip <= 0) return false;
    const Interval gain = gain_of(analysis[k]);
    scales[k] = length_of(analysis[k]) / round_trip;
    flat[k] = (gain.high + gain.low) / round_trip;
    spread.include({scales[k], scales[k]});
  }
  // Every coefficient has four fractional bits or more, and a sample has 14 at most.
  const int bits = doublings(spread.low * spread.low, 16);
  const int middle_drop = bits > 14 ? bits - 14 : 0;
  plan.sample_drop = bits - middle_drop;
  // A weight has 12 bits or more, and its product with the largest coefficient must fit.
  const int weight_drop = doublings(spread.low * spread.low * two_to(bits), 0x1p11);
  const double weight_unit = two_to(bits + weight_drop);
  if (spread.high * spread.high * weight_unit > 0x1p20) return false;

  const double gain = largest_gain(synthesis, scales);
  const double error = (synthesis.inner.rounding.largest_magnitude() + 1) *
                       (largest_gain(synthesis, {1, 1, 1, 1, 1, 1, 1, 1}) + 1);
  const double reach = 1.1 * largest_coefficient * gain;  // The tenth is for the level.
  if (reach * spread.high * two_to(bits) + error > compact_room ||
      reach * gain * two_to(plan.sample_drop) + error * (1 + error / two_to(middle_drop)) >
          compact_room) {
    return false;
  }

  plan.after_weights = rounding(weight_drop);
  for (std::size_t u = 0; u < 8; ++u) {
    plan.before_columns[u] = rounding(middle_drop);
    plan.before_columns[u].offset +=
        static_cast<std::int32_t>(nearest(128.5 * two_to(bits) * flat[u]));
    for (std::size_t v = 0; v < 8; ++v)
      plan.weights[8 * u + v] =
          static_cast<std::int32_t>(nearest(weight_unit * scales[u] * scales[v]));
  }
  return true;
}

constexpr CompactPlan plan_for(const CompactNetwork& analysis, const CompactNetwork& synthesis,
                               int fraction_bits) {
  CompactPlan plan;
  plan.fraction_bits = fraction_bits;
  plan.fits = plan_forward(analysis, plan) && plan_inverse(analysis.matrix, synthesis, plan);
  return plan;
}

constexpr CompactNetwork plain_sums(const IntMatrix<8>& matrix) {
  CompactNetwork network;
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) network.matrix[i][j] = matrix[i][j];
  }
  return network;
}

constexpr CompactPlan plan_for(const IntMatrix<8>& matrix) {
  if (!invert(matrix).exists) return {};
  return plan_for(plain_sums(matrix), plain_sums(whole_synthesis(matrix)), 0);
}

/// A bound on every signal of the `steps`. `bounds` has a zero for each of them.
template <class Steps, class Bounds>
constexpr SignalBound widest_bound(const Steps& steps, Bounds bounds) {
  find_bounds<8>(steps, bounds.data());
  SignalBound widest;
  for (const SignalBound& bound : bounds) {
    widest.gain.include(bound.gain);
    widest.rounding.include(bound.rounding);
  }
  return widest;
}

template <class Steps, class Outputs, class Bounds>
constexpr CompactPlan plan_for(const Steps& steps, const Outputs& outputs, const Bounds& zeros) {
  Steps backwards = steps;
  for (std::size_t k = 0; k < steps.size(); ++k)
    backwards[k] = opposite(steps[steps.size() - 1 - k]);
  RealMatrix basis{};
  for (std::size_t k = 0; k < 8; ++k) {
    basis[k][k] = 1;
    basis[k] = undo_steps(steps, outputs, basis[k]);
  }
  return plan_for(CompactNetwork{lifting_matrix<8>(steps, outputs), widest_bound(steps, zeros)},
                  CompactNetwork{transpose_of(basis), widest_bound(backwards, zeros)},
                  lifting_fraction_bits);
}

/// Rounds the multipliers of one column up to 15 significant bits of their largest. Hardware has
/// one multiplier for each column, and a DSP block takes signed words of 16 bits.
constexpr void trim_column(std::array<std::int32_t, 64>& multipliers, std::size_t column) {
  Rescale trim;
  for (std::size_t at = column; at < 64; at += 8) {
    while (trim(multipliers[at]) > 0x7FFF) trim = {2 * trim.offset + 1, trim.drop + 1};
  }
  for (std::size_t at = column; at < 64; at += 8)
    multipliers[at] = trim(multipliers[at]) << trim.drop;
}

/// `steps` points to 64 integers. This uses no floating point, as it may run on the device.
template <class Integer>
constexpr CompactTable compact_table(const std::array<std::int32_t, 64>& reciprocals,
                                     const Integer* steps) {
  return filled<CompactTable>([&](CompactTable& table) {
    for (std::size_t at = 0; at < 64; ++at) {
      const Integer given = steps[at];
      if (given < 1 || static_cast<unsigned long long>(given) > 255)
        refuse("a step of a CompactQuantizer is outside the valid range [1, 255]");
      const auto step = static_cast<std::uint16_t>(given);
      // A multiplier that is slightly too large rounds halves away from zero, as JPEG does.
      table.multipliers[at] = quotient(reciprocals[at], step) + 1;
      table.steps[at].size = step;
      table.steps[at].limit = static_cast<std::uint16_t>(quotient(largest_coefficient, step));
    }
    for (std::size_t column = 0; column < 8; ++column) trim_column(table.multipliers, column);
  });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
