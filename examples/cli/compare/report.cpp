#include "compare/report.hpp"

#include <algorithm>
#include <array>

#include "compare/tables.hpp"
#include "io/version.hpp"
#include "report/chart.hpp"
#include "report/html.hpp"

namespace cli {
namespace {

constexpr std::size_t most_illustrated = 60;

/// Multiplierless transforms are solid and the others dashed, and each kind takes the colours in
/// order. So by default a rounded KLT shares its colour with the exact one that it approximates.
std::vector<Line> empty_lines(const Plan& plan) {
  std::array<std::size_t, 2> used{};
  std::vector<Line> lines;
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    const std::string& name = plan.transforms[t].name;
    const bool exact = plan.costs[t].multiplications > 0;
    lines.push_back(name == "DCT" ? Line{name, "#000"}
                                  : line_in_turn(name, used[exact ? 1 : 0]++, exact));
  }
  return lines;
}

/// Transforms that multiply have no place on this axis.
Chart cost_chart(const Study& study) {
  Chart chart{"Per cent more bits than the DCT", "additions, with no multiplication",
              empty_lines(study.plan)};
  for (std::size_t t = 0; t < chart.lines.size(); ++t) {
    const std::optional<ExtraBits>& bits = study.mean.outcomes[t].extra_bits;
    if (!bits || study.plan.costs[t].multiplications > 0) continue;
    chart.lines[t].x = {static_cast<double>(study.plan.costs[t].additions)};
    chart.lines[t].y = {bits->bd_rate};
  }
  return chart;
}

/// The close contenders of a cost chart, which its poor ones press together. Empty if it has only
/// one kind.
Chart closer_look(const Chart& costs) {
  Chart chart{"The same, for those within 10 per cent", costs.x_title, {}};
  bool poor = false;
  for (const Line& line : costs.lines) {
    if (line.y.empty()) continue;
    poor = poor || line.y[0] > 10;
    if (line.y[0] <= 10) chart.lines.push_back(line);
  }
  return poor ? chart : Chart{};
}

Chart chart_of(const Study& study, rklt::Curve Outcome::* curve, const Measure& measure) {
  Chart chart{std::string("Mean ") + measure.title,
              curve == &Outcome::by_keep ? "coefficients kept, r" : rate_measure.title,
              empty_lines(study.plan)};
  for (std::size_t t = 0; t < chart.lines.size(); ++t) {
    for (const rklt::CurvePoint& point : study.mean.outcomes[t].*curve) {
      const std::optional<double> value = measure.of(point);
      if (!value) continue;
      chart.lines[t].x.push_back(point.bits_per_pixel.value_or(point.setting));
      chart.lines[t].y.push_back(*value);
    }
  }
  return chart;
}

/// Curves that lie on top of each other come apart when the best is subtracted. Those that stay far
/// below it are left out, or they would set the scale.
Chart distance_from_best(const Chart& psnr) {
  Chart chart{"Mean PSNR below the best, for those within 10 dB", psnr.x_title, {}};
  for (Line line : psnr.lines) {
    for (std::size_t k = 0; k < line.y.size(); ++k) {
      const auto lower = [k](const Line& a, const Line& b) { return a.y[k] < b.y[k]; };
      line.y[k] -= std::max_element(psnr.lines.begin(), psnr.lines.end(), lower)->y[k];
    }
    if (*std::min_element(line.y.begin(), line.y.end()) > -10) chart.lines.push_back(line);
  }
  return chart;
}

std::string curves_section(const Study& study, rklt::Curve Outcome::* curve,
                           const std::vector<Measure>& measures) {
  std::string charts;
  std::string tables;
  for (const Measure& measure : measures) {
    const Chart chart = chart_of(study, curve, measure);
    if (measure.of != rate_measure.of) charts += html_chart(chart);
    if (measure.of == psnr_measure.of && curve == &Outcome::by_keep)
      charts += html_chart(distance_from_best(chart));
    tables += html_details(chart.title + ", as a table",
                           html_table(grid_of(study.plan, study.mean, curve, measure)));
  }
  return html_grid(charts) + tables;
}

std::string crops_of(const Plan& plan, const Findings& picture, std::size_t setting) {
  std::string figures = html_figure(picture.detail, "original");
  for (std::size_t t = 0; t < plan.transforms.size(); ++t) {
    const rklt::CurvePoint& point = picture.outcomes[t].by_keep[setting];
    const rklt::Compressed crop =
        keep_first(picture.detail, plan.transforms[t], point.setting, plan.coding);
    figures += html_figure(
        crop.picture,
        plan.transforms[t].name + ", " +
            (point.quality.mse == 0 ? "exact" : with_decimals(point.quality.psnr, 2) + " dB"));
  }
  return "<div class=\"pictures\">" + figures + "</div>\n";
}

std::string crops_section(const Study& study) {
  const std::vector<int>& keeps = study.plan.keeps;
  const auto setting = std::min(
      static_cast<std::size_t>(std::lower_bound(keeps.begin(), keeps.end(), 15) - keeps.begin()),
      keeps.size() - 1);
  std::string html = "<h2>Up close</h2>\n<p>The busiest piece of a picture at r = " +
                     std::to_string(keeps[setting]) + ", with the PSNR of the whole picture.";
  if (study.pictures.size() > most_illustrated)
    html += " The first " + std::to_string(most_illustrated) + " pictures are shown.";
  html += "</p>\n<h3>" + escaped(study.pictures[0].image) + "</h3>\n" +
          crops_of(study.plan, study.pictures[0], setting);
  for (std::size_t k = 1; k < std::min(study.pictures.size(), most_illustrated); ++k) {
    html += html_details(study.pictures[k].image, crops_of(study.plan, study.pictures[k], setting));
  }
  return html;
}

/// What each of the first 8 × 8 coefficients adds to a block, with white lines between.
rklt::Picture basis_mosaic(const Eigen::MatrixXd& transform) {
  const Eigen::Index size = transform.rows();
  const Eigen::Index count = std::min<Eigen::Index>(size, 8);
  const Eigen::MatrixXd basis = rklt::inverse_matrix(rklt::normalize_rows(transform));
  const Eigen::MatrixXd unit = basis / basis.cwiseAbs().maxCoeff();
  rklt::Plane mosaic = rklt::Plane::Constant(count * (size + 1) - 1, count * (size + 1) - 1, 255);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j < count; ++j) {
      const Eigen::MatrixXd image = unit.col(i) * unit.col(j).transpose();
      mosaic.block(i * (size + 1), j * (size + 1), size, size) =
          (115 + 115 * image.array()).round().cast<std::uint16_t>();
    }
  }
  return {{mosaic}};
}

