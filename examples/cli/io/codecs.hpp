// The readers and writers of each file format, and what they share.
#pragma once

#include <cstdint>
#include <rklt/image/picture.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

enum class FileFormat { png, jpeg, tiff, bmp, pnm };

/// 268 megapixels, or 16384 × 16384.
inline constexpr std::uint64_t max_pixels = std::uint64_t{1} << 28U;

inline void check_dimensions(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0 || width > max_pixels / height) {
    throw std::runtime_error("the header claims " + std::to_string(width) + " x " +
                             std::to_string(height) + " pixels, outside the valid range of 1 to " +
                             std::to_string(max_pixels));
  }
}

/// `samples` counts the channels: 1 or 3, and one more for alpha. The planes are not initialised.
inline rklt::Picture blank_picture(std::uint64_t width, std::uint64_t height, int samples,
                                   int peak) {
  check_dimensions(width, height);
  const auto rows = static_cast<Eigen::Index>(height);
  const auto columns = static_cast<Eigen::Index>(width);
  rklt::Picture picture{std::vector<rklt::Plane>(samples < 3 ? 1 : 3), peak};
  for (rklt::Plane& plane : picture.channels) plane.resize(rows, columns);
  if (samples % 2 == 0) picture.alpha.resize(rows, columns);
  return picture;
}

/// The channels and then the alpha, if there is one.
template <class Picture>
auto planes_of(Picture& picture) {
  std::vector<decltype(&picture.alpha)> planes;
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

/// PNG and PNM both interleave the channels, with one byte a sample, or two with the high one
/// first.
void deinterleave(const unsigned char* bytes, rklt::Picture& picture);
std::string interleave(const rklt::Picture& picture);

/// A palette does not say whether it is meant as colour, so the pixels decide.
void merge_equal_channels(rklt::Picture& picture);

/// Undoes an EXIF `orientation` from 1 to 8. Any other value is passed over.
void turn_upright(rklt::Picture& picture, int orientation);

rklt::Picture decode_png(std::string_view bytes);
std::string encode_png(const rklt::Picture& picture);

rklt::Picture decode_pnm(std::string_view bytes);
std::string encode_pnm(const rklt::Picture& picture);
std::string encode_pbm(const rklt::Picture& picture);

/// JPEG, TIFF and BMP, through GraphicsMagick.
rklt::Picture decode_with_magick(std::string bytes, FileFormat format);
std::string encode_with_magick(const rklt::Picture& picture, FileFormat format);

}  // namespace cli
