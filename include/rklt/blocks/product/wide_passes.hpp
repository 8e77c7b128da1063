// The two passes of a wide block. The vertical one multiplies its matrix by the block, and the
// horizontal one the block by its matrix, so nothing is transposed.
//
// Each reads the `used` corner of a source, lays it out as its multiplication needs it, and writes
// to a sink, `Piece` columns at a time. Forwards, a folded pass adds two words, which must have a
// bit to spare.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "multiplication.hpp"
#include "product_layout.hpp"
#include "sinks.hpp"
#include "sources.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The matrix of a pass, as product_layout.hpp lays it out.
struct Pass {
  const std::int16_t* constants;
  int outputs;
  Mirror mirror;
};

/// A caller whose passes are `always` folded compiles only that half of them.
enum class Folding { where_laid_out, always };

/// It writes a row of the used columns for each output.
template <Direction Way, Folding Folds, std::ptrdiff_t Piece>
struct VerticalPass {
  template <class Isa, class Source, class Sink>
  static RKLT_KERNEL void run(Pass pass, const Source* from, Corner used, Sink* to) {
    const Source source = *from;  // Copies that no store can alias stay in registers.
    Sink sink = *to;
    const std::int16_t* const matrix = pass.constants;
    const std::ptrdiff_t rows = pass.outputs;
    const std::ptrdiff_t terms = used.rows;
    alignas(64) std::array<std::int16_t, longest_side * Piece> lines;
    RKLT_ROLLED
    for (std::ptrdiff_t x = 0; x < used.columns; x += Piece) {
      if (Folds == Folding::always || pass.mirror != Mirror::none) {
        fill_lines<Isa, true>(source, pass.mirror, terms, x, lines.data());
        Multiplication<Isa, Way, Fold::vertical, Piece>{matrix, pitch, lines.data(),
                                                        Piece,  rows,  terms}
            .into(sink, x);
      } else if constexpr (Folds != Folding::always) {
        fill_lines<Isa, false>(source, pass.mirror, terms, x, lines.data());
        Multiplication<Isa, Way, Fold::none, Piece>{matrix, pitch, lines.data(), Piece, rows, terms}
            .into(sink, x);
      }
    }
    if constexpr (!std::is_const_v<Sink>) *to = sink;
  }

 private:
  /// Four rows make two lines. If the pass is folded, one is for its even outputs and one for the
  /// odd ones, and the `mirror` says which is which.
  template <class Isa, bool Folded, class Source>
  static RKLT_KERNEL void fill_lines(const Source& source, Mirror mirror, std::ptrdiff_t rows,
                                     std::ptrdiff_t x, std::int16_t* target) {
    using Part = typename Isa::template UpTo<2 * Piece>;
    constexpr bool mirrors = Folded && Way == Direction::forward;
    constexpr std::ptrdiff_t second = Folded && !mirrors ? 2 : 1;
    const bool swapped = Folded && mirror == Mirror::antisymmetric_first;
    std::int16_t* one = target + (swapped ? 2 * Piece : 0);
    std::int16_t* other = target + (swapped ? 0 : 2 * Piece);
    RKLT_ROLLED
    for (std::ptrdiff_t y = 0; y < rows; y += 4, one += 4 * Piece, other += 4 * Piece) {
      if constexpr (is_packed<Source, Piece> && second == 2) {
        auto upper = source.template load<Isa, 2 * Piece>(y, 0);
        auto lower = source.template load<Isa, 2 * Piece>(y + 2, 0);
        zip<2>(upper, lower);
        zip<2 * Piece, 4 * Piece>(upper, lower);
        upper.store(one);
        lower.store(other);
      } else {
        const std::ptrdiff_t top = mirrors ? y >> 1 : y;
        auto a = source.template load<Part, Piece>(top, x);
        auto b = source.template load<Part, Piece>(top + second, x);
        auto c = source.template load<Part, Piece>(mirrors ? rows - 1 - top : y + 3 - second, x);
        auto d = source.template load<Part, Piece>(mirrors ? rows - 2 - top : y + 3, x);
        if constexpr (mirrors) {
          butterfly(a, c);
          butterfly(b, d);
        }
        store_line<Isa>(a, b, one);
        store_line<Isa>(c, d, other);
      }
    }
  }

  template <class Isa, class Row>
  static RKLT_KERNEL void store_line(Row& upper, Row& lower, std::int16_t* line) {
    zip<2>(upper, lower);
    if constexpr (Row::lanes < Isa::Words::lanes) {
      // A load cannot take a register from two stores that are still under way.
      Isa::joined(upper, lower).store(line);
    } else {
      upper.store(line);
      lower.store(line + Piece);
    }
  }
};

