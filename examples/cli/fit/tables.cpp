#include "fit/tables.hpp"

#include <algorithm>
#include <cmath>

#include "fit/ends.hpp"

namespace cli {
namespace {

std::string square_of(int size) { return std::to_string(size) + "x" + std::to_string(size); }

std::pair<Cell, Cell> range_of(const std::vector<double>& rates) {
  if (rates.empty()) return {};
  const auto [least, most] = std::minmax_element(rates.begin(), rates.end());
  return {*least, *most};
}

/// Programs read these, so a new column goes at the end.
std::vector<Row> all_columns_of(const Experiment& experiment) {
  std::vector<Row> rows;
  for (const Row& shown : summary_of(experiment)) {
    const TransformSet& set = experiment.plan.sets[rows.size()];
    const bool fitted = experiment.training && set.name == fitted_name;
    std::size_t bytes = 0;
    for (const std::vector<CodedPoint>& picture : experiment.measurements[rows.size()].points) {
      for (const CodedPoint& point : picture) bytes += point.bytes;
    }
    rows.push_back(
        {{"transforms", shown["transforms"]},
         {"pairs", shown["pairs"]},
         {"bd_rate", shown["bd_rate"]},
         {"bytes", bytes},
         {"encode_seconds", shown["encode_seconds"]},
         {"decode_seconds", shown["decode_seconds"]},
         {"bd_pictures", experiment.ratings.pictures.size()},
         {"fitted_on",
          experiment.plan.fits() ? Cell(experiment.sides.training.description) : Cell()},
         {"measured_on", experiment.sides.test.description},
         {"ends", fitted ? cell_of_ends(experiment.training->ends, experiment.plan.sizes) : Cell()},
         {"bd_rate_min", shown["bd_rate_min"]},
         {"bd_rate_max", shown["bd_rate_max"]},
         {"kernels", set.kernels()},
         {"table_bytes", cell_of(set.table_bytes)}});
  }
  return rows;
}

/// The first reason to distrust a BD-rate of this `picture`.
std::optional<std::string> doubt_about(const Experiment& experiment, std::size_t picture) {
  const rklt::Curve dct = experiment.measurements[0].curve(picture);
  for (std::size_t set = 1; set < experiment.measurements.size(); ++set) {
    const auto doubts = rklt::bd_warnings(experiment.measurements[set].curve(picture), dct);
    if (!doubts.empty()) return "with " + experiment.plan.sets[set].name + ", " + doubts[0];
  }
  return std::nullopt;
}

/// Each sentence or paragraph on lines of its own, of at most 100 characters where words allow.
void write_wrapped(std::ostream& out, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    std::string rest = readable(text);
    for (std::size_t end = 0; rest.size() > 100 && (end = rest.rfind(' ', 100)) != rest.npos;) {
      out << rest.substr(0, end) << '\n';
      rest.erase(0, end + 1);
    }
    out << rest << '\n';
  }
}

}  // namespace

std::vector<std::string> introduction_of(const Experiment& experiment) {
  const auto [smallest, largest] = experiment.plan.sizes;
  const std::string blocks =
      smallest == largest ? square_of(largest) + " blocks"
                          : "blocks from " + square_of(largest) + " to " + square_of(smallest);
  return {"An intra coder with " + blocks + ", in which each block takes the best entry of a set.",
          (experiment.plan.fits()
               ? "Fitted on " + experiment.sides.training.description + ", and measured"
               : "Nothing is fitted. Measured") +
              " on " + experiment.sides.test.description + ".",
          "The BD-rate is the per cent more bytes than with the DCT alone, at the same PSNR. The "
          "table has its mean and its range over the pictures, and the times of one core."};
}

std::vector<Row> summary_of(const Experiment& experiment) {
  std::vector<Row> rows;
  for (std::size_t set = 0; set < experiment.plan.sets.size(); ++set) {
    const auto [least, most] = range_of(experiment.ratings.bd_rates[set]);
    rows.push_back({{"transforms", experiment.plan.sets[set].name},
                    {"pairs", experiment.plan.sets[set].pairs()},
                    {"kernels", experiment.plan.sets[set].kernels()},
                    {"bd_rate", cell_of(experiment.ratings.mean(set))},
                    {"bd_rate_min", least},
                    {"bd_rate_max", most},
                    {"encode_seconds", experiment.measurements[set].encode_seconds},
                    {"decode_seconds", experiment.measurements[set].decode_seconds}});
  }
  const auto has_kernels = [](const Row& row) { return row["kernels"] != 0; };
  if (std::none_of(rows.begin(), rows.end(), has_kernels)) {
    for (Row& row : rows) row.erase("kernels");
  }
  return rows;
}

rklt::Curve mean_curve_of(const Experiment& experiment, std::size_t set) {
  const std::vector<std::size_t>& rated = experiment.ratings.pictures;
  const std::size_t count = rated.empty() ? experiment.sides.test.pictures.size() : rated.size();
  std::vector<rklt::Curve> curves(count);
  for (std::size_t k = 0; k < count; ++k)
    curves[k] = experiment.measurements[set].curve(rated.empty() ? k : rated[k]);
  return rklt::mean_curve(curves);
}

