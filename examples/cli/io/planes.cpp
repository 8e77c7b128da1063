// Rearranging the samples of a picture between a file's order and ours.
#include "io/codecs.hpp"

namespace cli {

void deinterleave(const unsigned char* bytes, rklt::Picture& picture) {
  const auto planes = planes_of(picture);
  const std::size_t width = picture.peak > 255 ? 2 : 1;
  for (std::size_t k = 0; k < planes.size(); ++k) {
    const unsigned char* const first = bytes + k * width;
    std::uint16_t* const samples = planes[k]->data();
    for (std::size_t at = 0; at < static_cast<std::size_t>(planes[k]->size()); ++at) {
      const unsigned char* const sample = first + at * planes.size() * width;
      samples[at] =
          static_cast<std::uint16_t>(width == 2 ? sample[0] * 256 + sample[1] : sample[0]);
    }
  }
}

std::string interleave(const rklt::Picture& picture) {
  const auto planes = planes_of(picture);
  const bool wide = picture.peak > 255;
  std::string bytes(static_cast<std::size_t>(planes[0]->size()) * planes.size() * (wide ? 2 : 1),
                    0);
  char* next = bytes.data();
  for (Eigen::Index at = 0; at < planes[0]->size(); ++at) {
    for (const rklt::Plane* plane : planes) {
      if (wide) *next++ = static_cast<char>((*plane)(at) >> 8U);
      *next++ = static_cast<char>((*plane)(at));
    }
  }
  return bytes;
}

void merge_equal_channels(rklt::Picture& picture) {
  std::vector<rklt::Plane>& rgb = picture.channels;
  if (rgb.size() == 3 && (rgb[0] == rgb[1]).all() && (rgb[0] == rgb[2]).all()) rgb.resize(1);
}

void turn_upright(rklt::Picture& picture, int orientation) {
  if (orientation < 2 || orientation > 8) return;
  for (rklt::Plane* plane : planes_of(picture)) {
    if (orientation > 4) plane->transposeInPlace();
    if (orientation % 4 >= 2) plane->rowwise().reverseInPlace();
    if (orientation % 4 == 3 || orientation % 4 == 0) plane->colwise().reverseInPlace();
  }
}

}  // namespace cli
