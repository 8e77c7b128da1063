// The kernels of a `FixedPointTransform` for pictures at 4×4 and 8×8, with the sums of
// fixed_point_kernels.hpp. A register holds the same row of several blocks: two of 4×4 in each
// group, or one of 8×8.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "fixed_point_tables.hpp"
#include "narrow_product.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Two blocks of 4×4 have four halves in memory. These are the upper ones, and then the lower ones.
inline constexpr std::array<std::size_t, 4> half_of_pair{0, 2, 1, 3};

template <class Method, std::size_t N>
struct TileOfSize : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  /// The sums of the four rows from `rows` on, times four `constants`. Each two rows are zipped,
  /// and their constants lie `gap` before those of the next two.
  template <class Words>
  static RKLT_KERNEL auto products(const Words* rows, const std::int16_t* constants,
                                   std::ptrdiff_t gap, int start) {
    using Isa = typename Words::Target;
    WideSums<Isa> sums{all_of<typename Isa::Ints>(start), all_of<typename Isa::Ints>(start)};
    RKLT_UNROLL
    for (std::ptrdiff_t pair = 0; pair < 2; ++pair) {
      const Words factors = broadcast<Isa>(constants + pair * gap);
      sums.first = Isa::add_products(sums.first, rows[2 * pair], factors);
      sums.last = Isa::add_products(sums.last, rows[2 * pair + 1], factors);
    }
    return sums;
  }

  template <class Words>
  static RKLT_KERNEL void zip_rows(std::array<Words, N>& rows) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < N; k += 2) zip<2>(rows[k], rows[k + 1]);
  }

  /// Row `y` of blocks of 4×4 after both passes. They are too small to gain from folding.
  template <class Words>
  static RKLT_KERNEL auto both_passes(const std::array<Words, N>& zipped, std::size_t y,
                                      const std::int16_t* constants, ByShift narrowing, int start) {
    const std::int16_t* const vertical =
        constants + 16 + 2 * summed_place(4 * static_cast<std::ptrdiff_t>(y), 16);
    return NarrowProduct<4, 4>::horizontal<typename Words::Target>(
        narrowing(products(zipped.data(), vertical, 32, narrowing.start())), constants, start);
  }
};

template <class Method, std::size_t N>
struct ForwardTile : TileOfSize<Method, N> {
  static constexpr ByShift narrowing{forward_shift(N)};

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    std::array<typename Isa::Words, N> rows;
    const auto level = all_of<typename Isa::Words>(sizeof(Sample) == 1 ? this->range.level : 0);
    RKLT_UNROLL
    for (std::ptrdiff_t y = 0; y < this->size; ++y)
      rows.data()[y] = load_words<Isa>(source + y * stride) - level;
    if constexpr (N == 8) {
      auto middle = folded_pass<0>(rows);
      auto columns = folded_pass<1>(transposed(middle));
      store_coefficients(columns, target);
    } else {
      transform_four<Isa>(rows, target);
    }
  }

  template <class Isa>
  RKLT_KERNEL void transform_four(std::array<typename Isa::Words, 4>& rows,
                                  std::int16_t* target) const {
    const ProductTables& tables = *this->method.table;
    this->zip_rows(rows);
    std::array<typename Isa::Words, 4> indices;
    RKLT_UNROLL
    for (std::size_t u = 0; u < 4; ++u) {
      const auto factors = Isa::template repeat<typename Isa::Floats>(
          tables.quantizer.data() + summed_place(4 * static_cast<std::ptrdiff_t>(u), 16));
      indices[u] =
          quantized(this->both_passes(rows, u, tables.forward.constants.data(), narrowing, 0),
                    factors, factors);
    }
    // Each group becomes a half of one block.
    zip<8>(indices[0], indices[1]);
    zip<8>(indices[2], indices[3]);
    constexpr std::size_t groups = Isa::groups;
    RKLT_UNROLL
    for (std::size_t first = 0; first < 4; first += groups) {
      std::array<typename Isa::Words, groups> blocks;
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) blocks[k] = indices[half_of_pair[first + k]];
      gather<16>(blocks);
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) blocks[k].store(target + 32 * k + 8 * first);
    }
  }

  /// A vertical pass over blocks of 8×8. The second one quantises.
  template <std::size_t Pass, class Words>
  RKLT_KERNEL std::array<Words, 8> folded_pass(const std::array<Words, 8>& rows) const {
    using Isa = typename Words::Target;
    using Floats = typename Isa::Floats;
    const ProductTables& tables = *this->method.table;
    std::array<Words, 8> terms;  // Sums of mirrored rows, and then their differences.
    RKLT_UNROLL
    for (std::size_t k = 0; k < 4; ++k) {
      terms[k] = rows[k] + rows[7 - k];
      terms[4 + k] = rows[k] - rows[7 - k];
    }
    this->zip_rows(terms);
    std::array<Words, 8> results;
    // Unrolling more rows would cost compile time and gain little.
    constexpr std::size_t batch = Words::bytes == 16 ? 2 : 4;
    RKLT_ROLLED
    for (std::size_t first = 0; first < 8; first += batch) {
      RKLT_UNROLL
      for (std::size_t k = 0; k < batch; ++k) {
        const std::size_t place = first + k;
        const auto sums = this->products(&terms[k % 2 * 4], &tables.forward.folded[Pass][4 * place],
                                         2, Pass == 0 ? narrowing.start() : 0);
        if constexpr (Pass == 0) {
          results[place] = narrowing(sums);
        } else {
          const float* const factors = &tables.tile_quantizer[8 * place];
          results[place] = quantized(sums, Isa::template repeat<Floats>(factors),
                                     Isa::template repeat<Floats>(factors + 4));
        }
      }
    }
    std::array<Words, 8> in_order;
    RKLT_UNROLL
    for (std::size_t row = 0; row < 8; ++row)
      in_order[row] = results.data()[tables.order.places[row]];
    return in_order;
  }
};

