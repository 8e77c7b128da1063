// What runs inside one function compiled for an instruction set: a check of the input, and a
// kernel.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../support/compiler.hpp"
#include "../common/tile.hpp"
#include "prefetch.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Whether no index of `Blocks` blocks of `Area` entries is larger in magnitude than its limit.
template <class Isa, std::ptrdiff_t Area, std::ptrdiff_t Blocks>
RKLT_KERNEL bool indices_fit(const std::int16_t* indices, const std::int16_t* limits) {
  using Words = typename Isa::Words;
  Words seen{};
  constexpr std::ptrdiff_t batch = Area < 64 ? Area : 64;
  for (std::ptrdiff_t first = 0; first < Area; first += batch) {
    RKLT_UNROLL
    for (std::ptrdiff_t k = 0; k < batch; k += std::ptrdiff_t{Words::lanes}) {
      const Words limit = Words::load(limits + first + k);
      RKLT_UNROLL
      for (std::ptrdiff_t block = 0; block < Blocks; ++block)
        seen = seen | (limit - Isa::absolute(Words::load(indices + block * Area + first + k)));
    }
  }
  return !Isa::any_bits(seen, Words::all(0x8000));
}

/// Whether `kernel` can take this tile. A const `Sample` is input.
template <class Isa, class Chosen, class Sample, class Coefficient>
RKLT_KERNEL bool input_fits(const Chosen& kernel, Sample* samples, std::ptrdiff_t stride,
                            Coefficient* coefficients) {
  constexpr std::ptrdiff_t size = Chosen::size;
  constexpr std::ptrdiff_t width = Chosen::template width<Isa>;
  if constexpr (Chosen::limited) {
    // Two blocks of 4×4 count as one where they share a register.
    constexpr std::ptrdiff_t area = size == 4 && Isa::groups == 4 ? 32 : size * size;
    return indices_fit<Isa, area, size * width / area>(coefficients, kernel.limits());
  } else if constexpr (std::is_const_v<Sample> && sizeof(Sample) == 2) {
    constexpr std::ptrdiff_t rows = size == 4 ? 4 : 8;
    return kernel.range.high - kernel.range.low == 0xFFFF ||
           samples_fit<Isa, rows, width>(samples, stride, size, width, kernel.range);
  } else {
    return true;
  }
}

template <class Isa, class Chosen, class Sample, class Coefficient>
RKLT_KERNEL void run_tile(const Chosen& kernel, Sample* samples, std::ptrdiff_t stride,
                          Coefficient* coefficients) {
  if constexpr (Chosen::overlaps) {
    auto started = kernel.template start<Isa>(samples, stride, coefficients);
    kernel.finish(started, samples, stride, coefficients);
  } else {
    kernel.template tile<Isa>(samples, stride, coefficients);
  }
}

/// Runs a kernel on tiles that lie side by side. To `Overlap` them pays only if there are many.
template <class Chosen, bool Overlap>
struct TileRow {
  Chosen kernel;
  bool prefetch = false;

  /// Stops before a tile that does not fit the kernel, and returns how many are left.
  template <class Isa, class Sample, class Coefficient>
  static RKLT_KERNEL std::ptrdiff_t run(const TileRow* given, Sample* samples,
                                        std::ptrdiff_t stride, Coefficient* coefficients,
                                        std::ptrdiff_t tiles) {
    const TileRow row = *given;  // A copy that no store can alias stays in registers.
    constexpr std::ptrdiff_t size = Chosen::size;
    constexpr std::ptrdiff_t step = Chosen::template width<Isa>;
    [[maybe_unused]] std::array<typename Isa::Words, 8> started;
    if constexpr (Overlap && Chosen::overlaps) {
      const TileRow* volatile opaque = given;  // Or GCC copies the constants it read to the stack.
      assign(started, opaque->kernel.template start<Isa>(samples, stride, coefficients));
    }
    for (; tiles > 0; --tiles, samples += step, coefficients += step * size) {
      if (size == 8 && row.prefetch) prefetch_ahead<Isa>(samples, stride, coefficients, tiles);
      if (!input_fits<Isa>(row.kernel, samples, stride, coefficients)) break;
      if constexpr (Overlap && Chosen::overlaps) {
        const std::ptrdiff_t ahead = tiles > 1 ? step : 0;
        const auto next =
            row.kernel.template start<Isa>(samples + ahead, stride, coefficients + ahead * size);
        row.kernel.finish(started, samples, stride, coefficients);
        assign(started, next);
      } else if constexpr (Chosen::overlaps) {
        run_tile<Isa>(row.kernel, samples, stride, coefficients);
      } else {
        // Clang optimises a kernel anew in each function that it is inlined into.
        row.kernel.template tile<Isa>(samples, stride, coefficients);
      }
    }
    return tiles;
  }

  template <class Words>
  static RKLT_KERNEL void assign(std::array<Words, 8>& target, const std::array<Words, 8>& source) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) target[k] = source[k];
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
