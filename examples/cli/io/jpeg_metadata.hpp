// The segments of a JPEG file that say how its samples are shown.
#pragma once

#include <string>
#include <vector>

#include "io/jpeg_session.hpp"
#include "io/metadata.hpp"

namespace cli {

inline constexpr int exif_marker = JPEG_APP0 + 1;
inline constexpr int profile_marker = JPEG_APP0 + 2;

/// The header has been read, and libjpeg has saved the segments of both markers.
void read_jpeg_metadata(const jpeg_decompress_struct& codec, Metadata& metadata);

/// The contents of the segments that hold `profile`.
std::vector<std::string> profile_segments(const std::string& profile);

/// Takes the unit in which the density is nearer to whole numbers.
void set_jpeg_density(const Density& density, jpeg_compress_struct& codec);

}  // namespace cli
