// The basis functions of a bank, as a section of the report.
#pragma once

#include <string>

#include "fit/transform_sets.hpp"

namespace cli {

std::string bases_section(const TransformSet& set);

}  // namespace cli
