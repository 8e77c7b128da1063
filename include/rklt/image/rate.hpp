// Quantises batches of coefficients and estimates the bits that they would take.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <vector>

#include "../blocks/quantization_table.hpp"
#include "block_coder.hpp"

namespace rklt::detail {

/// The nearest whole number, with halves away from zero. A half that is exact on paper arrives a
/// rounding error to either side, so the threshold sits just below it.
inline long long nearest_whole(double value) {
  return static_cast<long long>(value + std::copysign(0.5 + 1e-10, value));
}

class RateMeter {
 public:
  /// round(B ÷ Q)·Q, which is what `Quantizer` gives the block kernels.
  void quantize(BlockBatch& batch, Eigen::Index count, const QuantizationTable& table) {
    for (std::size_t k = 0; k < 64; ++k) {
      for (double& coefficient : batch.col(static_cast<Eigen::Index>(k)).head(count)) {
        const long long index = nearest_whole(coefficient / table[k]);
        coefficient = static_cast<double>(index) * table[k];
        ++(std::abs(index) < 128 ? small_[k * 256 + static_cast<std::size_t>(index + 128)]
                                 : large_[k][index]);
      }
    }
    blocks_ += static_cast<double>(count);
  }

  /// The zeroth-order entropy of the indices at each of the 64 positions, summed over all blocks.
  double bits() const {
    double bits = 0;
    const auto add = [&](double count) {
      bits += count > 0 ? count * std::log2(blocks_ / count) : 0;
    };
    for (const double count : small_) add(count);
    for (const auto& position : large_) {
      for (const auto& [index, count] : position) add(count);
    }
    return bits;
  }

 private:
  std::vector<double> small_ = std::vector<double>(std::size_t{64} * 256);
  std::array<std::map<long long, double>, 64> large_;
  double blocks_ = 0;
};

}  // namespace rklt::detail
