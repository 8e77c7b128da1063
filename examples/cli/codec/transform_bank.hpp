// The transforms that a block may take.
#pragma once

#include <algorithm>
#include <rklt/banks.hpp>
#include <vector>

#include "codec/block.hpp"

namespace cli {

/// Something for each size and each class of modes.
template <class Item>
struct ByClass {
  BySize<std::vector<Item>> items;
  BySize<ModeClasses> class_of;

  /// By default all modes are of one class.
  explicit ByClass(const ModeClasses& classes = {}) {
    class_of.items.fill(classes);
    items.items.fill(std::vector<Item>(1 + *std::max_element(classes.begin(), classes.end())));
  }

  const Item& at(int size, int mode) const { return items[size][class_of[size].data()[mode]]; }
};

inline constexpr std::size_t most_transforms = 64;

/// From one to `most_transforms`. After a mirrored mode, they run on the transposed block.
using Entries = std::vector<rklt::BankEntry>;

struct BlockTransform {
  rklt::EntryTransform entry;
  int kept;  ///< The side of a corner that holds the pair's coefficients: 4, 8, 16 or 32.
  bool on_first_entry;  ///< Whether it is a kernel on the coefficients that the list's first gives.

  int most_levels() const { return entry.has_kernel() ? entry.outputs() : kept * kept; }
};

struct TransformBank {
  using Choices = std::vector<BlockTransform>;

  SizeRange sizes;
  int bit_depth;
  ByClass<Choices> lists;

  TransformBank(const ByClass<Entries>& entries, SizeRange range, int depth);
};

}  // namespace cli
