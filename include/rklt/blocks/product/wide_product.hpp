// The product for blocks that are 16, 32 or 64 wide: the columns first, and then the rows.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/dispatch.hpp"
#include "product_layout.hpp"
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

  template <class Isa, Direction Way, class Source, class Narrowing, class Sink>
  static RKLT_KERNEL void multiply(const ProductShape& shape, const std::int16_t* constants,
                                   const Source& source, Narrowing narrowing, Sink& sink) {
    const Corner block{static_cast<int>(shape.height), static_cast<int>(width(shape))};
    Corner used = block;
    if constexpr (Way == Direction::inverse)
      used = used_corner<typename Isa::template UpTo<32>>(source.data, block);
    const Pass down{constants + width(shape) * width(shape), block.rows, shape.vertical};
    const Pass across{constants, block.columns, shape.horizontal};

    alignas(64) std::array<std::int16_t, longest_side * pitch> middle;
    const MiddleSink<Narrowing> to_middle{middle.data(), narrowing};
    const WordSource from_middle{middle.data(), std::integral_constant<std::ptrdiff_t, pitch>{}};
    const Corner used_middle{block.rows, used.columns};

    // A pass is compiled once for all its callers, except where a block is so little work that a
    // call would show.
    constexpr std::ptrdiff_t lanes = Isa::Words::lanes;
    constexpr std::ptrdiff_t step = piece < lanes ? piece : lanes;
    constexpr bool little = Width == 16 && Isa::groups > 1;
    // An inverse with few columns fills a wide register with two rows.
    constexpr std::ptrdiff_t few = Way == Direction::inverse && step == 32 ? 16 : step;
    if constexpr (little && Folds == Folding::always) {
      VerticalPass<Way, Folds, step>::template run<Isa>(down, &source, {used.rows, 16}, &to_middle);
    } else if (few < step && used.columns <= few && block.rows > 4) {
      run_apart<Isa, VerticalPass<Way, Folds, few>>(down, &source, used, &to_middle);
    } else {
      run_apart<Isa, VerticalPass<Way, Folds, step>>(down, &source, used, &to_middle);
    }
    using Horizontal = HorizontalPass<Way, Folds, step, (Isa::groups > 1 ? Width : 0)>;
    if constexpr (little) {
      Horizontal::template run<Isa>(across, &from_middle, used_middle, &sink);
    } else {
      run_apart<Isa, Horizontal>(across, &from_middle, used_middle, &sink);
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
