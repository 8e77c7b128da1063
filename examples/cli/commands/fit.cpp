#include <algorithm>
#include <iostream>
#include <sstream>

#include "commands/choices.hpp"
#include "fit/bank_sets.hpp"
#include "fit/ends.hpp"
#include "fit/report.hpp"
#include "fit/tables.hpp"
#include "io/folders.hpp"
#include "support/progress.hpp"

namespace cli {

void run(const FitOptions& options) {
  const FitPlan plan = fit_plan_of(options);
  check_range("--every", options.every, 1, 1000000);
  const auto find = [&options](const std::vector<std::string>& paths) {
    return paths.empty() ? std::vector<Path>()
                         : find_pictures(paths, options.recursive, Videos::too);
  };
  const std::vector<Path> files = find(options.paths);
  const std::vector<Path> tests = find(options.test);
  std::vector<Path> inputs = inputs_of(options.transforms, files);
  inputs.insert(inputs.end(), tests.begin(), tests.end());
  if (!options.bank.empty()) inputs.emplace_back(options.bank);
  const std::vector<Path> outputs{options.report, options.points, options.output};
  check_name(options.output, "JSON");
  check_name(options.report, "HTML");
  check_name(options.points, "CSV");
  check_outputs(outputs, inputs);

  const Reading reading{options.peak, options.every};
  const Sides sides = plan.fits() ? sides_of(files, tests, reading)
                                  : all_measured(tests.empty() ? files : tests, reading);
  ProgressBar bar;
  const Experiment experiment =
      run_experiment(plan, sides, [&bar](double share) { bar.show(share); });
  bar.clear();

  if (!options.output.empty()) {
    const std::vector<TransformSet>& sets = experiment.plan.sets;
    const auto is_bank = [](const TransformSet& set) { return set.table_bytes.has_value(); };
    write_file(options.output,
               json_of(stored_bank_of(*std::find_if(sets.rbegin(), sets.rend(), is_bank))));
  }
  if (!options.points.empty()) {
    std::ostringstream text;
    write_points(text, experiment);
    write_file(options.points, text.str());
  }
  if (!options.report.empty()) write_file(options.report, report_of(experiment));
  std::ostream& out = stream_for_figures(outputs);
  write_summary(out, experiment, options.format);
  if (options.format == Format::table) {
    write_pictures(out, experiment);
    if (experiment.training) write_ends(out, experiment.training->ends, plan.sizes);
  }
  out.flush();
  for (const std::string& warning : warnings_of(experiment))
    std::cerr << "rklt: warning: " << readable(warning) << '\n';
}

}  // namespace cli
