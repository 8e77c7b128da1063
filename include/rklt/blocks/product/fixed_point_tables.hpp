// The constants of a `FixedPointTransform`'s products, which serve samples of up to 9 bits.
//
// Their passes multiply 16-bit values and sum in 32 bits, so that a pass rounds once: at N = 32 a
// coefficient leaves only two bits of a word for its fraction. Each pass's constants are as large
// as they can be while no input at all overflows the sums.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../common/mirrored_matrix.hpp"
#include "../common/word_scaling.hpp"
#include "product_layout.hpp"
#include "row_order.hpp"

namespace rklt::detail {

struct ProductTables {
  struct Passes {
    alignas(64) std::array<std::int16_t, constant_count(32, 32)> constants{};
    /// For a tile of 8×8 blocks: each pass's folded matrix, in sorted order and row by row.
    std::array<std::array<std::int16_t, 32>, 2> folded{};
  };

  std::ptrdiff_t size = 0;
  RowOrder order;
  std::array<int, 2> inverse_shifts{};
  Passes forward;
  Passes inverse;
  /// Each factor at its `summed_place`. A wide block has these and the dequantiser in sorted order.
  alignas(64) std::array<float, 1024> quantizer{};
  alignas(64) std::array<float, 64> tile_quantizer{};  ///< At 8×8, column by sorted column.
  alignas(64) Dequantizer<std::array<std::int16_t, 1024>> dequantizer{};  ///< In row-major order.
  /// In row-major order, the largest indices that the dequantiser can take. At 4×4 these and the
  /// dequantiser stand twice, which fills the widest register.
  alignas(64) std::array<std::int16_t, 1024> limits{};
  /// For indices beyond the limits: the steps, and the basis vector of each frequency.
  std::array<float, 1024> steps{};
  std::array<float, 1024> basis{};
};

inline namespace RKLT_FLAVOR {

inline constexpr int fixed_point_depth = 9;
inline constexpr double fixed_point_reach = 1 << (fixed_point_depth - 1);

/// Words times constants whose magnitudes sum to 2¹⁶ would just leave 32 bits. These limits on that
/// sum leave room for the rounding of the constants, and in the inverse for the rounding offset.
inline constexpr double largest_forward_gain = 65500;
inline constexpr double largest_inverse_gain = 65400;

constexpr int forward_shift(std::ptrdiff_t size) {
  return size == 1 ? 8 : 1 + forward_shift(size / 2);
}

/// The left half of each of the `lines` times its scale, and its mirror image.
inline auto mirrored_pass(Direction direction, const MirroredMatrix& k,
                          const std::array<MirroredMatrix::Line, 32>& lines,
                          const MirroredMatrix::Line& scales) {
  const auto size = static_cast<std::ptrdiff_t>(k.size);
  const auto constant = [&k, &lines, scales, size](std::ptrdiff_t u, std::ptrdiff_t j) {
    const double* const line = lines.data()[u].data();
    const double sign = k.symmetric.data()[u] ? 1 : -1;
    return to_word((2 * j < size ? line[j] : sign * line[size - 1 - j]) * scales.data()[u]);
  };
  return PassMatrix{direction, size, constant};
}

/// Wide blocks and tiles of 8×8 fold every pass, and so take the rows in sorted order.
template <class Matrix>
void lay_out_passes(const Matrix& vertical, const Matrix& horizontal, const RowOrder& order,
                    ProductTables::Passes& passes) {
  const std::ptrdiff_t size = vertical.size;
  const std::array both{sorted(vertical, order), sorted(horizontal, order)};
  if (size > narrow_width) {
    lay_out_product(both[0], both[1], size, passes.constants.data());
    return;
  }
  lay_out_product(vertical, horizontal, size, passes.constants.data());
  for (std::size_t pass = 0; pass < 2 && size == 8; ++pass) {
    std::int16_t* constant = passes.folded[pass].data();
    for (std::ptrdiff_t output = 0; output < size; ++output) {
      for (std::ptrdiff_t term = 0; term < size / 2; ++term)
        *constant++ = both[pass].entry(order.mirror, output, term);
    }
  }
}

/// Where a product has the coefficient of row `u` and column `v`.
inline std::ptrdiff_t product_place(const ProductTables& tables, Direction direction,
                                    std::ptrdiff_t u, std::ptrdiff_t v) {
  if (tables.size <= narrow_width || tables.order.is_sorted) return u * tables.size + v;
  const std::int16_t* const places = tables.order.places.data();
  return places[u] * tables.size + (direction == Direction::forward
                                        ? places[v]
                                        : parted_place(places[v], tables.order.mirror));
}

/// The scale that fits the rounded constants of `row` best, which leaves no error in a constant
/// row.
inline double fitted_scale(const MirroredMatrix& k, const MirroredMatrix::Line& row, double scale) {
  double fitted = 0;
  for (std::size_t j = 0; j < k.size / 2; ++j) fitted += 2 * row[j] * to_word(row[j] * scale);
  return fitted;
}

/// Twenty bits are enough for a quantiser, and so few that the last bits of a double do not decide
/// them.
inline float to_twenty_bits(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return static_cast<float>(std::ldexp(whole_below(fraction * 0x1p20 + 0.5), exponent - 20));
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps, ProductTables& tables) {
  const double unit = 1 << forward_shift(tables.size);
  MirroredMatrix::Line first{};
  MirroredMatrix::Line second{};
  MirroredMatrix::Line vertical_scales{};
  MirroredMatrix::Line horizontal_scales{};
  for (std::size_t u = 0; u < k.size; ++u) {
    const MirroredMatrix::Line& row = k.rows[u];
    const double fitting = largest_word / k.peak(row);
    // What the first pass gives has a bit to spare, so that it can be folded.
    first[u] = least(fitting, unit * word_room / (2 * fixed_point_reach * k.gain(row)));
    second[u] = least(fitting, 2 * largest_forward_gain / k.gain(row));
    vertical_scales[u] = fitted_scale(k, row, first[u]) / unit;
    horizontal_scales[u] = fitted_scale(k, row, second[u]);
  }
  lay_out_passes(mirrored_pass(Direction::forward, k, k.rows, first),
                 mirrored_pass(Direction::forward, k, k.rows, second), tables.order,
                 tables.forward);
  const std::ptrdiff_t size = tables.size;
  for (std::ptrdiff_t u = 0; u < size; ++u) {
    for (std::ptrdiff_t v = 0; v < size; ++v) {
      const float factor = to_twenty_bits(
          1 / (steps[u * size + v] * vertical_scales.data()[u] * horizontal_scales.data()[v]));
      tables.quantizer
          .data()[summed_place(product_place(tables, Direction::forward, u, v), size * size)] =
          factor;
      if (size == 8) tables.tile_quantizer.data()[8 * tables.order.places.data()[v] + u] = factor;
    }
  }
}

/// The scale of dequantised coefficients. It is exact for one step, and for whole steps.
inline double dequantized_scale(const MirroredMatrix& k, const double* steps) {
  const double reach = fixed_point_reach * static_cast<double>(k.size);
  double largest = 0;
  bool uniform = true;
  for (std::size_t at = 0; at < k.size * k.size; ++at) {
    // A step beyond twice the reach gives only zeros.
    largest = most(largest, least(steps[at], 2 * reach));
    uniform = uniform && steps[at] == steps[0];
  }
  const double scale = largest_word / (reach + largest);
  return uniform ? most(1, whole_below(scale * largest)) / largest : whole_below(scale);
}

inline void prepare_inverse(const MirroredMatrix& k, const double* steps, ProductTables& tables) {
  const std::size_t size = k.size;
  const std::size_t half = size / 2;
  const double first = dequantized_scale(k, steps);
  for (std::size_t at = 0; at < size * size; ++at) {
    const auto place = static_cast<std::size_t>(
        product_place(tables, Direction::inverse, static_cast<std::ptrdiff_t>(at / size),
                      static_cast<std::ptrdiff_t>(at % size)));
    tables.limits[at] = set_factor(tables.dequantizer, place, first * steps[at]);
    if (size == 4)
      tables.limits[at + 16] = set_factor(tables.dequantizer, at + 16, first * steps[at]);
    tables.steps[at] = to_twenty_bits(steps[at]);
    // Whole units of 2⁻²⁰, so that an entry that is zero on paper is zero on every platform.
    tables.basis[at] =
        static_cast<float>(whole_below(k.basis[at / size][at % size] * 0x1p20 + 0.5) * 0x1p-20);
  }
  double fitting = 1e9;  // The largest scale at which the constants and their sums fit.
  for (std::size_t j = 0; j < half; ++j) {
    MirroredMatrix::Line column{};
    for (std::size_t i = 0; i < size; ++i) column[i] = k.basis[i][j];
    fitting =
        least(fitting, least(largest_word / k.peak(column), largest_inverse_gain / k.gain(column)));
  }
  // Between the passes there is room for twice what true samples give. The scale there is the one
  // that lets the second pass use its largest constants.
  const double roomy =
      largest_word / (2 * fixed_point_reach * std::sqrt(static_cast<double>(size)));
  const auto bits = [](double value) { return std::ilogb(value * (1 + rounding_guard)); };
  tables.inverse_shifts[1] = bits(fitting * roomy);
  const double middle = (1 << tables.inverse_shifts[1]) / fitting;
  tables.inverse_shifts[0] = bits(fitting * first / middle);
  const auto pass = [&k](double scale) {
    MirroredMatrix::Line scales{};
    scales.fill(scale);
    return mirrored_pass(Direction::inverse, k, k.basis, scales);
  };
  lay_out_passes(pass((1 << tables.inverse_shifts[0]) * middle / first), pass(fitting),
                 tables.order, tables.inverse);
}

inline void prepare(const MirroredMatrix& k, const double* steps, ProductTables& tables) {
  tables.size = static_cast<std::ptrdiff_t>(k.size);
  tables.order = row_order(k);
  prepare_forward(k, steps, tables);
  prepare_inverse(k, steps, tables);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
