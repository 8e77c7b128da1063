// The fixed-point kernels for any size N and any order of rows. Each direction is twice a vertical
// pass and a transposition; a pass is N butterflies and N·N/2 products.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "../tables/fixed_point_tables.hpp"
#include "tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A tile of N×N blocks in registers. Each group of 16 bytes has eight columns of a row of one
/// block, or a row of two neighbouring 4×4 blocks.
template <class Isa, std::size_t N>
struct TileOfSize {
  using Words = typename Isa::Words;
  using Ints = typename Isa::Ints;
  using Line = std::array<Words, N>;
  static constexpr std::size_t pieces = N < 8 ? 1 : N / 8;  ///< Registers in a row.
  static constexpr std::size_t groups = Isa::groups;

  std::array<Words, N * pieces> rows;

  RKLT_INLINE const Words& at(std::size_t row, std::size_t piece) const {
    return rows[row * pieces + piece];
  }

  /// Takes the N registers that a pass made of one `piece` of each row as eight rows.
  RKLT_INLINE void set_transposed(Line& line, std::size_t piece) {
    if constexpr (N == 4) {
      zip<2>(line[0], line[1]);
      zip<2>(line[2], line[3]);
      transpose4(line[0], line[2], line[1], line[3]);
      rows = {line[0], line[2], line[1], line[3]};
    } else {
      RKLT_UNROLL
      for (std::size_t part = 0; part < pieces; ++part) {
        std::array<Words, 8> eight;
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) eight[k] = line[8 * part + k];
        eight = transposed(eight);
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) rows[(8 * piece + k) * pieces + part] = eight[k];
      }
    }
  }

  template <class Sample>
  RKLT_INLINE void load_samples(const Sample* source, std::ptrdiff_t stride) {
    for (std::size_t row = 0; row < N; ++row) {
      std::array<Words, pieces> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k)
        line[k] =
            load_words<Isa>(source + static_cast<std::ptrdiff_t>(row) * stride + k * Words::lanes);
      deal<16>(line);
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k) rows[row * pieces + k] = line[k];
    }
  }

  template <class Sample>
  RKLT_INLINE void store_samples(SampleRange range, Sample* target, std::ptrdiff_t stride) const {
    for (std::size_t row = 0; row < N; row += 2) {
      std::array<Words, pieces> upper;
      std::array<Words, pieces> lower;
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k) {
        upper[k] = at(row, k);
        lower[k] = at(row + 1, k);
      }
      gather<16>(upper);
      gather<16>(lower);
      RKLT_UNROLL
      for (std::size_t k = 0; k < pieces; ++k) {
        Sample* const piece = target + static_cast<std::ptrdiff_t>(row) * stride + k * Words::lanes;
        store_words(upper[k], lower[k], range, piece, piece + stride);
      }
    }
  }

  /// It dequantises before it shuffles, so that all blocks share each load from the `table`.
  template <class Table>
  RKLT_INLINE void load_indices(const std::int16_t* source, const Dequantizer<Table>& table) {
    for (std::size_t first = 0; first < rows.size(); first += groups) {
      const Words lowest = Words::load(&table.lowest[8 * first]);
      const Words highest = Words::load(&table.highest[8 * first]);
      const Words whole = Words::load(&table.whole[8 * first]);
      const Words fraction = Words::load(&table.fraction[8 * first]);
      std::array<Words, groups> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) {
        line[k] = dequantize(Words::load(source + 8 * (k * rows.size() + first)), lowest, highest,
                             whole, fraction);
      }
      deal<16>(line);
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) rows[first + k] = line[k];
    }
    if constexpr (N == 4) {
      exchange(rows[1], rows[2]);
      exchange_halves();
    }
  }

  RKLT_INLINE void store_indices(std::int16_t* target) {
    if constexpr (N == 4) {
      exchange_halves();
      exchange(rows[1], rows[2]);
    }
    for (std::size_t first = 0; first < rows.size(); first += groups) {
      std::array<Words, groups> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k) line[k] = rows[first + k];
      gather<16>(line);
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k)
        line[k].store(target + 8 * (k * rows.size() + first));
    }
  }

  /// Between a row of two 4×4 blocks and two rows of one.
  RKLT_INLINE void exchange_halves() {
    zip<8>(rows[0], rows[1]);
    zip<8>(rows[2], rows[3]);
  }
};

/// Two rows with their lanes interleaved. The passes hand these on as separate arguments, because
/// GCC keeps an array of them in memory.
template <class Isa>
struct Zipped {
  RKLT_INLINE Zipped(const typename Isa::Words& a, const typename Isa::Words& b)
      : first(a), last(b) {
    zip<2>(first, last);
  }

  typename Isa::Words first;
  typename Isa::Words last;
};

