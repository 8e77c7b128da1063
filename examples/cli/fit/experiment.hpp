// All that `rklt fit` does: it trains, measures and rates.
#pragma once

#include <optional>
#include <vector>

#include "fit/plan.hpp"
#include "fit/rating.hpp"
#include "fit/sides.hpp"
#include "fit/training.hpp"

namespace cli {

struct Experiment {
  FitPlan plan;  ///< With the fitted pairs and the fitted bank, if any, as its last sets.
  Sides sides;
  std::optional<Training> training{};
  std::vector<Measurement> measurements{};
  Ratings ratings{};
};

Experiment run_experiment(FitPlan plan, Sides sides, const Progress& progress);

}  // namespace cli
