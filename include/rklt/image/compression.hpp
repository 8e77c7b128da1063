/// \file
/// Compressing a whole picture, by dropping coefficients or by quantising them.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "../blocks/quantization_table.hpp"
#include "../exact/matrices.hpp"
#include "../support/error.hpp"
#include "block_coder.hpp"
#include "picture.hpp"
#include "quality.hpp"
#include "rate.hpp"
#include "retention.hpp"

namespace rklt {

/// The choices that both kinds of compression share.
struct CompressionOptions {
  Conventions conventions = Conventions::standard;  ///< What the figures describe.
  LevelShift level_shift = LevelShift::off;         ///< Whether (peak + 1)/2 is subtracted first.
  BlockForm form = BlockForm::separable;            ///< How the transform acts on a block.
};

/// A compressed picture and its figures.
struct Compressed {
  Picture picture;       ///< Rounded and clipped to the depth of the original, with its alpha.
  ImageQuality quality;  ///< MSE and MSSIM are means over the channels.
  /// For quantisation only. An estimate: the zeroth-order entropy of each coefficient position,
  /// with no prediction, run lengths or headers.
  std::optional<double> bits_per_pixel;
};

namespace detail {

using RealPlane = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline std::uint16_t to_sample(double value, int peak) {
  return static_cast<std::uint16_t>(std::clamp<long long>(nearest_whole(value), 0, peak));
}

inline double level_of(const Picture& picture, const CompressionOptions& options) {
  return options.level_shift == LevelShift::on ? (picture.peak + 1) / 2.0 : 0;
}

inline Compressed blank_like(const Picture& picture) {
  Compressed result{{{}, picture.peak, picture.alpha}, {}, {}};
  for (const Plane& plane : picture.channels)
    result.picture.channels.emplace_back(plane.rows(), plane.cols());
  return result;
}

inline ImageQuality picture_quality(const Picture& original, const Picture& copy) {
  const auto count = static_cast<double>(original.channels.size());
  ImageQuality mean;
  for (std::size_t k = 0; k < original.channels.size(); ++k) {
    const ImageQuality one = image_quality(original.channels[k], copy.channels[k], original.peak);
    mean.mse += one.mse;
    if (one.mssim) mean.mssim = mean.mssim.value_or(0) + *one.mssim;
  }
  mean.mse /= count;
  mean.psnr = psnr_of(mean.mse, original.peak);
  if (mean.mssim) *mean.mssim /= count;
  return mean;
}

/// Codes each channel by itself. Under the paper's conventions there is only one.
inline Compressed code_channels(const Picture& picture, const BlockCoder& coder,
                                const BlockCoder::Editor& edit, const CompressionOptions& options) {
  const bool paper = options.conventions == Conventions::paper;
  Compressed result = blank_like(picture);
  RealPlane unrounded;
  if (paper) unrounded.resize(picture.channels[0].rows(), picture.channels[0].cols());
  for (std::size_t k = 0; k < picture.channels.size(); ++k) {
    coder.code(channel_rows(picture, k), level_of(picture, options), edit,
               [&](Eigen::Index y, Eigen::Index x, const RowPiece& piece) {
                 std::uint16_t* const samples = &result.picture.channels[k](y, x);
                 for (Eigen::Index j = 0; j < piece.size(); ++j)
                   samples[j] = to_sample(piece[j], picture.peak);
                 if (paper) unrounded.row(y).segment(x, piece.size()) = piece;
               });
  }
  result.quality =
      paper ? image_quality(picture.channels[0], unrounded, picture.peak, SsimWindow::blocks)
            : picture_quality(picture, result.picture);
  return result;
}

/// Codes Y, Cb and Cr of BT.601, unrounded and not subsampled. The chroma is centred on zero.
inline Compressed code_ycbcr(const Picture& picture, const BlockCoder& coder,
                             const std::array<BlockCoder::Editor, 3>& editors,
                             const CompressionOptions& options) {
  Eigen::Matrix3d from_rgb;
  from_rgb.row(0) << 0.299, 0.587, 0.114;
  from_rgb.row(1) = (Eigen::RowVector3d::UnitZ() - from_rgb.row(0)) / 1.772;
  from_rgb.row(2) = (Eigen::RowVector3d::UnitX() - from_rgb.row(0)) / 1.402;
  const Eigen::Matrix3d to_rgb = from_rgb.inverse();
  const std::vector<Plane>& rgb = picture.channels;
  std::array<RealPlane, 3> coded;
  for (std::size_t k = 0; k < 3; ++k) {
    const Eigen::RowVector3d weights = from_rgb.row(static_cast<Eigen::Index>(k));
    const Rows rows{rgb[0].rows(), rgb[0].cols(), false,
                    [&](Eigen::Index y, Eigen::Index x, RowPiece piece) {
                      for (Eigen::Index j = 0; j < piece.size(); ++j) {
                        piece[j] = weights[0] * rgb[0](y, x + j) + weights[1] * rgb[1](y, x + j) +
                                   weights[2] * rgb[2](y, x + j);
                      }
                    }};
    coded[k].resize(rows.height, rows.width);
    coder.code(rows, k == 0 ? level_of(picture, options) : 0, editors[k],
               [&](Eigen::Index y, Eigen::Index x, const RowPiece& piece) {
                 coded[k].row(y).segment(x, piece.size()) = piece;
               });
  }
  Compressed result = blank_like(picture);
  for (Eigen::Index at = 0; at < rgb[0].size(); ++at) {
    const Eigen::Vector3d color =
        to_rgb * Eigen::Vector3d(coded[0](at), coded[1](at), coded[2](at));
    for (std::size_t k = 0; k < 3; ++k)
      result.picture.channels[k](at) = to_sample(color[static_cast<Eigen::Index>(k)], picture.peak);
  }
  result.quality = picture_quality(picture, result.picture);
  return result;
}

inline Compressed code_picture(const Picture& picture, const BlockCoder& coder,
                               const BlockCoder::Editor& edit, const CompressionOptions& options) {
  check_picture(picture);
  if (options.conventions == Conventions::paper && picture.channels.size() > 1) {
    return code_channels(to_gray(picture, options.conventions), coder, edit, options);
  }
  return code_channels(picture, coder, edit, options);
}

inline Compressed quantize_picture(const Picture& picture, const BlockCoder& coder, int quality,
                                   const CompressionOptions& options) {
  if (coder.size() != 8) fail("JPEG's tables need a transform of size 8, not ", coder.size());
  check_picture(picture);
  std::array<RateMeter, 3> meters;
  std::array<BlockCoder::Editor, 3> editors;
  for (std::size_t k = 0; k < 3; ++k) {
    QuantizationTable table =
        jpeg_table(quality, k == 0 ? JpegTable::luminance : JpegTable::chrominance);
    for (double& step : table) step *= picture.peak / 255.0;
    editors[k] = [&meter = meters[k], table](BlockBatch& batch, Eigen::Index count) {
      meter.quantize(batch, count, table);
    };
  }
  const bool color = picture.channels.size() == 3 && options.conventions == Conventions::standard;
  Compressed result = color ? code_ycbcr(picture, coder, editors, options)
                            : code_picture(picture, coder, editors[0], options);
  result.bits_per_pixel = (meters[0].bits() + meters[1].bits() + meters[2].bits()) /
                          static_cast<double>(picture.channels[0].size());
  return result;
}

}  // namespace detail

/// Keeps the first `keep` coefficients of each block of each channel, as `keep_coefficients` does.
/// With all N² of them the picture comes back unchanged.
template <class Transform>
Compressed compress_keeping(const Picture& picture, const Eigen::EigenBase<Transform>& transform,
                            Eigen::Index keep, const CompressionOptions& options = {}) {
  const detail::BlockCoder coder(detail::square(transform), options.form == BlockForm::separable);
  return detail::code_picture(picture, coder, detail::keep_first(coder.size(), keep), options);
}

/// Quantises with JPEG's tables at a `quality` from 1 to 100, their steps scaled by peak/255.
/// Colour is coded as YCbCr with no subsampling. `transform` must have 8 points.
template <class Transform>
Compressed compress_at_quality(const Picture& picture, const Eigen::EigenBase<Transform>& transform,
                               int quality, const CompressionOptions& options = {}) {
  const detail::BlockCoder coder(detail::square(transform), options.form == BlockForm::separable);
  return detail::quantize_picture(picture, coder, quality, options);
}

}  // namespace rklt
