#include "fit/training.hpp"

#include <algorithm>

#include "fit/residuals.hpp"

namespace cli {
namespace {

/// With fewer, `rklt::fit_warnings` objects.
constexpr std::size_t least_blocks_for_a_pair = 25;

}  // namespace

Training train(const PictureSet& pictures, const TransformSet& dct, EncoderSettings settings,
               int count, const Progress& progress) {
  const auto pairs = static_cast<std::size_t>(count);
  const std::size_t enough = least_blocks_for_a_pair * pairs;
  const BySize<std::vector<Blocks>> residuals =
      collect_residuals(pictures, dct, settings, classes_by(group_of), 2 * enough,
                        part_of(progress, 0, 0.3))
          .items;
  const std::vector<int> sizes = dct.sizes.all();
  BySize<Blocks> mixed;
  int richest = sizes[0];
  for (const int size : sizes) {
    for (const Blocks& blocks : residuals[size])
      mixed[size].insert(mixed[size].end(), blocks.begin(), blocks.end());
    mixed[size] = spread_of(mixed[size], quota_of(size, 2 * enough));
    if (mixed[size].size() > mixed[richest].size()) richest = size;
  }
  if (mixed[richest].size() < pairs) {
    throw TooFewBlocks(
        pictures.description + ": prediction leaves " + std::to_string(mixed[richest].size()) +
        " blocks to transform, but --count " + std::to_string(count) + " needs at least as many");
  }
  // A group with too few blocks takes those of all groups, or else those of the richest size. Ends
  // mean the same at every size.
  const auto blocks_for = [&](int size, std::size_t group) -> const Blocks& {
    if (residuals[size][group].size() >= enough) return residuals[size][group];
    return mixed[mixed[size].size() >= enough ? size : richest];
  };
  // Groups that take the same blocks share one fit. The slowest fits come first.
  struct Fit {
    const Blocks* blocks;
    std::vector<rklt::KltPair> ends{};
    std::vector<std::string> warnings{};
  };
  std::vector<Fit> fits;
  const auto fit_of = [&fits](const Blocks& blocks) {
    return std::find_if(fits.begin(), fits.end(),
                        [&](const Fit& fit) { return fit.blocks == &blocks; });
  };
  for (auto size = sizes.rbegin(); size != sizes.rend(); ++size) {
    for (std::size_t group = 0; group < group_count; ++group) {
      const Blocks& blocks = blocks_for(*size, group);
      if (fit_of(blocks) == fits.end()) fits.push_back({&blocks});
    }
  }
  const auto work = [&](std::size_t k) {
    Fit& fit = fits[k];
    std::vector<Eigen::MatrixXd> blocks;
    blocks.reserve(fit.blocks->size());
    for (const Eigen::MatrixXf& block : *fit.blocks) blocks.emplace_back(block.cast<double>());
    fit.ends = rklt::fit_klts(blocks, count, settings.step);
    fit.warnings = rklt::fit_warnings(blocks, fit.ends, settings.step);
  };
  share_out(fits.size(), std::thread::hardware_concurrency(), work, part_of(progress, 0.3, 1));
  Training training;
  for (const int size : sizes) {
    for (std::size_t group = 0; group < group_count; ++group) {
      const Fit& fit = *fit_of(blocks_for(size, group));
      training.ends[size][group] = fit.ends;
      for (const std::string& warning : fit.warnings)
        training.warnings.insert(pictures.description + ": " + warning);
    }
  }
  return training;
}

}  // namespace cli
