// The constants of the fixed-point kernels for any size, which serve samples of up to 9 bits.
//
// Their passes multiply 16-bit values and sum in 32 bits, so that a pass rounds once: at N = 32 a
// coefficient leaves only two bits of a word for its fraction. Each pass's constants are as large
// as they can be while no input at all overflows the sums.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../support/error.hpp"
#include "../quantization_table.hpp"
#include "fixed_point_8x8.hpp"
#include "mirrored_matrix.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {

struct FixedPointTables {
  struct Pass {
    /// N lines of N/2: the symmetric half of the matrix, and then the antisymmetric one.
    alignas(16) std::array<std::int16_t, 512> constants{};
    int shift = 0;
  };

  Tables8x8 bytes;
  std::array<Pass, 2> forward{};
  std::array<Pass, 2> inverse{};
  alignas(16) std::array<float, 1024> quantizer{};  ///< In column-major order.
  alignas(64) Dequantizer<std::array<std::int16_t, 1024>> dequantizer{};  ///< In row-major order.
  std::array<std::uint8_t, 32> order{};  ///< As `MirroredMatrix` has it.
  std::ptrdiff_t size = 0;
  bool level_shift = false;
};

inline namespace RKLT_FLAVOR {

inline constexpr int fixed_point_depth = 9;
inline constexpr double fixed_point_reach = 1 << (fixed_point_depth - 1);

/// Fills line `n` with the left half of `row` times about `scale`. It returns the scale that fits
/// the rounded constants best, which leaves no error in a constant row.
inline double set_line(FixedPointTables::Pass& pass, std::size_t size, std::size_t n,
                       const MirroredMatrix::Line& row, double scale) {
  double fitted = 0;
  for (std::size_t j = 0; j < size / 2; ++j)
    fitted += 2 * row[j] * (pass.constants[n * size / 2 + j] = to_word(row[j] * scale));
  return fitted;
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps,
                            FixedPointTables& tables) {
  const std::size_t size = k.size;
  tables.forward[0].shift = 8 + std::ilogb(static_cast<double>(size));
  const double unit = 1 << tables.forward[0].shift;
  std::array<MirroredMatrix::Line, 2> scales{};
  for (std::size_t n = 0; n < size; ++n) {
    const MirroredMatrix::Line& row = k.rows[k.order[n]];
    const double fitting = largest_word / k.peak(row);
    // The second pass's butterflies double what the first gives.
    const double first =
        least(fitting, unit * (largest_word - 32) / (2 * fixed_point_reach * k.gain(row)));
    scales[0][k.order[n]] = set_line(tables.forward[0], size, n, row, first) / unit;
    scales[1][k.order[n]] =
        set_line(tables.forward[1], size, n, row, least(fitting, 2 * 65500 / k.gain(row)));
  }
  for (std::size_t at = 0; at < size * size; ++at) {
    const std::size_t u = at / size;
    const std::size_t v = at % size;
    // Twenty bits are enough, and few enough that the last bits of the scales do not decide them.
    int exponent = 0;
    const double fraction = std::frexp(1 / (steps[at] * scales[0][u] * scales[1][v]), &exponent);
    const auto factor =
        static_cast<float>(std::ldexp(whole_below(fraction * 0x1p20 + 0.5), exponent - 20));
    tables.quantizer[v * (size < 8 ? 8 : size) + u] = factor;
    if (size < 8) tables.quantizer[v * 8 + 4 + u] = factor;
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

inline void prepare_inverse(const MirroredMatrix& k, const double* steps,
                            FixedPointTables& tables) {
  const std::size_t size = k.size;
  const std::size_t half = size / 2;
  const double first = dequantized_scale(k, steps);
  // At N = 4 a group spans two blocks.
  for (std::size_t at = 0; at < size * (size < 8 ? 8 : size); ++at)
    set_factor(tables.dequantizer, at, first * steps[at % (size * size)]);
  double fitting = 1e9;
  for (std::size_t j = 0; j < half; ++j) {
    MirroredMatrix::Line column{};
    for (std::size_t i = 0; i < size; ++i) column[i] = k.basis[i][j];
    fitting = least(fitting, least(largest_word / k.peak(column), 65400 / k.gain(column)));
  }
  // Between the passes there is room for twice what true samples give. The scale there is the one
  // that lets the second pass use its largest constants.
  const double roomy =
      largest_word / (2 * fixed_point_reach * std::sqrt(static_cast<double>(size)));
  const auto bits = [](double value) { return std::ilogb(value * (1 + off_the_mark)); };
  tables.inverse[1].shift = bits(fitting * roomy);
  const double middle = (1 << tables.inverse[1].shift) / fitting;
  tables.inverse[0].shift = bits(fitting * first / middle);
  const std::array<double, 2> scales{(1 << tables.inverse[0].shift) * middle / first, fitting};
  for (std::size_t at = 0; at < size * half; ++at) {
    const double entry = k.basis[k.order[at / (half * half) * half + at % half]][at / half % half];
    for (std::size_t pass = 0; pass < 2; ++pass)
      tables.inverse[pass].constants[at] = to_word(entry * scales[pass]);
  }
}

/// `steps` has `count` entries, in row-major order. Without them, every step is `step`.
inline void prepare(const MirroredMatrix& k, const double* steps, std::size_t count, double step,
                    LevelShift shift, FixedPointTables& tables) {
  const std::size_t size = k.size;
  if (count != size * size)
    fail("the table has ", count, " steps, but a transform of size ", size, " needs ", size * size);
  // Below this, an index could leave 16 bits.
  const double finest = static_cast<double>(size) / 125;
  std::array<double, 1024> all{};
  for (std::size_t at = 0; at < count; ++at) {
    all[at] = steps == nullptr ? step : steps[at];
    check_range("a quantisation step", all[at], finest, 1e9);
  }
  tables.size = static_cast<std::ptrdiff_t>(size);
  tables.level_shift = shift == LevelShift::on;
  for (std::size_t n = 0; n < size; ++n) tables.order[n] = static_cast<std::uint8_t>(k.order[n]);
  prepare_forward(k, all.data(), tables);
  prepare_inverse(k, all.data(), tables);
  prepare(k, all.data(), tables.level_shift ? 128 : 0, tables.bytes);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
