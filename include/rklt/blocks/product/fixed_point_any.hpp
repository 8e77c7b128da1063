// The fixed-point kernels for any size N and any order of rows. Each direction is twice a vertical
// pass and a transposition; a pass is N butterflies and N·N/2 products.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "../common/tile.hpp"
#include "fixed_point_tables.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A tile of N×N blocks in registers, each of which holds neighbouring samples of one row. The tile
/// is one block, unless a register has room for the rows of several. Two blocks of 4×4 share a
/// group, and count as one here.
template <class Isa, std::size_t N>
struct TileOfSize {
  using Words = typename Isa::Words;
  using Line = std::array<Words, N>;
  static constexpr std::size_t columns = N < 8 ? 8 : N;                           ///< Of a block.
  static constexpr std::size_t pieces = N > Words::lanes ? N / Words::lanes : 1;  ///< In a row.
  /// The lanes of a register that belong to one block, and their groups.
  static constexpr std::size_t share = columns / pieces;
  static constexpr std::size_t groups = share / 8;
  static constexpr std::size_t blocks = Words::lanes / share;

  std::array<Words, N * pieces> rows;

  RKLT_KERNEL const Words& at(std::size_t row, std::size_t piece) const {
    return rows[row * pieces + piece];
  }

  /// Takes the N registers that a pass made of one `piece` of each row as `share` rows.
  RKLT_KERNEL void set_transposed(Line& line, std::size_t piece) {
    if constexpr (N == 4) {
      zip<2>(line[0], line[1]);
      zip<2>(line[2], line[3]);
      transpose4(line[0], line[2], line[1], line[3]);
      rows = {line[0], line[2], line[1], line[3]};
    } else {
      set_transposed_squares(line, piece);
    }
  }

  RKLT_KERNEL void set_transposed_squares(Line& line, std::size_t piece) {
    RKLT_UNROLL
    for (std::size_t part = 0; part < pieces; ++part) {
      // Squares of 8×8 are transposed within their groups, and then change places.
      std::array<std::array<Words, groups>, 8> squares;
      RKLT_UNROLL
      for (std::size_t group = 0; group < groups; ++group) {
        std::array<Words, 8> eight;
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) eight[k] = line[share * part + 8 * group + k];
        eight = transposed(eight);
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) squares[k][group] = eight[k];
      }
      RKLT_UNROLL
      for (std::size_t k = 0; k < 8; ++k) {
        deal<16, 2 * share>(squares[k]);
        RKLT_UNROLL
        for (std::size_t group = 0; group < groups; ++group)
          rows[(share * piece + 8 * group + k) * pieces + part] = squares[k][group];
      }
    }
  }

  template <class Sample>
  RKLT_KERNEL void load_samples(const Sample* source, std::ptrdiff_t stride) {
    for (std::size_t row = 0; row < N; ++row) {
      const Sample* const line = source + static_cast<std::ptrdiff_t>(row) * stride;
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k)
        rows[row * pieces + k] = load_words<Isa>(line + k * Words::lanes);
    }
  }

  template <class Sample>
  RKLT_KERNEL void store_samples(SampleRange range, Sample* target, std::ptrdiff_t stride) const {
    for (std::size_t row = 0; row < N; row += 2) {
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k) {
        Sample* const piece = target + static_cast<std::ptrdiff_t>(row) * stride + k * Words::lanes;
        store_words(at(row, k), at(row + 1, k), range, piece, piece + stride);
      }
    }
  }

  /// It dequantises before it shuffles, so that all blocks share each load from the `table`.
  template <class Table>
  RKLT_KERNEL void load_indices(const std::int16_t* source, const Dequantizer<Table>& table) {
    for (std::size_t first = 0; first < rows.size(); first += blocks) {
      const Words whole = Words::load(&table.whole[share * first]);
      const Words fraction = Words::load(&table.fraction[share * first]);
      std::array<Words, blocks> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < blocks; ++k)
        line[k] =
            dequantize(Words::load(source + k * N * columns + share * first), whole, fraction);
      deal<2 * share>(line);
      RKLT_UNROLL
      for (std::size_t k = 0; k < blocks; ++k) rows[first + k] = line[k];
    }
    if constexpr (N == 4) {
      exchange(rows[1], rows[2]);
      exchange_halves();
    }
  }

  RKLT_KERNEL void store_indices(std::int16_t* target) {
    if constexpr (N == 4) {
      exchange_halves();
      exchange(rows[1], rows[2]);
    }
    for (std::size_t first = 0; first < rows.size(); first += blocks) {
      std::array<Words, blocks> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < blocks; ++k) line[k] = rows[first + k];
      gather<2 * share>(line);
      RKLT_UNROLL
      for (std::size_t k = 0; k < blocks; ++k)
        line[k].store(target + k * N * columns + share * first);
    }
  }

  /// Between a row of two 4×4 blocks and two rows of one.
  RKLT_KERNEL void exchange_halves() {
    zip<8>(rows[0], rows[1]);
    zip<8>(rows[2], rows[3]);
  }
};

