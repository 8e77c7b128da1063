// The product for blocks that are 4 or 8 wide.
//
// Such a block lies in registers as it does in memory, with several rows in each. A register of the
// result goes through both passes at once, so nothing is stored in between.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "product_layout.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The block is `Rows` high, or if it is `Tall`, any multiple of that.
template <std::ptrdiff_t Width, std::ptrdiff_t Rows, bool Tall = false>
struct NarrowProduct {
  static constexpr std::ptrdiff_t rows_at_once = Rows;
  static constexpr std::ptrdiff_t piece = Width;
  static constexpr std::size_t widest_register = 8 * Width;

  static RKLT_KERNEL std::ptrdiff_t width(const ProductShape& /*shape*/) { return Width; }
  static RKLT_KERNEL std::ptrdiff_t height(const ProductShape& shape) {
    return Tall ? shape.height : Rows;
  }

  template <class Isa, Direction Way, class Narrowing, class Sink>
  static RKLT_KERNEL void multiply(const ProductShape& shape, const std::int16_t* constants,
                                   const std::int16_t* source, std::ptrdiff_t stride,
                                   Narrowing narrowing, Sink& sink) {
    using Words = typename Isa::Words;
    constexpr std::ptrdiff_t lanes = Words::lanes;
    const std::ptrdiff_t rows = height(shape);
    // Each two rows, interleaved and repeated in every group.
    std::array<Words, Tall ? longest_side : Rows> storage;
    Words* const pairs = storage.data();
    for (std::ptrdiff_t top = 0; top < rows; top += Rows) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < Rows; k += 2) {
        Words first = repeat_row<Isa, Width>(source + (top + k) * stride);
        Words last = repeat_row<Isa, Width>(source + (top + k + 1) * stride);
        zip<2>(first, last);
        pairs[top + k] = first;
        if constexpr (Width == 8) pairs[top + k + 1] = last;
      }
    }
    // Unrolling the many registers of 16 bytes would cost compile time and gain nothing.
    constexpr std::ptrdiff_t batch = Isa::groups == 1 ? 16 / Width : Rows;
    for (std::ptrdiff_t top = 0; top < rows; top += batch) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < batch; k += lanes / Width) {
        const std::ptrdiff_t y = top + k;
        const Words middle = narrowing(vertical(pairs, rows, constants + Width * (Width + y)));
        sink.template put<Width>(horizontal(middle, constants), y * sink.stride, sink.stride);
      }
    }
  }

 private:
  template <class Words>
  static RKLT_KERNEL auto vertical(const Words* pairs, std::ptrdiff_t rows,
                                   const std::int16_t* line) {
    using Isa = typename Words::Target;
    // At a width of 4, the two halves of a group are two rows with the same columns.
    const std::ptrdiff_t last_constants = Width == 4 ? 4 * rows : 0;
    WideSums<Isa> sums{};
    for (std::ptrdiff_t top = 0; top < rows; top += Rows) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < Rows; k += 2, line += 8 * rows) {
        sums.first = sums.first + Isa::multiply_add(pairs[top + k], Words::load(line));
        sums.last = sums.last + Isa::multiply_add(pairs[top + k + Width / 8],
                                                  Words::load(line + last_constants));
      }
    }
    return sums;
  }

  template <class Words>
  static RKLT_KERNEL auto horizontal(const Words& middle, const std::int16_t* constants) {
    WideSums<typename Words::Target> sums{};
    add_pair<0>(sums, middle, constants);
    add_pair<1>(sums, middle, constants);
    if constexpr (Width == 8) {
      add_pair<2>(sums, middle, constants);
      add_pair<3>(sums, middle, constants);
    }
    return sums;
  }

  /// Spreads two terms of each row over its group.
  template <std::size_t Pair, class Isa, class Words>
  static RKLT_KERNEL void add_pair(WideSums<Isa>& sums, const Words& middle,
                                   const std::int16_t* constants) {
    constexpr std::size_t other = Width == 4 ? Pair + 2 : Pair;
    const auto terms = as<std::uint32_t>(middle);
    const std::int16_t* const line = constants + 2 * Width * Pair;
    sums.first =
        sums.first + Isa::multiply_add(as<std::uint16_t>(pick<Pair, Pair, Pair, Pair>(terms)),
                                       Isa::template repeat<Words>(line));
    sums.last =
        sums.last + Isa::multiply_add(as<std::uint16_t>(pick<other, other, other, other>(terms)),
                                      Isa::template repeat<Words>(line + 2 * (Width - 4)));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
