#include "compare/tables.hpp"

#include <algorithm>
#include <cmath>

namespace cli {

const Measure psnr_measure{
    "PSNR in dB", [](const rklt::CurvePoint& point) { return std::optional(point.quality.psnr); }};
const Measure mse_measure{
    "MSE", [](const rklt::CurvePoint& point) { return std::optional(point.quality.mse); }};
const Measure mssim_measure{"MSSIM",
                            [](const rklt::CurvePoint& point) { return point.quality.mssim; }};
const Measure rate_measure{"bits per pixel",
                           [](const rklt::CurvePoint& point) { return point.bits_per_pixel; }};

namespace {

Cell best_of(const Plan& plan, const Findings& findings, bool multiplierless) {
  Cell best;
  double highest = 0;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    const double psnr = rklt::mean_psnr(findings.outcomes[t].by_keep);
    if ((!best.is_null() && psnr <= highest) ||
        (multiplierless && plan.costs[t].multiplications > 0))
      continue;
    best = plan.transforms[t].name;
    highest = psnr;
  }
  return best;
}

Cell mark_of(const Outcome& outcome) {
  const std::optional<ExtraBits>& bits = outcome.extra_bits;
  if (!bits || bits->warnings.empty()) return {};
  return bits->overlap < rklt::least_bd_overlap ? "little overlap" : "falling curve";
}

Cell bd_rate_of(const Outcome& outcome) {
  return outcome.extra_bits ? Cell(outcome.extra_bits->bd_rate) : Cell();
}

Row grounds_of(const Outcome& outcome) {
  const std::optional<ExtraBits>& bits = outcome.extra_bits;
  return {{"bd_pictures", bits ? bits->pictures : 0},
          {"bd_overlap", bits ? Cell(bits->overlap) : Cell()},
          {"bd_mark", mark_of(outcome)}};
}

Row counts_of(const Findings& findings) {
  return {{"pictures", findings.pictures}, {"mssim_pictures", findings.mssim_pictures}};
}

/// The name of a point's setting, and its value.
std::pair<const char*, Cell> setting_of(const Plan& plan, const rklt::CurvePoint& point) {
  if (!point.bits_per_pixel) return {"keep", point.setting};
  if (plan.steps.empty()) return {"quality", point.setting};
  return {"step", plan.steps.at(static_cast<std::size_t>(point.setting))};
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
        if (!plan.steps.empty()) row["step"] = nullptr;
        const auto [name, value] = setting_of(plan, point);
        row[name] = value;
        if (plan.coding.arithmetic != Arithmetic::jpeg) continue;
        row["bytes"] = point.bits_per_pixel && findings.pixels > 0
                           ? Cell(std::llround(*point.bits_per_pixel *
                                               static_cast<double>(findings.pixels) / 8))
                           : Cell();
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
      const Outcome& outcome = findings.outcomes[k * findings.outcomes.size() / points.size()];
      row["bd_rate"] = bd_rate_of(outcome);
      row["peak"] = findings.peak;
      row.update(verdict);
      row.update(grounds_of(outcome));
      row.update(counts_of(findings));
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
    object.update(counts_of(findings));
    object["transforms"] = ranking_of(study.plan, findings);
    object["points"] = points_of(study.plan, findings);
    return to_json(object);
  };
  const rklt::CompressionOptions& coding = study.plan.coding.options;
  out << "{\"settings\":"
      << to_json({{"paper", coding.conventions == rklt::Conventions::paper},
                  {"level_shift", coding.level_shift == rklt::LevelShift::on},
                  {"form", coding.form == rklt::BlockForm::separable ? "separable" : "similarity"},
                  {"size", study.plan.transforms[0].matrix.rows()},
                  {"psnr_cap", rklt::psnr_cap},
                  {"fixed_point", study.plan.coding.arithmetic != Arithmetic::exact},
                  {"jpeg", study.plan.coding.arithmetic == Arithmetic::jpeg}})
      << ",\n\"skipped\":" << to_json(study.skipped)
      << ",\n\"caveats\":" << to_json(caveats_of(study)) << ",\n\"mean\":" << object_of(study.mean)
      << ",\n\"images\":[";
  for (const Findings& picture : study.pictures)
    out << (&picture == study.pictures.data() ? "\n" : ",\n") << object_of(picture);
  out << "]}\n";
}

/// Programs that read the figures get only the transforms that they named.
Study as_asked(Study study) {
  if (!study.plan.has_yardstick) return study;
  study.plan.transforms.pop_back();
  study.mean.outcomes.pop_back();
  for (Findings& picture : study.pictures) picture.outcomes.pop_back();
  return study;
}

