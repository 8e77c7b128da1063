// From the paths on a command line to picture files.
#pragma once

#include <string>
#include <vector>

#include "io/files.hpp"

namespace cli {

/// The files that are named, and the pictures in the folders that are. It fails if there is none.
std::vector<Path> find_pictures(const std::vector<std::string>& paths, bool recursive);

}  // namespace cli
