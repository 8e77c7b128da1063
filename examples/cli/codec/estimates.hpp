// Quick estimates of bits, by which the search decides what to try in full.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/block.hpp"

namespace cli {

inline constexpr double error_for_a_bit = 0.09;  ///< In squared steps.

/// A coefficient of up to 0.7 steps is lost, and costs its square. A larger one is coded for about
/// as much, and for a bit more with each further step.
class Estimator {
 public:
  explicit Estimator(double step)
      : largest_lost_(static_cast<std::int16_t>(0.7 * step)),
        per_square_(1 / (error_for_a_bit * step * step)),
        per_excess_(1 / step) {}

  double bits_of(const BlockWords& coefficients, int count) const {
    std::int64_t squares = 0;
    int excess = 0;
    for (int first = 0; first < count; first += run_length) {
      const std::int16_t* const run = coefficients.data() + first;
      int run_squares = 0;
      for (int k = 0; k < run_length; ++k) {
        const auto magnitude = std::max(run[k], static_cast<std::int16_t>(-run[k]));
        const std::int16_t lost = std::min(magnitude, largest_lost_);
        run_squares += lost * lost;
        excess += static_cast<std::int16_t>(magnitude - lost);
      }
      squares += run_squares;
    }
    return static_cast<double>(squares) * per_square_ + excess * per_excess_;
  }

 private:
  std::int16_t largest_lost_;
  double per_square_;
  double per_excess_;
};

struct Estimate {
  double bits;
  int mode;
  int transform;
};

/// The lowest estimates so far, in order. Of equal ones, the earlier comes first.
class Shortlist {
 public:
  explicit Shortlist(int length) : length_(static_cast<std::size_t>(length)) {
    items_.reserve(length_);
  }

  const std::vector<Estimate>& items() const { return items_; }

  bool would_take(double bits) const {
    return items_.size() < length_ || bits < items_.back().bits;
  }

  void offer(const Estimate& estimate) {
    if (!would_take(estimate.bits)) return;
    if (items_.size() < length_) items_.emplace_back();
    std::size_t place = items_.size() - 1;
    for (; place > 0 && estimate.bits < items_[place - 1].bits; --place)
      items_[place] = items_[place - 1];
    items_[place] = estimate;
  }

 private:
  std::size_t length_;
  std::vector<Estimate> items_;
};

}  // namespace cli
