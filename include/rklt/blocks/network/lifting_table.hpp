// The tables with which lifting steps are quantised, on samples that have fractional bits.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../fast/lifting_bounds.hpp"
#include "../common/word_scaling.hpp"
#include "folded_table.hpp"
#include "ranges.hpp"

namespace rklt::detail {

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
    for (std::array<double, 8>& response : responses) {
      take_step(opposite(steps[k]), response.data());
      gain += magnitude(response[static_cast<std::size_t>(steps[k].target)]);
    }
    largest = most(largest, gain);
  }
  return largest;
}

/// Chooses how far bytes are scaled up in 16-bit lanes, forwards and back.
template <class Steps, class Outputs>
void set_word_scales(const Steps& steps, const Outputs& outputs, const SignalBound* bounds,
                     const std::array<double, 64>& table, LiftingTable& folded) {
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
          const std::array<double, 64>& table, LiftingTable& folded) {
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
