// The matrix product C = A·B that both passes of a wide block are. Pairs of A are broadcast from
// memory, and B lies in *lines*, which hold two of its rows interleaved.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/instruction_set.hpp"
#include "../../support/opaque.hpp"
#include "product_layout.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Along which side of C, if either, half the products are enough.
enum class Fold { none, vertical, horizontal };

/// One strip of C, which has `rows` rows and `Piece` columns. A sum has so many `terms` before it
/// is folded. A line of B takes two words for each of its `line_columns`.
template <class Isa, Direction Way, Fold Folded, std::ptrdiff_t Piece>
struct Multiplication {
  using Words = typename Isa::Words;
  using Ints = typename Isa::Ints;
  static constexpr std::ptrdiff_t lanes = Words::lanes;

  const std::int16_t* a;
  std::ptrdiff_t a_stride;
  const std::int16_t* lines;
  std::ptrdiff_t line_columns;
  std::ptrdiff_t rows;
  std::ptrdiff_t terms;

  /// The strip starts at column `x` of the `sink`. Eight registers of sums are made at a time. They
  /// hold four rows, or eight if a piece fills only half a register with words.
  template <class Sink>
  RKLT_KERNEL void into(Sink& sink, std::ptrdiff_t x) const {
    // Two sums make a register of words. Unfolding gives one of the upper half and its mirror image
    // in turn.
    constexpr std::ptrdiff_t shared = 2 / across;  // The rows in a register.
    const std::ptrdiff_t stride = sink.stride;
    const std::ptrdiff_t step = (unfolds_rows ? shared : 2 * shared) * stride;
    std::ptrdiff_t even = unfolds_columns ? x >> 1 : x;
    std::ptrdiff_t odd = even + (unfolds_rows ? rows - shared : shared) * stride;
    // An unfolded row is a part of its left half, and the part that mirrors it.
    constexpr std::ptrdiff_t part = unfolds_columns && across == 2 ? Piece / 2 : Piece;
    const std::ptrdiff_t gap = across == 1 ? stride : line_columns - part - x;
    const std::int16_t* const end = opaque(a + rows * a_stride);  // Or GCC unrolls the loop.
    RKLT_ROLLED
    for (const std::int16_t* top = a; top != end; top += 8 / across * a_stride) {
      std::array<Ints, 8> storage = starting_sums(sink.start());
      sum_products(storage, top);
      if constexpr (unfolds_columns) {
        RKLT_UNROLL
        for (std::size_t n = 0; n < 8; n += 2) {
          unzip<4>(storage[n], storage[n + 1]);
          Isa::pin(
              storage[n + 1].value);  // Or Clang merges the two steps into slower instructions.
          butterfly(storage[n], storage[n + 1]);
        }
      }
      RKLT_UNROLL
      for (std::size_t n = 0; n < 8; n += 4) {
        Ints* const sums = &storage[n];
        if constexpr (unfolds_rows) {
          if constexpr (across == 1) exchange(sums[1], sums[2]);
          butterfly(sums[0], sums[2]);
          butterfly(sums[1], sums[3]);
          if constexpr (across == 1) exchange(sums[2], sums[3]);
        }
        finish<part>({sums[0], sums[1]}, even, gap, sink);
        finish<part>({sums[2], sums[3]}, odd, gap, sink);
        even += step;
        odd += unfolds_rows ? -step : step;
      }
    }
  }

 private:
  static constexpr std::ptrdiff_t across = 2 * Piece / lanes;  ///< The registers of one row.
  static constexpr std::ptrdiff_t kinds = Folded == Fold::vertical ? 2 : 1;
  static constexpr bool unfolds_rows = Way == Direction::inverse && Folded == Fold::vertical;
  static constexpr bool unfolds_columns = Way == Direction::inverse && Folded == Fold::horizontal;

  /// Adds up the rows whose `pairs` start here. In a folded vertical pass, the even and the odd
  /// rows have lines of their own. In a folded horizontal one, the even and the odd columns have
  /// pairs of their own, side by side.
  template <class Adder = Isa>
  RKLT_KERNEL void sum_products(std::array<Ints, 8>& sums, const std::int16_t* pairs) const {
    if constexpr (Adder::has_vnni_variant) {
      if (use_vnni) return sum_products<typename Isa::Vnni>(sums, pairs);
    }
    const std::int16_t* const end = pairs + terms / kinds;
    const std::int16_t* line = lines;
    // A first round outside the loop saves the copies of the start. It is worth its compile time
    // only where the sums are short and the registers narrow.
    if constexpr ((unfolds_rows || unfolds_columns) && Isa::groups == 2) {
      add_terms<Adder>(sums, pairs, line);
      if (pairs == end) return;
    }
    RKLT_ROLLED
    do add_terms<Adder>(sums, pairs, line);
    while (pairs != end);
  }

  /// Adds two terms to each sum, and moves on to the next `pairs` and `line`.
  template <class Adder>
  RKLT_KERNEL void add_terms(std::array<Ints, 8>& sums, const std::int16_t*& pairs,
                             const std::int16_t*& line) const {
    using Unit = std::conditional_t<Folded == Fold::horizontal, std::uint64_t, std::uint32_t>;
    // VNNI can broadcast a pair as it multiplies, which pays if only one register needs the pair.
    constexpr bool reads_pairs = !std::is_same_v<Adder, Isa> && across == 1 && sizeof(Unit) == 4;
    pairs = opaque(pairs);  // Or GCC keeps a pointer for each row.
    RKLT_UNROLL
    for (std::ptrdiff_t kind = 0; kind < kinds; ++kind, line += 2 * line_columns) {
      const Words first = Words::load(line);
      const Words last = Words::load(line + (across - 1) * line_columns);
      RKLT_UNROLL
      for (std::ptrdiff_t row = kind; row < 8 / across; row += kinds) {
        Ints* const of_row = sums.data() + across * row;
        if constexpr (reads_pairs) {
          of_row[0] = Adder::add_products(of_row[0], pairs + row * a_stride, first);
        } else {
          const Words pair = broadcast<Isa, Unit>(pairs + row * a_stride);
          of_row[0] = Adder::add_products(of_row[0], pair, first);
          if constexpr (across == 2) of_row[1] = Adder::add_products(of_row[1], pair, last);
          if constexpr (Isa::groups == 2 && Folded == Fold::none) keep_order();
        }
      }
    }
    pairs += sizeof(Unit) / sizeof(std::int16_t);
  }

  /// Of two sums that are unfolded together, only the even one has the `start`.
  static RKLT_KERNEL std::array<Ints, 8> starting_sums(int start) {
    Ints even = all_of<Ints>(start);
    Ints odd = unfolds_rows || unfolds_columns ? Ints::all(0) : even;
    if constexpr (unfolds_columns) zip<4>(even, odd);
    std::array<Ints, 8> sums;
    RKLT_UNROLL
    for (std::ptrdiff_t n = 0; n < 8; ++n) sums.data()[n] = n / across % 2 == 0 ? even : odd;
    return sums;
  }

  template <std::ptrdiff_t Part, class Sink>
  static RKLT_KERNEL void finish(WideSums<Isa> sums, std::ptrdiff_t at, std::ptrdiff_t gap,
                                 Sink& sink) {
    if constexpr (unfolds_columns) {
      sink.template put<Part>(MirroredSums<Isa, Piece>{sums}, at, gap);
    } else if constexpr (across == 1) {
      sink.template put<Part>(RowSums<Isa>{sums}, at, gap);
    } else {
      sink.template put<Part>(sums, at, gap);
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
