// A quantisation table with a transform's row scaling folded in, in the forms that kernels read.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting_bounds.hpp"
#include "../../fast/lifting_step.hpp"
#include "../../support/compiler.hpp"
#include "../quantization_table.hpp"
#include "inversion.hpp"
#include "ranges.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {

/// With u the diagonal of S, the factor of coefficient (i, j) is uᵢ·uⱼ / Q(i, j).
struct FoldedTable {
  std::array<double, 64> twice_factor{};  ///< Row-major; the other tables are column-major.
  std::array<float, 64> weights{};        ///< The inverse's weights, divided by the factors.
  double centered_gain = 0;               ///< The largest result for samples from −1 to 1.
  double unsigned_gain = 0;               ///< The largest result for samples from 0 to 1.
  bool sums_fit_ints = false;  ///< Whether no 16-bit indices invert to more than 32 bits.
  bool fits_words = true;      ///< Whether the members for 16-bit lanes hold every factor.
  bool level_shift = false;
};

struct ButterflyTable : FoldedTable {
  std::array<std::int16_t, 64> high{};  ///< factor · 2³² = high · 2¹⁶ + low.
  std::array<std::int16_t, 64> low{};
};

struct LiftingTable : FoldedTable {
  WideTable<64> trim{};  ///< Takes a coefficient to its `exact_scale`.
  WideTable<64> quantizer{};
  Dequantizer<WideTable<64>> dequantizer{};
  WideTable<64> lowest{};  ///< Indices are held to where the dequantiser fits.
  WideTable<64> highest{};
  int scale = 0;  ///< Multiplies the samples, to give them fractional bits.
  /// 2¹⁵ over the scale of the inverse, which leaves room for the quantiser's errors.
  int unit = 0;
};

inline namespace RKLT_FLAVOR {

/// The fractional bits of a lifting transform in 32-bit lanes.
inline constexpr int wide_fraction_bits = 4;

/// The outer product of two rows of a matrix, by which a block is weighted for one coefficient.
struct BasisImage {
  double norm = 0;
  Interval gain;

  template <class Row>
  BasisImage(const Row& vertical, const Row& horizontal)
      : norm(std::sqrt(squared_length(vertical) * squared_length(horizontal))) {
    for (const double down : vertical) {
      for (const double across : horizontal) gain.add(down * across);
    }
  }

  template <class Row>
  static double squared_length(const Row& row) {
    double sum = 0;
    for (const double entry : row) sum += entry * entry;
    return sum;
  }
};

/// Enters a coefficient whose forward kernel leaves it `scale` times too large, and returns its
/// factor.
inline double fold_step(double step, const BasisImage& image, double scale, std::size_t at,
                        FoldedTable& folded) {
  // Sixteen units in the last place tip exact ties away from zero, and reach nothing else.
  const double factor = (1 + 0x1p-48) / (image.norm * step);
  folded.twice_factor[at] = 2 * factor / scale;
  folded.centered_gain = most(folded.centered_gain, factor * image.gain.width());
  folded.unsigned_gain = most(folded.unsigned_gain, factor * image.gain.largest_magnitude());
  return factor;
}

/// A multiple of 2⁻³² that rounds every magnitude up to `reach` as `factor` does.
///
/// Rounding changes only where the factor passes a fraction (2k + 1)/2y. For y below 2¹⁵ two such
/// fractions are more than 2⁻³² apart, so one of the factor's two neighbours has none in between.
inline long long fixed_point_factor(double factor, double reach) {
  const long long above = static_cast<long long>(factor * 0x1p32) + 1;
  for (long long odd = 1;; odd += 2) {
    const double threshold = static_cast<double>(odd) / (2 * factor);
    if (threshold > reach + 1) return above;
    if (static_cast<long long>(threshold) * above >= odd * (1LL << 31)) return above - 1;
  }
}

/// Splits a factor below ½ into the two words by which `QuantizeWords` multiplies.
inline void set_word_factor(double factor, const BasisImage& image, std::size_t at,
                            ButterflyTable& folded) {
  const long long fixed = fixed_point_factor(factor, least(255 * image.gain.width(), largest_word));
  const long long high = (fixed + 0x8000) / 0x10000;
  folded.high[at] = static_cast<std::int16_t>(high);
  folded.low[at] = static_cast<std::int16_t>(fixed - high * 0x10000);
}

template <class Transform>
void fold(const QuantizationTable& table, ButterflyTable& folded) {
  using Inverse = Inversion<Transform>;
  constexpr double largest_entry = Inverse::largest_entry();
  check_table(table);
  double inverse_gain = 0;
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) {
      const double step = table[8 * i + j];
      const std::size_t at = 8 * j + i;
      const BasisImage image(matrix_of<Transform>[i], matrix_of<Transform>[j]);
      const double factor = fold_step(step, image, 1, 8 * i + j, folded);
      folded.weights[at] =
          static_cast<float>(image.norm * step * Inverse::weight(i) * Inverse::weight(j));
      inverse_gain += folded.weights[at] * largest_entry * largest_entry;
      folded.fits_words = folded.fits_words && factor < 0.499;
      if (folded.fits_words) set_word_factor(factor, image, at, folded);
    }
  }
  folded.sums_fit_ints = inverse_gain < 0x8000;
}

