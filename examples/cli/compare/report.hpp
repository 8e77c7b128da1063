#pragma once

#include <string>

#include "compare/study.hpp"

namespace cli {

/// The study as one HTML page, with no scripts and nothing to fetch.
std::string report_of(Study study);

}  // namespace cli
