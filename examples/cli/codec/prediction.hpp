// Predicts a block from the decoded pixels above it and to its left.
#pragma once

#include <array>
#include <cstdint>
#include <rklt/image.hpp>
#include <vector>

namespace cli {

inline constexpr int largest_block = 32;

/// A smooth surface, the border's mean, and 33 directions from the bottom left to the top right.
inline constexpr int mode_count = 35;

/// Modes whose residuals are alike share their transforms.
inline constexpr int group_count = 7;
inline constexpr std::array<const char*, group_count> group_names{"smooth",
                                                                  "mean",
                                                                  "from the bottom left",
                                                                  "from the left",
                                                                  "from the top left",
                                                                  "from the top",
                                                                  "from the top right"};

constexpr int group_of(int mode) { return mode < 2 ? mode : 2 + (mode + 2) / 8; }

class Predictor {
 public:
  explicit Predictor(int size);

  /// Takes the border of a block. Where nothing is decoded yet, the nearest decoded pixel stands
  /// in, or else `gray`.
  void look_around(const rklt::Plane& decoded, Eigen::Index top, Eigen::Index left, int gray);

  /// Fills a block that has no gap between its rows.
  void predict(int mode, std::uint16_t* block) const;

 private:
  /// Place 0 is the corner, positive ones are above the block, and negative ones to its left.
  int border(int place) const { return border_.data()[2 * size_ + place]; }

  int size_;
  std::vector<int> border_;
  /// For each direction and pixel, where its ray meets the border, in 32nds from the bottom end.
  std::vector<int> hits_;
};

}  // namespace cli
