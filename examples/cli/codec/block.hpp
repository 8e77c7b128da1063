// The sizes of a block, and its modes of prediction.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cli {

inline constexpr std::array<int, 4> block_sizes{4, 8, 16, 32};
inline constexpr int largest_block = block_sizes.back();

/// One item for each of the `block_sizes`.
template <class Item>
struct BySize {
  std::array<Item, block_sizes.size()> items{};

  Item& operator[](int size) { return items[place_of(size)]; }
  const Item& operator[](int size) const { return items[place_of(size)]; }

 private:
  static std::size_t place_of(int size) {
    return size < 32 ? static_cast<std::size_t>(size / 8) : 3;
  }
};

/// The sizes that a coder may choose from.
struct SizeRange {
  int smallest = block_sizes.front();
  int largest = largest_block;

  std::vector<int> all() const {
    std::vector<int> sizes;
    for (int size = smallest; size <= largest; size *= 2) sizes.push_back(size);
    return sizes;
  }
};

/// The place of a block in its picture.
struct Square {
  int top;
  int left;
  int size;

  int area() const { return size * size; }

  /// In the order of coding.
  std::array<Square, 4> quarters() const {
    const int half = size / 2;
    return {{{top, left, half},
             {top, left + half, half},
             {top + half, left, half},
             {top + half, left + half, half}}};
  }
};

/// Blocks with no gap between their rows.
using BlockPixels = std::array<std::uint16_t, largest_block * largest_block>;
using BlockWords = std::array<std::int16_t, largest_block * largest_block>;

/// Every block is a whole number of these runs. At -O2, GCC vectorises only loops of a fixed
/// length.
inline constexpr int run_length = 16;

/// A kernel may have any number of outputs.
inline void fill_last_run(BlockWords& words, int count) {
  for (int k = count; k % run_length != 0; ++k) words.data()[k] = 0;
}

/// HEVC's modes: planar, DC, and 33 directions from the bottom left to the top right.
inline constexpr int mode_count = 35;
inline constexpr int planar_mode = 0;
inline constexpr int dc_mode = 1;
inline constexpr int diagonal_mode = 18;
inline constexpr int vertical_mode = 26;

/// A direction from the left is one from above with the block transposed. Such a block is
/// predicted, transformed and coded as that transpose, so both modes share transforms and
/// statistics.
constexpr bool is_mirrored(int mode) { return mode > dc_mode && mode < diagonal_mode; }
constexpr int unmirrored(int mode) { return is_mirrored(mode) ? 2 * diagonal_mode - mode : mode; }

/// Planar, DC and 17 directions, each with its mirror image.
constexpr std::size_t direction_of(int mode) {
  return static_cast<std::size_t>(mode <= dc_mode ? mode : 2 + unmirrored(mode) - diagonal_mode);
}

/// Modes whose residuals are alike: planar, DC, and from the top left, the top and the top right.
inline constexpr std::size_t group_count = 5;

constexpr std::size_t group_of(int mode) {
  if (mode <= dc_mode) return static_cast<std::size_t>(mode);
  const int slant = unmirrored(mode) - vertical_mode;
  return slant < -4 ? 2 : (slant < 4 ? 3 : 4);
}

/// The number of each mode's class. No number is left out.
using ModeClasses = std::array<std::size_t, mode_count>;

inline ModeClasses classes_by(std::size_t (*class_of)(int mode)) {
  ModeClasses classes{};
  for (int mode = 0; mode < mode_count; ++mode) classes.data()[mode] = class_of(mode);
  return classes;
}

/// What the encoder decides for a block.
struct Choice {
  int size = 0;
  int mode = 0;
  int transform = -1;  ///< Among those of the size and mode; -1 if the block has no residual.
};

}  // namespace cli
