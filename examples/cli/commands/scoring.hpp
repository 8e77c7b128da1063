// What must be settled, or said, before a picture is scored.
#pragma once

#include <optional>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "compress/coding.hpp"
#include "io/picture_file.hpp"

namespace cli {

/// The largest sample of any channel.
int brightest(const rklt::Picture& picture);

/// What would make the figures of a picture mislead. `peak` is the option `--peak`.
std::vector<std::string> doubts_about(const PictureFile& file, std::optional<int> peak);

void warn_about(const Path& path, const std::string& doubt);

/// Makes `peak` the value of white, and leaves the samples as they are. For the kernels, fewer than
/// 8 bits are then widened to 8.
void set_peak(rklt::Picture& picture, std::optional<int> peak, const Coding& coding);

}  // namespace cli
