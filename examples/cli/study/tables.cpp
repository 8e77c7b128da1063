#include "study/tables.hpp"

namespace cli {

const Measure psnr_measure{
    "PSNR in dB", [](const rklt::CurvePoint& point) { return std::optional(point.quality.psnr); }};
const Measure mse_measure{
    "MSE", [](const rklt::CurvePoint& point) { return std::optional(point.quality.mse); }};
const Measure mssim_measure{"MSSIM",
                            [](const rklt::CurvePoint& point) { return point.quality.mssim; }};
const Measure rate_measure{"estimated bits per pixel",
                           [](const rklt::CurvePoint& point) { return point.bits_per_pixel; }};

namespace {

Cell best_of(const Plan& plan, const Findings& findings, bool multiplierless) {
  Cell best;
  double highest = 0;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    const double psnr = rklt::mean_psnr(findings.outcomes[t].by_keep);
    if ((!best.is_null() && psnr <= highest) ||
        (multiplierless && !rklt::integer_rows(plan.transforms[t].matrix)))
      continue;
    best = plan.transforms[t].name;
    highest = psnr;
  }
  return best;
}

std::vector<Row> points_of(const Plan& plan, const Findings& findings) {
  std::vector<Row> rows;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    for (const rklt::Curve* curve :
         {&findings.outcomes[t].by_keep, &findings.outcomes[t].by_quality}) {
      for (const rklt::CurvePoint& point : *curve) {
        Row& row = rows.emplace_back(Row{{"transform", plan.transforms[t].name},
                                         {"keep", nullptr},
                                         {"quality", nullptr},
                                         {"mse", point.quality.mse},
                                         {"psnr", point.quality.psnr},
                                         {"mssim", cell_of(point.quality.mssim)},
                                         {"estimated_bpp", cell_of(point.bits_per_pixel)}});
        row[point.bits_per_pixel ? "quality" : "keep"] = point.setting;
      }
    }
  }
  return rows;
}

void write_study_csv(std::ostream& out, const Study& study) {
  TableWriter table(out, Format::csv);
  const auto add = [&](const Findings& findings, const char* kind) {
    const Row verdict = verdict_of(study.plan, findings);
    const std::vector<Row> points = points_of(study.plan, findings);
    for (std::size_t k = 0; k < points.size(); ++k) {
      Row row{{"kind", kind}, {"image", findings.image}};
      row.update(points[k]);
      row["bd_rate"] =
          cell_of(findings.outcomes[k * findings.outcomes.size() / points.size()].bd_rate);
      row["peak"] = findings.peak;
      row.update(verdict);
      table.add(row);
    }
  };
  for (const Findings& picture : study.pictures) add(picture, "image");
  add(study.mean, "mean");
  table.finish();
}

void write_study_json(std::ostream& out, const Study& study) {
  const auto object_of = [&study](const Findings& findings) {
    Row object = verdict_of(study.plan, findings);
    object["peak"] = findings.peak;
    object["transforms"] = ranking_of(study.plan, findings);
    object["points"] = points_of(study.plan, findings);
    return to_json(object);
  };
  const rklt::CompressionOptions& coding = study.plan.coding;
  out << "{\"settings\":"
      << to_json({{"paper", coding.conventions == rklt::Conventions::paper},
                  {"level_shift", coding.level_shift == rklt::LevelShift::on},
                  {"form", coding.form == rklt::BlockForm::separable ? "separable" : "similarity"},
                  {"size", study.plan.transforms[0].matrix.rows()},
                  {"psnr_cap", rklt::psnr_cap}})
      << ",\n\"skipped\":" << to_json(study.skipped) << ",\n\"mean\":" << object_of(study.mean)
      << ",\n\"images\":[";
  for (const Findings& picture : study.pictures)
    out << (&picture == study.pictures.data() ? "\n" : ",\n") << object_of(picture);
  out << "]}\n";
}

void write_study_summary(std::ostream& out, const Study& study) {
  std::vector<Row> verdicts;
  for (const Findings& picture : study.pictures)
    verdicts.push_back(verdict_of(study.plan, picture));
  write_table(out, verdicts, Format::table);
  out << "\nMean PSNR in dB against the coefficients kept; an exact picture counts as "
      << rklt::psnr_cap << " dB\n";
  write_table(out, grid_of(study.plan, study.mean, &Outcome::by_keep, psnr_measure), Format::table);
  out << "\nMeans over those rows, and per cent more bits than the DCT, estimated by entropy\n";
  write_table(out, ranking_of(study.plan, study.mean), Format::table);
}

}  // namespace

Row verdict_of(const Plan& plan, const Findings& findings) {
  const std::optional<rklt::Correlation>& rho = findings.correlation;
  return {{"image", findings.image},
          {"rho_horizontal", rho ? Cell(rho->horizontal) : Cell()},
          {"rho_vertical", rho ? Cell(rho->vertical) : Cell()},
          {"paper_choice",
           rho ? Cell(rklt::paper_choice((rho->horizontal + rho->vertical) / 2)) : Cell()},
          {"best", best_of(plan, findings, false)},
          {"best_multiplierless", best_of(plan, findings, true)}};
}

std::vector<Row> ranking_of(const Plan& plan, const Findings& findings) {
  std::vector<Row> rows;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    rows.push_back({{"transform", plan.transforms[t].name},
                    {"mean_psnr", rklt::mean_psnr(findings.outcomes[t].by_keep)},
                    {"bd_rate", cell_of(findings.outcomes[t].bd_rate)}});
  }
  return rows;
}

std::vector<Row> grid_of(const Plan& plan, const Findings& findings, rklt::Curve Outcome::*curve,
                         const Measure& measure) {
  std::vector<Row> rows((findings.outcomes[0].*curve).size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    rows[k][curve == &Outcome::by_keep ? "keep" : "quality"] =
        (findings.outcomes[0].*curve)[k].setting;
    for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
      rows[k][plan.transforms[t].name] = cell_of(measure.of((findings.outcomes[t].*curve)[k]));
    }
  }
  return rows;
}

void write_study(std::ostream& out, const Study& study, Format format) {
  if (format == Format::csv) return write_study_csv(out, study);
  if (format == Format::json) return write_study_json(out, study);
  write_study_summary(out, study);
}

}  // namespace cli
