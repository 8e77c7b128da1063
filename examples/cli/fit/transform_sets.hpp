// The sets of transforms that `rklt fit` compares.
#pragma once

#include <array>
#include <rklt/design.hpp>
#include <string>
#include <utility>
#include <vector>

#include "codec/intra_coder.hpp"

namespace cli {

struct TransformSet {
  /// Vertical and horizontal matrices.
  using Pairs = std::vector<std::pair<Eigen::MatrixXd, Eigen::MatrixXd>>;

  std::string name;
  std::array<Pairs, group_count> groups;

  TransformBank bank(int bit_depth) const;
};

TransformSet dct_alone(int size);

/// The DCT alone, and then its rivals that are the same for all pictures and modes.
std::vector<TransformSet> fixed_sets(int size);

TransformSet fitted_set(int size, const std::array<std::vector<rklt::KltPair>, group_count>& ends);

}  // namespace cli
