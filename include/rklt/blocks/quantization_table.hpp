/// \file
/// Quantisation tables, and those of JPEG.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <type_traits>
#include <utility>

#include "../support/bare_metal.hpp"
#include "../support/compiler.hpp"
#include "../support/error.hpp"

namespace rklt {

/// The step of each coefficient of the normalised transform S·T, in row-major order.
using QuantizationTable = std::array<double, 64>;

/// Whether half the range, 128 at 8 bits, is subtracted from unsigned samples before the transform.
enum class LevelShift {
  off,  ///< Samples are transformed as they are, as in the paper.
  on,   ///< Samples are centred on zero, as in JPEG.
};

/// Which of JPEG's two example tables.
enum class JpegTable {
  luminance,    ///< Table K.1 of ITU-T T.81.
  chrominance,  ///< Table K.2.
};

namespace detail {

// clang-format off
inline constexpr std::array<std::uint8_t, 64> jpeg_luminance{
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99};
inline constexpr std::array<std::uint8_t, 64> jpeg_chrominance{
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

}  // namespace detail

inline namespace RKLT_FLAVOR {

/// JPEG's table at a `quality` from 1 to 100, on the scale of libjpeg: 50 is the table as the
/// standard prints it, and steps are whole numbers from 1 to 255. It uses no floating point.
constexpr std::array<std::uint8_t, 64> jpeg_steps(int quality,
                                                  JpegTable table = JpegTable::luminance) {
  if (quality < 1 || quality > 100) detail::refuse("quality is outside the valid range [1, 100]");
  const auto& base =
      table == JpegTable::luminance ? detail::jpeg_luminance : detail::jpeg_chrominance;
  const std::int32_t percent = quality < 50 ? detail::quotient(5000, quality) : 200 - 2 * quality;
  return detail::filled<std::array<std::uint8_t, 64>>([&](std::array<std::uint8_t, 64>& steps) {
    for (std::size_t k = 0; k < 64; ++k) {
      const std::int32_t step = detail::quotient(base[k] * percent + 50, 100);
      steps[k] = static_cast<std::uint8_t>(step < 1 ? 1 : (step > 255 ? 255 : step));
    }
  });
}

/// The same steps as a `QuantizationTable`.
inline QuantizationTable jpeg_table(int quality, JpegTable table = JpegTable::luminance) {
  detail::check_range("quality", quality, 1, 100);
  const std::array<std::uint8_t, 64> whole = jpeg_steps(quality, table);
  QuantizationTable steps{};
  for (std::size_t k = 0; k < 64; ++k) steps[k] = whole[k];
  return steps;
}

}  // namespace RKLT_FLAVOR

namespace detail {
inline namespace RKLT_FLAVOR {

template <class Table, class = void>
inline constexpr bool is_table = false;
template <class Table>
inline constexpr bool is_table<Table,
                               std::void_t<decltype(std::size(std::declval<const Table&>())),
                                           decltype(std::data(std::declval<const Table&>()))>> =
    std::is_arithmetic_v<std::remove_pointer_t<decltype(std::data(std::declval<const Table&>()))>>;

/// Whether `Table` can hold steps. If not, it fails with a single message.
template <class Table>
constexpr bool accepts_table() {
  static_assert(is_table<Table>,
                "rklt: a table of steps must be a flat array or a contiguous container of numbers; "
                "a pointer has no size");
  return is_table<Table>;
}

/// Any table of 64 steps, as doubles.
template <class Table>
QuantizationTable as_doubles(const Table& table) {
  QuantizationTable steps{};
  if constexpr (accepts_table<Table>()) {
    if (std::size(table) != 64)
      fail("the table has ", std::size(table), " steps, but a transform of size 8 needs 64");
    for (std::size_t k = 0; k < 64; ++k) steps[k] = static_cast<double>(std::data(table)[k]);
  }
  return steps;
}

inline void check_table(const QuantizationTable& table) {
  for (const double step : table) check_range("a quantisation step", step, 1e-9, 1e9);
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
