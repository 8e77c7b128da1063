// The constants of the fixed-point kernels for 8×8 bytes, in which nothing is wider than 16 bits.
//
// Every row and coefficient has a scale of its own, as large as its range allows. The horizontal
// pass has different constants in each lane, so they take up those scales and what the quantiser's
// one multiplication cannot express, at no cost.
//
// Throughout, u is a vertical frequency, v a horizontal one, and j one of the first four samples.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/mirrored_matrix.hpp"
#include "../common/word_scaling.hpp"

namespace rklt::detail {

/// For the kernels that hold a column of each block of a tile in a register.
struct TileConstants {
  /// Eight lanes for each frequency and each of the first four samples.
  using Pass = WideTable<256>;

  Pass forward_vertical{};
  Pass forward_horizontal{};
  WideTable<64> quantizer{};
  WideTable<64> dequantizer{};
  Pass inverse_horizontal{};
  Pass inverse_vertical{};
};

/// The same numbers for one direction of the kernels that hold one block in registers, a row in
/// each group. A sum has four terms. The inverse keeps its rows in the order of `paired_row`.
struct alignas(64) RowConstants {
  using Row = std::array<std::int16_t, 8>;
  using ByTerm = std::array<std::array<Row, 8>, 4>;

  // With one group in a register, these lie near enough to each other for NEON's paired loads.
  std::array<Row, 8> scales{};  ///< The quantiser or the dequantiser.
  std::array<Row, 4> levels{};  ///< Forwards, what sums and differences lose to the level shift.
  Row offset{};
  Row unit{};
  std::array<std::array<std::int16_t, 4>, 8> vertical{};  ///< By row and then term.
  std::array<std::array<Row, 4>, 8> horizontal{};