/// It writes a column of the used rows for each output. Its source holds words, which come from
/// `PairedRows` if they are packed. The `Width` is the number of outputs, or 0 if the compiler does
/// not know that.
template <Direction Way, Folding Folds, std::ptrdiff_t Piece, std::ptrdiff_t Width>
struct HorizontalPass {
  template <class Isa, class Source, class Sink>
  static RKLT_KERNEL void run(Pass pass, const Source* from, Corner used, Sink* to) {
    const Source source = *from;
    Sink sink = *to;
    const std::int16_t* const lines = pass.constants;
    const std::ptrdiff_t width = Width == 0 ? pass.outputs : Width;
    const std::ptrdiff_t rows = used.rows;
    const std::ptrdiff_t terms = used.columns;
    if (Folds == Folding::always || pass.mirror != Mirror::none) {
      constexpr bool paired = is_packed<Source, Piece>;
      alignas(64) std::array<std::int16_t, paired ? 1 : longest_side * pitch> pairs;
      const std::int16_t* from_pairs = paired ? source.data : pairs.data();
      if constexpr (!paired) {
        if constexpr (Way == Direction::forward) {
          fold_rows<Isa>(source, pass.mirror, rows, terms, pairs.data());
        } else if (Folds == Folding::always && pass.mirror == Mirror::parted) {
          from_pairs = source.data;
        } else if (pass.mirror == Mirror::symmetric_first) {
          part_frequencies<Isa, 0>(source, rows, terms, pairs.data());
        } else {
          part_frequencies<Isa, 1>(source, rows, terms, pairs.data());
        }
      }
      RKLT_ROLLED
      for (std::ptrdiff_t x = 0; x < width; x += Piece) {
        Multiplication<Isa, Way, Fold::horizontal, Piece>{
            from_pairs, paired ? Piece : pitch, lines + x, width, rows, terms}
            .into(sink, x);
      }
    } else if constexpr (Folds != Folding::always) {
      for (std::ptrdiff_t x = 0; x < width; x += Piece) {
        Multiplication<Isa, Way, Fold::none, Piece>{source.data, source.stride, lines + x,
                                                    width,       rows,          terms}
            .into(sink, x);
      }
    }
    if constexpr (!std::is_const_v<Sink>) *to = sink;
  }

 private:
  /// Gives each row two terms for the even outputs and two for the odd ones in turn. These are sums
  /// and differences of mirrored samples, in the order of the `mirror`.
  template <class Isa, class Source>
  static RKLT_KERNEL void fold_rows(const Source& source, Mirror mirror, std::ptrdiff_t rows,
                                    std::ptrdiff_t width, std::int16_t* target) {
    using Words = typename Isa::Words;
    constexpr std::ptrdiff_t lanes = Words::lanes;
    constexpr std::ptrdiff_t half = Piece < 16 ? 8 : Piece / 2;
    constexpr std::ptrdiff_t shared = lanes / half;  // The rows in a register.
    const auto sign = all_of<Words>(mirror == Mirror::symmetric_first ? 1 : -1);
    RKLT_ROLLED
    for (std::ptrdiff_t x = 0; 2 * x < width; x += half) {
      RKLT_ROLLED
      for (std::ptrdiff_t top = 0; top < rows; top += 4) {
        RKLT_UNROLL
        for (std::ptrdiff_t k = 0; k < 4; k += shared) {
          const std::int16_t* const row = source.data + (top + k) * source.stride;
          Words first = gather_rows<Isa, half>(row + x, source.stride);
          Words last =
              reversed<half>(gather_rows<Isa, half>(row + width - half - x, source.stride) * sign);
          butterfly(first, last);
          zip<4, Words::bytes>(first, last);
          std::array<std::int16_t, 2 * lanes> words;
          first.store(&words[0]);
          last.store(&words[lanes]);
          constexpr std::ptrdiff_t part = shared == 1 ? lanes : 2 * half;
          scatter<Isa, part, 2 * lanes / part>(words.data(), target + (top + k) * pitch + 2 * x,
                                               shared == 1 ? lanes : pitch);
        }
      }
    }
  }

  /// Gives each row two symmetric frequencies and two antisymmetric ones in turn. Frequency `S` is
  /// the first symmetric one.
  template <class Isa, std::size_t S, class Source>
  static RKLT_KERNEL void part_frequencies(const Source& source, std::ptrdiff_t rows,
                                           std::ptrdiff_t columns, std::int16_t* target) {
    using Part = typename Isa::template UpTo<32>;
    constexpr std::ptrdiff_t lanes = Part::Words::lanes;
    constexpr std::size_t a = 1 - S;
    RKLT_ROLLED
    for (std::ptrdiff_t x = 0; x < columns; x += lanes) {
      RKLT_ROLLED
      for (std::ptrdiff_t top = 0; top < rows; top += 4) {
        RKLT_UNROLL
        for (std::ptrdiff_t k = 0; k < 4; ++k) {
          pick_words<S, S + 2, a, a + 2, S + 4, S + 6, a + 4, a + 6>(
              source.template load<Part, lanes>(top + k, x))
              .store(target + (top + k) * pitch + x);
        }
      }
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
