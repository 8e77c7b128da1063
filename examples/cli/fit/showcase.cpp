#include "fit/showcase.hpp"

#include <iostream>

#include "fit/bank_training.hpp"
#include "fit/tables.hpp"

namespace cli {

void show_savings(const std::string& name, const rklt::Plane& gray) {
  try {
    FitOptions options;
    options.size = FitOptions::all_sizes;
    options.rows = {model_short_name};
    const Sides halves =  // Nothing is fitted, but one half is enough, and quicker.
        halves_of(source_of(name, {{gray}}));
    const Experiment experiment =
        run_experiment(fit_plan_of(options), halves, [](double /*share*/) {});
    write_summary(std::cout, experiment, Format::table);
    for (const std::string& warning : warnings_of(experiment))
      std::cout << "Warning: " << readable(warning) << ".\n";
    std::cout << "`rklt fit PICTURES --size all -o bank.json` fits such a bank to your pictures.\n";
  } catch (const TooFewBlocks& error) {
    std::cout << "The coder is not run. " << readable(error.what()) << '\n';
  }
}

}  // namespace cli
