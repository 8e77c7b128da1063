#include "fit/report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fit/bases.hpp"
#include "fit/tables.hpp"
#include "io/version.hpp"
#include "report/bars.hpp"
#include "report/chart.hpp"
#include "report/html.hpp"

namespace cli {
namespace {

constexpr std::size_t most_curves_shown = 60;

/// The DCT is black.
Line empty_line(const Experiment& experiment, std::size_t set) {
  const std::string& name = experiment.plan.sets[set].name;
  return set == 0 ? Line{name, "#000"} : line_in_turn(name, set - 1);
}

/// `curves` has one for each set.
Chart psnr_chart(const Experiment& experiment, const std::vector<rklt::Curve>& curves) {
  Chart chart{"PSNR, in dB", "bits a pixel", {}};
  for (std::size_t set = 0; set < curves.size(); ++set) {
    Line& line = chart.lines.emplace_back(empty_line(experiment, set));
    for (const rklt::CurvePoint& point : curves[set]) {
      line.x.push_back(*point.bits_per_pixel);
      line.y.push_back(std::min(point.quality.psnr, rklt::psnr_cap));
    }
  }
  return chart;
}

/// Curves that lie on top of each other come apart as ratios to the first. Its rate at a PSNR comes
/// from the straight line, in the logarithm, through its two nearest points. Empty unless it falls.
Chart extra_bytes_chart(const Chart& psnr) {
  const Line& dct = psnr.lines[0];
  Chart chart{"Per cent more bytes than the DCT", "PSNR, in dB", {}};
  if (dct.y.size() < 2 || !std::is_sorted(dct.y.begin(), dct.y.end(), std::greater_equal()))
    return chart;
  for (const Line& line : psnr.lines) {
    Line& extra = chart.lines.emplace_back(Line{line.name, line.color, line.dashes, line.y});
    for (std::size_t k = 0; k < line.y.size(); ++k) {
      std::size_t next = 1;
      while (next + 1 < dct.y.size() && dct.y[next] > line.y[k]) ++next;
      const double share = (line.y[k] - dct.y[next]) / (dct.y[next - 1] - dct.y[next]);
      const double rate =
          dct.x[next] * std::pow(dct.x[next - 1] / dct.x[next], std::clamp(share, -1.0, 2.0));
      extra.y.push_back(100 * (line.x[k] / rate - 1));
    }
  }
  return chart;
}

template <class CurveOfSet>
std::string charts_of(const Experiment& experiment, const CurveOfSet& curve_of) {
  std::vector<rklt::Curve> curves(experiment.plan.sets.size());
  for (std::size_t set = 0; set < curves.size(); ++set) curves[set] = curve_of(set);
  const Chart psnr = psnr_chart(experiment, curves);
  return html_grid(html_chart(psnr) + html_chart(extra_bytes_chart(psnr)));
}

std::string rate_section(const Experiment& experiment) {
  const std::vector<GraySource>& pictures = experiment.sides.test.pictures;
  std::string html =
      "<h2>Rate and distortion</h2>\n<p>Each point is the mean over the pictures at one "
      "step.</p>\n" +
      charts_of(experiment, [&](std::size_t set) { return mean_curve_of(experiment, set); });
  if (pictures.size() == 1) return html;
  std::string each;
  const std::size_t shown = std::min(pictures.size(), most_curves_shown);
  for (std::size_t k = 0; k < shown; ++k) {
    each += "<h3>" + escaped(pictures[k].name) + "</h3>\n" +
            charts_of(experiment,
                      [&](std::size_t set) { return experiment.measurements[set].curve(k); });
  }
  return html + html_details(shown < pictures.size()
                                 ? "The curves of the first " + std::to_string(shown) + " pictures"
                                 : "The curves of each picture",
                             each);
}

std::string pictures_section(const Experiment& experiment) {
  const auto& [rated, rates] = experiment.ratings;
  if (rated.empty() || rates.size() < 2) return "";
  std::vector<BarChart> charts;
  for (std::size_t set = 1; set < rates.size(); ++set) {
    BarChart& chart = charts.emplace_back(
        BarChart{experiment.plan.sets[set].name, empty_line(experiment, set).color});
    for (std::size_t k = 0; k < rated.size(); ++k)
      chart.bars.push_back({experiment.sides.test.pictures[rated[k]].name, rates[set][k]});
  }
  return "<h2>Picture by picture</h2>\n<p>The BD-rate of each picture. A bar to the left is a "
         "saving.</p>\n" +
         html_grid(html_bars(charts));
}

/// Turns counts into per cent of their sum.
void to_shares(BarChart& chart) {
  double sum = 0;
  for (const Bar& bar : chart.bars) sum += bar.percent;
  for (Bar& bar : chart.bars) bar.percent *= 100 / sum;
}

std::string usage_section(const Experiment& experiment) {
  const std::vector<int> sizes = experiment.plan.sizes.all();
  std::vector<BarChart> by_size;
  std::vector<BarChart> by_transform;
  for (std::size_t set = 0; set < experiment.plan.sets.size(); ++set) {
    const TransformSet& transforms = experiment.plan.sets[set];
    const BarChart empty{transforms.name, empty_line(experiment, set).color};
    std::vector<Bar>& size_bars = by_size.emplace_back(empty).bars;
    std::vector<Bar>& transform_bars = by_transform.emplace_back(empty).bars = {{"no residual"}};
    for (const int size : sizes) {
      const auto& pixels = experiment.measurements[set].pixels[size];
      size_bars.push_back({std::to_string(size) + " × " + std::to_string(size),
                           std::accumulate(pixels.begin(), pixels.end(), 0.0)});
      const std::vector<std::string>& labels = transforms.labels[size];
      while (transform_bars.size() <= labels.size())
        transform_bars.push_back({labels[transform_bars.size() - 1]});
      for (std::size_t k = 0; k <= labels.size(); ++k)
        transform_bars[k].percent += static_cast<double>(pixels[k]);
    }
    to_shares(by_size.back());
    to_shares(by_transform.back());
  }
  std::string html =
      "<h2>How often each transform was taken</h2>\n<p>The share of the pixels, over all pictures "
      "and steps. A × B has A down the block and B across it, or the other way round after "
      "prediction from the left. A fitted pair or entry differs with the size and the "
      "mode.</p>\n" +
      html_grid(html_bars(by_transform));
  return html + "<h2>How often each size was taken</h2>\n" +
         (sizes.size() > 1 ? html_grid(html_bars(by_size))
                           : html_paragraphs({"Every block is " + by_size[0].bars[0].name + "."}));
}

std::string coder_section(const Experiment& experiment) {
  std::string steps;
  for (const double step : experiment.plan.steps)
    steps += (steps.empty() ? "" : ", ") + with_decimals(step, step == std::floor(step) ? 0 : 2);
  return "<h2>Method</h2>\n" +
         html_paragraphs(
             {"Pictures are coded in grey, with HEVC’s 35 modes of prediction and its integer "
              "arithmetic, a dead zone and an adaptive range coder. The " +
                  std::to_string(experiment.plan.modes_tried) +
                  " modes that are cheapest after a DCT try a set’s first entry. More modes "
                  "estimate "
                  "the other entries, and the best of those are tried too. Every set gets the same "
                  "search. The steps, in the units of 8 bits, are " +
                  steps + ". A decoder rebuilt every picture from its bytes.",
              "A full codec has more tools, which remove part of the same redundancy, so its gain "
              "will be smaller.",
              "Made by " + name_and_version() + "."});
}

}  // namespace

std::string report_of(Experiment experiment) {
  drop_common_folder(experiment.sides.test.pictures, &GraySource::name);
  std::vector<std::string> warnings = warnings_of(experiment);
  for (std::string& warning : warnings) warning.insert(0, "Warning: ").append(".");
  std::string bases;
  for (const TransformSet& set : experiment.plan.sets) {
    if (set.table_bytes) bases += bases_section(set);
  }
  return html_page("What does a choice of transforms save?",
                   html_paragraphs(introduction_of(experiment)) +
                       html_table(summary_of(experiment)) + html_paragraphs(warnings) +
                       html_paragraphs(notes_of(experiment)) + rate_section(experiment) +
                       pictures_section(experiment) + bases + usage_section(experiment) +
                       coder_section(experiment));
}

}  // namespace cli
