/// \file
/// Compressing an 8-bit picture with the block kernels, as a codec would.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../blocks/quantization_table.hpp"
#include "../blocks/views.hpp"
#include "../exact/storage.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "curves.hpp"
#include "jpeg_order.hpp"
#include "kernel_choice.hpp"
#include "patches.hpp"
#include "picture.hpp"

namespace rklt {
namespace detail {

/// A factor of JFIF's colour conversion, with 16 fractional bits, as JPEG libraries have them.
constexpr std::int32_t jfif(double factor) {
  return (static_cast<std::int32_t>(factor * 0x1p17) + 1) / 2;
}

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
    for (Eigen::Index y = 0; y < strip.height; ++y) split(strip.top + y, strip, &bytes(0, y));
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
    for (Eigen::Index y = 0; y < strip.height; ++y) join(&bytes(0, y), strip.top + y, strip, patch);
  }

  /// From a row of the picture to a row of each component.
  void split(Eigen::Index y, const Region& strip, std::uint8_t* luma) const {
    if (picture.channels.size() == 1) {
      const std::uint16_t* const gray = &picture.channels[0](y, strip.left);
      return fill(luma, strip.width, [=](Eigen::Index x) { return gray[x]; });
    }
    const std::array<const std::uint16_t*, 3> rgb = color_at(picture, y, strip.left);
    const auto mix = [&](std::uint8_t* target, std::int32_t red, std::int32_t green,
                         std::int32_t blue, std::int32_t offset) {
      fill(target, strip.width, [=](Eigen::Index x) {
        return (red * rgb[0][x] + green * rgb[1][x] + blue * rgb[2][x] + offset) >> 16;
      });
    };
    constexpr std::int32_t middle = jfif(128.5) - 1;  // Pure blue or red must not round up to 256.
    mix(luma, jfif(0.299), jfif(0.587), jfif(0.114), jfif(0.5));
    mix(luma + 8 * strip.width, -jfif(0.16874), -jfif(0.33126), jfif(0.5), middle);
    mix(luma + 16 * strip.width, jfif(0.5), -jfif(0.41869), -jfif(0.08131), middle);
  }

  /// The way back, from a row of each component to a row of the patch.
  void join(const std::uint8_t* luma, Eigen::Index y, const Region& strip, Patch<>& patch) const {
    // The decoder of a JPEG file knows nothing of a lower peak.
    const auto white = static_cast<std::uint8_t>(kept.empty() ? picture.peak : 255);
    if (picture.channels.size() == 1) {
      return fill(patch.at(0, y, strip.left), strip.width,
                  [=](Eigen::Index x) { return std::min<std::uint8_t>(luma[x], white); });
    }
    const std::uint8_t* const cb = luma + 8 * strip.width;
    const std::uint8_t* const cr = luma + 16 * strip.width;
    const auto mix = [&](std::size_t channel, std::int32_t blue, std::int32_t red) {
      fill(patch.at(channel, y, strip.left), strip.width, [=](Eigen::Index x) {
        const auto sample = static_cast<std::int16_t>(
            luma[x] + ((blue * (cb[x] - 128) + red * (cr[x] - 128) + jfif(0.5)) >> 16));
        return std::min<std::int16_t>(std::max<std::int16_t>(sample, 0), white);
      });
    };
    mix(0, 0, jfif(1.402));
    mix(1, -jfif(0.34414), -jfif(0.71414));
    mix(2, jfif(1.772), 0);
  }

  /// Through a buffer that nothing can alias, so that the loop is vectorised.
  template <class Sample, class Function>
  static void fill(Sample* target, Eigen::Index count, const Function& sample) {
    Eigen::Index x = 0;
    for (; x + 32 <= count; x += 32) {
      std::array<Sample, 32> run;
      for (std::size_t k = 0; k < 32; ++k)
        run[k] = static_cast<Sample>(sample(x + static_cast<Eigen::Index>(k)));
      std::copy(run.begin(), run.end(), target + x);
    }
    for (; x < count; ++x) target[x] = static_cast<Sample>(sample(x));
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

}  // namespace detail

/// As `compress_at_quality`, but through `forward_blocks` and `inverse_blocks`, for a picture of
/// bytes. Y, Cb and Cr are rounded to bytes, as in JPEG. A peak below 255 changes neither the steps
/// nor the level shift.
///
/// `transform` is a `NamedTransform`, a `LiftingNetwork` or a matrix, of 8 points. Lifting steps
/// run as they are. The matrix of one of rklt's own transforms gets its `Quantizer`, and any other
/// a `FixedPointTransform`, which may refuse it.
template <class Transform>
Compressed compress_fixed_point(const Picture& picture, const Transform& transform, int quality,
                                LevelShift shift = LevelShift::off, const ForEach& for_each = {}) {
  detail::check_picture(picture);
  const auto make = [&](const QuantizationTable& steps) {
    return detail::kernels_for(transform, steps, shift, [](const auto&... cause) {
      detail::fail("there is no fixed-point kernel for this transform: ", cause...);
    });
  };
  return detail::code_with_kernels(picture, quality, make, {}, for_each);
}

/// Writes the indices of a baseline JPEG file with the tables of `jpeg_table(quality)`, and returns
/// the figures of the picture that the inverse DCT makes of them.
///
/// `components` has one buffer for grey, or three for Y, Cb and Cr, which are not subsampled. The
/// rows of `transform` are first matched to the DCT's in order, sign and length. They run as in
/// `compress_fixed_point`, or in double precision if there is no kernel for them.
template <class Transform>
CurvePoint jpeg_coefficients(const Picture& picture, const Transform& transform, int quality,
                             const std::vector<BlockView<std::int16_t>>& components,
                             const ForEach& for_each = {}) {
  detail::check_picture(picture);
  if (components.size() != picture.channels.size())
    detail::fail("the picture has ", picture.channels.size(), " channels, but there are ",
                 components.size(), " buffers");
  const Plane& first = picture.channels[0];
  for (const BlockView<std::int16_t>& blocks : components)
    detail::check_views(
        ImageView<const std::uint16_t>{first.data(), first.cols(), first.rows(), first.cols()},
        blocks, 8);
  const auto make = [&](const QuantizationTable& steps) {
    return detail::jpeg_kernels(transform, steps);
  };
  const Compressed result = detail::code_with_kernels(picture, quality, make, components, for_each);
  return {quality, result.quality, result.bits_per_pixel};
}

}  // namespace rklt