/// The most by which one pass of the inverse multiplies errors of normalised coefficients, in any
/// of its signals.
template <class Steps, class Outputs>
double error_gain(const Steps& steps, const Outputs& outputs) {
  const auto matrix = lifting_matrix<8>(steps, outputs);
  std::array<std::array<double, 8>, 8> responses{};  // To an error of 1 in each coefficient.
  double largest = 0;
  for (std::size_t i = 0; i < 8; ++i) {
    const double norm = std::sqrt(BasisImage(matrix[i], matrix[i]).norm);
    responses[i][static_cast<std::size_t>(outputs[i])] = norm;
    largest = most(largest, norm);
  }
  for (std::size_t k = steps.size(); k-- > 0;) {
    double gain = 0;
    for (std::array<double, 8>& signals : responses) {
      take_step(opposite(steps[k]), signals.data());
      gain += magnitude(signals[static_cast<std::size_t>(steps[k].target)]);
    }
    largest = most(largest, gain);
  }
  return largest;
}

/// Chooses how far bytes are scaled up in 16-bit lanes, forwards and back.
template <class Steps, class Outputs>
void set_word_scales(const Steps& steps, const Outputs& outputs, const SignalBound* bounds,
                     const QuantizationTable& table, LiftingTable& folded) {
  double largest_step = 0;
  for (const double step : table) largest_step = most(largest_step, step);
  const double noise = std::pow(error_gain(steps, outputs), 2) * largest_step / 2;
  const double level = folded.level_shift ? 128 : 0;
  const auto reach = [&](double scale) {
    return lifted_range(steps, bounds, {-level * scale, (255 - level) * scale}).largest_magnitude();
  };
  // At a huge scale the shifts' errors vanish beside the samples, and at 0 only they are left.
  const double gain = reach(0x1p20) * 0x1p-20;
  const double room = largest_word - reach(0) - 1;
  folded.scale = to_word(whole_below(room / gain));
  folded.unit = to_word(whole_above(word_one * (gain + noise) / most(room, 1)));
  // With fewer than two fractional bits, the shifts' errors would cost too much.
  folded.fits_words = folded.scale >= 4 && folded.unit <= word_one / 4;
}

/// `bounds` are those of `steps`.
template <class Steps, class Outputs>
void fold(const Steps& steps, const Outputs& outputs, const SignalBound* bounds,
          const QuantizationTable& table, LiftingTable& folded) {
  check_table(table);
  set_word_scales(steps, outputs, bounds, table, folded);
  const auto matrix = lifting_matrix<8>(steps, outputs);
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) {
      const double step = table[8 * i + j];
      const std::size_t at = 8 * j + i;
      const BasisImage image(matrix[i], matrix[j]);
      fold_step(step, image, 1 << wide_fraction_bits, 8 * i + j, folded);
      folded.weights[at] = static_cast<float>(image.norm * step);
      const double scale = image.norm * most(folded.scale, 1);
      const double trimmed = exact_scale(step, scale);
      // A word holds only factors below 1.
      folded.fits_words = folded.fits_words && step * scale > 1.001;
      set_entry(folded.trim, at, to_word(word_one * trimmed / scale));
      set_entry(folded.quantizer, at, to_word(word_one / (step * trimmed)));
      const std::size_t loaded = 8 * j + loaded_lane(i);
      const std::int16_t highest =
          set_factor(folded.dequantizer, loaded, step * image.norm * word_one / folded.unit);
      set_entry(folded.lowest, loaded, to_word(-highest));
      set_entry(folded.highest, loaded, highest);
    }
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
