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

#include "../common/mirrored_matrix.hpp"
#include "../common/word_scaling.hpp"

namespace rklt::detail {

/// The passes of a block of 4×4 or 8×8 as plain products, with no butterflies. A group of a
/// register holds eight entries of the block, and its first and last four are summed in two
/// registers.
struct alignas(64) SmallTables {
  struct Passes {
    /// By half of a group, pair of terms and group: two constants for each of four sums.
    std::array<std::array<std::array<std::int16_t, 64>, 4>, 2> vertical{};
    std::array<std::array<std::array<std::int16_t, 64>, 4>, 2> horizontal{};
  };

  Passes forward;
  Passes inverse;
  std::array<float, 64> quantizer{};  ///< By half and group.
};

struct ProductTables {
  struct Pass {
    /// N lines of N/2: the symmetric half of the matrix, and then the antisymmetric one.
    alignas(16) std::array<std::int16_t, 512> constants{};
    int shift = 0;
  };

  std::ptrdiff_t size = 0;
  std::array<Pass, 2> forward{};
  std::array<Pass, 2> inverse{};
  /// For each horizontal frequency, the first four vertical ones of every eight, and then the last
  /// four. Each of these two lines has 16 entries, and repeats where N is below 32.
  alignas(64) std::array<float, 1024> quantizer{};
  alignas(64) Dequantizer<std::array<std::int16_t, 1024>> dequantizer{};  ///< In row-major order.
  /// In row-major order, the largest indices that the dequantiser can take.
  alignas(64) std::array<std::int16_t, 1024> limits{};
  SmallTables small;
  /// For indices beyond the limits: the steps, and the basis vector of each frequency.
  std::array<float, 1024> steps{};
  std::array<float, 1024> basis{};
  std::array<std::uint8_t, 32> order{};  ///< As `MirroredMatrix` has it.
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
inline double set_line(ProductTables::Pass& pass, std::size_t size, std::size_t n,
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

/// Sums have 32 bits, so the first and the last four of every eight go to separate registers. This
/// is where entry `at` lies if all the first halves come first, and take `length` entries.
constexpr std::size_t summed_place(std::size_t at, std::size_t length) {
  const std::size_t group = at / 8;
  const std::size_t half = at % 8 / 4;
  return half * length + 4 * group + at % 4;
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps, ProductTables& tables) {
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
  const auto factor = [&](std::size_t u, std::size_t v) {
    return to_twenty_bits(1 / (steps[u * size + v] * vertical_scales[u] * horizontal_scales[v]));
  };
  for (std::size_t v = 0; v < size; ++v) {
    for (std::size_t u = 0; u < 32; ++u)
      tables.quantizer[32 * v + summed_place(u, 16)] = factor(u % size, v);
  }
  for (std::size_t at = 0; size <= 8 && at < size * size; ++at)
    tables.small.quantizer[summed_place(at, 32)] = factor(at / size, at % size);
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
  // At N = 4 a group spans two blocks, so these tables stand twice.
  for (std::size_t at = 0; at < size * (size < 8 ? 8 : size); ++at)
    tables.limits[at] = set_factor(tables.dequantizer, at, first * steps[at % (size * size)]);
  for (std::size_t at = 0; at < size * size; ++at) {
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

/// `entry(pass, output, input)` is the whole matrix of a pass.
template <class Entry>
void lay_out_small(std::size_t size, const Entry& entry, SmallTables::Passes& passes) {
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      const std::size_t place = summed_place(row * size + column, 32);
      for (std::size_t input = 0; input < size; ++input) {
        const std::size_t at = place % 32 * 2 + input % 2;
        passes.vertical[place / 32][input / 2][at] = entry(0, row, input);
        passes.horizontal[place / 32][input / 2][at] = entry(1, column, input);
      }
    }
  }
}

/// Unfolds the halves of the matrices that the other kernels use, so that all give the same sums.
inline void prepare_small(const MirroredMatrix& k, ProductTables& tables) {
  const std::size_t half = k.size / 2;
  std::array<std::size_t, 8> line_of{};
  for (std::size_t n = 0; n < k.size; ++n) line_of[k.order[n]] = n;
  const auto left = [&](std::size_t sample) {
    return sample < half ? sample : k.size - 1 - sample;
  };
  const auto with_sign = [&](std::int16_t constant, std::size_t n, std::size_t sample) {
    return static_cast<std::int16_t>(n >= half && sample >= half ? -constant : constant);
  };
  const auto forward = [&](std::size_t pass, std::size_t frequency, std::size_t sample) {
    const std::size_t n = line_of[frequency];
    return with_sign(tables.forward[pass].constants[n * half + left(sample)], n, sample);
  };
  const auto inverse = [&](std::size_t pass, std::size_t sample, std::size_t frequency) {
    const std::size_t n = line_of[frequency];
    const std::size_t line = n < half ? left(sample) : half + left(sample);
    return with_sign(tables.inverse[pass].constants[line * half + n % half], n, sample);
  };
  lay_out_small(k.size, forward, tables.small.forward);
  lay_out_small(k.size, inverse, tables.small.inverse);
}

inline void prepare(const MirroredMatrix& k, const double* steps, ProductTables& tables) {
  tables.size = static_cast<std::ptrdiff_t>(k.size);
  for (std::size_t n = 0; n < k.size; ++n) tables.order[n] = static_cast<std::uint8_t>(k.order[n]);
  prepare_forward(k, steps, tables);
  prepare_inverse(k, steps, tables);
  if (k.size <= 8) prepare_small(k, tables);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
