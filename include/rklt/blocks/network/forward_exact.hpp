// The forward kernels that round nothing before the quantiser: a vertical pass, a transposition and
// a horizontal pass, in the narrowest lanes that hold every result.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../common/tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method>
struct ForwardWords : Kernel<Method> {
  static constexpr bool overlaps = true;

  template <class Isa, class Sample>
  RKLT_KERNEL auto start(const Sample* source, std::ptrdiff_t stride,
                         std::int16_t* /*target*/) const {
    auto rows = this->method.forward(load_rows<Isa>(source, stride));
    return transposed(rows);
  }

  template <class Words, class Sample>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, const Sample* /*source*/,
                          std::ptrdiff_t /*stride*/, std::int16_t* target) const {
    columns = this->method.forward(columns);
    store_coefficients(columns, target);
  }
};

/// Loads one row of each block into 32-bit lanes, as its first and last four samples.
template <class P, class Sample>
RKLT_KERNEL void load_halves(const Sample* row, P& first, P& last) {
  using Words = typename P::Target::Words;
  if constexpr (std::is_same_v<Sample, float>) {
    first = P::load(row);
    last = P::load(row + P::lanes);
    unzip<16, P::bytes>(first, last);
  } else {
    Words low = load_words<typename P::Target>(row);
    Words high = std::is_signed_v<Sample> ? low >> 15 : Words{};
    if constexpr (RKLT_BIG_ENDIAN) exchange(low, high);
    zip<2>(low, high);
    if constexpr (std::is_same_v<typename P::Lane, float>) {
      first = to_floats(low);
      last = to_floats(high);
    } else {
      first = as<std::uint32_t>(low);
      last = as<std::uint32_t>(high);
    }
  }
}

/// In lanes of 32-bit integers or floats, as the coefficients are.
template <class Method>
struct ForwardWide : Kernel<Method> {
  template <class Isa, class Sample, class Coefficient>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, Coefficient* target) const {
    using P = std::conditional_t<std::is_same_v<Coefficient, float>, typename Isa::Floats,
                                 typename Isa::Ints>;
    std::array<P, 8> first;
    std::array<P, 8> last;
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      load_halves(source + static_cast<std::ptrdiff_t>(k) * stride, first[k], last[k]);
      if constexpr (Method::quantizes) {
        first[k] = (first[k] - all_of<P>(this->range.level)) * Method::wide_scale;
        last[k] = (last[k] - all_of<P>(this->range.level)) * Method::wide_scale;
      }
    }
    first = this->method.forward(first);
    last = this->method.forward(last);
    transpose(first, last);
    first = this->method.forward(first);
    store_columns(first, target);
    last = this->method.forward(last);
    store_columns(last, target + 32);
  }
};

/// For 8-bit samples and factors below ½.
template <class Method>
struct QuantizeWords : Kernel<Method> {
  static bool serves(const Method& method) {
    return method.table->fits_words && (!method.table->level_shift || Method::centered_fits_words);
  }

  template <class Isa>
  RKLT_KERNEL void tile(const std::uint8_t* source, std::ptrdiff_t stride,
                        std::int16_t* target) const {
    using Words = typename Isa::Words;
    std::array<Words, 8> rows = load_rows<Isa>(source, stride);
    RKLT_UNROLL
    for (Words& row : rows) row = row - all_of<Words>(this->range.level);
    rows = this->method.forward(rows);
    std::array<Words, 8> columns = this->method.forward(transposed(rows));
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      // ⌊y · (high · 2¹⁶ + low) / 2³² + ½⌋: the average yields the carry out of the middle 16 bits.
      const Words& y = columns[k];
      const auto high = table_line<Words>(this->method.table->high, 8 * k);
      const auto low = table_line<Words>(this->method.table->low, 8 * k);
      const Words middle = Isa::average(y * high, Isa::multiply_high(y, low) + Words::all(0x7FFF));
      columns[k] = Isa::multiply_high(y, high) + Words{middle.value >> 15};
    }
    store_coefficients(columns, target);
  }
};

/// 32-bit lanes, then one product in double precision. No addition follows, so nothing can be
/// fused.
template <class Method>
struct QuantizeWide : Kernel<Method> {
  template <class Isa, class Sample, class Coefficient>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, Coefficient* target) const {
    alignas(64) std::array<std::int32_t, 64 * Isa::groups> exact;
    ForwardWide<Method>{*this}.template tile<Isa>(source, stride, exact.data());
    const std::array<double, 64>& twice_factor = this->method.table->twice_factor;
    for (std::size_t first = 0; first < exact.size(); first += 64) {
      for (std::size_t k = 0; k < 64; ++k) {
        const auto halves = static_cast<std::int32_t>(exact[first + k] * twice_factor[k]);
        target[first + k] = static_cast<Coefficient>(halves - halves / 2);
      }
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
