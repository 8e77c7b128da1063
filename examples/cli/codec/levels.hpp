// Quantised coefficients, and their order.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/block.hpp"
#include "codec/transform_bank.hpp"

namespace cli {

struct Frequency {
  std::uint8_t y;
  std::uint8_t x;
};

/// The frequencies of a square corner, diagonal by diagonal.
const std::vector<Frequency>& scan_of(int side);

/// The first `count` levels, in the order of the scan or of a kernel's outputs. The last of them is
/// not zero.
struct Levels {
  int count = 0;
  BlockWords values;
};

/// A step, which is in the units of an 8-bit pixel at every depth.
class Quantizer {
 public:
  static constexpr double least_step = 0.25;
  static constexpr double most_step = 256;

  explicit Quantizer(double step);

  /// The encoder's half. There may be no levels.
  void quantize(const BlockWords& residuals, const BlockTransform& transform, Levels& levels) const;

  /// Adds what the `levels` stand for to a prediction. It uses whole numbers alone.
  void add_residual(const Levels& levels, const BlockTransform& transform,
                    BlockPixels& pixels) const;

  /// The step in the units of the coefficients of a block.
  float coefficient_step(int size) const { return static_cast<float>(scale_of(size)) / 64; }

 private:
  /// The same in 64ths. A coefficient is 128/size times the orthonormal one.
  int scale_of(int size) const { return scale_ * (largest_block / size); }

  int scale_;  ///< Of the largest block.
};

}  // namespace cli