std::string summary_section(const Study& study) {
  const Row verdict = verdict_of(study.plan, study.mean);
  const std::vector<Row> ranking = ranking_of(study.plan, study.mean);
  const std::size_t count = study.pictures.size();
  std::string html =
      "<p>On " + (count == 1 ? "this picture" : "these " + std::to_string(count) + " pictures") +
      ", <strong>" + escaped(readable(verdict["best"])) + "</strong> has the highest mean PSNR";
  if (!verdict["best_multiplierless"].is_null()) {
    const auto best = std::find_if(ranking.begin(), ranking.end(), [&verdict](const Row& row) {
      return row["transform"] == verdict["best_multiplierless"];
    });
    html += ", and <strong>" + escaped(readable(verdict["best_multiplierless"])) +
            "</strong> is the best that needs no multiplier, at " + readable((*best)["additions"]) +
            " additions and " + readable((*best)["shifts"]) + " shifts";
  }
  html +=
      ". The mean runs over all values of r, the number of coefficients kept in each block. "
      "BD-rate is the share of extra bits that a transform needs for the PSNR of the DCT. "
      "Operations are for one row of a block; with multiplications, they are those of the direct "
      "product. ";
  if (has_fast_dct(study.plan.transforms)) html += fast_dct_note;
  html += "</p>\n" + html_table(ranking);
  html += html_paragraphs(caveats_of(study));
  const Chart costs = cost_chart(study);
  html += html_grid(html_chart(costs) + html_chart(closer_look(costs)));
  if (study.skipped.empty()) return html;
  html += "<p>These files could not be read, and are left out:</p><ul>";
  for (const std::string& cause : study.skipped) html += "<li>" + escaped(cause) + "</li>";
  return html + "</ul>\n";
}

