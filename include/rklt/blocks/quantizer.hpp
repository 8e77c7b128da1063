/// \file
/// The quantiser of the paper's appendix: the scaling S folded into a table.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../fast/analysis.hpp"
#include "../support/compiler.hpp"
#include "kernels/inversion.hpp"
#include "quantization_table.hpp"
#include "requirements.hpp"

namespace rklt {
namespace detail {

/// With u the diagonal of S, the factor of coefficient (i, j) is uᵢ·uⱼ / Q(i, j).
struct FoldedTable {
  std::array<double, 64> twice_factor{};  ///< Row-major; the other tables are column-major.
  std::array<std::int16_t, 64> high{};    ///< factor · 2³² = high · 2¹⁶ + low.
  std::array<std::int16_t, 64> low{};
  std::array<float, 64> weights{};  ///< The inverse's weights, divided by the factors.
  double centered_gain = 0;         ///< The largest result for samples from −1 to 1.
  double unsigned_gain = 0;         ///< The largest result for samples from 0 to 1.
  double inverse_gain = 0;          ///< A bound on the samples that indices from −1 to 1 give.
  bool fits_words = true;           ///< Whether `high` and `low` hold all factors.
  bool level_shift = false;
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

template <class Transform>
void fold(const QuantizationTable& table, FoldedTable& folded) {
  check_table(table);
  const IntMatrix<8>& matrix = matrix_of<Transform>;
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t i = k / 8;
    const std::size_t j = k % 8;
    const double norm = std::sqrt(static_cast<double>(dot(matrix[i], matrix[i])) *
                                  static_cast<double>(dot(matrix[j], matrix[j])));
    // Sixteen units in the last place tip exact ties away from zero, and reach nothing else.
    const double factor = (1 + 0x1p-48) / (norm * table[k]);
    folded.twice_factor[k] = 2 * factor;
    folded.weights[8 * j + i] = static_cast<float>(
        norm * table[k] * Inversion<Transform>::weight(i) * Inversion<Transform>::weight(j));

    constexpr double entry = Inversion<Transform>::largest_entry();
    folded.inverse_gain += folded.weights[8 * j + i] * entry * entry;

    const RowGain gain = block_gain(row_gain(matrix[i]), row_gain(matrix[j]));
    const auto both = static_cast<double>(gain.positive + gain.negative);
    const auto one =
        static_cast<double>(gain.positive > gain.negative ? gain.positive : gain.negative);
    if (factor * both > folded.centered_gain) folded.centered_gain = factor * both;
    if (factor * one > folded.unsigned_gain) folded.unsigned_gain = factor * one;

    folded.fits_words = folded.fits_words && factor < 0.499;
    if (folded.fits_words) {
      const long long fixed = fixed_point_factor(factor, 255 * both < 32767 ? 255 * both : 32767);
      const long long high = (fixed + 0x8000) / 0x10000;
      folded.high[8 * j + i] = static_cast<std::int16_t>(high);
      folded.low[8 * j + i] = static_cast<std::int16_t>(fixed - high * 0x10000);
    }
  }
}

}  // namespace RKLT_FLAVOR

struct QuantizerAccess;

}  // namespace detail

/// A quantisation table with the row scaling of `Transform` folded in. Build it once and pass it to
/// `forward_blocks` and `inverse_blocks`; threads may share it.
///
/// The forward pass gives round(T̂·A·T̂ᵀ ÷ Q) for T̂ = S·T, exactly, with halves rounded away from
/// zero.
template <class Transform>
class Quantizer {
 public:
  /// Folds `table`, whose steps must lie between 10⁻⁹ and 10⁹.
  RKLT_INLINE explicit Quantizer(const QuantizationTable& table,
                                 LevelShift shift = LevelShift::off) {
    if constexpr (detail::accepts<Transform, float, float, float>())
      detail::fold<Transform>(table, folded_);
    folded_.level_shift = shift == LevelShift::on;
  }

 private:
  friend struct detail::QuantizerAccess;
  detail::FoldedTable folded_;
};

namespace detail {

struct QuantizerAccess {
  template <class Transform>
  static const FoldedTable& of(const Quantizer<Transform>& quantizer) {
    return quantizer.folded_;
  }
};

}  // namespace detail
}  // namespace rklt
