/// \file
/// Compressing a picture in patches, so that the work stays in the cache and can be shared out.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "../arrays/rows.hpp"
#include "../support/on_use.hpp"
#include "picture.hpp"
#include "quality.hpp"
#include "rate.hpp"
#include "similarity.hpp"

namespace rklt {

/// A compressed picture and its figures.
struct Compressed {
  Picture picture;       ///< Rounded and clipped to the depth of the original, with its alpha.
  ImageQuality quality;  ///< MSE and MSSIM are means over the channels.
  /// For quantisation only. An estimate: the zeroth-order entropy of each coefficient position,
  /// with no prediction, run lengths or headers.
  std::optional<double> bits_per_pixel;
};

/// Lends the caller's threads to a compression. It calls `task` once for each index below `count`,
/// in any order or at once, and returns when all are done. The results do not depend on it, and an
/// empty one means the calling thread alone.
using ForEach =
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& task)>;

namespace detail {

inline Eigen::Index round_up(Eigen::Index length, Eigen::Index block) {
  return (length + block - 1) / block * block;
}

template <class = OnUse>
Rows rows_in(const Plane& plane, const Region& part) {
  return rows_at(&plane(part.top, part.left), plane.cols(), part.height, part.width);
}

inline std::array<const std::uint16_t*, 3> color_at(const Picture& picture, Eigen::Index y,
                                                    Eigen::Index x) {
  return {&picture.channels[0](y, x), &picture.channels[1](y, x), &picture.channels[2](y, x)};
}

/// A patch has about this many samples, and so few enough 8×8 blocks for 16-bit counts.
inline constexpr Eigen::Index patch_area = 256 * 2048;
using PatchMeter = RateMeter<std::uint16_t>;

/// The decoded samples of a part of the picture, and what they add to its figures.
///
/// MSSIM's windows reach further down and to the right, so a patch decodes that margin too. No
/// patch then waits for another, and the whole copy need never be in memory.
template <class = OnUse>
class Patch {
 public:
  struct Sums {
    double squared_error = 0;
    double similarity = 0;
    std::vector<PatchMeter> meters;
  };

  /// `block` is the size of a block, at whose borders `own` begins.
  Patch(const Picture& picture, const Region& own, Eigen::Index block)
      : picture_(picture),
        block_(block),
        own_(own),
        all_(grown(round_up(window_margin, block))),
        samples_(all_.height * static_cast<Eigen::Index>(picture.channels.size()), all_.width) {}

  /// By the coordinates of the picture.
  std::uint16_t* at(std::size_t channel, Eigen::Index y, Eigen::Index x) {
    return &samples_(static_cast<Eigen::Index>(channel) * all_.height + y - all_.top,
                     x - all_.left);
  }

  /// Only its own part counts for the rate.
  template <class Code>
  void decode(const Code& code, PatchMeter* meters) {
    const auto decode_part = [&](const Region& part, PatchMeter* counts) {
      if (part.width == 0) return;
      for_each_strip(part, block_, [&](const Region& strip) { code(strip, *this, counts); });
    };
    decode_part(own_, meters);
    decode_part({own_.top, own_.right(), own_.height, all_.width - own_.width}, nullptr);
    decode_part({own_.bottom(), own_.left, all_.height - own_.height, all_.width}, nullptr);
  }

  /// Copies its own part into `copy`, unless that has no channels.
  void measure(Sums& sums, Picture& copy) {
    const Region seen = grown(window_margin);
    for (std::size_t k = 0; k < picture_.channels.size(); ++k) {
      for (Eigen::Index y = own_.top; y < own_.bottom(); ++y) {
        sums.squared_error +=
            squared_error(&picture_.channels[k](y, own_.left), at(k, y, own_.left));
        if (!copy.channels.empty())
          std::copy_n(at(k, y, own_.left), own_.width, &copy.channels[k](y, own_.left));
      }
      sums.similarity += gaussian_similarity_sum(
          rows_in(picture_.channels[k], seen),
          rows_at(at(k, seen.top, seen.left), all_.width, seen.height, seen.width), picture_.peak);
    }
  }

