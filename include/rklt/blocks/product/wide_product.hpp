// The product for blocks that are 16, 32 or 64 wide.
//
// Each pass is C = A·B. Pairs of A are broadcast from memory, and B lies in *lines*, which hold two
// of its rows interleaved. The vertical pass takes its matrix as A, and the horizontal pass takes
// the block as A, so nothing is transposed.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../../simd/dispatch.hpp"
#include "../../support/opaque.hpp"
#include "product_layout.hpp"
#include "product_lines.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Which pass, if either, takes half the products.
enum class Fold { none, vertical, horizontal };

/// C = A·B, where C has `rows` rows and `columns` columns, and a sum has so many `terms` before it
/// is folded. A has the `pitch`, and a line of B takes two words for each column.
template <class Isa, Direction Way, Fold Folded>
struct Multiplication {
  using Words = typename Isa::Words;
  using Ints = typename Isa::Ints;
  static constexpr std::ptrdiff_t lanes = Words::lanes;

  const std::int16_t* a;
  const std::int16_t* lines;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t terms;

  /// Eight registers of sums at a time. They hold four rows, or eight if a row's `Piece` of columns
  /// fills only half a register with words.
  template <std::ptrdiff_t Piece, class Sink>
  RKLT_KERNEL void run(Sink& sink) const {
    constexpr std::ptrdiff_t across = 2 * Piece / lanes;
    for (std::ptrdiff_t y = 0; y < rows; y += 8 / across) {
      for (std::ptrdiff_t x = 0; x < columns; x += Piece) {
        std::array<Ints, 8> storage = sum_products<across>(a + y * pitch, lines + x);
        Ints* const sums = storage.data();
        RKLT_UNROLL
        for (std::ptrdiff_t n = 0; n < 8; ++n) {
          if (unfolds_rows && n / across % 2 == 0) butterfly(sums[n], sums[n + across]);
        }
        RKLT_UNROLL
        for (std::ptrdiff_t n = 0; n < 8; n += 2)
          finish<Piece>({sums[n], sums[n + 1]}, y, n / across, x, sink);
      }
    }
  }

 private:
  static constexpr bool unfolds_rows = Way == Direction::inverse && Folded == Fold::vertical;

  /// A row has `Across` of the registers. Factors that two of them share are loaded once.
  template <std::ptrdiff_t Across>
  RKLT_KERNEL std::array<Ints, 8> sum_products(const std::int16_t* pairs,
                                               const std::int16_t* line) const {
    // In a folded vertical pass, the even and the odd rows have lines of their own. In a folded
    // horizontal one, the even and the odd columns have pairs of their own, side by side.
    constexpr std::ptrdiff_t kinds = Folded == Fold::vertical ? 2 : 1;
    using Unit = std::conditional_t<Folded == Fold::horizontal, std::uint64_t, std::uint32_t>;
    const std::int16_t* const end = pairs + terms / kinds;
    std::array<Ints, 8> sums;
    RKLT_UNROLL
    for (Ints& sum : sums) sum = Ints::all(0);
    constexpr std::ptrdiff_t words_in_unit = sizeof(Unit) / sizeof(std::int16_t);
    do {
      pairs = opaque(pairs);  // Or GCC keeps a pointer for each row.
      RKLT_UNROLL
      for (std::ptrdiff_t n = 0; n < 8; ++n) {
        const std::ptrdiff_t row = n / Across;
        Unit unit = 0;
        std::memcpy(&unit, pairs + row * pitch, sizeof unit);
        const Words b = Words::load(line + (row % kinds * 2 + n % Across) * columns);
        Ints& sum = sums.data()[n];
        sum = sum + Isa::multiply_add(as<std::uint16_t>(Isa::template Of<Unit>::all(unit)), b);
      }
      pairs += words_in_unit;
      line += 2 * kinds * columns;
    } while (pairs != end);
    return sums;
  }

  /// Hands on the sums of row `top + k` from column `x` on, and of the next row if they hold two.
  template <std::ptrdiff_t Piece, class Sink>
  RKLT_KERNEL void finish(WideSums<Isa> sums, std::ptrdiff_t top, std::ptrdiff_t k,
                          std::ptrdiff_t x, Sink& sink) const {
    if constexpr (Piece < lanes) zip<2 * Piece, 2 * lanes>(sums.first, sums.last);
    const std::ptrdiff_t at = offset(top, k, sink.stride);
    if constexpr (Way == Direction::inverse && Folded == Fold::horizontal) {
      // Each piece becomes a part of the row's left half, and the part that mirrors it.
      unzip<4>(sums.first, sums.last);
      butterfly(sums.first, sums.last);
      sums.last = reversed<Piece / 2>(sums.last);
      unzip<16, 2 * Piece>(sums.first, sums.last);
      if constexpr (Piece == lanes) {
        return sink.template put<Piece / 2>(sums, at + (x >> 1), columns - Piece / 2 - x);
      } else {
        return sink.template put<Piece>(sums, at, sink.stride);
      }
    } else {
      sink.template put<Piece>(sums, at + x, offset(top, k + 1, sink.stride) - at);
    }
  }

