#include "fit/bank_training.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "codec/prediction.hpp"
#include "fit/bank_sets.hpp"
#include "fit/residuals.hpp"

namespace cli {
namespace {

rklt::BankOptions options_for(int size, int mode, rklt::BankOptions options) {
  if (mode == planar_mode) {
    options.predictor = rklt::planar_predictor(size, size);
  } else if (mode == dc_mode) {
    options.predictor = rklt::dc_predictor(size, size);
  } else {
    options.direction = angle_of(mode);
    options.predictor = rklt::angular_predictor(size, size, angle_of(mode));
  }
  return options;
}

/// Each class gets the bank for its own `residuals`, which may be none.
TransformSet fit_classes(TransformSet set, const ByClass<Blocks>& residuals,
                         const rklt::BankOptions& options, const Progress& progress) {
  std::vector<std::pair<int, int>> jobs;  // A size and a mode.
  for (const int size : set.sizes.all()) {
    for (int mode = 0; mode < mode_count; ++mode) {
      if (!is_mirrored(mode)) jobs.emplace_back(size, mode);
    }
  }
  set.lists = ByClass<Entries>(classes_by(direction_of));
  std::atomic<std::size_t> unfitted{0};
  const auto work = [&](std::size_t job) {
    const auto [size, mode] = jobs[job];
    rklt::FittedBank bank =
        rklt::fit_bank(residuals.at(size, mode), size, size, options_for(size, mode, options));
    if (!bank.gain) ++unfitted;
    set.lists.items[size][direction_of(mode)] = std::move(bank.entries);
  };
  share_out(jobs.size(), std::thread::hardware_concurrency(), work, progress);
  describe_bank(stored_bank_of(set), set);
  if (unfitted == jobs.size()) {
    set.note += " They come from the model alone, with no data.";
  } else if (unfitted > 0) {
    set.note += " Of its " + std::to_string(jobs.size()) + " classes, " + std::to_string(unfitted) +
                " had too few blocks, and come from the model alone.";
  }
  return set;
}

}  // namespace

TransformSet model_set(SizeRange sizes, const rklt::BankOptions& options) {
  return fit_classes({model_name, model_short_name, sizes}, ByClass<Blocks>(), options,
                     [](double /*share*/) {});
}

TransformSet train_bank(const PictureSet& pictures, SizeRange sizes, EncoderSettings settings,
                        rklt::BankOptions options, const Progress& progress) {
  options.step = settings.step;
  const ByClass<Blocks> residuals =
      collect_residuals(pictures, model_set(sizes, options), settings, classes_by(direction_of), 0,
                        part_of(progress, 0, 0.5));
  return fit_classes({directional_name, directional_short_name, sizes}, residuals, options,
                     part_of(progress, 0.5, 1));
}

}  // namespace cli
