/// \file
/// The blocks of a fit, and what they cost under a KLT with two ends.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../exact/boundary_klt.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt {

/// The arguments of `boundary_klt`.
struct KltEnds {
  double first = 1;  ///< Of the top row, or of the left column.
  double last = 1;   ///< Of the bottom row, or of the right column.
};

namespace detail {

/// Blocks in units of the quantiser, and a model of the bits that they take.
template <class Use = OnUse>
class FitBlocks {
 public:
  using Costs = Deferred<Eigen::ArrayXf, Use>;

  /// Blocks of zeros cost nothing under any transform, and are left out. Of too many others, it
  /// takes one from each of `most_blocks` equal stretches, at a place that follows no short period.
  FitBlocks(const std::vector<Eigen::MatrixXd>& blocks, double step) {
    check_range("step", step, 1e-9, 1e9);
    if (blocks.empty()) fail("there are no blocks to fit to");
    height_ = blocks[0].rows();
    width_ = blocks[0].cols();
    check_range("the height of a block", height_, 1, 512);
    check_range("the width of a block", width_, 1, 512);
    std::vector<const Eigen::MatrixXd*> used;
    for (const Eigen::MatrixXd& block : blocks) {
      if (block.rows() != height_ || block.cols() != width_) {
        fail("the blocks must have one shape, but the first is ", height_, " x ", width_,
             " and another is ", block.rows(), " x ", block.cols());
      }
      for (const double residual : block.reshaped())
        check_range("a residual", residual, -1e12 * step, 1e12 * step);
      if (!(block.array() == 0).all()) used.push_back(&block);
    }
    if (used.empty()) fail("every block is zero, so all transforms code them alike");
    const std::uint64_t taken = std::min<std::uint64_t>(used.size(), most_blocks);
    for (std::uint64_t k = 0; k < taken; ++k) {
      const std::uint64_t first = k * used.size() / taken;
      const std::uint64_t length = (k + 1) * used.size() / taken - first;
      append(*used[static_cast<std::size_t>(first + (k * 2654435761U >> 16U) % length)], step);
    }
  }

  Eigen::Index count() const { return count_; }

  /// The blocks after a transform of their columns, or of their rows.
  FitBlocks after(const KltEnds& ends, bool vertical) const {
    FitBlocks result = *this;
    transform(ends, vertical,
              [&result](std::size_t at, const Lanes& c) { result.values_[at] = c; });
    return result;
  }

  /// The sum of log(1 + c²) over each block after one more transform. It grows as the bits do: with
  /// the energy of coefficients that quantise to zero, and with the logarithm of the others.
  Costs costs(const KltEnds& ends, bool vertical) const {
    Costs sums = Costs::Zero(static_cast<Eigen::Index>(values_.size() / area()) * lanes);
    transform(ends, vertical, [&](std::size_t at, const Lanes& c) {
      Lanes::Map(sums.data() + at / area() * lanes) += (1 + c.square()).log();
    });
    return sums;
  }

 private:
  static constexpr std::uint64_t most_blocks = 10000;
  static constexpr int lanes = 16;      // Blocks that are transformed side by side.
  static constexpr double knee = 0.35;  // In steps. It saved the most bytes in a real coder.
  using Lanes = Deferred<Eigen::Array<float, lanes, 1>, Use>;

  std::size_t area() const { return static_cast<std::size_t>(height_ * width_); }

  void append(const Eigen::MatrixXd& block, double step) {
    if (count_ % lanes == 0) values_.resize(values_.size() + area(), Lanes::Zero());
    Lanes* sample = &values_[values_.size() - area()];
    for (Eigen::Index y = 0; y < height_; ++y) {
      for (Eigen::Index x = 0; x < width_; ++x, ++sample)
        (*sample)[count_ % lanes] = static_cast<float>(block(y, x) / (knee * step));
    }
    ++count_;
  }

  template <class Visit>
  void transform(const KltEnds& ends, bool vertical, const Visit& visit) const {
    const Eigen::Index size = vertical ? height_ : width_;
    const Eigen::Index stride = vertical ? width_ : 1;
    const auto matrix = boundary_klt<float>(size, ends.first, ends.last);
    for (std::size_t first = 0; first < values_.size(); first += area()) {
      for (int at = 0; at < height_ * width_; ++at) {
        const Eigen::Index row = vertical ? at / width_ : at % width_;
        const Lanes* const line = &values_[first] + at - row * stride;
        Lanes sum = Lanes::Zero();
        for (Eigen::Index k = 0; k < size; ++k) sum += matrix(row, k) * line[k * stride];
        visit(first + static_cast<std::size_t>(at), sum);
      }
    }
  }

  Eigen::Index height_ = 0;
  Eigen::Index width_ = 0;
  Eigen::Index count_ = 0;
  std::vector<Lanes> values_;
};

}  // namespace detail
}  // namespace rklt
