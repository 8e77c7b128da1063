#include "fit/training.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cli {
namespace {

using Blocks = std::vector<Eigen::MatrixXd>;
using Residuals = BySize<std::array<Blocks, group_count>>;

/// With fewer, `rklt::fit_warnings` objects.
constexpr std::size_t least_blocks_for_a_pair = 25;

/// What to take for each group. Larger blocks say more, and take longer to fit.
BySize<std::size_t> quotas_for(std::size_t pairs) {
  BySize<std::size_t> quotas{{2500, 2500, 1250, 625}};
  for (std::size_t& quota : quotas.items)
    quota = std::max(quota, 2 * least_blocks_for_a_pair * pairs);
  return quotas;
}

/// At most `most` of the `blocks`, evenly spread.
Blocks spread_of(const Blocks& blocks, std::size_t most) {
  Blocks spread(std::min(most, blocks.size()));
  for (std::size_t k = 0; k < spread.size(); ++k)
    spread[k] = blocks[k * blocks.size() / spread.size()];
  return spread;
}

void append(Blocks blocks, Blocks& target) {
  for (Eigen::MatrixXd& block : blocks) target.push_back(std::move(block));
}

/// Up to `share` of the blocks that have a residual, for each group, in the units of 8 bits.
Residuals residuals_of(const GraySource& source, const BySize<std::size_t>& share,
                       const TransformSet& dct, EncoderSettings settings) {
  using Words = Eigen::Matrix<std::int16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  // Whenever twice the share is kept, every second block goes, and the stride doubles.
  struct Pace {
    std::size_t seen = 0;
    std::size_t stride = 1;
  };
  BySize<std::array<Pace, group_count>> paces;
  Residuals kept;
  const auto visit = [&](Choice choice, const BlockWords& residuals) {
    const int size = choice.size;
    Pace& pace = paces[size][group_of(choice.mode)];
    if (choice.transform < 0 || pace.seen++ % pace.stride != 0) return;
    Blocks& blocks = kept[size][group_of(choice.mode)];
    blocks.emplace_back(Words::Map(residuals.data(), size, size).cast<double>() *
                        std::ldexp(1.0, 8 - source.bit_depth));
    if (blocks.size() < 2 * share[size]) return;
    blocks = spread_of(blocks, share[size]);
    pace.stride *= 2;
  };
  encode_picture(source.load().channels[0], dct.bank(source.bit_depth), settings, visit);
  for (const int size : block_sizes) {
    for (Blocks& blocks : kept[size]) blocks = spread_of(blocks, share[size]);
  }
  return kept;
}

/// Every picture gives an equal share of the `quotas`.
Residuals collect(const PictureSet& set, BySize<std::size_t> quotas, const TransformSet& dct,
                  EncoderSettings settings, const Progress& progress) {
  for (std::size_t& quota : quotas.items) quota = quota / set.pictures.size() + 1;
  std::vector<Residuals> each(set.pictures.size());
  const auto code = [&](std::size_t k) {
    each[k] = residuals_of(set.pictures[k], quotas, dct, settings);
  };
  share_out(each.size(), std::thread::hardware_concurrency(), code, progress);
  Residuals all;
  for (Residuals& picture : each) {
    for (const int size : block_sizes) {
      for (std::size_t group = 0; group < group_count; ++group)
        append(std::move(picture[size][group]), all[size][group]);
    }
  }
  return all;
}

}  // namespace

Training train(const PictureSet& pictures, const TransformSet& dct, EncoderSettings settings,
               int count, const Progress& progress) {
  const auto pairs = static_cast<std::size_t>(count);
  const BySize<std::size_t> quotas = quotas_for(pairs);
  const Residuals residuals = collect(pictures, quotas, dct, settings, part_of(progress, 0, 0.3));
  const std::vector<int> sizes = dct.sizes.all();
  BySize<Blocks> mixed;
  int richest = sizes[0];
  for (const int size : sizes) {
    for (const Blocks& blocks : residuals[size]) append(blocks, mixed[size]);
    mixed[size] = spread_of(mixed[size], quotas[size]);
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
    const std::size_t enough = least_blocks_for_a_pair * pairs;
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
    fit.ends = rklt::fit_klts(*fit.blocks, count, settings.step);
    fit.warnings = rklt::fit_warnings(*fit.blocks, fit.ends, settings.step);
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
