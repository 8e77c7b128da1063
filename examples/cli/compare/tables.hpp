// The results of a study as rows, for the terminal, the report, CSV and JSON.
#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "compare/study.hpp"
#include "io/table.hpp"

namespace cli {

/// A figure that is plotted and tabulated against the setting.
struct Measure {
  const char* title;
  std::optional<double> (*of)(const rklt::CurvePoint&);
};

extern const Measure psnr_measure;
extern const Measure mse_measure;
extern const Measure mssim_measure;
extern const Measure rate_measure;

/// The picture's correlation, the paper's choice for it, and the transforms with the highest mean
/// PSNR: of all, and of the multiplierless ones.
Row verdict_of(const Plan& plan, const Findings& findings);

/// The verdict of each picture.
std::vector<Row> verdicts_of(const Study& study);

/// A row for each transform: its mean PSNR, its extra bits and what they rest on, and its cost.
std::vector<Row> ranking_of(const Plan& plan, const Findings& findings);

/// Said wherever the DCT is priced by a slower method than its fast algorithm.
inline constexpr const char* fast_dct_note =
    "A fast algorithm takes the 8-point DCT in 29 additions and 5 multiplications, if a quantiser "
    "scales its outputs.";

/// Whether the 8-point DCT is among the `transforms`.
bool has_fast_dct(const std::vector<rklt::NamedTransform>& transforms);

/// Such as "1 picture".
std::string counted_pictures(int count);

/// A sentence for each mean that rests on less than it seems to.
std::vector<std::string> caveats_of(const Study& study);

/// A row for each setting, and a column for each transform.
std::vector<Row> grid_of(const Plan& plan, const Findings& findings, rklt::Curve Outcome::* curve,
                         const Measure& measure);

/// The summary as a table, or every figure as CSV or JSON.
void write_study(std::ostream& out, const Study& study, Format format);

}  // namespace cli