template <class Method, std::size_t N>
struct InverseTile : TileOfSize<Method, N> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->limits.data(); }

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    auto rows = invert(load_dequantized<Isa>(source));
    const auto level = all_of<typename Isa::Words>(this->range.level);
    RKLT_UNROLL
    for (std::size_t y = 0; y < N; y += 2) {
      Sample* const row = target + static_cast<std::ptrdiff_t>(y) * stride;
      if constexpr (sizeof(Sample) == 1) {
        rows[y] = Isa::add_saturated(rows[y], level);
        rows[y + 1] = Isa::add_saturated(rows[y + 1], level);
      }
      store_words(rows[y], rows[y + 1], this->range, row, row + stride);
    }
  }

  /// Register k has the k-th eight coefficients of each group's blocks. It dequantises before it
  /// shuffles, so that all blocks share each load from the table.
  template <class Isa>
  RKLT_KERNEL std::array<typename Isa::Words, N> load_dequantized(
      const std::int16_t* source) const {
    using Words = typename Isa::Words;
    constexpr std::size_t groups = Isa::groups;
    const auto& table = this->method.table->dequantizer;
    std::array<Words, N> eights;
    RKLT_UNROLL
    for (std::size_t first = 0; first < N; first += groups) {
      std::array<Words, groups> blocks;
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) {
        blocks[k] = dequantize(Words::load(source + 8 * (N * k + first)),
                               Words::load(&table.whole[8 * first]),
                               Words::load(&table.fraction[8 * first]));
      }
      deal<16>(blocks);
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) eights[first + k] = blocks[k];
    }
    return eights;
  }

  template <class Words>
  RKLT_KERNEL std::array<Words, 4> invert(const std::array<Words, 4>& halves) const {
    const ProductTables& tables = *this->method.table;
    // A half of a block has two rows, which only need zipping with each other.
    std::array<Words, 4> zipped;
    RKLT_UNROLL
    for (std::size_t k = 0; k < 4; ++k) {
      zipped[k] = halves[half_of_pair[k]];
      if constexpr (Words::Target::picks_lanes) {
        zipped[k] = pick<0, 4, 1, 5, 2, 6, 3, 7>(zipped[k]);
      } else {
        Words second_row = as<std::uint16_t>(pick<1, 1>(as<std::uint64_t>(zipped[k])));
        zip<2>(zipped[k], second_row);
      }
    }
    const ByShift narrowing{tables.inverse_shifts[1]};
    std::array<Words, 4> rows;
    RKLT_UNROLL
    for (std::size_t y = 0; y < 4; ++y) {
      rows[y] = narrowing(this->both_passes(zipped, y, tables.inverse.constants.data(),
                                            {tables.inverse_shifts[0]}, narrowing.start()));
    }
    return rows;
  }

  template <class Words>
  RKLT_KERNEL std::array<Words, 8> invert(const std::array<Words, 8>& rows) const {
    return transposed_pass<1>(transposed_pass<0>(rows));
  }

  /// A folded vertical pass over blocks of 8×8, and a transposition.
  template <std::size_t Pass, class Words>
  RKLT_KERNEL std::array<Words, 8> transposed_pass(const std::array<Words, 8>& rows) const {
    const ProductTables& tables = *this->method.table;
    std::array<Words, 8> terms;  // The symmetric rows, and then the others.
    RKLT_UNROLL
    for (std::size_t place = 0; place < 8; ++place)
      terms[place % 2 * 4 + place / 2] = rows.data()[tables.order.rows[place]];
    this->zip_rows(terms);
    const ByShift narrowing{tables.inverse_shifts[Pass]};
    std::array<Words, 8> results;
    RKLT_UNROLL
    for (std::size_t y = 0; y < 4; ++y) {
      const std::int16_t* const constants = &tables.inverse.folded[Pass][8 * y];
      auto upper = this->products(&terms[0], constants, 2, narrowing.start());
      auto lower = this->products(&terms[4], constants + 4, 2, 0);
      butterfly(upper.first, lower.first);
      butterfly(upper.last, lower.last);
      results[y] = narrowing(upper);
      results[7 - y] = narrowing(lower);
    }
    return transposed(results);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
