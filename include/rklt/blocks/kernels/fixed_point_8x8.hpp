// The fastest fixed-point kernels: 8×8 bytes, rows symmetric and antisymmetric in turn, and nothing
// wider than 16 bits. A pass is 8 butterflies, 32 rounding multiplications and 24 additions.
//
// Every row and coefficient has a scale of its own, as large as its range allows. The horizontal
// pass has different constants in each lane, so they take up those scales and what the quantiser's
// one multiplication cannot express, at no cost. The forward sums cannot overflow, and the inverse
// ones saturate where they could.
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
      set_entry(tables.forward_vertical, 32 * u + at,
                to_word(0x8000 * k.rows[u][at / 8] * middle / byte_scale));
    for (std::size_t v = 0; v < 8; ++v) {
      const double step = steps[8 * u + v];
      const double scale = exact_scale(step, least(room / coefficient_reach(k, u, v, level),
                                                   middle * room / 0x8000 / k.peak(k.rows[v])));
      set_entry(tables.quantizer, 8 * v + u, to_word(0x8000 / (step * scale)));
      for (std::size_t j = 0; j < 4; ++j)
        set_entry(tables.forward_horizontal, 32 * v + 8 * j + u,
                  to_word(0x8000 * k.rows[v][j] * scale / middle));
    }
  }
}

/// The inverse adds the products of these frequencies first. Their constants sum to less than 1 in
/// magnitude, so that this addition need not saturate, which would take twice as long.
inline constexpr std::array<std::size_t, 8> paired{0, 4, 2, 6, 1, 7, 3, 5};

/// The largest factor of `weights` times the basis for which that holds.
inline double largest_gain(const MirroredMatrix& k, const double* weights) {
  double sum = 0;
  for (std::size_t at = 0; at < 16; ++at) {
    const std::size_t a = paired[at / 4 * 2];
    const std::size_t b = paired[at / 4 * 2 + 1];
    sum = most(sum, magnitude(k.basis[a][at % 4]) * weights[a] +
                        magnitude(k.basis[b][at % 4]) * weights[b]);
  }
  return (largest_word - 4) / 0x8000 / sum;
}

inline void prepare_inverse(const MirroredMatrix& k, const double* steps, int level,
                            Tables8x8& tables) {
  std::array<double, 64> weights{};  // What is left of each step after the dequantiser.
  double middle = largest_word / (level == 0 ? 3 * 362 : 2 * 362);  // Centred samples give 128·√8.
  for (std::size_t at = 0; at < 64; ++at) {
    const double reach = coefficient_reach(k, at / 8, at % 8, level);
    // A step beyond twice the reach gives only zeros, so any other index may saturate.
    const double step = steps[at] > 2 * reach + 1 ? reach : steps[at];
    const double factor = whole_below(largest_word / whole_above(reach / step));
    set_factor(tables.dequantizer, at % 8 * 8 + loaded_lane(at / 8), factor);
    weights[at] = step / factor;
    if (at % 8 == 7) middle = least(middle, largest_gain(k, &weights[at - 7]));
  }
  constexpr std::array<double, 8> ones{1, 1, 1, 1, 1, 1, 1, 1};
  tables.unit = to_word(whole_above(0x8000 / least(64, middle * largest_gain(k, ones.data()))));
  const double last = 0x1p15 / tables.unit;
  tables.offset = to_word(level * last);
  for (std::size_t at = 0; at < 256; ++at) {
    const std::size_t v = at / 32;
    const double entry = 0x8000 * k.basis[v][at / 8 % 4];
    set_entry(tables.inverse_horizontal, at / 8 * 8 + loaded_lane(at % 8),
              to_word(entry * middle * weights[at % 8 * 8 + v]));
    set_entry(tables.inverse_vertical, at, to_word(entry * last / middle));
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

  static constexpr bool overlaps = true;

  template <class Isa>
  RKLT_INLINE auto start(const std::uint8_t* source, std::ptrdiff_t stride,
                         std::int16_t* /*target*/) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> rows = butterflies(load_rows<Isa>(source, stride));
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      rows[2 * j] = (rows[2 * j] - all_of<Words>(2 * this->range.level)) * byte_scale;
      rows[2 * j + 1] = rows[2 * j + 1] * byte_scale;
    }
    rows = products(rows, tables.forward_vertical);
    return transposed(rows);
  }

  template <class Words>
  RKLT_INLINE void finish(std::array<Words, 8>& columns, const std::uint8_t* /*source*/,
                          std::ptrdiff_t /*stride*/, std::int16_t* target) const {
    using Isa = typename Words::Target;
    const Tables8x8& tables = this->method.table->bytes;
    columns = products(butterflies(columns), tables.forward_horizontal);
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

  static constexpr bool overlaps = true;

  template <class Isa>
  RKLT_INLINE auto start(std::uint8_t* /*target*/, std::ptrdiff_t /*stride*/,
                         const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> columns = load_coefficients<Isa>(source);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k)
      columns[k] = dequantize<true>(columns[k], tables.dequantizer, 8 * k);
    return pass(columns, tables.inverse_horizontal);
  }

  template <class Words>
  RKLT_INLINE void finish(std::array<Words, 8>& columns, std::uint8_t* target,
                          std::ptrdiff_t stride, const std::int16_t* /*source*/) const {
    using Isa = typename Words::Target;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> rows =
        pass(rows_of_loaded(columns), tables.inverse_vertical, &tables.offset);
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
      const Words odd = half(y, constants, 4, j);
      x[j] = Isa::add_saturated(even, odd);
      x[7 - j] = Isa::subtract_saturated(even, odd);
    }
    return x;
  }

  template <class Words>
  static RKLT_INLINE Words half(const std::array<Words, 8>& y,
                                const Tables8x8::Constants& constants, std::size_t i,
                                std::size_t j) {
    std::array<Words, 4> terms;
    RKLT_UNROLL
    for (std::size_t n = 0; n < 4; ++n)
      terms[n] = times(y[paired[i + n]], constants, paired[i + n], j);
    return Words::Target::add_saturated(terms[0] + terms[1], terms[2] + terms[3]);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
