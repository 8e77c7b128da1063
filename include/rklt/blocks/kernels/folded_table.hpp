// A quantisation table with a transform's row scaling folded in, in the forms that kernels read.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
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
  int scale = 0;  ///< Multiplies the samples, to give them fractional bits.
  int unit =
      0;  ///< 2¹⁵ over the scale of the inverse, which leaves room for the quantiser's errors.
};

inline namespace RKLT_FLAVOR {

/// The fractional bits of a lifting transform in 32-bit lanes.
inline constexpr int wide_fraction_bits = 4;

/// The length of a basis image, and the sums of its positive and its negative entries.
struct BasisImage {
  double norm = 0;
  Reach gain;

  template <class Row>
  BasisImage(const Row& vertical, const Row& horizontal) {
    std::array<double, 2> squares{};
    for (std::size_t k = 0; k < 64; ++k) {
      const double entry = static_cast<double>(vertical[k / 8]) * horizontal[k % 8];
      entry > 0 ? gain.positive += entry : gain.negative -= entry;
    }
    for (std::size_t k = 0; k < 8; ++k) {
      squares[0] += static_cast<double>(vertical[k]) * vertical[k];
      squares[1] += static_cast<double>(horizontal[k]) * horizontal[k];
    }
    norm = std::sqrt(squares[0] * squares[1]);
  }
};

/// Enters a coefficient whose forward kernel leaves it `scale` times too large, and returns its
/// factor.
inline double fold_step(double step, const BasisImage& image, double scale, std::size_t at,
                        FoldedTable& folded) {
  // Sixteen units in the last place tip exact ties away from zero, and reach nothing else.
  const double factor = (1 + 0x1p-48) / (image.norm * step);
  folded.twice_factor[at] = 2 * factor / scale;
  folded.centered_gain =
      most(folded.centered_gain, factor * (image.gain.positive + image.gain.negative));
  folded.unsigned_gain =
      most(folded.unsigned_gain, factor * most(image.gain.positive, image.gain.negative));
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

template <class Transform>
void fold(const QuantizationTable& table, ButterflyTable& folded) {
  check_table(table);
  double inverse_gain = 0;
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t i = k / 8;
    const std::size_t j = k % 8;
    const BasisImage image(matrix_of<Transform>[i], matrix_of<Transform>[j]);
    const double factor = fold_step(table[k], image, 1, k, folded);
    folded.weights[8 * j + i] = static_cast<float>(
        image.norm * table[k] * Inversion<Transform>::weight(i) * Inversion<Transform>::weight(j));
    constexpr double entry = Inversion<Transform>::largest_entry();
    inverse_gain += folded.weights[8 * j + i] * entry * entry;

    folded.fits_words = folded.fits_words && factor < 0.499;
    if (folded.fits_words) {
      const long long fixed = fixed_point_factor(
          factor, least(255 * (image.gain.positive + image.gain.negative), largest_word));
      const long long high = (fixed + 0x8000) / 0x10000;
      folded.high[8 * j + i] = static_cast<std::int16_t>(high);
      folded.low[8 * j + i] = static_cast<std::int16_t>(fixed - high * 0x10000);
    }
  }
  folded.sums_fit_ints = inverse_gain < 0x8000;
}

/// The most by which one pass of the inverse multiplies errors of normalised coefficients, in any
/// of its signals.
template <class Steps, class Outputs>
double error_gain(const Steps& steps, const Outputs& outputs) {
  const auto matrix = lifting_matrix<8>(steps, outputs);
  std::array<std::array<double, 8>, 8> signals{};  // For an error of 1 in each coefficient.
  double largest = 0;
  for (std::size_t i = 0; i < 8; ++i) {
    const double norm = std::sqrt(BasisImage(matrix[i], matrix[i]).norm);
    largest = most(largest, signals[i][static_cast<std::size_t>(outputs[i])] = norm);
  }
  for (std::size_t k = steps.size(); k-- > 0;) {
    double gain = 0;
    for (std::array<double, 8>& x : signals)
      gain +=
          magnitude(take_exactly({steps[k].target, steps[k].source, -steps[k].factor}, x.data()));
    largest = most(largest, gain);
  }
  return largest;
}

/// `reaches` are those of `steps`.
template <class Steps, class Outputs>
void fold(const Steps& steps, const Outputs& outputs, const Reach* reaches,
          const QuantizationTable& table, LiftingTable& folded) {
  check_table(table);
  double largest_step = 0;
  for (const double step : table) largest_step = most(largest_step, step);
  const double noise = std::pow(error_gain(steps, outputs), 2) * largest_step / 2;
  const double level = folded.level_shift ? 128 : 0;
  const auto reach = [&](double scale) {
    const Span span = lifted_span(steps, reaches, {-level * scale, (255 - level) * scale});
    return most(span.high, -span.low);
  };
  const double gain = reach(0x1p20) * 0x1p-20;
  const double room = largest_word - reach(0) - 1;  // What the shifts' errors leave.
  folded.scale = to_word(whole_below(room / gain));
  folded.unit = to_word(whole_above(0x8000 * (gain + noise) / most(room, 1)));
  // With fewer than two fractional bits, the shifts' errors would cost too much.
  folded.fits_words = folded.scale >= 4 && folded.unit <= 0x2000;
  const auto matrix = lifting_matrix<8>(steps, outputs);
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t at = k % 8 * 8 + k / 8;
    const BasisImage image(matrix[k / 8], matrix[k % 8]);
    fold_step(table[k], image, 1 << wide_fraction_bits, k, folded);
    folded.weights[at] = static_cast<float>(image.norm * table[k]);
    const double scale = image.norm * most(folded.scale, 1);
    folded.fits_words = folded.fits_words && table[k] * scale > 1.001;
    set_entry(folded.trim, at, to_word(0x8000 * exact_scale(table[k], scale) / scale));
    set_entry(folded.quantizer, at, to_word(0x8000 / (table[k] * exact_scale(table[k], scale))));
    set_factor(folded.dequantizer, k % 8 * 8 + loaded_lane(k / 8),
               table[k] * image.norm * 0x8000 / folded.unit);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
