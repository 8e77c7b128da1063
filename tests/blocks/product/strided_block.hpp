// Single blocks as a codec hands them over.
#pragma once

#include <array>
#include <cstddef>
#include <cstdlib>
#include <vector>

#include "blocks/fixed_point_trial.hpp"

inline constexpr std::array<int, 5> sides{4, 8, 16, 32, 64};

/// A block at an odd address and stride. The buffer ends with it, so that AddressSanitizer sees a
/// stray read, and what lies between its rows must stay as it is.
template <class Value>
class StridedBlock {
 public:
  StridedBlock(const Reals& block, std::ptrdiff_t width, std::ptrdiff_t row_stride)
      : stride(row_stride), width_(width), count_(static_cast<std::ptrdiff_t>(block.size())) {
    const std::ptrdiff_t last_row = (count_ / width - 1) * std::abs(stride);
    values_.assign(static_cast<std::size_t>(1 + last_row + width), margin);
    corner = values_.data() + 1 + (stride < 0 ? last_row : 0);
    for (std::ptrdiff_t at = 0; at < count_; ++at) entry(at) = static_cast<Value>(block.data()[at]);
  }

  /// It empties the block, and is itself empty if anything outside the block was written.
  Reals take() {
    Reals block;
    for (std::ptrdiff_t at = 0; at < count_; ++at) {
      block.push_back(entry(at));
      entry(at) = margin;
    }
    return values_ == std::vector<Value>(values_.size(), margin) ? block : Reals{};
  }

  Value* corner;
  std::ptrdiff_t stride;

 private:
  static constexpr Value margin = 77;
  Value& entry(std::ptrdiff_t at) { return corner[at / width_ * stride + at % width_]; }

  std::ptrdiff_t width_;
  std::ptrdiff_t count_;
  std::vector<Value> values_;
};