std::string method_section(const Study& study) {
  const rklt::CompressionOptions& coding = study.plan.coding.options;
  const std::string size = std::to_string(study.plan.transforms[0].matrix.rows());
  return "<h2>Method</h2>\n<ul><li>Blocks are " + size + " × " + size + ", transformed as " +
         (coding.form == rklt::BlockForm::separable ? "T·A·Tᵀ" : "T·A·T⁻¹") +
         " with unit rows and restored by the true inverse.</li><li>" +
         (coding.conventions == rklt::Conventions::paper
              ? "As in the paper, grey is (30 R + 59 G + 11 B)/100, the reconstruction is neither "
                "rounded nor clipped, and MSSIM uses disjoint 8 × 8 windows."
              : "Grey is the luma of BT.601, the reconstruction is rounded and clipped, and MSSIM "
                "uses an 11 × 11 Gaussian window.") +
         "</li><li>" +
         (coding.level_shift == rklt::LevelShift::on
              ? "Half the range is subtracted before the transform."
              : "There is no level shift, so a transform without a constant row, such as T1, leaks "
                "the mean into the dropped coefficients.") +
         "</li><li>An exact reconstruction has infinite PSNR. In means and charts it counts as " +
         with_decimals(rklt::psnr_cap, 0) + " dB. MSE is on the scale of a peak of " +
         std::to_string(study.mean.peak) +
         ". A dash marks what is not defined, such as MSSIM for a picture smaller than the "
         "window.</li></ul>\n<p>Made by " +
         name_and_version() +
         ", after Radünz, Bayer and Cintra, <i>Low-complexity Rounded KLT Approximation for Image "
         "Compression</i>.</p>\n";
}

std::string rate_method(Arithmetic arithmetic) {
  if (arithmetic == Arithmetic::jpeg) {
    return "The rate is the size of a baseline JPEG file, with a level shift. The inverse DCT "
           "decodes it, whichever transform wrote it.";
  }
  return std::string(arithmetic == Arithmetic::fixed_point
                         ? "Both directions run in rklt’s block kernels. "
                         : "") +
         "The rate is an estimate: the entropy of each coefficient position, with no prediction or "
         "run lengths.";
}

}  // namespace

std::string report_of(Study study) {
  drop_common_folder(study.pictures, &Findings::image);
  std::string html = summary_section(study);
  html += "<h2>Quality against coefficients kept</h2>\n" +
          curves_section(study, &Outcome::by_keep, {psnr_measure, mssim_measure, mse_measure});
  if (study.plan.rates() > 0) {
    html +=
        "<h2>Rate and distortion</h2>\n<p>Coefficients are quantised with " +
        std::string(study.plan.steps.empty() ? "JPEG’s luminance table. " : "one step. ") +
        rate_method(study.plan.coding.arithmetic) + "</p>\n" +
        curves_section(study, &Outcome::by_quality, {psnr_measure, mssim_measure, rate_measure});
  }
  html += crops_section(study);
  html +=
      "<h2>Picture by picture</h2>\n<p>ρ is the correlation of neighbouring pixels. The paper "
      "chooses by its mean; the best is the one with the highest mean PSNR.</p>\n" +
      html_table(verdicts_of(study));
  html +=
      "<h2>Basis images</h2>\n<p>What each coefficient adds to a block, with the lowest "
      "frequencies at the top left.</p>\n<div class=\"pictures bases\">";
  for (const rklt::NamedTransform& transform : study.plan.transforms)
    html += html_figure(basis_mosaic(transform.matrix), transform.name);
  return html_page("Which transform suits these pictures?",
                   html + "</div>\n" + method_section(study));
}

}  // namespace cli
