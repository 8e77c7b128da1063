// Covers a picture with the kernels of one row of the table: whole tiles first, then single blocks,
// and padded ones at the edges. A const `Sample` is input.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/dispatch.hpp"
#include "../../support/compiler.hpp"
#include "../views.hpp"
#include "kernel_table.hpp"
#include "misfit.hpp"
#include "tile_task.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method>
RKLT_INLINE std::ptrdiff_t block_size(const Method& method) {
  if constexpr (Method::family == Family::fixed_point) return method.table->size;
  return 8;
}

/// It is compiled once for all rows of the table, and reaches their kernels through pointers.
template <class Method, class Sample, class Coefficient>
class Tiling {
 public:
  template <class Rows>
  Tiling(Rows rows, const Method& method, SampleRange range, const ImageView<Sample>& image,
         InstructionSet set)
      : method_(method), range_(range), image_(image) {
    check_supported(set);
    detail::with_row(rows, method, [this, set](auto row) {
      using Row = decltype(row);
      limits_ = kernel_for<typename Row::Tiled>(method_, range_).limits();
      with_instruction_set(set, [this](auto isa) { this->choose<Row, decltype(isa)>(); });
    });
  }

  /// False if a sample is outside the kernel's range.
  bool run(Coefficient* blocks) const {
    const std::ptrdiff_t size = block_size(method_);
    const std::ptrdiff_t whole = image_.width / size * size;
    const std::ptrdiff_t padded = (image_.width + size - 1) / size * size;
    for (std::ptrdiff_t y = 0; y < image_.height && padded > 0;
         y += size, blocks += size * padded) {
      Sample* const line = image_.data + y * image_.stride;
      const bool full = y + size <= image_.height;
      if (full && !run_whole(line, blocks, whole)) return false;
      for (std::ptrdiff_t x = full ? whole : 0; x < image_.width; x += size) {
        const ImageView<Sample> part{line + x, image_.width - x, image_.height - y, image_.stride};
        if (!run_edge(part, blocks + size * x)) return false;
      }
    }
    return true;
  }

 private:
  /// As `TileRow::run`.
  using Function = std::ptrdiff_t (Tiling::*)(Sample*, std::ptrdiff_t, Coefficient*,
                                              std::ptrdiff_t) const;

  template <class Isa, class Chosen, bool Overlap>
  std::ptrdiff_t run_row(Sample* samples, std::ptrdiff_t stride, Coefficient* coefficients,
                         std::ptrdiff_t count) const {
    const TileRow<Chosen, Overlap> row{kernel_for<Chosen>(method_, range_),
                                       image_.width * image_.height >= prefetch_from};
    return Isa::template run<TileRow<Chosen, Overlap>>(&row, samples, stride, coefficients, count);
  }

  template <class Row, class Isa>
  void choose() {
    using Block = OneBlock<Row, Isa>;
    constexpr std::ptrdiff_t width = Row::Tiled::template width<Isa>;
    constexpr bool several_blocks = width != Row::Tiled::size;
    // Single blocks in fixed point gain nothing from overlapping, which compiles half of them
    // twice.
    constexpr bool overlap = !several_blocks && Method::family != Family::fixed_point;
    blocks_ = &Tiling::run_row<typename Block::Narrow, typename Block::Chosen, overlap>;
    if constexpr (several_blocks) {
      tiles_ = &Tiling::run_row<Isa, typename Row::Tiled, true>;
      tile_width_ = width;
    }
  }

  /// The first `columns` columns of a row of blocks, all of which the picture fills.
  bool run_whole(Sample* line, Coefficient* blocks, std::ptrdiff_t columns) const {
    const std::ptrdiff_t size = block_size(method_);
    if (tiles_ == nullptr || columns < tile_width_)
      return run_blocks(line, image_.stride, blocks, columns / size);
    for (std::ptrdiff_t x = 0; x < columns;) {
      // A last tile that overlaps its neighbour is quicker than single blocks.
      if (x + tile_width_ > columns) x = columns - tile_width_;
      const std::ptrdiff_t count = (columns - x) / tile_width_;
      const std::ptrdiff_t left =
          (this->*tiles_)(line + x, image_.stride, blocks + size * x, count);
      x += (count - left) * tile_width_;
      if (left == 0) continue;
      // This tile does not fit its kernel, so it goes block by block.
      if (!run_blocks(line + x, image_.stride, blocks + size * x, tile_width_ / size)) return false;
      x += tile_width_;
    }
    return true;
  }

  bool run_blocks(Sample* samples, std::ptrdiff_t stride, Coefficient* blocks,
                  std::ptrdiff_t count) const {
    const std::ptrdiff_t size = block_size(method_);
    for (std::ptrdiff_t k = 0; k < count; ++k) {
      k = count - (this->*blocks_)(samples + size * k, stride, blocks + size * size * k, count - k);
      if (k == count) break;
      Sample* const misfit = samples + size * k;
      const auto again = [&](Coefficient* held) { (this->*blocks_)(misfit, stride, held, 1); };
      if (!run_misfit(method_, range_, limits_, misfit, stride, blocks + size * size * k, again))
        return false;
    }
    return true;
  }

  /// Runs a block that the picture fills only in part through a buffer, so that nothing outside the
  /// view is touched. The last row and column of an input are repeated.
  bool run_edge(const ImageView<Sample>& part, Coefficient* block) const {
    const std::ptrdiff_t size = block_size(method_);
    std::array<std::remove_const_t<Sample>, Method::largest_area> samples;
    if constexpr (std::is_const_v<Sample>) {
      for (std::ptrdiff_t y = 0; y < size; ++y) {
        Sample* const line = part.data + (y < part.height ? y : part.height - 1) * part.stride;
        for (std::ptrdiff_t x = 0; x < size; ++x)
          samples.data()[size * y + x] = line[x < part.width ? x : part.width - 1];
      }
      return run_blocks(samples.data(), size, block, 1);
    } else {
      run_blocks(samples.data(), size, block, 1);
      for (std::ptrdiff_t y = 0; y < part.height && y < size; ++y) {
        for (std::ptrdiff_t x = 0; x < part.width && x < size; ++x)
          part.data[y * part.stride + x] = samples.data()[size * y + x];
      }
      return true;
    }
  }

  Method method_;
  SampleRange range_;
  ImageView<Sample> image_;
  Function blocks_ = nullptr;
  Function tiles_ = nullptr;  ///< Null if a tile is a single block.
  std::ptrdiff_t tile_width_ = 0;
  const std::int16_t* limits_ = nullptr;
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
