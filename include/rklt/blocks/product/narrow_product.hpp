// The product for blocks that are 4 or 8 wide.
//
// Such a block lies in registers as it does in memory, with several rows in each. With the columns
// first, a register of the result goes through both passes at once, so nothing is stored in
// between.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../simd/instruction_set.hpp"
#include "../../support/opaque.hpp"
#include "product_layout.hpp"
#include "sinks.hpp"
#include "sources.hpp"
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

  /// Such a block is too small to gain from a search.
  template <class Isa>
  static RKLT_KERNEL Corner used_corner(const std::int16_t* /*indices*/,
                                        const ProductShape& /*shape*/, Corner within) {
    return within;
  }

  /// As `WideProduct`'s. A tall block has too few sums at a time to gain from VNNI, each of whose
  /// instructions waits for the last one on its sum. If the source has `RowsDone`, the `used`
  /// corner is that of the result.
  template <class Isa, Direction Way, std::ptrdiff_t Fewest = 0, class Adder = Isa,
            bool RowsDone = false, class Source, class Narrowing, class Sink>
  static RKLT_KERNEL void multiply(const ProductShape& shape, const std::int16_t* constants,
                                   const Source& source, Corner used, Narrowing narrowing,
                                   Sink& sink) {
    if constexpr (Adder::has_vnni_variant && !Tall) {
      if (use_vnni) {
        return multiply<Isa, Way, Fewest, typename Isa::Vnni, RowsDone>(shape, constants, source,
                                                                        used, narrowing, sink);
      }
    }
    using Words = typename Isa::Words;
    const std::ptrdiff_t rows = height(shape);
    const std::ptrdiff_t terms = Tall && Way == Direction::inverse ? used.rows : rows;
    const std::ptrdiff_t outputs = Tall && RowsDone ? used.rows : rows;
    // Each two rows, interleaved and repeated in every group.
    std::array<Words, Tall ? longest_side : Rows> storage;
    Words* const pairs = storage.data();
    for (std::ptrdiff_t top = 0; top < terms; top += Rows) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < Rows; k += 2) {
        Words first = source.template load<Isa, Width>(top + k, 0);
        Words last = source.template load<Isa, Width>(top + k + 1, 0);
        zip<2>(first, last);
        pairs[top + k] = first;
        if constexpr (Width == 8) pairs[top + k + 1] = last;
      }
    }
    // Unrolling the many registers of 16 bytes would cost compile time and gain nothing.
    constexpr std::ptrdiff_t rows_in_register = Words::lanes / Width;
    constexpr std::ptrdiff_t batch = Words::bytes == 16 ? 16 / Width : Rows;
    // The sums for more than two registers at a time would spill.
    constexpr std::ptrdiff_t step = batch < 2 * rows_in_register ? batch : 2 * rows_in_register;
    constexpr std::size_t count = step / rows_in_register;
    for (std::ptrdiff_t top = 0; top < outputs; top += batch) {
      RKLT_UNROLL
      for (std::ptrdiff_t first = 0; first < batch; first += step) {
        const auto sums = vertical<Adder, count>(
            pairs, rows, terms, constants + Width * (Width + top + first), narrowing.start());
        RKLT_UNROLL
        for (std::size_t k = 0; k < count; ++k) {
          const std::ptrdiff_t y = top + first + static_cast<std::ptrdiff_t>(k) * rows_in_register;
          if constexpr (RowsDone) {
            sink.template put<Width>(sums[k], y * sink.stride, sink.stride);
          } else {
            sink.template put<Width>(horizontal<Adder>(narrowing(sums[k]), constants, sink.start()),
                                     y * sink.stride, sink.stride);
          }
        }
      }
    }
  }

  /// As `WideProduct`'s.
  template <class Isa, class Adder = Isa>
  static RKLT_KERNEL void multiply_rows_first(const ProductShape& shape,
                                              const std::int16_t* constants,
                                              const WordSource<std::ptrdiff_t>& source, Corner kept,
                                              ByShift first, ByShift second, std::int16_t* target) {
    if constexpr (Adder::has_vnni_variant && !Tall) {
      if (use_vnni) {
        return multiply_rows_first<Isa, typename Isa::Vnni>(shape, constants, source, kept, first,
                                                            second, target);
      }
    }
    alignas(64) std::array<std::int16_t, Width*(Tall ? longest_side : Rows)> middle;
    for (std::ptrdiff_t top = 0; top < height(shape); top += Rows) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < Rows; k += std::ptrdiff_t{Isa::Words::lanes} / Width) {
        const auto rows =
            gather_rows<Isa, Width>(source.data + (top + k) * source.stride, source.stride);
        first(horizontal<Adder>(rows, constants, first.start()))
            .store(middle.data() + (top + k) * Width);
      }
    }
    const WordSink sink{target, FixedStride<Width>{}, second};
    // Or the compiler replaces cheap loads with shuffles.
    const WordSource from_middle{opaque(middle.data()), FixedStride<Width>{}};
    multiply<Isa, Direction::forward, 0, Adder, true>(shape, constants, from_middle, kept, second,
                                                      sink);
  }

  /// The horizontal pass over a register of rows.
  template <class Adder, class Words>
  static RKLT_KERNEL auto horizontal(const Words& middle, const std::int16_t* constants,
                                     int start) {
    using Isa = typename Words::Target;
    WideSums<Isa> sums{all_of<typename Isa::Ints>(start), all_of<typename Isa::Ints>(start)};
    add_pair<Adder, 0>(sums, middle, constants);
    add_pair<Adder, 1>(sums, middle, constants);
    if constexpr (Width == 8) {
      add_pair<Adder, 2>(sums, middle, constants);
      add_pair<Adder, 3>(sums, middle, constants);
    }
    return sums;
  }

 private:
  /// The sums for `Count` registers, which share each load of the `pairs`.
  template <class Adder, std::size_t Count, class Words>
  static RKLT_KERNEL auto vertical(const Words* pairs, std::ptrdiff_t rows, std::ptrdiff_t terms,
                                   const std::int16_t* line, int start) {
    using Isa = typename Words::Target;
    // At a width of 4, the two halves of a group are two rows with the same columns.
    const std::ptrdiff_t last_constants = Width == 4 ? 4 * rows : 0;
    constexpr std::size_t step = Words::lanes;
    std::array<WideSums<Isa>, Count> sums;
    RKLT_UNROLL
    for (WideSums<Isa>& sum : sums) {
      sum.first = all_of<typename Isa::Ints>(start);
      sum.last = all_of<typename Isa::Ints>(start);
    }
    for (std::ptrdiff_t top = 0; top < terms; top += Rows) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < Rows; k += 2, line += 8 * rows) {
        RKLT_UNROLL
        for (std::size_t n = 0; n < Count; ++n) {
          sums[n].first =
              Adder::add_products(sums[n].first, pairs[top + k], Words::load(line + n * step));
          sums[n].last = Adder::add_products(sums[n].last, pairs[top + k + Width / 8],
                                             Words::load(line + n * step + last_constants));
        }
      }
    }
    return sums;
  }

  /// Spreads two terms of each row over its group.
  template <class Adder, std::size_t Pair, class Isa, class Words>
  static RKLT_KERNEL void add_pair(WideSums<Isa>& sums, const Words& middle,
                                   const std::int16_t* constants) {
    constexpr std::size_t other = Width == 4 ? Pair + 2 : Pair;
    const auto terms = as<std::uint32_t>(middle);
    const std::int16_t* const line = constants + 2 * Width * Pair;
    sums.first =
        Adder::add_products(sums.first, as<std::uint16_t>(pick<Pair, Pair, Pair, Pair>(terms)),
                            Isa::template repeat<Words>(line));
    sums.last =
        Adder::add_products(sums.last, as<std::uint16_t>(pick<other, other, other, other>(terms)),
                            Isa::template repeat<Words>(line + 2 * (Width - 4)));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
