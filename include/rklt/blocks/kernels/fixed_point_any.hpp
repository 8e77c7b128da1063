// The fixed-point kernels for any size N and any order of rows. Each direction is twice a vertical
// pass and a transposition; a pass is N butterflies and N·N/2 products.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "fixed_point_tables.hpp"
#include "tile.hpp"
#include "word_scaling.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A tile of N×N blocks in registers. Each group of 16 bytes has eight columns of a row of one
/// block, or a row of two neighbouring 4×4 blocks.
template <class Isa, std::size_t N>
struct Square {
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

  RKLT_INLINE void load_indices(const std::int16_t* source) {
    for (std::size_t first = 0; first < rows.size(); first += groups) {
      std::array<Words, groups> line;
      RKLT_UNROLL
      for (std::size_t k = 0; k < groups; ++k)
        line[k] = Words::load(source + 8 * (k * rows.size() + first));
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

/// The first and the last four lanes of each group, in 32 bits.
template <class Isa>
struct WideSums {
  typename Isa::Ints first;
  typename Isa::Ints last;

  /// The products of `Count` values with their `constants`. The values are zipped in pairs.
  template <std::size_t Count>
  static RKLT_INLINE WideSums of(const std::array<typename Isa::Words, Count>& pairs,
                                 const std::int16_t* constants) {
    WideSums sums{};
    RKLT_UNROLL
    for (std::size_t k = 0; k < Count; k += 2) {
      std::uint32_t both = 0;
      std::memcpy(&both, constants + k, sizeof both);
      const auto factors = as<std::uint16_t>(Isa::Ints::all(both));
      sums.first = sums.first + Isa::multiply_add(pairs[k], factors);
      sums.last = sums.last + Isa::multiply_add(pairs[k + 1], factors);
    }
    return sums;
  }
};

template <class Method, std::size_t N>
struct ForwardOfSize : Kernel<Method> {
  static constexpr auto size = static_cast<std::ptrdiff_t>(N);
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa, class Sample>
  RKLT_INLINE void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    Square<Isa, N> samples;
    Square<Isa, N> middle;
    samples.load_samples(source, stride);
    pass<0>(samples, middle);
    pass<1>(middle, samples);
    samples.store_indices(target);
  }

  template <std::size_t Pass, class Isa>
  RKLT_INLINE void pass(const Square<Isa, N>& input, Square<Isa, N>& output) const {
    using Words = typename Isa::Words;
    const FixedPointTables& tables = *this->method.table;
    for (std::size_t piece = 0; piece < input.pieces; ++piece) {
      typename Square<Isa, N>::Line line;
      RKLT_UNROLL
      for (std::size_t odd = 0; odd < 2; ++odd) {
        std::array<Words, N / 2> half;
        RKLT_UNROLL
        for (std::size_t j = 0; j < N / 2; ++j) {
          const Words& mirrored = input.at(N - 1 - j, piece);
          half[j] = odd == 1 ? input.at(j, piece) - mirrored : input.at(j, piece) + mirrored;
          if (Pass == 0 && odd == 0) half[j] = half[j] - all_of<Words>(2 * this->range.level);
          if (j % 2 == 1) zip<2>(half[j - 1], half[j]);
        }
        for (std::size_t n = odd * N / 2; n < (odd + 1) * N / 2; ++n) {
          const auto sums = WideSums<Isa>::of(half, &tables.forward[Pass].constants[n * N / 2]);
          const std::size_t row = tables.order[n];
          line[row] = Pass == 0
                          ? descale(sums, tables.forward[0].shift)
                          : quantize(sums, &tables.quantizer[8 * (row * input.pieces + piece)]);
        }
      }
      output.set_transposed(line, piece);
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
    Square<Isa, N> indices;
    Square<Isa, N> middle;
    indices.load_indices(source);
    pass<0>(indices, middle);
    pass<1>(middle, indices);
    indices.store_samples(this->range, target, stride);
  }

  template <std::size_t Pass, class Isa>
  RKLT_INLINE void pass(const Square<Isa, N>& input, Square<Isa, N>& output) const {
    using Words = typename Isa::Words;
    using Ints = typename Isa::Ints;
    const FixedPointTables& tables = *this->method.table;
    const int shift = tables.inverse[Pass].shift;
    const auto offset = all_of<Ints>(1 << (shift - 1));
    const auto level = all_of<Words>(this->range.level);
    for (std::size_t piece = 0; piece < input.pieces; ++piece) {
      std::array<WideSums<Isa>, N / 2> even;
      const auto symmetric = half<Pass>(input, piece, 0);
      for (std::size_t j = 0; j < N / 2; ++j) {
        const auto sums = WideSums<Isa>::of(symmetric, &tables.inverse[Pass].constants[j * N / 2]);
        even[j].first = sums.first + offset;
        even[j].last = sums.last + offset;
      }
      typename Square<Isa, N>::Line line;
      const auto antisymmetric = half<Pass>(input, piece, N / 2);
      for (std::size_t j = 0; j < N / 2; ++j) {
        const auto odd =
            WideSums<Isa>::of(antisymmetric, &tables.inverse[Pass].constants[(N / 2 + j) * N / 2]);
        const Words left =
            Isa::narrow((even[j].first + odd.first) >> shift, (even[j].last + odd.last) >> shift);
        const Words right =
            Isa::narrow((even[j].first - odd.first) >> shift, (even[j].last - odd.last) >> shift);
        line[j] = Pass == 1 ? Isa::add_saturated(left, level) : left;
        line[N - 1 - j] = Pass == 1 ? Isa::add_saturated(right, level) : right;
      }
      output.set_transposed(line, piece);
    }
  }

  /// The N/2 rows from `first` on in the tables' order, dequantised if need be, and zipped in
  /// pairs.
  template <std::size_t Pass, class Isa>
  RKLT_INLINE std::array<typename Isa::Words, N / 2> half(const Square<Isa, N>& input,
                                                          std::size_t piece,
                                                          std::size_t first) const {
    const FixedPointTables& tables = *this->method.table;
    std::array<typename Isa::Words, N / 2> values;
    RKLT_UNROLL
    for (std::size_t j = 0; j < N / 2; ++j) {
      const std::size_t at = tables.order[first + j] * input.pieces + piece;
      values[j] =
          Pass == 0 ? dequantize(input.rows[at], tables.dequantizer, 8 * at) : input.rows[at];
      if (j % 2 == 1) zip<2>(values[j - 1], values[j]);
    }
    return values;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