/// Adds the products of a zipped pair with two `constants`, which are the same in every lane.
template <class Isa>
RKLT_KERNEL void add_products(WideSums<Isa>& sums, const Zipped<Isa>& pair,
                              const std::int16_t* constants) {
  std::uint32_t both = 0;
  std::memcpy(&both, constants, sizeof both);
  const auto factors = as<std::uint16_t>(Isa::Ints::all(both));
  sums.first = sums.first + Isa::multiply_add(pair.first, factors);
  sums.last = sums.last + Isa::multiply_add(pair.last, factors);
}

/// The `pairs` are handed on as separate arguments, because GCC keeps an array of them in memory.
template <class Isa, class... Pairs>
RKLT_KERNEL WideSums<Isa> products_of(const std::int16_t* constants, const Pairs&... pairs) {
  WideSums<Isa> sums{};
  ((add_products(sums, pairs, constants), constants += 2), ...);
  return sums;
}

template <class Method, std::size_t N>
struct KernelOfSize : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa>
  static constexpr std::ptrdiff_t width = N < 8 * Isa::groups ? 8 * Isa::groups : size;
  static constexpr std::size_t block_register = 2 * N;
};

template <class Method, std::size_t N>
struct ForwardOfSize : KernelOfSize<Method, N> {
  template <class Isa, class Sample>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    TileOfSize<Isa, N> samples;
    TileOfSize<Isa, N> middle;
    samples.load_samples(source, stride);
    pass<0>(samples, middle, std::make_index_sequence<N / 4>{});
    pass<1>(middle, samples, std::make_index_sequence<N / 4>{});
    samples.store_indices(target);
  }

  template <std::size_t Pass, class Isa, std::size_t... J>
  RKLT_KERNEL void pass(const TileOfSize<Isa, N>& input, TileOfSize<Isa, N>& output,
                        std::index_sequence<J...> /*pairs*/) const {
    const auto level = all_of<typename Isa::Words>(Pass == 0 ? 2 * this->range.level : 0);
    for (std::size_t piece = 0; piece < input.pieces; ++piece) {
      typename TileOfSize<Isa, N>::Line line;
      half<Pass>(
          line, piece, 0,
          Zipped<Isa>(input.at(2 * J, piece) + input.at(N - 1 - 2 * J, piece) - level,
                      input.at(2 * J + 1, piece) + input.at(N - 2 - 2 * J, piece) - level)...);
      half<Pass>(line, piece, N / 2,
                 Zipped<Isa>(input.at(2 * J, piece) - input.at(N - 1 - 2 * J, piece),
                             input.at(2 * J + 1, piece) - input.at(N - 2 - 2 * J, piece))...);
      output.set_transposed(line, piece);
    }
  }

  /// The N/2 frequencies from `first` on in the tables' order.
  template <std::size_t Pass, class Words, class... Pairs>
  RKLT_KERNEL void half(std::array<Words, N>& line, std::size_t piece, std::size_t first,
                        const Pairs&... pairs) const {
    using Isa = typename Words::Target;
    const ProductTables& tables = *this->method.table;
    for (std::size_t n = first; n < first + N / 2; ++n) {
      const auto sums = products_of<Isa>(&tables.forward[Pass].constants[n * (N / 2)], pairs...);
      const std::size_t row = tables.order[n];
      const float* const factors = &tables.quantizer[32 * row + piece * Isa::Floats::lanes];
      line[row] = Pass == 0 ? sums.descaled(tables.forward[0].shift)
                            : sums.quantized(factors, factors + 16);
    }
  }
};

