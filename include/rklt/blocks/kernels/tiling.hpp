// Covers a picture with calls of a job: wide tiles, then single blocks, then padded edge blocks.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../../support/compiler.hpp"
#include "../../simd/dispatch.hpp"
#include "prefetch.hpp"
#include "../views.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A job's `run` transforms `tiles` tiles that lie side by side, and says whether it could.
template <class Job, class Sample, class Coefficient>
struct Kernels {
  using Function = bool (*)(const Job&, Sample*, std::ptrdiff_t stride, Coefficient*,
                            std::ptrdiff_t tiles);
  Function wide;
  Function single;
  std::ptrdiff_t tile_blocks;
};

/// Runs a block that the picture fills only in part through a buffer, so that nothing outside the
/// view is touched. A const `Sample` is input: its last row and column are repeated.
template <class Job, class Function, class Sample, class Coefficient>
bool run_edge_block(const Job& job, Function single, const ImageView<Sample>& part,
                    Coefficient* block) {
  std::array<std::remove_const_t<Sample>, 64> buffer{};
  if constexpr (std::is_const_v<Sample>) {
    for (std::ptrdiff_t y = 0; y < 8; ++y) {
      const Sample* const row = part.data + (y < part.height ? y : part.height - 1) * part.stride;
      for (std::ptrdiff_t x = 0; x < 8; ++x)
        buffer.data()[8 * y + x] = row[x < part.width ? x : part.width - 1];
    }
    return single(job, buffer.data(), 8, block, 1);
  } else {
    single(job, buffer.data(), 8, block, 1);
    for (std::ptrdiff_t y = 0; y < part.height && y < 8; ++y) {
      for (std::ptrdiff_t x = 0; x < part.width && x < 8; ++x)
        part.data[y * part.stride + x] = buffer.data()[8 * y + x];
    }
    return true;
  }
}

template <class Job, class Sample, class Coefficient>
bool run_blocks(Job job, const ImageView<Sample>& image, Coefficient* blocks, InstructionSet set) {
  job.prefetch = image.width * image.height >= prefetch_from;
  using Chosen = Kernels<Job, Sample, Coefficient>;
  const Chosen kernels = with_instruction_set(set, [](auto isa) {
    using Isa = decltype(isa);
    return Chosen{
        &Isa::template run<Job, Sample*, std::ptrdiff_t, Coefficient*, std::ptrdiff_t>,
        &Isa::OneBlock::template run<Job, Sample*, std::ptrdiff_t, Coefficient*, std::ptrdiff_t>,
        Isa::blocks};
  });
  const std::ptrdiff_t columns = (image.width + 7) / 8;
  const std::ptrdiff_t whole = image.width / 8;
  const std::ptrdiff_t tiles = whole / kernels.tile_blocks;
  const std::ptrdiff_t tiled = tiles * kernels.tile_blocks;
  for (std::ptrdiff_t y = 0; y < image.height && columns > 0; y += 8, blocks += 64 * columns) {
    Sample* const row = image.data + y * image.stride;
    const bool full = y + 8 <= image.height;
    if (full && tiles > 0 && !kernels.wide(job, row, image.stride, blocks, tiles)) return false;
    if (full && tiled < whole &&
        !kernels.single(job, row + 8 * tiled, image.stride, blocks + 64 * tiled, whole - tiled)) {
      return false;
    }
    for (std::ptrdiff_t x = full ? whole : 0; x < columns; ++x) {
      const ImageView<Sample> part{row + 8 * x, image.width - 8 * x, image.height - y,
                                   image.stride};
      if (!run_edge_block(job, kernels.single, part, blocks + 64 * x)) return false;
    }
  }
  return true;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
