// Collecting what the coder's prediction leaves to transform.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

#include "codec/intra_coder.hpp"
#include "fit/sides.hpp"
#include "fit/transform_sets.hpp"
#include "support/threads.hpp"

namespace cli {

/// In the units of 8 bits.
using Blocks = std::vector<Eigen::MatrixXf>;

/// Codes the pictures with the set `coder`, and keeps blocks that have a residual for each of the
/// `classes`: at least `least` if it can, and more of the smaller sizes. Every picture gives an
/// equal share.
ByClass<Blocks> collect_residuals(const PictureSet& pictures, const TransformSet& coder,
                                  EncoderSettings settings, const ModeClasses& classes,
                                  std::size_t least, const Progress& progress);

/// At most `most` of the `blocks`, evenly spread.
Blocks spread_of(const Blocks& blocks, std::size_t most);

/// How many are kept for a class. Larger blocks say more, and take longer to fit.
std::size_t quota_of(int size, std::size_t least);

}  // namespace cli
