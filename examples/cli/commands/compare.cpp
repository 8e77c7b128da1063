#include <iostream>
#include <sstream>

#include "commands/choices.hpp"
#include "commands/scoring.hpp"
#include "compare/report.hpp"
#include "compare/tables.hpp"
#include "io/folders.hpp"
#include "io/picture_file.hpp"
#include "support/progress.hpp"

namespace cli {
namespace {

/// One picture is in memory at a time, and the threads share its settings.
void study_files(const std::vector<Path>& files, std::optional<int> peak, Study& study) {
  ProgressBar bar;
  for (std::size_t k = 0; k < files.size(); ++k) {
    const auto progress = [&](double share) {
      bar.show((static_cast<double>(k) + share) / static_cast<double>(files.size()));
    };
    try {
      PictureFile file = read_picture(files[k]);
      for (const std::string& doubt : doubts_about(file, peak)) {
        bar.clear();
        warn_about(files[k], doubt);
      }
      study.pictures.push_back(about(files[k], [&] {
        set_peak(file.picture, peak, study.plan.coding);
        return study_picture(study.plan, files[k].string(), file.picture, progress);
      }));
    } catch (const std::runtime_error& error) {
      bar.clear();
      std::cerr << "rklt: skipped " << readable(study.skipped.emplace_back(error.what())) << '\n';
    }
  }
  bar.clear();
}

}  // namespace

void run(const CompareOptions& options) {
  Study study{plan_of(options), {}, {}, {}};
  const std::vector<Path> files = find_pictures(options.paths, options.recursive);
  check_name(options.report, "HTML");
  check_name(options.csv, "CSV");
  check_name(options.json, "JSON");
  check_outputs({options.report, options.csv, options.json}, inputs_of(options.transforms, files));
  for (const rklt::NamedTransform& transform : study.plan.transforms)
    warn_of_leak(transform, options.coding);

  study_files(files, options.coding.peak, study);
  if (!study.pictures.empty()) {
    study.mean = mean_findings(study.pictures);
    for (const auto& [path, format] :
         {std::pair(options.csv, Format::csv), std::pair(options.json, Format::json)}) {
      if (path.empty()) continue;
      std::ostringstream text;
      write_study(text, study, format);
      write_file(path, text.str());
    }
    if (!options.report.empty()) write_file(options.report, report_of(study));
    write_study(stream_for_figures({options.report, options.csv, options.json}), study,
                options.format);
    for (const std::string& caveat : caveats_of(study)) {
      if (options.format == Format::csv) std::cerr << "rklt: note: " << readable(caveat) << '\n';
    }
  }
  if (!study.skipped.empty()) {
    throw std::runtime_error(std::to_string(study.skipped.size()) + " of " +
                             std::to_string(files.size()) + " files could not be read");
  }
}

}  // namespace cli
