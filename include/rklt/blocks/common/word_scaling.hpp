// Tables of 16-bit words, and how real factors are rounded into them.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"

namespace rklt::detail {

/// A table that holds each line of eight words once for every group of the widest register. A
/// kernel then reads a line as an operand, which is a sixth quicker than repeating it.
template <std::size_t Count>
struct alignas(64) WideTable {
  std::array<std::int16_t, 4 * Count> words{};
};

/// Takes an index to index · (whole + fraction / 2¹⁵).
template <class Table>
struct Dequantizer {
  Table whole{};
  Table fraction{};
};

inline namespace RKLT_FLAVOR {

inline constexpr double largest_word = 32767;

/// What a sum may reach before it is rounded. The rest of the word is for the errors of rounding.
inline constexpr double word_room = largest_word - 32;

/// A rounding multiplication of two words divides by this, which therefore stands for 1.
inline constexpr double word_one = 0x1p15;

/// The lane of a column in which `load_coefficients` leaves `row`. This order takes fewer shuffles.
constexpr std::size_t loaded_lane(std::size_t row) { return row % 4 * 2 + row / 4; }

template <std::size_t Count>
void set_entry(std::array<std::int16_t, Count>& table, std::size_t at, std::int16_t value) {
  table[at] = value;
}

template <std::size_t Count>
void set_entry(WideTable<Count>& table, std::size_t at, std::int16_t value) {
  const std::size_t line = at / 8;
  const std::size_t lane = at % 8;
  for (std::size_t group = 0; group < 4; ++group) table.words[32 * line + 8 * group + lane] = value;
}

template <std::size_t Count>
std::int16_t entry_of(const WideTable<Count>& table, std::size_t at) {
  return table.words[at / 8 * 32 + at % 8];
}

/// An encoder and a decoder must build the same tables, whatever their compilers fuse or reorder.
/// Simple matrices and steps land exactly on halves and whole numbers, where the last bit of a
/// double would decide. So every threshold of rounding is moved by this much.
inline constexpr double rounding_guard = 0x1.37p-24;

inline double whole_below(double value) { return std::floor(value + rounding_guard); }
inline double whole_above(double value) { return std::ceil(value - rounding_guard); }

/// The nearest of the words from −32767 to 32767.
inline std::int16_t to_word(double value) {
  const double size = least(whole_below(magnitude(value) + 0.5), largest_word);
  return static_cast<std::int16_t>(value < 0 ? -size : size);
}

/// Returns the largest index whose product fits a word.
template <class Table>
std::int16_t set_factor(Dequantizer<Table>& table, std::size_t at, double factor) {
  const std::int16_t whole = to_word(whole_below(factor));
  const std::int16_t fraction = to_word((least(factor, largest_word) - whole) * word_one);
  set_entry(table.whole, at, whole);
  set_entry(table.fraction, at, fraction);
  // The tiny term keeps a factor of zero from being a divisor.
  return to_word(whole_below(largest_word / (whole + fraction / word_one + 1e-12)));
}

/// A quantiser is a rounding multiplication by a word, which is coarse for a large `step`. So the
/// coefficient arrives times a scale that makes that word exact: this one, of at most `scale`.
inline double exact_scale(double step, double scale) {
  return word_one / (step * most(1, whole_above(word_one / (step * scale))));
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
