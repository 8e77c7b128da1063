// The fastest fixed-point kernels: 8×8 bytes, rows symmetric and antisymmetric in turn, and nothing
// wider than 16 bits. A pass is 8 butterflies, 32 rounding multiplications and 24 additions.
// The forward sums cannot overflow, and the inverse ones saturate where they could.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "tables_8x8.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// `x` times the constant of frequency `i` and sample `j`.
template <class Words>
RKLT_KERNEL Words times(const Words& x, const TileConstants::Pass& constants, std::size_t i,
                        std::size_t j) {
  return Words::Target::multiply_rounded(x, table_line<Words>(constants, 32 * i + 8 * j));
}

template <class Method>
struct Forward8x8 : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->bytes.usable; }

  static constexpr bool overlaps = true;

  template <class Isa>
  RKLT_KERNEL auto start(const std::uint8_t* source, std::ptrdiff_t stride,
                         std::int16_t* /*target*/) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> rows = butterflies(load_rows<Isa>(source, stride));
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      rows[2 * j] = (rows[2 * j] - all_of<Words>(2 * this->range.level)) * byte_scale;
      rows[2 * j + 1] = rows[2 * j + 1] * byte_scale;
    }
    rows = products(rows, tables.tiles.forward_vertical);
    return transposed(rows);
  }

  template <class Words>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, const std::uint8_t* /*source*/,
                          std::ptrdiff_t /*stride*/, std::int16_t* target) const {
    using Isa = typename Words::Target;
    const Tables8x8& tables = this->method.table->bytes;
    columns = products(butterflies(columns), tables.tiles.forward_horizontal);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k)
      columns[k] =
          Isa::multiply_rounded(columns[k], table_line<Words>(tables.tiles.quantizer, 8 * k));
    store_coefficients(columns, target);
  }

  template <class Words>
  static RKLT_KERNEL std::array<Words, 8> butterflies(const std::array<Words, 8>& x) {
    return {x[0] + x[7], x[0] - x[7], x[1] + x[6], x[1] - x[6],
            x[2] + x[5], x[2] - x[5], x[3] + x[4], x[3] - x[4]};
  }

  template <class Words>
  static RKLT_KERNEL std::array<Words, 8> products(const std::array<Words, 8>& x,
                                                   const TileConstants::Pass& constants) {
    std::array<Words, 8> y;
    RKLT_UNROLL
    for (std::size_t odd = 0; odd < 2; ++odd) {
      RKLT_UNROLL
      for (std::size_t i = odd; i < 8; i += 2) {
        y[i] = (times(x[odd], constants, i, 0) + times(x[2 + odd], constants, i, 1)) +
               (times(x[4 + odd], constants, i, 2) + times(x[6 + odd], constants, i, 3));
      }
    }
    return y;
  }
};

template <class Method>
struct Inverse8x8 : Kernel<Method> {
  static bool serves(const Method& method) { return method.table->bytes.usable; }

  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->bytes.limits.data(); }

  static constexpr bool overlaps = true;

  template <class Isa>
  RKLT_KERNEL auto start(std::uint8_t* /*target*/, std::ptrdiff_t /*stride*/,
                         const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> columns = load_coefficients<Isa>(source);
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k)
      columns[k] = columns[k] * table_line<Words>(tables.tiles.dequantizer, 8 * k);
    return pass(columns, tables.tiles.inverse_horizontal);
  }

  template <class Words>
  RKLT_KERNEL void finish(std::array<Words, 8>& columns, std::uint8_t* target,
                          std::ptrdiff_t stride, const std::int16_t* /*source*/) const {
    using Isa = typename Words::Target;
    const Tables8x8& tables = this->method.table->bytes;
    std::array<Words, 8> rows =
        pass(rows_of_loaded(columns), tables.tiles.inverse_vertical, &tables.offset);
    RKLT_UNROLL
    for (Words& row : rows) row = Isa::multiply_rounded(row, all_of<Words>(tables.unit));
    store_rows(rows, this->range, target, stride);
  }

  template <class Words>
  static RKLT_KERNEL std::array<Words, 8> pass(const std::array<Words, 8>& y,
                                               const TileConstants::Pass& constants,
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
  static RKLT_KERNEL Words half(const std::array<Words, 8>& y, const TileConstants::Pass& constants,
                                std::size_t i, std::size_t j) {
    std::array<Words, 4> terms;
    RKLT_UNROLL
    for (std::size_t n = 0; n < 4; ++n)
      terms[n] = times(y[paired_frequencies[i + n]], constants, paired_frequencies[i + n], j);
    return Words::Target::add_saturated(terms[0] + terms[1], terms[2] + terms[3]);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
