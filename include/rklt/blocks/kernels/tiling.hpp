// Covers a picture with calls of a kernel: whole tiles, then single groups, then padded edges.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../../simd/dispatch.hpp"
#include "../../support/compiler.hpp"
#include "../views.hpp"
#include "prefetch.hpp"
#include "tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Runs a kernel on tiles that lie side by side. A const `Sample` is input.
template <class Chosen, class Sample, class Coefficient>
struct TileRow {
  static constexpr std::ptrdiff_t height = Chosen::size;
  /// The columns that one group of a register covers: one block, or two of 4×4.
  static constexpr std::ptrdiff_t width = height < 8 ? 8 : height;

  Chosen kernel;
  bool prefetch = false;

  /// False if it stopped at a sample outside the kernel's range.
  template <class Isa>
  RKLT_INLINE bool run(Sample* samples, std::ptrdiff_t stride, Coefficient* coefficients,
                       std::ptrdiff_t tiles) const {
    const TileRow row = *this;  // A copy that no store can alias stays in registers.
    constexpr std::ptrdiff_t step = width * Isa::groups;
    [[maybe_unused]] std::array<typename Isa::Words, 8> started;
    if constexpr (Chosen::overlaps) {
      const TileRow* volatile opaque = this;  // Or GCC copies the constants it read to the stack.
      assign(started, opaque->kernel.template start<Isa>(samples, stride, coefficients));
    }
    for (; tiles > 0; --tiles, samples += step, coefficients += step * height) {
      if (height == 8 && row.prefetch) prefetch_ahead<Isa>(samples, stride, coefficients, tiles);
      if constexpr (std::is_const_v<Sample> && sizeof(Sample) == 2) {
        if (!in_range<Isa>(samples, stride, row.kernel.range)) return false;
      }
      if constexpr (Chosen::overlaps) {
        const std::ptrdiff_t ahead = tiles > 1 ? step : 0;
        const auto next =
            row.kernel.template start<Isa>(samples + ahead, stride, coefficients + ahead * height);
        row.kernel.finish(started, samples, stride, coefficients);
        assign(started, next);
      } else {
        row.kernel.template tile<Isa>(samples, stride, coefficients);
      }
    }
    return true;
  }

  template <class Words>
  static RKLT_INLINE void assign(std::array<Words, 8>& target, const std::array<Words, 8>& source) {
    RKLT_UNROLL
    for (std::size_t k = 0; k < 8; ++k) target[k] = source[k];
  }

  /// The range spans a power of two, so a sample outside it has a high bit once `low` is taken off.
  template <class Isa>
  static RKLT_INLINE bool in_range(Sample* samples, std::ptrdiff_t stride, SampleRange range) {
    using Words = typename Isa::Words;
    if (range.high - range.low == 0xFFFF) return true;
    Words seen{};
    RKLT_UNROLL
    for (std::ptrdiff_t x = 0; x < width * Isa::groups; x += 8 * Isa::groups) {
      RKLT_UNROLL
      for (std::ptrdiff_t y = 0; y < height; ++y)
        seen = seen | (Words::load(samples + y * stride + x) - all_of<Words>(range.low));
    }
    const auto quarters = as<std::uint64_t>(seen);
    std::uint64_t any = 0;
    RKLT_UNROLL
    for (std::size_t k = 0; k < quarters.lanes; ++k) any |= quarters.value[k];
    return (any & ~(0x0001000100010001U * static_cast<std::uint64_t>(range.high - range.low))) == 0;
  }
};

/// Runs a group that the picture fills only in part through buffers, so that nothing outside the
/// views is touched. The last row and column of an input are repeated.
template <class Row, class Function, class Sample, class Coefficient>
bool run_edge(const Row& row, Function single, const ImageView<Sample>& part, Coefficient* blocks) {
  constexpr std::ptrdiff_t width = Row::width;
  constexpr std::ptrdiff_t height = Row::height;
  std::array<std::remove_const_t<Sample>, width * height> samples{};
  std::array<std::remove_const_t<Coefficient>, width * height> coefficients{};
  const std::size_t bytes = sizeof(Coefficient) * height * (part.width > height ? width : height);
  if constexpr (std::is_const_v<Sample>) {
    for (std::ptrdiff_t y = 0; y < height; ++y) {
      Sample* const line = part.data + (y < part.height ? y : part.height - 1) * part.stride;
      for (std::ptrdiff_t x = 0; x < width; ++x)
        samples.data()[width * y + x] = line[x < part.width ? x : part.width - 1];
    }
    if (!single(row, samples.data(), width, coefficients.data(), 1)) return false;
    std::memcpy(blocks, coefficients.data(), bytes);
  } else {
    std::memcpy(coefficients.data(), blocks, bytes);
    single(row, samples.data(), width, coefficients.data(), 1);
    for (std::ptrdiff_t y = 0; y < part.height && y < height; ++y) {
      for (std::ptrdiff_t x = 0; x < part.width && x < width; ++x)
        part.data[y * part.stride + x] = samples.data()[width * y + x];
    }
  }
  return true;
}

/// False if a sample is outside the kernel's range.
template <class Chosen, class Sample, class Coefficient>
bool run_tiles(const Chosen& kernel, const ImageView<Sample>& image, Coefficient* blocks,
               InstructionSet set) {
  using Row = TileRow<Chosen, Sample, Coefficient>;
  using Function = bool (*)(const Row&, Sample*, std::ptrdiff_t, Coefficient*, std::ptrdiff_t);
  constexpr std::ptrdiff_t size = Row::height;
  const Row row{kernel, image.width * image.height >= prefetch_from};
  Function wide = nullptr;
  Function single = nullptr;
  const std::ptrdiff_t step = with_instruction_set(set, [&](auto isa) {
    using Isa = decltype(isa);
    wide = &Isa::template run<Row, Sample*, std::ptrdiff_t, Coefficient*, std::ptrdiff_t>;
    single =
        &Isa::OneGroup::template run<Row, Sample*, std::ptrdiff_t, Coefficient*, std::ptrdiff_t>;
    return Row::width * Isa::groups;
  });
  const std::ptrdiff_t whole = image.width / Row::width * Row::width;
  const std::ptrdiff_t tiles = whole / step;
  const std::ptrdiff_t padded = (image.width + size - 1) / size * size;
  for (std::ptrdiff_t y = 0; y < image.height && padded > 0; y += size, blocks += size * padded) {
    Sample* const line = image.data + y * image.stride;
    const auto from = [&](std::ptrdiff_t x, Function function, std::ptrdiff_t count) {
      return count == 0 || function(row, line + x, image.stride, blocks + size * x, count);
    };
    const bool full = y + size <= image.height;
    if (full && tiles == 0 && !from(0, single, whole / Row::width)) return false;
    // A last tile that overlaps its neighbour is quicker than single groups.
    if (full && tiles > 0 &&
        !(from(0, wide, tiles) && from(whole - step, wide, whole > tiles * step ? 1 : 0)))
      return false;
    for (std::ptrdiff_t x = full ? whole : 0; x < image.width; x += Row::width) {
      const ImageView<Sample> part{line + x, image.width - x, image.height - y, image.stride};
      if (!run_edge(row, single, part, blocks + size * x)) return false;
    }
  }
  return true;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
