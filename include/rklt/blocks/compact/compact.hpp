// One block in plain 32-bit integers, by the arithmetic of compact_plan.hpp.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting.hpp"
#include "../../support/bare_metal.hpp"
#include "../../support/compiler.hpp"
#include "../../support/opaque.hpp"
#include "compact_plan.hpp"

namespace rklt::detail {

/// An integer whose sums wrap. Only the outputs of a butterfly network are known to fit.
struct Wrapping {
  std::uint32_t bits;

  friend RKLT_INLINE constexpr Wrapping operator+(Wrapping a, Wrapping b) {
    return {a.bits + b.bits};
  }
  friend RKLT_INLINE constexpr Wrapping operator-(Wrapping a, Wrapping b) {
    return {a.bits - b.bits};
  }
  friend RKLT_INLINE constexpr Wrapping operator-(Wrapping a) { return {0 - a.bits}; }
  friend RKLT_INLINE constexpr Wrapping operator*(Wrapping a, int factor) {
    return {a.bits * static_cast<std::uint32_t>(factor)};
  }
  friend RKLT_INLINE constexpr Wrapping operator*(int factor, Wrapping a) { return a * factor; }
};

inline namespace RKLT_FLAVOR {

using CompactLine = std::array<std::int32_t, 8>;

template <class Network>
RKLT_INLINE CompactLine run_wrapping(const Network& network, const CompactLine& line) {
  std::array<Wrapping, 8> x;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) x[k].bits = static_cast<std::uint32_t>(line[k]);
  std::array<Wrapping, 8> y = network(x);
  CompactLine result;
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) result[k] = static_cast<std::int32_t>(y[k].bits);
  return result;
}

/// The product with `whole_synthesis`, by the transform's own network if that is the same.
template <class Transform>
struct WholeSynthesis {
  static constexpr IntMatrix<8> matrix = whole_synthesis(matrix_of<Transform>);

  static constexpr bool is_own() {
    if constexpr (inverse_scaling<Transform>.denominator != 0) {
      const IntMatrix<8> own = impulse_responses<8>(Synthesis<Transform>{});
      for (std::size_t i = 0; i < 8; ++i) {
        for (std::size_t k = 0; k < 8; ++k) {
          if (own[i][k] != matrix[i][k]) return false;
        }
      }
    }
    return inverse_scaling<Transform>.denominator != 0;
  }

  RKLT_INLINE std::array<Wrapping, 8> operator()(const std::array<Wrapping, 8>& y) const {
    if constexpr (is_own()) {
      return Synthesis<Transform>{}(y);
    } else {
      std::array<Wrapping, 8> x;
      for (std::size_t i = 0; i < 8; ++i) {
        Wrapping sum{0};
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) sum = sum + y[k] * matrix[i][k];
        x[i] = sum;
      }
      return x;
    }
  }
};

template <class Transform>
constexpr CompactPlan find_compact_plan() {
  if constexpr (is_lifting<Transform>) {
    return plan_for(Transform::steps, Transform::outputs,
                    std::array<SignalBound, Transform::steps.size()>{});
  } else {
    return plan_for(matrix_of<Transform>);
  }
}

RKLT_INLINE void check_compact_block(const void* samples, std::ptrdiff_t stride,
                                     const void* indices) {
  if (samples == nullptr || indices == nullptr) refuse("a block's pointer is null");
  if (stride < 8 && stride > -8) refuse("a stride of less than 8 makes rows overlap");
}

template <class Transform>
struct Compact {
  static constexpr CompactPlan plan = find_compact_plan<Transform>();
  // These two stand alone, so that firmware holds only the one that it reads.
  static constexpr std::array<std::int32_t, 64> reciprocals = plan.reciprocals;
  static constexpr std::array<std::int32_t, 64> weights = plan.weights;

  RKLT_SCALAR static void forward(const std::uint8_t* samples, std::ptrdiff_t stride,
                                  std::int16_t* indices, const CompactTable& table) {
    check_compact_block(samples, stride, indices);
    std::array<CompactLine, 8> middle;
    for (std::size_t x = 0; x < 8; ++x) {
      CompactLine column;
      // One pointer walks down the column. Left alone, GCC keeps eight, and runs out of registers.
      const std::uint8_t* pair = samples + x;
      RKLT_UNROLL
      for (std::size_t y = 0; y < 8; y += 2) {
        pair = opaque(y == 0 ? pair : pair + 2 * stride);
        column[y] = pair[0] * (1 << plan.fraction_bits);
        column[y + 1] = pair[stride] * (1 << plan.fraction_bits);
      }
      column = analyze(column);
      RKLT_UNROLL
      for (std::size_t u = 0; u < 8; ++u) middle[u][x] = plan.after_columns[u](column[u]);
    }
    for (std::size_t u = 0; u < 8; ++u) {
      const CompactLine row = analyze(middle[u]);
      RKLT_UNROLL
      for (std::size_t v = 0; v < 8; ++v) {
        indices[8 * u + v] = static_cast<std::int16_t>(
            after_multiplier(plan.after_rows[v](row[v]) * table.multipliers[8 * u + v]));
      }
    }
  }