 private:
  Region grown(Eigen::Index margin) const {
    return {own_.top, own_.left,
            std::min<Eigen::Index>(own_.height + margin, picture_.channels[0].rows() - own_.top),
            std::min<Eigen::Index>(own_.width + margin, picture_.channels[0].cols() - own_.left)};
  }

  double squared_error(const std::uint16_t* a, const std::uint16_t* b) const {
    std::uint64_t sum = 0;
    in_runs(own_.width, [&](Eigen::Index k) {
      const auto gap = static_cast<std::uint16_t>(a[k] > b[k] ? a[k] - b[k] : b[k] - a[k]);
      sum += std::uint32_t{gap} * gap;
    });
    return static_cast<double>(sum);
  }

  const Picture& picture_;
  Eigen::Index block_;
  Region own_;
  Region all_;
  Plane samples_;  ///< The channels, one below the other.
};

/// Patches of whole blocks that cover a picture, in raster order. A patch is 256 rows high, or more
/// if the picture is narrow. It spans at least 8 blocks each way, so that its margin stays small.
template <class = OnUse>
std::vector<Region> patches_of(Eigen::Index height, Eigen::Index width, Eigen::Index block) {
  constexpr Eigen::Index usual_height = 256;
  constexpr Eigen::Index fewest_blocks = 8;
  const Eigen::Index filling_blocks = patch_area / block / round_up(width, block);
  const Eigen::Index down =
      std::max<Eigen::Index>({usual_height / block, fewest_blocks, filling_blocks}) * block;
  const Eigen::Index rows_used = std::min<Eigen::Index>(down, round_up(height, block));
  const Eigen::Index across =
      std::max<Eigen::Index>(patch_area / rows_used / block, fewest_blocks) * block;
  std::vector<Region> patches;
  for (Eigen::Index top = 0; top < height; top += down) {
    for (Eigen::Index left = 0; left < width; left += across) {
      patches.push_back({top, left, std::min<Eigen::Index>(down, height - top),
                         std::min<Eigen::Index>(across, width - left)});
    }
  }
  return patches;
}

enum class Outcome { picture, figures };

/// `code(strip, patch, meters)` writes the decoded samples of a strip into a `Patch`. Unless
/// `meters` is null, it counts the indices of each channel there.
template <class Code>
Compressed code_in_patches(const Picture& picture, Eigen::Index block, const Code& code,
                           Outcome outcome, const ForEach& for_each) {
  const Eigen::Index height = picture.channels[0].rows();
  const Eigen::Index width = picture.channels[0].cols();
  Compressed result{{{}, picture.peak}, {}, {}};
  if (outcome == Outcome::picture) {
    result.picture.alpha = picture.alpha;
    for (std::size_t k = 0; k < picture.channels.size(); ++k)
      result.picture.channels.emplace_back(height, width);
  }
  const std::vector<Region> regions = patches_of(height, width, block);
  std::vector<Patch<>::Sums> sums(regions.size(),
                                  {0, 0, std::vector<PatchMeter>(3, PatchMeter(block * block))});
  const auto task = [&](std::size_t index) {
    Patch<> patch(picture, regions[index], block);
    patch.decode(code, sums[index].meters.data());
    patch.measure(sums[index], result.picture);
  };
  if (for_each) {
    for_each(regions.size(), task);
  } else {
    for (std::size_t index = 0; index < regions.size(); ++index) task(index);
  }

  const auto channels = static_cast<double>(picture.channels.size());
  const auto pixels = static_cast<double>(height * width);
  double similarity = 0;
  for (const auto& patch : sums) {
    result.quality.mse += patch.squared_error;
    similarity += patch.similarity;
  }
  result.quality.mse /= channels * pixels;
  result.quality.psnr = psnr_of(result.quality.mse, picture.peak);
  result.quality.mssim = gaussian_mean(similarity / channels, height, width);
  result.bits_per_pixel = 0;
  for (std::size_t k = 0; k < picture.channels.size(); ++k) {
    RateMeter<double> all(block * block);
    for (const auto& patch : sums) all.add(patch.meters[k]);
    *result.bits_per_pixel += all.bits() / pixels;
  }
  return result;
}

}  // namespace detail
}  // namespace rklt
