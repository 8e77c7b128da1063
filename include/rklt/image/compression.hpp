/// \file
/// Compressing a whole picture, by dropping coefficients or by quantising them.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "../arrays/block_coder.hpp"
#include "../blocks/quantization_table.hpp"
#include "../design/matrices.hpp"
#include "../exact/storage.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "patches.hpp"
#include "picture.hpp"
#include "quality.hpp"
#include "rate.hpp"
#include "retention.hpp"

namespace rklt {

/// The choices that all kinds of compression share.
struct CompressionOptions {
  Conventions conventions = Conventions::standard;  ///< What the figures describe.
  LevelShift level_shift = LevelShift::off;         ///< Whether (peak + 1)/2 is subtracted first.
  BlockForm form = BlockForm::separable;            ///< How the transform acts on a block.
};

namespace detail {

inline std::uint16_t to_sample(double value, int peak) {
  return static_cast<std::uint16_t>(std::clamp<long long>(nearest_whole(value), 0, peak));
}

/// Codes the strips of a picture in double precision. `edit(channel, batch, count, meter)` changes
/// the coefficients, and counts them if there is a meter.
template <class Edit, class Use = OnUse>
struct ExactCoding {
  const Picture& picture;
  const BlockCoder<>& coder;
  const Edit& edit;
  double level;

  Region whole() const { return {0, 0, picture.channels[0].rows(), picture.channels[0].cols()}; }

  template <class Meter, class Write>
  void code(const Rows& rows, const Region& strip, std::size_t channel, double shift, Meter* meters,
            const Write& write) const {
    const auto change = [&](auto& batch, Eigen::Index count) {
      edit(channel, batch, count, meters == nullptr ? nullptr : meters + channel);
    };
    coder.code(rows, strip, shift, change, write);
  }

  /// Each channel by itself.
  void channels(const Region& strip, Patch<>& patch, PatchMeter* meters) const {
    for (std::size_t k = 0; k < picture.channels.size(); ++k) {
      code(rows_in(picture.channels[k], whole()), strip, k, level, meters,
           [&](Eigen::Index y, Eigen::Index x, Eigen::Index count, const double* piece) {
             std::uint16_t* const samples = patch.at(k, y, x);
             for (Eigen::Index j = 0; j < count; ++j)
               samples[j] = to_sample(piece[j], picture.peak);
           });
    }
  }

  /// Y, Cb and Cr of BT.601, unrounded and not subsampled. The chroma is centred on zero.
  void ycbcr(const Region& strip, Patch<>& patch, PatchMeter* meters) const {
    Deferred<Eigen::Matrix3d, Use> from_rgb;
    from_rgb << 0.299, 0.587, 0.114, -0.299 / 1.772, -0.587 / 1.772, (1 - 0.114) / 1.772,
        (1 - 0.299) / 1.402, -0.587 / 1.402, -0.114 / 1.402;
    const Deferred<Eigen::Matrix3d, Use> to_rgb = from_rgb.inverse();
    const Eigen::Index rows = strip.height;
    ColumnArray<double> coded(strip.width, 3 * rows);  // One component after the other.
    for (Eigen::Index k = 0; k < 3; ++k) {
      const auto read = [&](Eigen::Index y, Eigen::Index x, Eigen::Index count, double* piece) {
        const std::array<const std::uint16_t*, 3> rgb = color_at(picture, y, x);
        for (Eigen::Index j = 0; j < count; ++j)
          piece[j] =
              from_rgb(k, 0) * rgb[0][j] + from_rgb(k, 1) * rgb[1][j] + from_rgb(k, 2) * rgb[2][j];
      };
      code({whole().height, whole().width, read}, strip, static_cast<std::size_t>(k),
           k == 0 ? level : 0, meters,
           [&](Eigen::Index y, Eigen::Index x, Eigen::Index count, const double* piece) {
             std::copy_n(piece, count, &coded(x - strip.left, rows * k + y - strip.top));
           });
    }
    for (Eigen::Index y = 0; y < strip.height; ++y) {
      for (Eigen::Index k = 0; k < 3; ++k) {
        std::uint16_t* const samples =
            patch.at(static_cast<std::size_t>(k), strip.top + y, strip.left);
        for (Eigen::Index x = 0; x < strip.width; ++x) {
          samples[x] = to_sample(to_rgb(k, 0) * coded(x, y) + to_rgb(k, 1) * coded(x, rows + y) +
                                     to_rgb(k, 2) * coded(x, 2 * rows + y),
                                 picture.peak);
        }
      }
    }
  }

