// The fastest fixed-point kernels: 8×8 bytes, rows symmetric and antisymmetric in turn, and nothing
// wider than 16 bits. A pass is 8 butterflies, 32 rounding multiplications and 24 additions.
//
// Every row and coefficient has a scale of its own, as large as its range allows. The horizontal
// pass has different constants in each lane, so they take up those scales and what the quantiser's
// one multiplication cannot express, at no cost. The forward sums cannot overflow, and the inverse
// ones saturate.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "mirrored_matrix.hpp"
#include "tile.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {

struct Tables8x8 {
  /// Eight lanes for each frequency and each of the first four samples.
  using Constants = WideTable<256>;

  Constants forward_vertical{};
  Constants forward_horizontal{};
  WideTable<64> quantizer{};
  Dequantizer<WideTable<64>> dequantizer{};
  Constants inverse_horizontal{};
  Constants inverse_vertical{};
  std::int16_t offset = 0;  ///< The level, at the scale of the inverse's last sums.
  std::int16_t unit = 0;    ///< 2¹⁵ over that scale.
  bool usable = false;
};

inline namespace RKLT_FLAVOR {

inline constexpr int byte_scale = 64;  ///< Two samples times this fit a word.

/// The largest magnitude of a weighted sum of bytes less `level`, from the sum of its weights and
/// of their magnitudes.
inline double byte_reach(double sum, double gain, int level) {
  return 127.5 * gain + magnitude((127.5 - level) * sum);
}

inline double coefficient_reach(const MirroredMatrix& k, std::size_t u, std::size_t v, int level) {
  return byte_reach(k.sum(k.rows[u]) * k.sum(k.rows[v]), k.gain(k.rows[u]) * k.gain(k.rows[v]),
                    level);
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps, int level,
                            Tables8x8& tables) {
  constexpr double room = largest_word - 32;  // The rest is for the errors of rounding.
  for (std::size_t u = 0; u < 8; ++u) {
    // The horizontal butterflies double what the vertical pass gives.
    const double middle = least(room / (2 * byte_reach(k.sum(k.rows[u]), k.gain(k.rows[u]), level)),
                                byte_scale * room / 0x8000 / k.peak(k.rows[u]));
    for (std::size_t at = 0; at < 32; ++at)
      set_entry(tables.forward_vertical, 32 * u + at, to_word(0x8000 * k.rows[u][at / 8] * middle / byte_scale));
    for (std::size_t v = 0; v < 8; ++v) {
      const double step = steps[8 * u + v];
      const double scale = exact_scale(step, least(room / coefficient_reach(k, u, v, level),
                                                   middle * room / 0x8000 / k.peak(k.rows[v])));
      set_entry(tables.quantizer, 8 * v + u, to_word(0x8000 / (step * scale)));
      for (std::size_t j = 0; j < 4; ++j)
        set_entry(tables.forward_horizontal, 32 * v + 8 * j + u, to_word(0x8000 * k.rows[v][j] * scale / middle));
    }
  }
}

inline void prepare_inverse(const MirroredMatrix& k, const double* steps, int level,
                            Tables8x8& tables) {
  constexpr double below_one = largest_word / 0x8000;
  // A half of a pass over centred samples gives at most 724, and quantising adds to that.
  double middle = largest_word / (1.25 * 724 + (level == 0 ? 362 : 0));
  std::array<double, 64> largest_factor{};
  double peak = 0;
  for (std::size_t at = 0; at < 64; ++at) {
    const double reach = coefficient_reach(k, at / 8, at % 8, level);
    const double largest_index = most(1, whole_below((reach + 0.5) / steps[at] + 0.5));
    largest_factor[at] = whole_below(largest_word / largest_index);
    middle = least(middle, below_one * largest_factor[at] / (steps[at] * k.peak(k.basis[at % 8])));
    peak = most(peak, k.peak(k.basis[at % 8]));
  }
  tables.unit = to_word(whole_above(0x8000 / least(64, below_one * middle / peak)));
  const double last = 0x1p15 / tables.unit;
  tables.offset = to_word(level * last);
  for (std::size_t at = 0; at < 64; ++at) {
    const std::size_t u = at / 8;
    const std::size_t v = at % 8;
    const double factor =
        most(1, least(largest_factor[at],
                      whole_above(steps[at] * middle * k.peak(k.basis[v]) / below_one)));
    set_factor(tables.dequantizer, 8 * v + loaded_lane(u), factor);
    for (std::size_t j = 0; j < 4; ++j) {
      set_entry(tables.inverse_horizontal, 32 * v + 8 * j + loaded_lane(u), to_word(0x8000 * k.basis[v][j] * middle * steps[at] / factor));
      set_entry(tables.inverse_vertical, 32 * v + 8 * j + u, to_word(0x8000 * k.basis[v][j] * last / middle));
    }
  }
}

inline void prepare(const MirroredMatrix& k, const double* steps, int level, Tables8x8& tables) {
  tables.usable = k.size == 8;
  for (std::size_t i = 0; i < 4; ++i) tables.usable = tables.usable && k.order[i] == 2 * i;
  if (!tables.usable) return;
  prepare_forward(k, steps, level, tables);
  prepare_inverse(k, steps, level, tables);
}

/// `x` times the constant of frequency `i` and sample `j`.
template <class Words>
RKLT_INLINE Words times(const Words& x, const Tables8x8::Constants& constants, std::size_t i,
                        std::size_t j) {
  return Words::Target::multiply_rounded(x, table_line<Words>(constants, 32 * i + 8 * j));
}

template <class Method>
struct Forward8x8 : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->bytes.usable; }

  template <class Isa>
  RKLT_INLINE void tile(const std::uint8_t* source, std::ptrdiff_t stride,
                        std::int16_t* target) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> rows = butterflies(load_rows<Isa>(source, stride));
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      rows[2 * j] = (rows[2 * j] - all_of<Words>(2 * this->range.level)) * byte_scale;
      rows[2 * j + 1] = rows[2 * j + 1] * byte_scale;
    }
    rows = products(rows, tables.forward_vertical);
    std::array<Words, 8> columns =
        products(butterflies(transposed(rows)), tables.forward_horizontal);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k)
      columns[k] = Isa::multiply_rounded(columns[k], table_line<Words>(tables.quantizer, 8 * k));
    store_coefficients(columns, target);
  }

  template <class Words>
  static RKLT_INLINE std::array<Words, 8> butterflies(const std::array<Words, 8>& x) {
    return {x[0] + x[7], x[0] - x[7], x[1] + x[6], x[1] - x[6],
            x[2] + x[5], x[2] - x[5], x[3] + x[4], x[3] - x[4]};
  }

  template <class Words>
  static RKLT_INLINE std::array<Words, 8> products(const std::array<Words, 8>& x,
                                                   const Tables8x8::Constants& constants) {
    std::array<Words, 8> y;
    RKLT_UNROLL
    for (std::size_t n = 0; n < 8; ++n) {
      const std::size_t odd = n / 4;
      const std::size_t i = n % 4 * 2 + odd;
      y[i] = (times(x[odd], constants, i, 0) + times(x[2 + odd], constants, i, 1)) +
             (times(x[4 + odd], constants, i, 2) + times(x[6 + odd], constants, i, 3));
    }
    return y;
  }
};

