// A bank file as C. This header leaves out <rklt/banks.hpp>, which is slow to compile.
#pragma once

#include <string>

#include "io/files.hpp"

namespace cli {

/// C99 tables and a plain inverse, whose identifiers start with `name`.
std::string c_source_of_bank(const Path& path, const std::string& name);

}  // namespace cli
