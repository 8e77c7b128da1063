#pragma once

#include <string>

#include "fit/experiment.hpp"

namespace cli {

/// The experiment as one HTML page, with no scripts and nothing to fetch.
std::string report_of(Experiment experiment);

}  // namespace cli