template <class Method>
struct Inverse8x8 : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->bytes.usable; }

  template <class Isa>
  RKLT_INLINE void tile(std::uint8_t* target, std::ptrdiff_t stride,
                        const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> columns = load_coefficients<Isa>(source);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k)
      columns[k] = dequantize<true>(columns[k], tables.dequantizer, 8 * k);
    columns = pass(columns, tables.inverse_horizontal);
    std::array<Words, 8> rows = pass(rows_of_loaded(columns), tables.inverse_vertical, &tables.offset);
    RKLT_UNROLL
    for (Words& row : rows) row = Isa::multiply_rounded(row, all_of<Words>(tables.unit));
    store_rows(rows, this->range, target, stride);
  }

  template <class Words>
  static RKLT_INLINE std::array<Words, 8> pass(const std::array<Words, 8>& y,
                                               const Tables8x8::Constants& constants,
                                               const std::int16_t* offset = nullptr) {
    using Isa = typename Words::Target;
    std::array<Words, 8> x;
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      Words even = half(y, constants, 0, j);
      if (offset != nullptr) even = Isa::add_saturated(even, all_of<Words>(*offset));
      const Words odd = half(y, constants, 1, j);
      x[j] = Isa::add_saturated(even, odd);
      x[7 - j] = Isa::subtract_saturated(even, odd);
    }
    return x;
  }

  template <class Words>
  static RKLT_INLINE Words half(const std::array<Words, 8>& y,
                                const Tables8x8::Constants& constants, std::size_t i,
                                std::size_t j) {
    using Isa = typename Words::Target;
    return Isa::add_saturated(
        Isa::add_saturated(times(y[i], constants, i, j), times(y[i + 2], constants, i + 2, j)),
        Isa::add_saturated(times(y[i + 4], constants, i + 4, j),
                           times(y[i + 6], constants, i + 6, j)));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
