// The orientation and the density in the EXIF data of a JPEG or PNG file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "io/metadata.hpp"

namespace cli {

/// The number under `tag` in the first directory, or `fallback`. `exif` starts at its byte order,
/// "II" or "MM". Broken metadata does not spoil the pixels, so it is never an error.
inline double exif_number(std::string_view exif, std::uint64_t tag, double fallback) {
  const auto number = [exif](std::uint64_t at, std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < size && at + size <= exif.size(); ++k) {
      const auto place = static_cast<std::size_t>(at) + (exif[0] == 'I' ? size - 1 - k : k);
      value = value << 8U | static_cast<unsigned char>(exif[place]);
    }
    return value;
  };
  enum Type { byte = 1, unsigned_long = 4, fraction = 5, signed_long = 9 };  // Or else a short.
  const std::uint64_t directory = number(4, 4);
  for (std::uint64_t k = 0; k < number(directory, 2); ++k) {
    const std::uint64_t entry = directory + 2 + 12 * k;
    if (number(entry, 2) != tag) continue;
    const std::uint64_t type = number(entry + 2, 2);
    if (type == fraction) {
      const std::uint64_t place = number(entry + 8, 4);
      const auto divisor = static_cast<double>(number(place + 4, 4));
      return divisor == 0 ? fallback : static_cast<double>(number(place, 4)) / divisor;
    }
    const std::size_t size =
        type == byte ? 1 : (type == unsigned_long || type == signed_long ? 4 : 2);
    return static_cast<double>(number(entry + 8, size));
  }
  return fallback;
}

/// How many of the units that TIFF and EXIF number as `code` make an inch. 1 means no unit.
inline double units_per_inch(double code) {
  return code == 2 ? 1 : (code == 3 ? centimetres_per_inch : 0);
}

/// A density that the file's own header has given comes first.
inline void read_exif(std::string_view exif, Metadata& metadata) {
  enum Tag { orientation = 274, across = 282, down = 283, unit = 296 };
  const double turn = exif_number(exif, orientation, 1);
  metadata.orientation = turn <= 8 ? static_cast<int>(turn) : 1;
  if (metadata.density) return;
  metadata.density = density_of(exif_number(exif, across, 0), exif_number(exif, down, 0),
                                units_per_inch(exif_number(exif, unit, 2)));
}

}  // namespace cli
