// What the quantisers of all fast transforms share: steps with the row scaling folded in.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"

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

inline namespace RKLT_FLAVOR {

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

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
