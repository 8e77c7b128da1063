#include "fit/experiment.hpp"

#include <utility>

namespace cli {

Experiment run_experiment(FitPlan plan, Sides sides, const Progress& progress) {
  std::optional<Training> training;
  const double training_share = plan.count ? 0.25 : 0;
  if (plan.count) {
    const double middle_step = plan.steps[(plan.steps.size() - 1) / 2];
    training = train(sides.training, plan.sets[0], {middle_step, plan.modes_tried}, *plan.count,
                     part_of(progress, 0, training_share));
    plan.sets.push_back(fitted_set(training->ends, plan.sizes));
  }
  std::vector<Measurement> measurements =
      measure(sides.test.pictures, plan.sets, plan.steps, plan.modes_tried,
              part_of(progress, training_share, 1));
  Ratings ratings = ratings_of(measurements);
  return {std::move(plan), std::move(sides), std::move(training), std::move(measurements),
          std::move(ratings)};
}

}  // namespace cli
