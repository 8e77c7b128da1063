/// \file
/// Compressing a picture tile by tile, so that the work stays in the cache and can be shared out.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <vector>

#include "picture.hpp"
#include "quality.hpp"
#include "rate.hpp"
#include "rows.hpp"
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

struct Region {
  Eigen::Index top = 0;
  Eigen::Index left = 0;
  Eigen::Index height = 0;
  Eigen::Index width = 0;

  Eigen::Index bottom() const { return top + height; }
  Eigen::Index right() const { return left + width; }
};

template <class AnyPlane>
Rows rows_in(const AnyPlane& plane, const Region& part) {
  return rows_at(&plane(part.top, part.left), plane.cols(), part.height, part.width);
}

template <class AnyPicture>
std::array<const std::uint16_t*, 3> color_at(const AnyPicture& picture, Eigen::Index y,
                                             Eigen::Index x) {
  return {&picture.channels[0](y, x), &picture.channels[1](y, x), &picture.channels[2](y, x)};
}

/// A tile has about this many samples, and so few enough 8×8 blocks for 16-bit counts.
inline constexpr Eigen::Index tile_area = 256 * 2048;
using TileMeter = RateMeter<std::uint16_t>;

/// The decoded samples of a part of the picture, and what they add to its figures.
///
/// MSSIM's windows reach ten samples further down and to the right, so a tile decodes that margin
/// too. No tile then waits for another, and the whole copy need never be in memory.
template <class Real>
class Tile {
 public:
  struct Sums {
    Real squared_error = 0;
    Real similarity = 0;
    std::array<TileMeter, 3> meters;
  };

  /// `block` is the size of a block, at whose borders `own` begins.
  Tile(const Picture& picture, const Region& own, Eigen::Index block)
      : picture_(picture),
        own_(own),
        all_(grown((block + 9) / block * block)),
        samples_(all_.width, all_.height * static_cast<Eigen::Index>(picture.channels.size())) {}

  /// By the coordinates of the picture.
  std::uint16_t* at(std::size_t channel, Eigen::Index y, Eigen::Index x) {
    return &samples_(x - all_.left,
                     static_cast<Eigen::Index>(channel) * all_.height + y - all_.top);
  }

  /// Only its own part counts for the rate.
  template <class Code>
  void decode(const Code& code, TileMeter* meters) {
    code(own_, *this, meters);
    for (const Region& margin :
         {Region{own_.top, own_.right(), own_.height, all_.width - own_.width},
          Region{own_.bottom(), own_.left, all_.height - own_.height, all_.width}}) {
      if (margin.height > 0 && margin.width > 0)
        code(margin, *this, static_cast<TileMeter*>(nullptr));
    }
  }

  /// Copies its own part into `copy`, unless that has no channels.
  void measure(Sums& sums, Picture& copy) {
    const Region seen = grown(10);
    for (std::size_t k = 0; k < picture_.channels.size(); ++k) {
      for (Eigen::Index y = own_.top; y < own_.bottom(); ++y) {
        sums.squared_error +=
            squared_error(&picture_.channels[k](y, own_.left), at(k, y, own_.left));
        if (!copy.channels.empty())
          std::copy_n(at(k, y, own_.left), own_.width, &copy.channels[k](y, own_.left));
      }
      sums.similarity += gaussian_similarity_sum<Real>(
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

  Real squared_error(const std::uint16_t* a, const std::uint16_t* b) const {
    std::uint64_t sum = 0;
    in_runs(own_.width, [&](Eigen::Index k) {
      const auto gap = static_cast<std::uint16_t>(a[k] > b[k] ? a[k] - b[k] : b[k] - a[k]);
      sum += std::uint32_t{gap} * gap;
    });
    return static_cast<Real>(sum);
  }

  const Picture& picture_;
  Region own_;
  Region all_;
  Eigen::ArrayXX<std::enable_if_t<std::is_floating_point_v<Real>, std::uint16_t>> samples_;
};

enum class Outcome { picture, figures };

/// `code(part, tile, meters)` writes the decoded samples of a `Region` into a `Tile`. Unless
/// `meters` is null, it counts the indices of each channel there.
template <class Real, class Code>
Compressed code_in_tiles(const Picture& picture, Eigen::Index block, const Code& code,
                         Outcome outcome, const ForEach& for_each) {
  const Eigen::Index height = picture.channels[0].rows();
  const Eigen::Index width = picture.channels[0].cols();
  Compressed result{{{}, picture.peak}, {}, {}};
  if (outcome == Outcome::picture) {
    result.picture.alpha = picture.alpha;
    for (std::size_t k = 0; k < picture.channels.size(); ++k)
      result.picture.channels.emplace_back(height, width);
  }
  // A tile is 256 rows high, or more if the picture is narrow or its blocks are large.
  const Eigen::Index narrow = tile_area / block / ((width + block - 1) / block * block);
  const Eigen::Index down = std::max<Eigen::Index>({256 / block, 8, narrow}) * block;
  const Eigen::Index high = std::min<Eigen::Index>(down, (height + block - 1) / block * block);
  const Eigen::Index across = std::max<Eigen::Index>(tile_area / high / block, 8) * block;
  const Eigen::Index columns = (width + across - 1) / across;
  std::vector<typename Tile<Real>::Sums> sums(
      static_cast<std::size_t>((height + down - 1) / down * columns));
  const auto task = [&](std::size_t index) {
    const Eigen::Index top = static_cast<Eigen::Index>(index) / columns * down;
    const Eigen::Index left = static_cast<Eigen::Index>(index) % columns * across;
    Tile<Real> tile(picture,
                    {top, left, std::min<Eigen::Index>(down, height - top),
                     std::min<Eigen::Index>(across, width - left)},
                    block);
    tile.decode(code, sums[index].meters.data());
    tile.measure(sums[index], result.picture);
  };
  if (for_each) for_each(sums.size(), task);
  for (std::size_t index = 0; !for_each && index < sums.size(); ++index) task(index);

  const auto channels = static_cast<Real>(picture.channels.size());
  const auto pixels = static_cast<Real>(height * width);
  Real similarity = 0;
  for (const auto& tile : sums) {
    result.quality.mse += tile.squared_error;
    similarity += tile.similarity;
  }
  result.quality.mse /= channels * pixels;
  result.quality.psnr = psnr_of(result.quality.mse, picture.peak);
  result.quality.mssim = gaussian_mean(similarity / channels, height, width);
  result.bits_per_pixel = 0;
  for (std::size_t k = 0; k < picture.channels.size(); ++k) {
    RateMeter<Real> all;
    for (const auto& tile : sums) all.add(tile.meters[k]);
    *result.bits_per_pixel += all.bits() / pixels;
  }
  return result;
}

}  // namespace detail
}  // namespace rklt