void write_study_summary(std::ostream& out, const Study& study) {
  write_table(out, verdicts_of(study), Format::table);
  out << "\nMean PSNR in dB of " << counted_pictures(study.mean.pictures)
      << " against the coefficients kept; an exact picture counts as " << rklt::psnr_cap << " dB\n";
  write_table(out, grid_of(study.plan, study.mean, &Outcome::by_keep, psnr_measure), Format::table);
  out << "\nMeans over those rows, and per cent more bits than the DCT, "
      << (study.plan.coding.arithmetic == Arithmetic::jpeg ? "in JPEG files\n"
                                                           : "estimated by entropy\n");
  write_table(out, ranking_of(study.plan, study.mean), Format::table);
  if (has_fast_dct(study.plan.transforms)) out << fast_dct_note << '\n';
  for (const std::string& caveat : caveats_of(study)) out << readable(caveat) << '\n';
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

std::vector<Row> verdicts_of(const Study& study) {
  std::vector<Row> verdicts;
  verdicts.reserve(study.pictures.size());
  for (const Findings& picture : study.pictures)
    verdicts.push_back(verdict_of(study.plan, picture));
  return verdicts;
}

std::vector<Row> ranking_of(const Plan& plan, const Findings& findings) {
  std::vector<Row> rows;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    Row& row = rows.emplace_back(Row{{"transform", plan.transforms[t].name},
                                     {"mean_psnr", rklt::mean_psnr(findings.outcomes[t].by_keep)},
                                     {"bd_rate", bd_rate_of(findings.outcomes[t])}});
    row.update(grounds_of(findings.outcomes[t]));
    row.update({{"additions", plan.costs[t].additions},
                {"shifts", plan.costs[t].shifts},
                {"multiplications", plan.costs[t].multiplications}});
  }
  return rows;
}

bool has_fast_dct(const std::vector<rklt::NamedTransform>& transforms) {
  return std::any_of(transforms.begin(), transforms.end(), [](const auto& transform) {
    return transform.name == "DCT" && transform.matrix.rows() == 8;
  });
}

std::string counted_pictures(int count) {
  return std::to_string(count) + (count == 1 ? " picture" : " pictures");
}

std::vector<std::string> caveats_of(const Study& study) {
  std::vector<std::string> caveats;
  int rated = 0;
  for (std::size_t t = 0; t < study.plan.transforms.size(); ++t) {
    const std::optional<ExtraBits>& mean = study.mean.outcomes[t].extra_bits;
    if (!mean) continue;
    rated = mean->pictures;
    for (const std::string& warning : mean->warnings) {
      const std::string predicate = warning.substr(std::string_view("the BD-rate").size());
      caveats.push_back("The BD-rate of " + study.plan.transforms[t].name + predicate + ", on " +
                        mean->warned_on + ".");
    }
  }
  if (study.plan.rates() == 0) {
    caveats.emplace_back(
        "There is no BD-rate, because JPEG's tables need transforms of size 8. "
        "--steps gives one at any size.");
  } else if (!study.plan.steps.empty() && study.plan.rates() < 4) {
    caveats.emplace_back("There is no BD-rate, because it needs at least four --steps.");
  } else if (study.plan.rates() < 4) {
    caveats.push_back(
        "There is no BD-rate, because it needs at least four qualities, and --quality gives " +
        std::to_string(study.plan.qualities.size()) + ".");
  } else if (rated < study.mean.pictures) {
    caveats.push_back(
        "The mean BD-rates rest on " + std::to_string(rated) + " of " +
        counted_pictures(study.mean.pictures) +
        ". On the rest, some curve has too few points or shares no range with the DCT's.");
  }
  if (study.mean.mssim_pictures < study.mean.pictures) {
    caveats.push_back("The mean MSSIM rests on " + std::to_string(study.mean.mssim_pictures) +
                      " of " + counted_pictures(study.mean.pictures) +
                      ". The rest are smaller than its window.");
  }
  return caveats;
}

std::vector<Row> grid_of(const Plan& plan, const Findings& findings, rklt::Curve Outcome::* curve,
                         const Measure& measure) {
  std::vector<Row> rows((findings.outcomes[0].*curve).size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto [name, value] = setting_of(plan, (findings.outcomes[0].*curve)[k]);
    rows[k][name] = value;
    for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
      rows[k][plan.transforms[t].name] = cell_of(measure.of((findings.outcomes[t].*curve)[k]));
    }
  }
  return rows;
}

void write_study(std::ostream& out, const Study& study, Format format) {
  if (format == Format::csv) return write_study_csv(out, as_asked(study));
  if (format == Format::json) return write_study_json(out, as_asked(study));
  write_study_summary(out, study);
}

}  // namespace cli
