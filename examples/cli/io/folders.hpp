// From the paths on a command line to picture files.
#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "io/files.hpp"

namespace cli {

/// Equal for all names of one file.
using FileIdentity = std::tuple<std::uintmax_t, std::uintmax_t, Path>;

FileIdentity identity_of(const Path& path);

enum class Videos { no, too };

/// The files that are named, and the pictures in the folders that are. It fails if there is none.
std::vector<Path> find_pictures(const std::vector<std::string>& paths, bool recursive,
                                Videos videos = Videos::no);

}  // namespace cli
