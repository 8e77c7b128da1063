// The transforms that a block may take.
#pragma once

#include <rklt/blocks.hpp>
#include <vector>

#include "codec/block.hpp"

namespace cli {

struct BlockTransform {
  rklt::IntegerTransform forward;
  rklt::IntegerTransform inverse;
  int kept;  ///< The side of the corner that has coefficients: 4, 8, 16 or 32.
};

inline constexpr std::size_t most_transforms = 64;

struct TransformBank {
  using Choices = std::vector<BlockTransform>;

  SizeRange sizes;
  int bit_depth = 8;
  /// For each size in the range, one list for all modes or one for each group. A list has from one
  /// to `most_transforms`.
  BySize<std::vector<Choices>> lists{};

  const Choices& choices(int size, int mode) const {
    return lists[size][lists[size].size() == 1 ? 0 : group_of(mode)];
  }
};

}  // namespace cli