std::vector<std::string> notes_of(const Experiment& experiment) {
  const rklt::Curve dct = mean_curve_of(experiment, 0);
  const auto text_of = [](const rklt::CurvePoint& point) {
    return with_decimals(*point.bits_per_pixel, 3) + " bits a pixel at " +
           with_decimals(point.quality.psnr, 2) + " dB";
  };
  std::vector<std::string> notes{"On average the DCT takes " +
                                 (dct.size() > 1 ? "from " + text_of(dct.back()) + " to " : "") +
                                 text_of(dct[0]) + "."};
  const std::size_t pictures = experiment.sides.test.pictures.size();
  if (experiment.plan.steps.size() < 4) {
    notes.emplace_back("A BD-rate needs at least four steps.");
  } else if (experiment.ratings.pictures.size() < pictures) {
    notes.push_back(std::to_string(pictures - experiment.ratings.pictures.size()) + " of " +
                    std::to_string(pictures) +
                    " pictures have no BD-rate, because their curves have fewer than four rising "
                    "points or share no range.");
  }
  for (const TransformSet& set : experiment.plan.sets) {
    if (!set.note.empty()) notes.push_back(set.note);
  }
  return notes;
}

std::vector<std::string> warnings_of(const Experiment& experiment) {
  std::vector<std::string> warnings;
  if (experiment.training)
    warnings.assign(experiment.training->warnings.begin(), experiment.training->warnings.end());
  const std::vector<std::size_t>& rated = experiment.ratings.pictures;
  const std::vector<GraySource>& pictures = experiment.sides.test.pictures;
  for (std::size_t k = 0; k < pictures.size() && experiment.plan.steps.size() >= 4; ++k) {
    if (std::binary_search(rated.begin(), rated.end(), k)) continue;
    warnings.push_back(pictures[k].name + ": it has no BD-rate, and is left out of the means");
  }
  for (const std::size_t picture : rated) {
    if (const auto doubt = doubt_about(experiment, picture))
      warnings.push_back(pictures[picture].name + ": " + *doubt);
  }
  for (const OddPicture& odd : odd_pictures(experiment.ratings)) {
    warnings.push_back(pictures[odd.picture].name +
                       ": it is unlike the other pictures. Its BD-rate with " +
                       experiment.plan.sets[odd.set].name + " is " + with_decimals(odd.bd_rate, 1) +
                       " %, which moves the mean from " + with_decimals(odd.mean_of_others, 1) +
                       " to " + with_decimals(*experiment.ratings.mean(odd.set), 1) + " %");
  }
  return warnings;
}

void write_summary(std::ostream& out, const Experiment& experiment, Format format) {
  if (format != Format::table) return write_table(out, all_columns_of(experiment), format);
  write_wrapped(out, introduction_of(experiment));
  write_table(out << '\n', summary_of(experiment), format);
  write_wrapped(out << '\n', notes_of(experiment));
}

void write_pictures(std::ostream& out, const Experiment& experiment) {
  const auto& [rated, rates] = experiment.ratings;
  const std::vector<GraySource>& pictures = experiment.sides.test.pictures;
  if (pictures.size() < 2 || rated.empty() || rates.size() < 2) return;
  std::vector<Row> rows;
  rows.reserve(pictures.size());
  for (std::size_t picture = 0, place = 0; picture < pictures.size(); ++picture) {
    const bool is_rated = place < rated.size() && rated[place] == picture;
    Row& row = rows.emplace_back(Row{{"BD-rate of each picture", pictures[picture].name}});
    for (std::size_t set = 1; set < rates.size(); ++set) {
      std::string heading = experiment.plan.sets[set].short_name;
      while (row.contains(heading)) heading += "'";  // A matrix file may have a row's short name.
      row[heading] = is_rated ? Cell(rates[set][place]) : Cell();
    }
    place += is_rated ? 1 : 0;
  }
  write_table(out << '\n', rows, Format::table);
}

void write_points(std::ostream& out, const Experiment& experiment) {
  TableWriter writer(out, Format::csv);
  const FitPlan& plan = experiment.plan;
  for (std::size_t picture = 0; picture < experiment.sides.test.pictures.size(); ++picture) {
    for (std::size_t set = 0; set < plan.sets.size(); ++set) {
      for (std::size_t k = 0; k < plan.steps.size(); ++k) {
        const double step = plan.steps[k];
        const CodedPoint& point = experiment.measurements[set].points[picture][k];
        writer.add({{"picture", experiment.sides.test.pictures[picture].name},
                    {"transforms", plan.sets[set].name},
                    {"step", step == std::floor(step) ? Cell(std::lround(step)) : Cell(step)},
                    {"bytes", point.bytes},
                    {"psnr", point.figures.quality.psnr}});
      }
    }
  }
  writer.finish();
}

}  // namespace cli
