// The tables with which a butterfly network is quantised exactly.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../fast/analysis.hpp"
#include "../common/word_scaling.hpp"
#include "folded_table.hpp"
#include "inversion.hpp"

namespace rklt::detail {

struct ButterflyTable : FoldedTable {
  std::array<std::int16_t, 64> high{};  ///< factor · 2³² = high · 2¹⁶ + low.
  std::array<std::int16_t, 64> low{};
};

inline namespace RKLT_FLAVOR {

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
void fold(const std::array<double, 64>& table, ButterflyTable& folded) {
  using Inverse = Inversion<Transform>;
  constexpr double largest_entry = Inverse::largest_entry();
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

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
