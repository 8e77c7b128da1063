// Codes an 8-bit picture through the block kernels, strip by strip.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../exact/storage.hpp"
#include "jfif.hpp"
#include "kernel_choice.hpp"
#include "patches.hpp"

namespace rklt::detail {

/// Codes the strips of a picture through the block kernels, with each component rounded to bytes.
template <class Use = OnUse>
struct KernelCoding {
  const Picture& picture;
  std::array<KernelPair, 2> kernels;          ///< For the luma, and for the chroma.
  std::vector<BlockView<std::int16_t>> kept;  ///< Receive the indices of each component, if any.

  void operator()(const Region& strip, Patch<>& patch, PatchMeter* meters) const {
    const auto components = static_cast<Eigen::Index>(picture.channels.size());
    const Eigen::Index count = block_count(strip.width, strip.height);
    const Eigen::Index first_block =
        block_count(picture.channels[0].cols(), strip.top) + strip.left / 8;
    // Eight rows of each component.
    Deferred<ColumnArray<std::uint8_t>, Use> bytes(strip.width, 8 * components);
    std::vector<std::int16_t> scratch(static_cast<std::size_t>(64 * count));
    // The decoder of a JPEG file knows nothing of a lower peak.
    const JfifRows<Use> colors{picture,
                               static_cast<std::uint8_t>(kept.empty() ? picture.peak : 255)};
    for (Eigen::Index y = 0; y < strip.height; ++y)
      colors.split(strip.top + y, strip, &bytes(0, y));
    for (std::size_t k = 0; k < picture.channels.size(); ++k) {
      const bool keep = meters != nullptr && !kept.empty();
      const BlockView<std::int16_t> blocks{keep ? kept[k].data + 64 * first_block : scratch.data(),
                                           count};
      const KernelPair& pair = kernels[k == 0 ? 0 : 1];
      std::uint8_t* const rows = &bytes(0, 8 * static_cast<Eigen::Index>(k));
      pair.forward({rows, strip.width, strip.height, strip.width}, blocks);
      if (meters != nullptr) meters[k].add_blocks(blocks.data, count);
      pair.inverse(blocks, {rows, strip.width, strip.height, strip.width});
    }
    for (Eigen::Index y = 0; y < strip.height; ++y)
      colors.join(&bytes(0, y), strip.top + y, strip, patch);
  }
};

/// `make(table)` gives the kernels.
template <class Make>
Compressed code_with_kernels(const Picture& picture, int quality, const Make& make,
                             const std::vector<BlockView<std::int16_t>>& kept,
                             const ForEach& for_each) {
  if (picture.peak > 255)
    fail("the kernels need a picture of 8 bits, but this one has the peak ", picture.peak);
  KernelCoding<> coding{picture, {make(jpeg_table(quality))}, kept};
  if (picture.channels.size() > 1)
    coding.kernels[1] = make(jpeg_table(quality, JpegTable::chrominance));
  return code_in_patches(picture, 8, coding, kept.empty() ? Outcome::picture : Outcome::figures,
                         for_each);
}

}  // namespace rklt::detail
