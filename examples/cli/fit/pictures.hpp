// The pictures of `rklt fit`: from files, pipes and videos, in grey and of 8 to 12 bits.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace cli {

/// A picture, or a frame of a video. That of a file is read again whenever it is needed.
struct GraySource {
  std::string name;
  int bit_depth;
  std::size_t fingerprint;  ///< Of its pixels.
  std::function<rklt::Picture()> load;
};

struct Reading {
  std::optional<int> peak;
  int every = 1;  ///< Of a video, the first frame is taken, and then every so many.
};

/// It reads them all, so that a bad file is refused before the work. There is at least one.
std::vector<GraySource> sources_in(const Path& path, const Reading& reading);

/// A grey picture that stays in memory.
GraySource source_of(const std::string& name, rklt::Picture picture);

}  // namespace cli