template <class Method, std::size_t N>
struct InverseOfSize : KernelOfSize<Method, N> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->limits.data(); }

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    TileOfSize<Isa, N> indices;
    TileOfSize<Isa, N> middle;
    indices.load_indices(source, this->method.table->dequantizer);
    pass<0>(indices, middle, std::make_index_sequence<N / 4>{});
    pass<1>(middle, indices, std::make_index_sequence<N / 4>{});
    indices.store_samples(this->range, target, stride);
  }

  template <std::size_t Pass, class Isa, std::size_t... J>
  RKLT_KERNEL void pass(const TileOfSize<Isa, N>& input, TileOfSize<Isa, N>& output,
                        std::index_sequence<J...> /*pairs*/) const {
    const std::uint8_t* const order = this->method.table->order.data();
    for (std::size_t piece = 0; piece < input.pieces; ++piece) {
      std::array<WideSums<Isa>, N / 2> even;
      typename TileOfSize<Isa, N>::Line line;
      symmetric<Pass>(
          even, Zipped<Isa>(input.at(order[2 * J], piece), input.at(order[2 * J + 1], piece))...);
      antisymmetric<Pass>(even, line,
                          Zipped<Isa>(input.at(order[N / 2 + 2 * J], piece),
                                      input.at(order[N / 2 + 2 * J + 1], piece))...);
      output.set_transposed(line, piece);
    }
  }

  /// What the symmetric rows add to each sample of the first half, with the offset that rounds.
  template <std::size_t Pass, class Isa, class... Pairs>
  RKLT_KERNEL void symmetric(std::array<WideSums<Isa>, N / 2>& even, const Pairs&... pairs) const {
    const ProductTables::Pass& table = this->method.table->inverse[Pass];
    const auto offset = all_of<typename Isa::Ints>(1 << (table.shift - 1));
    for (std::size_t j = 0; j < N / 2; ++j) {
      const auto sums = products_of<Isa>(&table.constants[j * (N / 2)], pairs...);
      even[j].first = sums.first + offset;
      even[j].last = sums.last + offset;
    }
  }

  /// The antisymmetric rows, and the butterflies.
  template <std::size_t Pass, class Isa, class Words, class... Pairs>
  RKLT_KERNEL void antisymmetric(const std::array<WideSums<Isa>, N / 2>& even,
                                 std::array<Words, N>& line, const Pairs&... pairs) const {
    const ProductTables::Pass& table = this->method.table->inverse[Pass];
    const int shift = table.shift;
    const auto level = all_of<Words>(this->range.level);
    for (std::size_t j = 0; j < N / 2; ++j) {
      const auto odd = products_of<Isa>(&table.constants[(N / 2 + j) * (N / 2)], pairs...);
      const Words left =
          Isa::narrow((even[j].first + odd.first) >> shift, (even[j].last + odd.last) >> shift);
      const Words right =
          Isa::narrow((even[j].first - odd.first) >> shift, (even[j].last - odd.last) >> shift);
      line[j] = Pass == 1 ? Isa::add_saturated(left, level) : left;
      line[N - 1 - j] = Pass == 1 ? Isa::add_saturated(right, level) : right;
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
