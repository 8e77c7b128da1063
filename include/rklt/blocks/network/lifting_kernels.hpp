// The kernels of lifting transforms that `ForwardWords` and `ForwardWide` do not cover. Sums wrap
// in their lanes, alike on every instruction set, and only the finished samples are saturated.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "inverse_wide.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method>
struct UnliftWords : Kernel<Method> {
  static constexpr bool overlaps = true;

  template <class Isa, class Sample>
  RKLT_KERNEL auto start(Sample* /*target*/, std::ptrdiff_t /*stride*/,
                         const std::int16_t* source) const {
    return this->method.inverse(load_coefficients<Isa>(source));
  }

  template <class Words, class Sample>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, Sample* target, std::ptrdiff_t stride,
                          const std::int16_t* /*source*/) const {
    store_rows(this->method.inverse(rows_of_loaded(columns)), this->range, target, stride);
  }
};

template <class Method>
struct UnliftWide : Kernel<Method> {
  template <class Isa, class Sample, class Coefficient>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const Coefficient* source) const {
    auto first = this->method.inverse(load_wide<Isa>(source, 0));
    auto last = this->method.inverse(load_wide<Isa>(source, 4));
    invert_halves(this->method, first, last);
    std::array<typename Isa::Floats, 8> left;
    std::array<typename Isa::Floats, 8> right;
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      left[k] = to_floats(first[k]);
      right[k] = to_floats(last[k]);
    }
    store_floats<true>(left, right, this->range, target, stride);
  }
};

/// 8-bit samples, scaled up as far as 16-bit lanes allow.
template <class Method>
struct QuantizeLifted : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->fits_words; }

  static constexpr bool overlaps = true;

  template <class Isa, class Sample>
  RKLT_KERNEL auto start(const Sample* source, std::ptrdiff_t stride,
                         std::int16_t* /*target*/) const {
    using Words = typename Isa::Words;
    const auto& table = *this->method.table;
    const auto level = all_of<Words>(this->range.level);
    const auto scale = all_of<Words>(table.scale);
    std::array<Words, 8> rows = load_rows<Isa>(source, stride);
    RKLT_UNROLL
    for (Words& row : rows) row = (row - level) * scale;
    rows = this->method.forward(rows);
    return transposed(rows);
  }

  template <class Words, class Sample>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, const Sample* /*source*/,
                          std::ptrdiff_t /*stride*/, std::int16_t* target) const {
    using Isa = typename Words::Target;
    const auto& table = *this->method.table;
    columns = this->method.forward(columns);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      const Words scaled = Isa::multiply_rounded(columns[k], table_line<Words>(table.trim, 8 * k));
      columns[k] = Isa::multiply_rounded(scaled, table_line<Words>(table.quantizer, 8 * k));
    }
    store_coefficients(columns, target);
  }
};

template <class Method>
struct DequantizeLifted : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->fits_words; }

  static constexpr bool overlaps = true;

  template <class Isa, class Sample>
  RKLT_KERNEL auto start(Sample* /*target*/, std::ptrdiff_t /*stride*/,
                         const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const auto& table = *this->method.table;
    std::array<Words, 8> columns = load_coefficients<Isa>(source);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) {
      const Words held = Isa::clamp(columns[k], table_line<Words>(table.lowest, 8 * k),
                                    table_line<Words>(table.highest, 8 * k));
      columns[k] = dequantize(held, table_line<Words>(table.dequantizer.whole, 8 * k),
                              table_line<Words>(table.dequantizer.fraction, 8 * k));
    }
    return this->method.inverse(columns);
  }

  template <class Words, class Sample>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, Sample* target, std::ptrdiff_t stride,
                          const std::int16_t* /*source*/) const {
    using Isa = typename Words::Target;
    const auto level = all_of<Words>(this->range.level);
    const auto unit = all_of<Words>(this->method.table->unit);
    std::array<Words, 8> rows = this->method.inverse(rows_of_loaded(columns));
    RKLT_UNROLL
    for (Words& row : rows) row = Isa::multiply_rounded(row, unit) + level;
    store_rows(rows, this->range, target, stride);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
