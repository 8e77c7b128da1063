#include "fit/experiment.hpp"

#include <utility>

#include "fit/bank_training.hpp"

namespace cli {

Experiment run_experiment(FitPlan plan, Sides sides, const Progress& progress) {
  std::optional<Training> training;
  const EncoderSettings middle{plan.steps[(plan.steps.size() - 1) / 2], plan.modes_tried};
  const double pairs_share = plan.count ? 0.15 : 0;
  const double training_share = pairs_share + (plan.bank ? 0.2 : 0);
  if (plan.count) {
    training =
        train(sides.training, plan.sets[0], middle, *plan.count, part_of(progress, 0, pairs_share));
    plan.sets.push_back(fitted_set(training->ends, plan.sizes));
  }
  if (plan.bank) {
    plan.sets.push_back(train_bank(sides.training, plan.sizes, middle, *plan.bank,
                                   part_of(progress, pairs_share, training_share)));
  }
  std::vector<Measurement> measurements =
      measure(sides.test.pictures, plan.sets, plan.steps, plan.modes_tried,
              part_of(progress, training_share, 1));
  Ratings ratings = ratings_of(measurements);
  return {std::move(plan), std::move(sides), std::move(training), std::move(measurements),
          std::move(ratings)};
}

}  // namespace cli
