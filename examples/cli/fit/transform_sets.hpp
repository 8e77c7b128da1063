// The sets of transforms that `rklt fit` compares. Each is a row of its table.
#pragma once

#include <array>
#include <optional>
#include <rklt/design.hpp>
#include <string>
#include <vector>

#include "codec/transform_bank.hpp"

namespace cli {

struct TransformSet {
  std::string name;
  std::string short_name;  ///< As `--rows` takes it.
  SizeRange sizes;
  std::string note{};  ///< What a reader must know of it, if anything.
  ByClass<Entries> lists = ByClass<Entries>();
  BySize<std::vector<std::string>> labels{};  ///< One for each place in the longest list.
  std::optional<Eigen::Index> table_bytes{};  ///< Of a bank's decoder. Other sets have none.

  /// The most separable entries that a block can choose from.
  std::size_t pairs() const;

  /// The same for the entries that have a kernel.
  std::size_t kernels() const;
};

/// The DCT alone, and then its rivals that are the same for all pictures and modes.
std::vector<TransformSet> fixed_sets(SizeRange sizes);

/// The DCT, or the user's transform on both sides. `versions` has it at some of the sizes.
TransformSet users_set(const std::vector<rklt::NamedTransform>& versions, SizeRange sizes);

using FittedEnds = BySize<std::array<std::vector<rklt::KltPair>, group_count>>;

inline constexpr const char* fitted_name = "fitted KLTs";
inline constexpr const char* fitted_short_name = "fitted";

TransformSet fitted_set(const FittedEnds& ends, SizeRange sizes);

}  // namespace cli