  // With several groups, a register holds neighbouring rows of one term.
  alignas(64) ByTerm vertical_by_term{};
  ByTerm horizontal_by_term{};
};

struct Tables8x8 {
  bool usable = false;      ///< Whether the matrix suits these kernels.
  std::int16_t offset = 0;  ///< The level, at the scale of the inverse's last sums.
  std::int16_t unit = 0;    ///< 2¹⁵ over that scale.
  /// In row-major order, the largest indices that the dequantiser can take.
  alignas(64) std::array<std::int16_t, 64> limits{};
  RowConstants inverse_rows;
  RowConstants forward_rows;
  TileConstants tiles;
};

inline namespace RKLT_FLAVOR {

inline constexpr int byte_scale = 64;  ///< Two samples times this fit a word.

/// The largest magnitude of a weighted sum of bytes less `level`, from the sum of its weights and
/// of their magnitudes.
inline double byte_reach(double sum, double gain, int level) {
  constexpr double middle_byte = 127.5;
  return middle_byte * gain + magnitude((middle_byte - level) * sum);
}

inline double coefficient_reach(const MirroredMatrix& k, std::size_t u, std::size_t v, int level) {
  return byte_reach(k.sum(k.rows[u]) * k.sum(k.rows[v]), k.gain(k.rows[u]) * k.gain(k.rows[v]),
                    level);
}

inline void set_constant(TileConstants::Pass& constants, std::size_t frequency, std::size_t j,
                         std::size_t lane, double value) {
  set_entry(constants, 32 * frequency + 8 * j + lane, to_word(value));
}

inline void prepare_forward(const MirroredMatrix& k, const double* steps, int level,
                            Tables8x8& tables) {
  for (std::size_t u = 0; u < 8; ++u) {
    // The scale of row u between the passes. The row must fit after the horizontal butterflies
    // have doubled it, and its constants must fit too.
    const double row_reach = byte_reach(k.sum(k.rows[u]), k.gain(k.rows[u]), level);
    const double middle =
        least(word_room / (2 * row_reach), byte_scale * word_room / word_one / k.peak(k.rows[u]));
    for (std::size_t j = 0; j < 4; ++j) {
      const double constant = word_one * k.rows[u][j] * middle / byte_scale;
      for (std::size_t lane = 0; lane < 8; ++lane)
        set_constant(tables.tiles.forward_vertical, u, j, lane, constant);
    }
    for (std::size_t v = 0; v < 8; ++v) {
      const double step = steps[8 * u + v];
      const double largest_scale = least(word_room / coefficient_reach(k, u, v, level),
                                         middle * word_room / word_one / k.peak(k.rows[v]));
      const double scale = exact_scale(step, largest_scale);
      set_entry(tables.tiles.quantizer, 8 * v + u, to_word(word_one / (step * scale)));
      for (std::size_t j = 0; j < 4; ++j)
        set_constant(tables.tiles.forward_horizontal, v, j, u,
                     word_one * k.rows[v][j] * scale / middle);
    }
  }
}

/// The inverse first adds the products of these frequencies in pairs. The constants of a pair sum
/// to less than 1 in magnitude, so this addition need not saturate, which would take twice as long.
inline constexpr std::array<std::size_t, 8> paired_frequencies{0, 4, 2, 6, 1, 7, 3, 5};

/// The largest factor of `weights` times the basis for which that holds.
inline double largest_gain(const MirroredMatrix& k, const std::array<double, 8>& weights) {
  constexpr double room = largest_word - 4;  // Both constants and both products are rounded.
  double largest_sum = 0;
  for (std::size_t pair = 0; pair < 8; pair += 2) {
    const std::size_t a = paired_frequencies[pair];
    const std::size_t b = paired_frequencies[pair + 1];
    for (std::size_t j = 0; j < 4; ++j) {
      largest_sum = most(largest_sum, magnitude(k.basis[a][j]) * weights[a] +
                                          magnitude(k.basis[b][j]) * weights[b]);
    }
  }
  return room / word_one / largest_sum;
}

/// For each u and v, what is left of the step after the dequantiser's whole factor.
using StepRemainders = std::array<std::array<double, 8>, 8>;

inline StepRemainders prepare_dequantizer(const MirroredMatrix& k, const double* steps, int level,
                                          Tables8x8& tables) {
  StepRemainders remainders{};
  for (std::size_t u = 0; u < 8; ++u) {
    for (std::size_t v = 0; v < 8; ++v) {
      const double reach = coefficient_reach(k, u, v, level);
      // A step beyond twice the reach gives only zeros, so any other index may saturate.
      const double step = steps[8 * u + v] > 2 * reach + 1 ? reach : steps[8 * u + v];
      const double factor = whole_below(largest_word / whole_above(reach / step));
      set_entry(tables.tiles.dequantizer, 8 * v + loaded_lane(u), to_word(factor));
      tables.limits[8 * u + v] = to_word(whole_below(largest_word / factor));
      remainders[u][v] = step / factor;
    }
  }
  return remainders;
}

inline void prepare_inverse(const MirroredMatrix& k, const double* steps, int level,
                            Tables8x8& tables) {
  const StepRemainders remainders = prepare_dequantizer(k, steps, level, tables);
  // Between the passes, centred samples give up to 128·√8, and samples from 0 to 255 twice that.
  // There is room for as much again as the first, for the quantiser's errors.
  constexpr double centered_reach = 362;
  const double picture_reach = level == 0 ? 2 * centered_reach : centered_reach;
  double middle = largest_word / (picture_reach + centered_reach);
  for (const std::array<double, 8>& row : remainders) middle = least(middle, largest_gain(k, row));

  const double largest_last = least(byte_scale, middle * largest_gain(k, {1, 1, 1, 1, 1, 1, 1, 1}));
  tables.unit = to_word(whole_above(word_one / largest_last));
  const double last = word_one / tables.unit;
  tables.offset = to_word(level * last);
  for (std::size_t frequency = 0; frequency < 8; ++frequency) {
    for (std::size_t j = 0; j < 4; ++j) {
      const double entry = word_one * k.basis[frequency][j];
      for (std::size_t lane = 0; lane < 8; ++lane) {
        set_constant(tables.tiles.inverse_horizontal, frequency, j, loaded_lane(lane),
                     entry * middle * remainders[lane][frequency]);
        set_constant(tables.tiles.inverse_vertical, frequency, j, lane, entry * last / middle);
      }
    }
  }
}

/// The frequency that the inverse keeps in `slot`: even and odd ones in turn, each in their pairs.
constexpr std::size_t paired_row(std::size_t slot) {
  return paired_frequencies[slot % 2 * 4 + slot / 2];
}

/// `scale(row, lane)`, `vertical(row, term)` and `horizontal(row, term, lane)` give the constants.
template <class Scale, class Vertical, class Horizontal>
void lay_out(const Scale& scale, const Vertical& vertical, const Horizontal& horizontal,
             RowConstants& constants) {
  for (std::size_t row = 0; row < 8; ++row) {
    for (std::size_t lane = 0; lane < 8; ++lane) {
      constants.scales[row][lane] = scale(row, lane);
      for (std::size_t term = 0; term < 4; ++term) {
        constants.vertical[row][term] = vertical(row, term);
        constants.vertical_by_term[term][row][lane] = vertical(row, term);
        constants.horizontal[row][term][lane] = horizontal(row, term, lane);
        constants.horizontal_by_term[term][row][lane] = horizontal(row, term, lane);
      }
    }
  }
}

inline void lay_out_rows(int level, Tables8x8& tables) {
  using std::size_t;
  const TileConstants& tiles = tables.tiles;
  const auto constant = [](const TileConstants::Pass& pass, size_t frequency, size_t j,
                           size_t lane) { return entry_of(pass, 32 * frequency + 8 * j + lane); };
  lay_out([&](size_t u, size_t v) { return entry_of(tiles.quantizer, 8 * v + u); },
          [&](size_t u, size_t j) { return constant(tiles.forward_vertical, u, j, 0); },
          [&](size_t u, size_t j, size_t v) { return constant(tiles.forward_horizontal, v, j, u); },
          tables.forward_rows);
  for (const size_t sums : {size_t{0}, size_t{2}})
    tables.forward_rows.levels[sums].fill(to_word(2 * level * byte_scale));

  // The inverse sums the even and the odd frequencies apart. Its horizontal pass has the first four
  // samples' even parts in four lanes and their odd parts in the rest. Its vertical pass has the
  // two parts of a sample in neighbouring rows.
  const auto lane_of = [](size_t row) { return loaded_lane(paired_row(row)); };
  lay_out([&](size_t row, size_t v) { return entry_of(tiles.dequantizer, 8 * v + lane_of(row)); },
          [&](size_t row, size_t term) {
            return constant(tiles.inverse_vertical, paired_row(2 * term + row % 2), row / 2, 0);
          },
          [&](size_t row, size_t term, size_t lane) {
            return constant(tiles.inverse_horizontal, paired_row(2 * term + lane / 4), lane % 4,
                            lane_of(row));
          },
          tables.inverse_rows);
  tables.inverse_rows.offset.fill(tables.offset);
  tables.inverse_rows.unit.fill(tables.unit);
}

/// The rows must be symmetric and antisymmetric in turn, or the tables are not `usable`.
inline void prepare(const MirroredMatrix& k, const double* steps, int level, Tables8x8& tables) {
  tables.usable = k.size == 8;
  for (std::size_t i = 0; i < 8; ++i)
    tables.usable = tables.usable && k.symmetric[i] == (i % 2 == 0);
  if (!tables.usable) return;
  prepare_forward(k, steps, level, tables);
  prepare_inverse(k, steps, level, tables);
  lay_out_rows(level, tables);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
