// A block of the picture that is being encoded.
#pragma once

#include <algorithm>
#include <cstdint>
#include <rklt/image.hpp>

#include "codec/block.hpp"

namespace cli {

/// Each function compares it with `pixels`, which are transposed if the `mode` is mirrored.
class Original {
 public:
  /// Beyond the picture's edges, it repeats the last row and column.
  Original(const rklt::Plane& picture, Square square) : area_(square.area()) {
    const auto [top, left, size] = square;
    for (int y = 0; y < size; ++y) {
      const auto row = picture.row(std::min<Eigen::Index>(top + y, picture.rows() - 1));
      for (int x = 0; x < size; ++x) {
        upright_.data()[y * size + x] = transposed_.data()[x * size + y] =
            row(std::min<Eigen::Index>(left + x, row.size() - 1));
      }
    }
  }

  void residuals(int mode, const BlockPixels& pixels, BlockWords& differences) const {
    for (int first = 0; first < area_; first += run_length)
      subtract(seen_by(mode) + first, pixels.data() + first, differences.data() + first);
  }

  std::int64_t squared_error(int mode, const BlockPixels& pixels) const {
    std::int64_t sum = 0;
    for (int first = 0; first < area_; first += run_length) {
      std::array<std::int16_t, run_length> errors;
      subtract(seen_by(mode) + first, pixels.data() + first, errors.data());
      int part = 0;
      for (const std::int16_t error : errors) part += error * error;
      sum += part;
    }
    return sum;
  }

 private:
  static void subtract(const std::uint16_t* a, const std::uint16_t* b,
                       std::int16_t* __restrict differences) {
    for (int k = 0; k < run_length; ++k) differences[k] = static_cast<std::int16_t>(a[k] - b[k]);
  }

  const std::uint16_t* seen_by(int mode) const {
    return (is_mirrored(mode) ? transposed_ : upright_).data();
  }

  int area_;
  BlockPixels upright_;
  BlockPixels transposed_;
};

}  // namespace cli
