// Making the planes of a picture, and moving samples between a file's order and ours.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <rklt/image.hpp>
#include <vector>

namespace cli {

/// 268 megapixels, or 16384 × 16384.
inline constexpr std::uint64_t max_pixels = std::uint64_t{1} << 28U;

void check_dimensions(std::uint64_t width, std::uint64_t height);

/// It is not initialised, and takes up memory only as it is filled.
rklt::Plane blank_plane(Eigen::Index rows, Eigen::Index columns);

/// `samples` counts the channels: 1 or 3, and one more for alpha. The planes are blank.
rklt::Picture blank_picture(std::uint64_t width, std::uint64_t height, int samples, int peak);

/// The channels and then the alpha, if there is one.
template <class Picture>
auto planes_of(Picture& picture) {
  std::vector<decltype(&picture.alpha)> planes;
  planes.reserve(picture.channels.size() + 1);
  for (auto& plane : picture.channels) planes.push_back(&plane);
  if (picture.alpha.size() > 0) planes.push_back(&picture.alpha);
  return planes;
}

inline int bits_of(int peak) {
  int bits = 1;
  while (peak >> bits != 0) ++bits;
  return bits;
}

/// The nearest value on the scale from 0 to `to`.
inline std::uint16_t rescale(std::uint32_t value, int from, int to) {
  return static_cast<std::uint16_t>(
      (value * static_cast<std::uint32_t>(to) + static_cast<std::uint32_t>(from / 2)) /
      static_cast<std::uint32_t>(from));
}

/// Every sample of `plane`.
void rescale(rklt::Plane& plane, int from, int to);

/// Evenly spaced pixels of a plane, counted in raster order.
struct PixelRun {
  Eigen::Index first;
  Eigen::Index count;
  Eigen::Index step = 1;
};

inline PixelRun row_of(const rklt::Plane& plane, Eigen::Index y) {
  return {y * plane.cols(), plane.cols()};
}

/// The bytes that `pixels` take, with `samples` of `bits` each.
inline std::size_t packed_size(Eigen::Index pixels, std::size_t samples, int bits) {
  return static_cast<std::size_t>(
      (static_cast<std::uint64_t>(pixels) * samples * static_cast<unsigned>(bits) + 7) / 8);
}

/// In `bytes` a pixel has one sample for each plane. Samples have 1 to 16 `bits`, the highest
/// first, and no gaps between them. Those of a null plane are passed over.
void deinterleave(const unsigned char* bytes, int bits, const std::vector<rklt::Plane*>& planes,
                  PixelRun run);
void interleave(const std::vector<const rklt::Plane*>& planes, PixelRun run, int bits,
                unsigned char* bytes);

std::uint16_t largest_sample(const rklt::Plane& plane, PixelRun run);

/// Red, green and blue.
using Palette = std::vector<std::array<std::uint8_t, 3>>;

/// Replaces the indices in the only channel by their colours, or by grey if all of `palette` is
/// grey. It fails if an index has no colour.
void apply_palette(const Palette& palette, rklt::Picture& picture);

/// Undoes an EXIF `orientation` from 1 to 8. Any other value is passed over.
void turn_upright(rklt::Picture& picture, int orientation);

}  // namespace cli
