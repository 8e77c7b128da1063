// Counts quantised coefficients, and estimates the bits that they would take.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <vector>

#include "../support/compiler.hpp"

namespace rklt::detail {

/// The nearest whole number, with halves away from zero. A half that is exact on paper arrives a
/// rounding error to either side, so the threshold sits just below it.
inline long long nearest_whole(double value) {
  return static_cast<long long>(value + std::copysign(0.5 + 1e-10, value));
}

/// How often each index occurs at each position of a block. A `Count` that is an unsigned integer
/// may wrap, and its meter must then be added to another before it is read.
template <class Count>
class RateMeter {
 public:
  /// The table of small indices keeps to about 65,536 entries, unless the blocks are huge.
  explicit RateMeter(long long positions = 64)
      : positions_(positions), reach_(std::clamp<long long>(32768 / positions, 2, 256)) {}

  void add(std::size_t position, long long index) {
    const long long key = positions_ * (index + reach_) + static_cast<long long>(position);
    if (!is_small(key)) {
      ++large_[key];
    } else if (++table()[key] == 0) {
      large_[key] += 1.0 + (std::numeric_limits<Count>::max)();
    }
  }

  /// For a meter of 8×8 blocks, and too few of them for a count to wrap.
  void add_blocks(const std::int16_t* indices, std::ptrdiff_t blocks) {
    constexpr long long reach = 256;
    Count* const zeros = table() + 64 * reach;
    for (; blocks > 0; --blocks, indices += 64) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < 64; ++k) {
        const std::ptrdiff_t index = indices[k];
        if (index >= -reach && index < reach) {
          ++zeros[64 * index + k];
        } else {
          add(static_cast<std::size_t>(k), index);
        }
      }
    }
  }

  template <class Other>
  void add(const RateMeter<Other>& other) {
    for (std::size_t key = 0; key < other.small_.size(); ++key) table()[key] += other.small_[key];
    for (const auto& [key, count] : other.large_)
      (is_small(key) ? table()[key] : large_[key]) += count;
  }

  /// The zeroth-order entropy of the indices at each position, summed over all blocks.
  double bits() const {
    double blocks = 0;
    for_each_count([&](double count) { blocks += count / static_cast<double>(positions_); });
    double bits = 0;
    for_each_count([&](double count) { bits += count * std::log2(blocks / count); });
    return bits;
  }

 private:
  template <class Other>
  friend class RateMeter;

  bool is_small(long long key) const { return key >= 0 && key < 2 * reach_ * positions_; }

  Count* table() {
    if (small_.empty()) small_.resize(static_cast<std::size_t>(2 * reach_ * positions_));
    return small_.data();
  }

  template <class Visit>
  void for_each_count(const Visit& visit) const {
    for (const Count count : small_) {
      if (count > 0) visit(static_cast<double>(count));
    }
    for (const auto& [key, count] : large_) visit(count);
  }

  long long positions_;
  long long reach_;
  /// By index and then position, so that the frequent ones lie together.
  std::vector<Count> small_;
  std::map<long long, double> large_;
};

}  // namespace rklt::detail
