// The orientation, the density and the colours in EXIF data, which is laid out as a TIFF file is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "io/metadata.hpp"

namespace cli {

/// Gives `count` bytes from a place, or fewer at the end. Place 0 has the byte order, "II" or "MM".
using ExifBytes = std::function<std::string(std::uint64_t place, std::size_t count)>;

/// How many of the units that TIFF and EXIF number as `code` make an inch. 1 means no unit.
inline double units_per_inch(double code) {
  return code == 2 ? 1 : (code == 3 ? centimetres_per_inch : 0);
}

/// Both of these come after the file's own header and profile, which overrule them. Broken
/// metadata does not spoil the pixels, so it is never an error.
void read_exif_colors(const ExifBytes& bytes, std::uint64_t directory, Metadata& metadata);
void read_exif(std::string_view exif, Metadata& metadata);

}  // namespace cli
