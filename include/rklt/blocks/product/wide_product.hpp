// The product for blocks that are 16, 32 or 64 wide, in either order of its passes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../simd/dispatch.hpp"
#include "paired_rows.hpp"
#include "product_layout.hpp"
#include "sinks.hpp"
#include "sources.hpp"
#include "wide_passes.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Blocks are `Width` wide, or 32 or 64 as their shape says if that is 0. Those that are 16 wide
/// and 4 high must not be given registers of 64 bytes.
template <std::ptrdiff_t Width, Folding Folds = Folding::where_laid_out>
struct WideProduct {
  static constexpr std::ptrdiff_t rows_at_once = 4;
  static constexpr std::ptrdiff_t piece = Width == 0 ? 32 : Width;
  static constexpr std::size_t widest_register = 64;

  static RKLT_KERNEL std::ptrdiff_t width(const ProductShape& shape) {
    return Width == 0 ? shape.width : Width;
  }
  static RKLT_KERNEL std::ptrdiff_t height(const ProductShape& shape) { return shape.height; }

  /// The part of the `indices` that an inverse must read, if it can be no more than `within`.
  template <class Isa>
  static RKLT_KERNEL Corner used_corner(const std::int16_t* indices, const ProductShape& shape,
                                        Corner within) {
    return find_corner<Isa, step<Isa>>(indices, width(shape), within);
  }

  /// The columns first. The `source` is zero outside its `used` corner, whose sides are multiples
  /// of four. Forwards that is the whole block. For the `Fewest`, see `run_vertical`.
  template <class Isa, Direction Way, std::ptrdiff_t Fewest = (Way == Direction::inverse ? 16 : 32),
            class Source, class Narrowing, class Sink>
  static RKLT_KERNEL void multiply(const ProductShape& shape, const std::int16_t* constants,
                                   const Source& source, Corner used, Narrowing narrowing,
                                   Sink& sink) {
    const Corner block{static_cast<int>(shape.height), static_cast<int>(width(shape))};
    const Pass down{constants + width(shape) * width(shape), block.rows, shape.vertical};
    const Pass across{constants, block.columns, shape.horizontal};

    constexpr bool packed = piece < std::ptrdiff_t{Isa::Words::lanes};
    constexpr FixedStride<packed ? Width : pitch> stride;
    alignas(64) std::array<std::int16_t, longest_side * stride> middle;
    const WordSink to_middle{middle.data(), stride,
                             for_middle<Way, packed>(narrowing, shape.horizontal)};
    const WordSource from_middle{middle.data(), stride};
    const Corner used_middle{block.rows, Way == Direction::forward ? block.columns : used.columns};

    // A pass is compiled once for all its callers, except where a block is so little work that a
    // call would show.
    constexpr std::ptrdiff_t whole = step<Isa>;
    constexpr bool little = Width == 16 && Isa::groups > 1;
    if constexpr (little && (packed || Folds == Folding::always)) {
      VerticalPass<Way, Folds, whole>::template run<Isa>(down, &source, {used.rows, 16},
                                                         &to_middle);
    } else {
      run_vertical<Isa, Way, Fewest>(down, &source, used, &to_middle);
    }
    using Horizontal = HorizontalPass<Way, Folds, whole, (Isa::groups > 1 ? Width : 0)>;
    if constexpr (little) {
      Horizontal::template run<Isa>(across, &from_middle, used_middle, &sink);
    } else {
      run_apart<Isa, Horizontal>(across, &from_middle, used_middle, &sink);
    }
  }

  /// Forwards with the rows first, for any words. It writes at least the `kept` corner, whose rows
  /// are four or a multiple of eight. The block may be wider than the `Width`, for which the
  /// horizontal constants are laid out.
  template <class Isa>
  static RKLT_KERNEL void multiply_rows_first(const ProductShape& shape,
                                              const std::int16_t* constants,
                                              const WordSource<std::ptrdiff_t>& source, Corner kept,
                                              ByShift first, ByShift second, std::int16_t* target) {
    constexpr std::ptrdiff_t whole = step<Isa>;
    alignas(64) std::array<std::int16_t, longest_side * pitch> middle;
    const WordSink to_middle{middle.data(), FixedStride<pitch>{}, first};
    const Corner block{static_cast<int>(shape.height), static_cast<int>(shape.width)};
    const Pass across{constants, static_cast<int>(laid_out_columns(kept.columns)),
                      guarded<Isa>(shape.horizontal, source, block)};
    using Horizontal =
        HorizontalPass<Direction::forward, Folds, whole, (Isa::groups > 1 ? Width : 0)>;
    run_apart<Isa, Horizontal>(across, &source, block, &to_middle);

    const WordSource from_middle{middle.data(), FixedStride<pitch>{}};
    const WordSink sink{target, shape.width, second};
    const Corner used{block.rows, kept.columns};
    const Pass down{constants + shape.width * shape.width, kept.rows,
                    guarded<Isa>(shape.vertical, from_middle, used)};
    run_vertical<Isa, Direction::forward, 8>(down, &from_middle, used, &sink);
  }

 private:
  /// The columns that a pass takes at a time.
  template <class Isa>
  static constexpr std::ptrdiff_t step = piece < Isa::Words::lanes ? piece : Isa::Words::lanes;

  template <Direction Way, bool Packed, class Narrowing>
  static RKLT_KERNEL auto for_middle(Narrowing narrowing, Mirror horizontal) {
    if constexpr (Packed) {
      return PairedRows<Way, Narrowing>{narrowing, horizontal};
    } else {
      return narrowing;
    }
  }

  /// With few columns, two rows share a register. That costs another copy of the pass, which is
  /// compiled only where it takes at least the `Fewest` columns.
  template <class Isa, Direction Way, std::ptrdiff_t Fewest, class Source, class Sink>
  static RKLT_KERNEL void run_vertical(Pass pass, const Source* source, Corner used, Sink* sink) {
    constexpr std::ptrdiff_t few = Isa::Words::lanes / 2;
    if constexpr (few >= Fewest && few < step<Isa>) {
      if (used.columns <= few && pass.outputs > 4)
        return run_apart<Isa, VerticalPass<Way, Folds, few>>(pass, source, used, sink);
    }
    run_apart<Isa, VerticalPass<Way, Folds, step<Isa>>>(pass, source, used, sink);
  }

  /// The `mirror`, or none unless every word has the bit to spare that folding needs. Where rows
  /// share a register, looking would cost more than folding saves.
  template <class Isa, class Source>
  static RKLT_KERNEL Mirror guarded(Mirror mirror, const Source& source, Corner used) {
    const bool folds = piece >= std::ptrdiff_t{Isa::Words::lanes} && mirror != Mirror::none &&
                       samples_fit<Isa, 4, piece>(source.data, source.stride, used.rows,
                                                  used.columns, {-0x4000, 0x3FFF});
    return folds ? mirror : Mirror::none;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
