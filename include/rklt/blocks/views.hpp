/// \file
/// Views of the caller's pixels and coefficients.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../support/error.hpp"

namespace rklt {

/// One channel of a picture, in memory that the caller owns. `Sample` is `std::uint8_t`,
/// `std::int16_t`, `std::uint16_t` or `float`, and may be const.
template <class Sample>
struct ImageView {
  Sample* data = nullptr;     ///< The first sample of the top row. It needs no special alignment.
  std::ptrdiff_t width = 0;   ///< Samples in a row.
  std::ptrdiff_t height = 0;  ///< Rows.
  std::ptrdiff_t stride = 0;  ///< Samples from one row to the next; negative if bottom-up.
  /// The bits in use of a 16-bit sample, sign included: 10 for 10-bit video, 9 for the residuals of
  /// 8-bit video. The forward pass refuses a sample beyond it, and the inverse saturates to it.
  int bit_depth = static_cast<int>(8 * sizeof(Sample));
};

/// Blocks of coefficients in row-major order, one after the other in raster order. A block has 64,
/// or N·N with a `FixedPointTransform` of size N.
/// `Coefficient` is `std::int16_t`, `std::int32_t` or `float`, and may be const.
template <class Coefficient>
struct BlockView {
  Coefficient* data = nullptr;  ///< The first coefficient of the first block.
  std::ptrdiff_t count = 0;     ///< Blocks, not coefficients.
};

/// A part of a picture and the blocks that belong to it.
template <class Sample, class Coefficient>
struct BlockRows {
  ImageView<Sample> image;        ///< The rows of samples.
  BlockView<Coefficient> blocks;  ///< Their blocks.
};

inline namespace RKLT_FLAVOR {

/// The number of `size`×`size` blocks that cover a picture, partial ones included.
inline std::ptrdiff_t block_count(std::ptrdiff_t width, std::ptrdiff_t height,
                                  std::ptrdiff_t size) {
  detail::check_range("the block size", size, 1, 1024);
  // No picture is this large, and below it no count or offset in bytes can overflow.
  const std::ptrdiff_t most = PTRDIFF_MAX / 8 / size / size;
  detail::check_range("width", width, 0, most);
  detail::check_range("height", height, 0, most);
  const std::ptrdiff_t columns = (width + size - 1) / size;
  const std::ptrdiff_t rows = (height + size - 1) / size;
  if (columns > 1 && rows > most / columns) {
    detail::fail("a picture of ", width, " x ", height, " has more than ", most, " blocks");
  }
  return columns * rows;
}

/// The number of 8×8 blocks.
inline std::ptrdiff_t block_count(std::ptrdiff_t width, std::ptrdiff_t height) {
  return block_count(width, height, 8);
}

}  // namespace RKLT_FLAVOR

namespace detail {
inline namespace RKLT_FLAVOR {

template <class Sample, class Coefficient>
void check_views(const ImageView<Sample>& image, const BlockView<Coefficient>& blocks,
                 std::ptrdiff_t size) {
  const std::ptrdiff_t needed = block_count(image.width, image.height, size);
  constexpr int bits = static_cast<int>(8 * sizeof(Sample));
  check_range("bit_depth", image.bit_depth, bits == 16 ? 1 : bits, bits);
  if (blocks.count < needed) {
    fail("the buffer holds ", blocks.count, " blocks, but a picture of ", image.width, " x ",
         image.height, " needs at least ", needed);
  }
  if (needed == 0) return;
  if (image.data == nullptr) fail("the picture's data pointer is null");
  if (blocks.data == nullptr) fail("the coefficients' data pointer is null");
  const std::ptrdiff_t widest = PTRDIFF_MAX / 16 / image.height;
  check_range("stride", image.stride, -widest, widest);
  if (image.height > 1 && image.stride < image.width && -image.stride < image.width) {
    fail("stride = ", image.stride,
         " makes rows overlap: its magnitude must be at least the width, ", image.width);
  }
  const std::ptrdiff_t last_row = (image.height - 1) * image.stride;
  const auto address = [](const void* pointer) {
    return reinterpret_cast<std::uintptr_t>(pointer);
  };
  if (address(image.data + (last_row < 0 ? last_row : 0)) <
          address(blocks.data + size * size * needed) &&
      address(blocks.data) < address(image.data + (last_row < 0 ? 0 : last_row) + image.width)) {
    fail("the picture and its coefficients overlap in memory; they need separate buffers");
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// The rows of `size`×`size` blocks from `begin` up to but not including `end`, of the
/// `(height + size - 1) / size` that there are. Disjoint ranges can be transformed by different
/// threads at the same time.
template <class Sample, class Coefficient>
BlockRows<Sample, Coefficient> block_rows(ImageView<Sample> image, BlockView<Coefficient> blocks,
                                          std::ptrdiff_t begin, std::ptrdiff_t end,
                                          std::ptrdiff_t size = 8) {
  detail::check_views(image, blocks, size);
  detail::check_range("end", end, 0, (image.height + size - 1) / size);
  detail::check_range("begin", begin, 0, end);
  const std::ptrdiff_t bottom = size * end < image.height ? size * end : image.height;
  image.height = begin == end ? 0 : bottom - size * begin;
  blocks.count = block_count(image.width, image.height, size);
  if (blocks.count > 0) {
    image.data += size * begin * image.stride;
    blocks.data += size * size * block_count(image.width, size * begin, size);
  }
  return {image, blocks};
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
