// Quantising and dequantising in 16-bit lanes, for the kernels that work in fixed point.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "tile.hpp"

namespace rklt::detail {

/// Takes an index to index · (whole + fraction / 2¹⁵), after holding it to where that fits.
template <class Table>
struct Dequantizer {
  Table lowest{};
  Table highest{};
  Table whole{};
  Table fraction{};
};

inline namespace RKLT_FLAVOR {

inline constexpr double largest_word = 32767;

constexpr double magnitude(double value) { return value < 0 ? -value : value; }
constexpr double least(double a, double b) { return a < b ? a : b; }
constexpr double most(double a, double b) { return a < b ? b : a; }

// An encoder and a decoder must build the same tables, whatever their compilers fuse or reorder.
// Simple matrices and steps land exactly on halves and whole numbers, so the thresholds of these
// three lie a little to the side, where the last bits of a double do not decide.
inline constexpr double off_the_mark = 0x1.37p-24;

inline double whole_below(double value) { return std::floor(value + off_the_mark); }
inline double whole_above(double value) { return std::ceil(value - off_the_mark); }

/// The nearest of the words from −32767 to 32767.
inline std::int16_t to_word(double value) {
  const double size = least(whole_below(magnitude(value) + 0.5), largest_word);
  return static_cast<std::int16_t>(value < 0 ? -size : size);
}

template <class Table>
void set_factor(Dequantizer<Table>& table, std::size_t at, double factor) {
  const std::int16_t whole = to_word(whole_below(factor));
  const std::int16_t fraction = to_word((least(factor, largest_word) - whole) * 0x8000);
  const double highest = whole_below(largest_word / (whole + fraction * 0x1p-15 + 1e-12));
  set_entry(table.lowest, at, to_word(-highest));
  set_entry(table.highest, at, to_word(highest));
  set_entry(table.whole, at, whole);
  set_entry(table.fraction, at, fraction);
}

/// Takes a register of each table of a `Dequantizer`. With `Whole` factors the fraction is skipped.
template <bool Whole = false, class Words>
RKLT_INLINE Words dequantize(const Words& indices, const Words& lowest, const Words& highest,
                             const Words& whole, const Words& fraction) {
  using Isa = typename Words::Target;
  const Words held = Isa::clamp(indices, lowest, highest);
  if constexpr (Whole) return held * whole;
  return held * whole + Isa::multiply_rounded(held, fraction);
}

/// Dequantises the eight coefficients of each block from entry `at` on.
template <bool Whole = false, class Words, class Table>
RKLT_INLINE Words dequantize(const Words& indices, const Dequantizer<Table>& table,
                             std::size_t at) {
  return dequantize<Whole>(indices, table_line<Words>(table.lowest, at),
                           table_line<Words>(table.highest, at), table_line<Words>(table.whole, at),
                           table_line<Words>(table.fraction, at));
}

/// A quantiser is a rounding multiplication by a word, which is coarse for a large `step`. So the
/// coefficient arrives times a scale that makes that word exact: this one, of at most `scale`.
inline double exact_scale(double step, double scale) {
  return 0x8000 / (step * most(1, whole_above(0x8000 / (step * scale))));
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
