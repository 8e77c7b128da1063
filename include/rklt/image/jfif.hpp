// Between a picture and the bytes of its Y, Cb and Cr, in the integers of JPEG libraries.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "patches.hpp"

namespace rklt::detail {

/// A factor of JFIF's colour conversion, with 16 fractional bits, as JPEG libraries have them.
constexpr std::int32_t jfif(double factor) {
  return (static_cast<std::int32_t>(factor * 0x1p17) + 1) / 2;
}

/// A strip has eight rows of each component, one component after the other.
template <class = OnUse>
struct JfifRows {
  const Picture& picture;
  std::uint8_t peak;  ///< To which the way back saturates.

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
    const std::uint8_t white = peak;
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

}  // namespace rklt::detail