  /// The paper's figures, of a grey picture before it is rounded.
  Compressed as_in_paper() const {
    const Plane& gray = picture.channels[0];
    using Unrounded = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Deferred<Unrounded, Use> unrounded(gray.rows(), gray.cols());
    RateMeter<double> meter(coder.size() * coder.size());
    for_each_strip(whole(), coder.size(), [&](const Region& strip) {
      code(rows_in(gray, whole()), strip, 0, level, &meter,
           [&](Eigen::Index y, Eigen::Index x, Eigen::Index count, const double* piece) {
             std::copy_n(piece, count, &unrounded(y, x));
           });
    });
    Compressed result{{{}, picture.peak, picture.alpha}, {}, {}};
    result.picture.channels.emplace_back(
        unrounded.unaryExpr([this](double value) { return to_sample(value, picture.peak); }));
    result.quality = image_quality(gray, unrounded, picture.peak, SsimWindow::blocks);
    result.bits_per_pixel = meter.bits() / static_cast<double>(gray.size());
    return result;
  }
};

inline void check_jpeg_transform(Eigen::Index size) {
  if (size != 8) fail("JPEG's tables need a transform of size 8, not ", size);
}

enum class ColorCoding { channels, ycbcr };

template <class Edit>
Compressed code_exactly(const Picture& picture, const BlockCoder<>& coder, const Edit& edit,
                        ColorCoding color, const CompressionOptions& options,
                        const ForEach& for_each) {
  check_picture(picture);
  const bool gray = picture.channels.size() == 1;
  const bool paper = options.conventions == Conventions::paper;
  if (paper && !gray)
    return code_exactly(to_gray(picture, options.conventions), coder, edit, color, options,
                        for_each);
  const double level = options.level_shift == LevelShift::on ? (picture.peak + 1) / 2.0 : 0;
  const ExactCoding<Edit> coding{picture, coder, edit, level};
  if (paper) return coding.as_in_paper();
  const auto code = [&](const Region& strip, Patch<>& patch, PatchMeter* meters) {
    gray || color == ColorCoding::channels ? coding.channels(strip, patch, meters)
                                           : coding.ycbcr(strip, patch, meters);
  };
  return code_in_patches(picture, coder.size(), code, Outcome::picture, for_each);
}

/// `step_of(channel, position)` is called once for a batch of blocks.
template <class = OnUse>
Compressed quantize_exactly(const Picture& picture, const BlockCoder<>& coder,
                            const std::function<double(std::size_t, std::size_t)>& step_of,
                            const CompressionOptions& options, const ForEach& for_each) {
  const auto edit = [&](std::size_t channel, auto& batch, Eigen::Index count, auto* meter) {
    for (std::size_t k = 0; k < static_cast<std::size_t>(batch.cols()); ++k) {
      const double step = step_of(channel, k);
      for (double& coefficient : batch.col(static_cast<Eigen::Index>(k)).head(count)) {
        const long long index = nearest_whole(coefficient / step);
        coefficient = static_cast<double>(index) * step;
        if (meter != nullptr) meter->add(k, index);
      }
    }
  };
  return code_exactly(picture, coder, edit, ColorCoding::ycbcr, options, for_each);
}

}  // namespace detail

/// Keeps the first `keep` coefficients of each block of each channel, as `keep_coefficients` does.
/// With all N² of them the picture comes back unchanged.
template <class Transform>
Compressed compress_keeping(const Picture& picture, const Eigen::EigenBase<Transform>& transform,
                            Eigen::Index keep, const CompressionOptions& options = {},
                            const ForEach& for_each = {}) {
  const detail::BlockCoder<> coder(detail::checked_square(transform),
                                   options.form == BlockForm::separable);
  const auto edit = [drop = detail::keep_first(coder.size(), keep)](
                        std::size_t /*channel*/, auto& batch, Eigen::Index count, auto* /*meter*/) {
    drop(batch, count);
  };
  Compressed result =
      detail::code_exactly(picture, coder, edit, detail::ColorCoding::channels, options, for_each);
  result.bits_per_pixel.reset();
  return result;
}

/// Quantises with JPEG's tables at a `quality` from 1 to 100, their steps scaled by peak/255.
/// Colour is coded as YCbCr with no subsampling. `transform` must have 8 points.
template <class Transform>
Compressed compress_at_quality(const Picture& picture, const Eigen::EigenBase<Transform>& transform,
                               int quality, const CompressionOptions& options = {},
                               const ForEach& for_each = {}) {
  const detail::BlockCoder<> coder(detail::checked_square(transform),
                                   options.form == BlockForm::separable);
  detail::check_jpeg_transform(coder.size());
  const std::array<QuantizationTable, 2> tables{jpeg_table(quality),
                                                jpeg_table(quality, JpegTable::chrominance)};
  const auto step_of = [&](std::size_t channel, std::size_t position) {
    return tables[channel == 0 ? 0 : 1][position] * (picture.peak / 255.0);
  };
  return detail::quantize_exactly(picture, coder, step_of, options, for_each);
}

/// Quantises every coefficient with one `step`, from 0.001 to 10⁹ in the units of the samples.
/// `transform` is any invertible matrix of up to 512 points. Colour is coded as above.
template <class Transform>
Compressed compress_at_step(const Picture& picture, const Eigen::EigenBase<Transform>& transform,
                            double step, const CompressionOptions& options = {},
                            const ForEach& for_each = {}) {
  detail::check_range("step", step, 1e-3, 1e9);
  const detail::BlockCoder<> coder(detail::checked_square(transform),
                                   options.form == BlockForm::separable);
  const auto step_of = [step](std::size_t /*channel*/, std::size_t /*position*/) { return step; };
  return detail::quantize_exactly(picture, coder, step_of, options, for_each);
}

}  // namespace rklt
