// The orientation, the density and the colours in the EXIF data of a JPEG or PNG file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "io/metadata.hpp"

namespace cli {

/// A directory of tags. Broken metadata does not spoil the pixels, so it is never an error.
class ExifDirectory {
 public:
  /// The first directory. `exif` starts at its byte order, "II" or "MM".
  explicit ExifDirectory(std::string_view exif) : exif_(exif), start_(whole_at(4, 4)) {}

  /// The directory that `tag` points to, which is empty if there is none.
  ExifDirectory under(std::uint64_t tag) const {
    ExifDirectory inner = *this;
    inner.start_ = static_cast<std::uint64_t>(number(tag, static_cast<double>(exif_.size())));
    return inner;
  }

  /// The number under `tag`, or `fallback`. Of a list of fractions, it is the one at `index`.
  double number(std::uint64_t tag, double fallback, std::uint64_t index = 0) const {
    enum Type { byte = 1, unsigned_long = 4, fraction = 5, signed_long = 9 };  // Or else a short.
    for (std::uint64_t k = 0; k < whole_at(start_, 2); ++k) {
      const std::uint64_t entry = start_ + 2 + 12 * k;
      if (whole_at(entry, 2) != tag) continue;
      const std::uint64_t type = whole_at(entry + 2, 2);
      if (type == fraction) {
        const std::uint64_t place = whole_at(entry + 8, 4) + 8 * index;
        const auto divisor = static_cast<double>(whole_at(place + 4, 4));
        return divisor == 0 ? fallback : static_cast<double>(whole_at(place, 4)) / divisor;
      }
      const std::size_t size =
          type == byte ? 1 : (type == unsigned_long || type == signed_long ? 4 : 2);
      return static_cast<double>(whole_at(entry + 8, size));
    }
    return fallback;
  }

 private:
  std::uint64_t whole_at(std::uint64_t at, std::size_t size) const {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < size && at + size <= exif_.size(); ++k) {
      const auto place = static_cast<std::size_t>(at) + (exif_[0] == 'I' ? size - 1 - k : k);
      value = value << 8U | static_cast<unsigned char>(exif_[place]);
    }
    return value;
  }

  std::string_view exif_;
  std::uint64_t start_;
};

/// How many of the units that TIFF and EXIF number as `code` make an inch. 1 means no unit.
inline double units_per_inch(double code) {
  return code == 2 ? 1 : (code == 3 ? centimetres_per_inch : 0);
}

/// Cameras describe Adobe RGB in this way, with no profile.
inline void read_exif_colors(const ExifDirectory& tags, Metadata& metadata) {
  enum Tag { white = 318, primaries = 319, camera = 34665, gamma = 42240 };
  if (metadata.srgb_intent) return;
  std::array<double, 8> xy = srgb_chromaticities;
  for (std::size_t k = 0; k < 8; ++k)
    xy[k] = k < 2 ? tags.number(white, xy[k], k) : tags.number(primaries, xy[k], k - 2);
  if (!metadata.chromaticities && xy != srgb_chromaticities) metadata.set_chromaticities(xy);
  const double exponent = tags.under(camera).number(gamma, 0);
  if (!metadata.gamma && exponent >= 0.01 && exponent <= 100) metadata.gamma = 1 / exponent;
}

/// What the file's own header has given comes first.
inline void read_exif(std::string_view exif, Metadata& metadata) {
  enum Tag { orientation = 274, across = 282, down = 283, unit = 296 };
  const ExifDirectory tags(exif);
  const double turn = tags.number(orientation, 1);
  metadata.orientation = turn <= 8 ? static_cast<int>(turn) : 1;
  read_exif_colors(tags, metadata);
  if (metadata.density) return;
  metadata.density = density_of(tags.number(across, 0), tags.number(down, 0),
                                units_per_inch(tags.number(unit, 2)));
}

}  // namespace cli