  RKLT_SCALAR static void inverse(const std::int16_t* indices, std::uint8_t* samples,
                                  std::ptrdiff_t stride, const CompactTable& table) {
    check_compact_block(samples, stride, indices);
    std::array<CompactLine, 8> middle;
    for (std::size_t u = 0; u < 8; ++u) {
      const CompactLine row = invert_row(indices + 8 * u, &table.steps[8 * u], &weights[8 * u]);
      RKLT_UNROLL
      for (std::size_t x = 0; x < 8; ++x) middle[x][u] = row[x];
    }
    for (const CompactLine& line : middle) {
      CompactLine column;
      RKLT_UNROLL
      for (std::size_t u = 0; u < 8; ++u) column[u] = plan.before_columns[u](line[u]);
      column = synthesize(column);
      std::uint8_t* pair = samples++;
      RKLT_UNROLL
      for (std::size_t y = 0; y < 8; y += 2) {
        pair = opaque(y == 0 ? pair : pair + 2 * stride);
        pair[0] = saturated(column[y] >> plan.sample_drop);
        pair[stride] = saturated(column[y + 1] >> plan.sample_drop);
      }
    }
  }

 private:
  static RKLT_INLINE CompactLine analyze(const CompactLine& x) {
    if constexpr (is_lifting<Transform>) {
      return Transform::forward(x);
    } else {
      return run_wrapping(Forward<Transform>{}, x);
    }
  }

  static RKLT_INLINE CompactLine synthesize(const CompactLine& y) {
    if constexpr (is_lifting<Transform>) {
      return Transform::inverse(y);
    } else {
      return run_wrapping(WholeSynthesis<Transform>{}, y);
    }
  }

  /// In a picture, half of the rows of indices are zero, and most of the others end in four zeros.
  static RKLT_INLINE CompactLine invert_row(const std::int16_t* indices,
                                            const CompactTable::Step* steps,
                                            const std::int32_t* row_weights) {
    // A Cortex-M0 loads an unsigned half-word more cheaply than a signed one.
    const auto* const bits = reinterpret_cast<const std::uint16_t*>(indices);
    if ((bits[4] | bits[5] | bits[6] | bits[7]) != 0)
      return synthesize(dequantized_row<8>(bits, steps, row_weights));
    if ((bits[0] | bits[1] | bits[2] | bits[3]) != 0)
      return synthesize(dequantized_row<4>(bits, steps, row_weights));
    return dequantized_row<0>(bits, steps, row_weights);
  }

  /// Only the first `Count` indices may differ from zero.
  template <int Count>
  static RKLT_INLINE CompactLine dequantized_row(const std::uint16_t* bits,
                                                 const CompactTable::Step* steps,
                                                 const std::int32_t* row_weights) {
    CompactLine y;
    RKLT_UNROLL
    for (int v = 0; v < 8; ++v)
      y.data()[v] = v < Count ? dequantized(bits[v], steps[v], row_weights[v]) : 0;
    return y;
  }

  static RKLT_INLINE std::int32_t dequantized(std::uint16_t bits, const CompactTable::Step& step,
                                              const std::int32_t& weight) {
    if (bits == 0) return 0;
    std::int32_t index = static_cast<std::int16_t>(bits);
    if (index < -least_limit || index > least_limit)
      index = index > step.limit ? step.limit : (index < -step.limit ? -step.limit : index);
    return plan.after_weights(index * step.size * weight);
  }

  static RKLT_INLINE std::uint8_t saturated(std::int32_t sample) {
#ifdef __ARM_FEATURE_SAT
    sample = sample < 0 ? 0 : (sample > 255 ? 255 : sample);  // This is one instruction there.
#else
    if (RKLT_RARELY(sample < 0 || sample > 255)) sample = ~sample >> 31;
#endif
    return static_cast<std::uint8_t>(sample);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
