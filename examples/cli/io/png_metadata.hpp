// The chunks of a PNG file that say how its samples are shown.
#pragma once

#include <png.h>

#include <string>
#include <utility>
#include <vector>

#include "io/metadata.hpp"

namespace cli {

/// The file has been read to its end.
void read_png_metadata(png_structp png, png_infop info, Metadata& metadata);

/// The name and content of each chunk. They are formed here, because libpng would drop a profile
/// or a gamma of which it disapproves.
std::vector<std::pair<std::string, std::string>> png_chunks_of(const Metadata& metadata);

}  // namespace cli
