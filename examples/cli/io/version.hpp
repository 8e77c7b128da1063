#pragma once

#include <rklt/fast.hpp>
#include <string>

namespace cli {

/// Such as "rklt 0.1.0".
inline std::string name_and_version() {
  return "rklt " + std::to_string(RKLT_VERSION_MAJOR) + "." + std::to_string(RKLT_VERSION_MINOR) +
         "." + std::to_string(RKLT_VERSION_PATCH);
}

}  // namespace cli