  /// Unfolding gives a row of the upper half and its mirror image in turn.
  RKLT_KERNEL std::ptrdiff_t offset(std::ptrdiff_t top, std::ptrdiff_t k,
                                    std::ptrdiff_t stride) const {
    const std::ptrdiff_t upper = (top >> 1) + k / 2;
    return (unfolds_rows ? (k % 2 == 0 ? upper : rows - 1 - upper) : top + k) * stride;
  }
};

/// The columns that a pass takes at a time, in blocks that are `Width` wide, or wider if that is 0.
template <class Isa, std::ptrdiff_t Width>
inline constexpr std::ptrdiff_t piece_of =
    Width == 0 || Width > Isa::Words::lanes ? Isa::Words::lanes : Width;

/// It writes `Width` columns of the `middle`, or enough for the used part of the block.
template <Direction Way, std::ptrdiff_t Width>
struct VerticalPass {
  template <class Isa, class Narrowing>
  static RKLT_KERNEL void run(const ProductShape* shape, const std::int16_t* matrix,
                              const std::int16_t* source, std::ptrdiff_t stride, Corner used,
                              std::int16_t* middle, Narrowing narrowing) {
    constexpr std::ptrdiff_t piece = piece_of<Isa, Width>;
    const std::ptrdiff_t rows = shape->height;
    const Lines<Way> filler{source, stride, used.rows, shape->vertical_folded,
                            shape->horizontal_folded};
    const std::ptrdiff_t columns = Width == 0 ? (used.columns + piece - 1) & -piece : Width;
    alignas(64) std::array<std::int16_t, longest_side * longest_side> lines;
    filler.template fill<Isa, piece>(columns, lines.data());
    const MiddleSink<Narrowing> sink{middle, narrowing};
    if (filler.vertical_folded) {
      Multiplication<Isa, Way, Fold::vertical>{matrix, lines.data(), rows, columns, used.rows}
          .template run<piece>(sink);
    } else {
      Multiplication<Isa, Way, Fold::none>{matrix, lines.data(), rows, columns, used.rows}
          .template run<piece>(sink);
    }
  }
};

/// Reads only the `used` columns of the `middle`.
template <Direction Way, std::ptrdiff_t Width>
struct HorizontalPass {
  template <class Isa, class Sink>
  static RKLT_KERNEL void run(const ProductShape* shape, const std::int16_t* lines,
                              const std::int16_t* middle, std::ptrdiff_t used, Sink* target) {
    constexpr std::ptrdiff_t piece = piece_of<Isa, Width>;
    const std::ptrdiff_t rows = shape->height;
    const std::ptrdiff_t columns = Width == 0 ? shape->width : Width;
    Sink sink = *target;  // A copy that no store can alias stays in registers.
    if (shape->horizontal_folded) {
      alignas(64) std::array<std::int16_t, longest_side * pitch> folded;
      if constexpr (Way == Direction::forward) {
        fold_rows<typename Isa::template UpTo<Width == 0 ? 32 : Width>>(middle, rows, columns,
                                                                        folded.data());
        middle = folded.data();
      }
      Multiplication<Isa, Way, Fold::horizontal>{middle, lines, rows, columns, used}
          .template run<piece>(sink);
    } else {
      Multiplication<Isa, Way, Fold::none>{middle, lines, rows, columns, used}.template run<piece>(
          sink);
    }
    *target = sink;
  }
};

/// Blocks are 16 wide, or as wide as their shape says if `Width` is 0. Those that are 16 wide and 4
/// high must not be given registers of 64 bytes.
template <std::ptrdiff_t Width>
struct WideProduct {
  static constexpr std::ptrdiff_t rows_at_once = 4;
  static constexpr std::ptrdiff_t piece = Width == 0 ? 32 : Width;
  static constexpr std::size_t widest_register = 64;

  static RKLT_KERNEL std::ptrdiff_t width(const ProductShape& shape) {
    return Width == 0 ? shape.width : Width;
  }
  static RKLT_KERNEL std::ptrdiff_t height(const ProductShape& shape) { return shape.height; }

  /// Each pass is compiled once for all its callers.
  template <class Isa, Direction Way, class Narrowing, class Sink>
  static RKLT_KERNEL void multiply(const ProductShape& shape, const std::int16_t* constants,
                                   const std::int16_t* source, std::ptrdiff_t stride,
                                   Narrowing narrowing, Sink& sink) {
    // With one group in a register, a known width gains too little to be compiled apart.
    constexpr std::ptrdiff_t known = Isa::groups > 1 ? Width : 0;
    alignas(64) std::array<std::int16_t, longest_side * pitch> middle;
    Corner used{static_cast<int>(shape.height), static_cast<int>(width(shape))};
    if constexpr (Way == Direction::inverse)
      used = used_corner<typename Isa::template UpTo<32>>(source, used);
    const std::int16_t* const matrix = constants + width(shape) * width(shape);
    constexpr bool may_halve = Way == Direction::inverse && Isa::groups == 4;
    if (may_halve && used.columns <= 16 && shape.height > 4) {
      run_apart<Isa, VerticalPass<Way, may_halve ? 16 : known>>(&shape, matrix, source, stride,
                                                                used, middle.data(), narrowing);
    } else {
      run_apart<Isa, VerticalPass<Way, known>>(&shape, matrix, source, stride, used, middle.data(),
                                               narrowing);
    }
    run_apart<Isa, HorizontalPass<Way, known>>(&shape, constants, middle.data(), used.columns,
                                               &sink);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
