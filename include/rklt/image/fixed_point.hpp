/// \file
/// Compressing an 8-bit picture with the block kernels, as a codec would.
#pragma once

#include <cstdint>
#include <vector>

#include "curves.hpp"
#include "jpeg_order.hpp"
#include "kernel_coding.hpp"

namespace rklt {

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
