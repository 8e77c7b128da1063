// The results of `rklt fit` as rows and sentences, for the terminal, the report, CSV and JSON.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "fit/experiment.hpp"
#include "io/table.hpp"

namespace cli {

/// What was coded, and how.
std::vector<std::string> introduction_of(const Experiment& experiment);

/// A row for each set: its mean BD-rate, the range, and its times.
std::vector<Row> summary_of(const Experiment& experiment);

/// What belongs under that table.
std::vector<std::string> notes_of(const Experiment& experiment);

/// Reasons to distrust the fit or a mean.
std::vector<std::string> warnings_of(const Experiment& experiment);

/// The mean of a set's curves, over the rated pictures, or over all if none is rated.
rklt::Curve mean_curve_of(const Experiment& experiment, std::size_t set);

/// The summary with its sentences, or every column as CSV or JSON.
void write_summary(std::ostream& out, const Experiment& experiment, Format format);

/// The BD-rate of each picture, if there are several.
void write_pictures(std::ostream& out, const Experiment& experiment);

/// As CSV, a row for each picture, set and step.
void write_points(std::ostream& out, const Experiment& experiment);

}  // namespace cli