/// The first and the last four lanes of each group, in 32 bits.
template <class Isa>
struct WideSums {
  typename Isa::Ints first;
  typename Isa::Ints last;

  /// Adds the products of a zipped pair with two `constants`.
  RKLT_INLINE void add(const Zipped<Isa>& pair, const std::int16_t* constants) {
    std::uint32_t both = 0;
    std::memcpy(&both, constants, sizeof both);
    const auto factors = as<std::uint16_t>(Isa::Ints::all(both));
    first = first + Isa::multiply_add(pair.first, factors);
    last = last + Isa::multiply_add(pair.last, factors);
  }

  template <class... Pairs>
  static RKLT_INLINE WideSums of(const std::int16_t* constants, const Pairs&... pairs) {
    WideSums sums{};
    ((sums.add(pairs, constants), constants += 2), ...);
    return sums;
  }
};

template <class Method, std::size_t N>
struct ForwardOfSize : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa, class Sample>
  RKLT_INLINE void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    TileOfSize<Isa, N> samples;
    TileOfSize<Isa, N> middle;
    samples.load_samples(source, stride);
    pass<0>(samples, middle, std::make_index_sequence<N / 4>{});
    pass<1>(middle, samples, std::make_index_sequence<N / 4>{});
    samples.store_indices(target);
  }

  template <std::size_t Pass, class Isa, std::size_t... J>
  RKLT_INLINE void pass(const TileOfSize<Isa, N>& input, TileOfSize<Isa, N>& output,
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
  RKLT_INLINE void half(std::array<Words, N>& line, std::size_t piece, std::size_t first,
                        const Pairs&... pairs) const {
    using Isa = typename Words::Target;
    const FixedPointTables& tables = *this->method.table;
    for (std::size_t n = first; n < first + N / 2; ++n) {
      const auto sums = WideSums<Isa>::of(&tables.forward[Pass].constants[n * (N / 2)], pairs...);
      const std::size_t row = tables.order[n];
      const std::size_t at = 8 * (row * TileOfSize<Isa, N>::pieces + piece);
      line[row] = Pass == 0 ? descale(sums, tables.forward[0].shift)
                            : quantize(sums, &tables.quantizer[at]);
    }
  }

  template <class Isa>
  static RKLT_INLINE typename Isa::Words descale(const WideSums<Isa>& sums, int shift) {
    const auto half = all_of<typename Isa::Ints>(1 << (shift - 1));
    return Isa::narrow((sums.first + half) >> shift, (sums.last + half) >> shift);
  }

  template <class Isa>
  static RKLT_INLINE typename Isa::Words quantize(const WideSums<Isa>& sums, const float* factors) {
    using Floats = typename Isa::Floats;
    return Isa::narrow(
        Isa::round(to_floats(sums.first) * Isa::template repeat<Floats>(factors)),
        Isa::round(to_floats(sums.last) * Isa::template repeat<Floats>(factors + 4)));
  }
};

template <class Method, std::size_t N>
struct InverseOfSize : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa, class Sample>
  RKLT_INLINE void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    TileOfSize<Isa, N> indices;
    TileOfSize<Isa, N> middle;
    indices.load_indices(source, this->method.table->dequantizer);
    pass<0>(indices, middle, std::make_index_sequence<N / 4>{});
    pass<1>(middle, indices, std::make_index_sequence<N / 4>{});
    indices.store_samples(this->range, target, stride);
  }

  template <std::size_t Pass, class Isa, std::size_t... J>
  RKLT_INLINE void pass(const TileOfSize<Isa, N>& input, TileOfSize<Isa, N>& output,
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
  RKLT_INLINE void symmetric(std::array<WideSums<Isa>, N / 2>& even, const Pairs&... pairs) const {
    const FixedPointTables::Pass& table = this->method.table->inverse[Pass];
    const auto offset = all_of<typename Isa::Ints>(1 << (table.shift - 1));
    for (std::size_t j = 0; j < N / 2; ++j) {
      const auto sums = WideSums<Isa>::of(&table.constants[j * (N / 2)], pairs...);
      even[j].first = sums.first + offset;
      even[j].last = sums.last + offset;
    }
  }

  /// The antisymmetric rows, and the butterflies.
  template <std::size_t Pass, class Isa, class Words, class... Pairs>
  RKLT_INLINE void antisymmetric(const std::array<WideSums<Isa>, N / 2>& even,
                                 std::array<Words, N>& line, const Pairs&... pairs) const {
    const FixedPointTables::Pass& table = this->method.table->inverse[Pass];
    const int shift = table.shift;
    const auto level = all_of<Words>(this->range.level);
    for (std::size_t j = 0; j < N / 2; ++j) {
      const auto odd = WideSums<Isa>::of(&table.constants[(N / 2 + j) * (N / 2)], pairs...);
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
