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
#include "mirrored_matrix.hpp"
#include "tables_8x8.hpp"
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

/// Words times constants whose magnitudes sum to 2¹⁶ would just leave 32 bits. These limits on that
/// sum leave room for the rounding of the constants, and in the inverse for the rounding offset.
inline constexpr double largest_forward_gain = 65500;
inline constexpr double largest_inverse_gain = 65400;

/// Fills line `n` with the left half of `row` times about `scale`. It returns the scale that fits
/// the rounded constants best, which leaves no error in a constant row.
inline double set_line(FixedPointTables::Pass& pass, std::size_t size, std::size_t n,
                       const MirroredMatrix::Line& row, double scale) {
  double fitted = 0;
  for (std::size_t j = 0; j < size / 2; ++j) {
    const std::int16_t constant = to_word(row[j] * scale);
    pass.constants[n * size / 2 + j] = constant;
    fitted += 2 * row[j] * constant;
  }
  return fitted;
}

/// Twenty bits are enough for a quantiser, and so few that the last bits of a double do not decide
/// them.
inline float to_twenty_bits(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return static_cast<float>(std::ldexp(whole_below(fraction * 0x1p20 + 0.5), exponent - 20));
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps,
                            FixedPointTables& tables) {
  const std::size_t size = k.size;
  tables.forward[0].shift = 8 + std::ilogb(static_cast<double>(size));
  const double unit = 1 << tables.forward[0].shift;
  MirroredMatrix::Line vertical_scales{};
  MirroredMatrix::Line horizontal_scales{};
  for (std::size_t n = 0; n < size; ++n) {
    const std::size_t frequency = k.order[n];
    const MirroredMatrix::Line& row = k.rows[frequency];
    const double fitting = largest_word / k.peak(row);
    // The second pass's butterflies double what the first gives, and halve its products.
    const double first = least(fitting, unit * word_room / (2 * fixed_point_reach * k.gain(row)));
    const double second = least(fitting, 2 * largest_forward_gain / k.gain(row));
    vertical_scales[frequency] = set_line(tables.forward[0], size, n, row, first) / unit;
    horizontal_scales[frequency] = set_line(tables.forward[1], size, n, row, second);
  }
  // At N = 4 a group spans two blocks, so each column stands twice.
  const std::size_t lanes = size < 8 ? 8 : size;
  for (std::size_t v = 0; v < size; ++v) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t u = lane % size;
      tables.quantizer[v * lanes + lane] =
          to_twenty_bits(1 / (steps[u * size + v] * vertical_scales[u] * horizontal_scales[v]));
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

inline void prepare_inverse(const MirroredMatrix& k, const double* steps,
                            FixedPointTables& tables) {
  const std::size_t size = k.size;
  const std::size_t half = size / 2;
  const double first = dequantized_scale(k, steps);
  // At N = 4 a group spans two blocks, so the table stands twice.
  for (std::size_t at = 0; at < size * (size < 8 ? 8 : size); ++at)
    set_factor(tables.dequantizer, at, first * steps[at % (size * size)]);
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
  tables.inverse[1].shift = bits(fitting * roomy);
  const double middle = (1 << tables.inverse[1].shift) / fitting;
  tables.inverse[0].shift = bits(fitting * first / middle);
  const double first_scale = (1 << tables.inverse[0].shift) * middle / first;
  std::size_t at = 0;
  for (std::size_t kind = 0; kind < size; kind += half) {  // Symmetric rows, then antisymmetric.
    for (std::size_t sample = 0; sample < half; ++sample) {
      for (std::size_t frequency = 0; frequency < half; ++frequency, ++at) {
        const double entry = k.basis[k.order[kind + frequency]][sample];
        tables.inverse[0].constants[at] = to_word(entry * first_scale);
        tables.inverse[1].constants[at] = to_word(entry * fitting);
      }
    }
  }
}

/// `steps` has `count` entries, in row-major order. Without them, every step is `step`.
inline void prepare(const MirroredMatrix& k, const double* steps, std::size_t count, double step,
                    LevelShift shift, FixedPointTables& tables) {
  const std::size_t size = k.size;
  if (count != size * size)
    fail("the table has ", count, " steps, but a transform of size ", size, " needs ", size * size);
  // A coefficient reaches 256·N, so with a finer step its index could leave 16 bits.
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
