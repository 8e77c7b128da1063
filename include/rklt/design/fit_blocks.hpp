// The blocks of a fit, and a model of the bits that they take.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../exact/storage.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt::detail {

/// What a matrix multiplies: the vertical one the columns of a block, and the horizontal its rows.
enum class Lines { columns, rows };

/// Checks a caller's `blocks`, and gives the places of those to fit to. Blocks of zeros cost
/// nothing under any transform, and are left out. Of more than `most` others, it takes one from
/// each of so many equal stretches, at a place that follows no short period. `tick` is called
/// once for 1,024 blocks.
template <class Blocks, class Tick>
std::vector<std::size_t> places_to_fit(const Blocks& blocks, Eigen::Index height,
                                       Eigen::Index width, double step, std::size_t most,
                                       const Tick& tick) {
  check_range("step", step, 1e-9, 1e9);
  std::vector<bool> used(static_cast<std::size_t>(blocks.size()));
  for (std::size_t k = 0; k < used.size(); ++k) {
    if (k % 1024 == 0) tick();
    const auto& block = blocks[k];
    if (block.rows() != height || block.cols() != width) {
      fail("the blocks must have one shape, ", height, " x ", width, ", but block ", k, " is ",
           block.rows(), " x ", block.cols());
    }
    for (const auto sample : block.reshaped()) {
      const auto residual = static_cast<double>(sample);
      if (!is_finite(residual) || std::abs(residual) > 1e12 * step)
        fail("a residual = ", residual, " of block ", k, " is not within 1e12 steps of zero");
      if (residual != 0) used[k] = true;
    }
  }
  const auto count = static_cast<std::uint64_t>(std::count(used.begin(), used.end(), true));
  const std::uint64_t wanted = std::min<std::uint64_t>(count, most);
  std::vector<std::size_t> places;
  std::uint64_t seen = 0;
  for (std::size_t k = 0; places.size() < wanted; ++k) {
    const std::uint64_t stretch = places.size();
    const std::uint64_t first = stretch * count / wanted;
    const std::uint64_t length = (stretch + 1) * count / wanted - first;
    if (used[k] && seen++ == first + (stretch * 2654435761U >> 16U) % length) places.push_back(k);
  }
  return places;
}

/// Blocks in units of the quantiser.
template <class Use = OnUse>
class FitBlocks {
 public:
  using Costs = Deferred<Eigen::ArrayXf, Use>;
  using Matrix = Deferred<ColumnMatrix<float>, Use>;

  /// A row for each block, with its samples in row-major order.
  Matrix values;

  FitBlocks(Eigen::Index count, Eigen::Index height, Eigen::Index width)
      : values(count, height * width), height_(height), width_(width) {}

  /// Those of a caller's `blocks` that are at the `places`.
  template <class Blocks>
  FitBlocks(const Blocks& blocks, const std::vector<std::size_t>& places, Eigen::Index height,
            Eigen::Index width, double step)
      : FitBlocks(static_cast<Eigen::Index>(places.size()), height, width) {
    for (Eigen::Index k = 0; k < count(); ++k) {
      const auto& block = blocks[places.data()[k]];
      for (Eigen::Index y = 0; y < height; ++y) {
        for (Eigen::Index x = 0; x < width; ++x) {
          values(k, y * width + x) =
              static_cast<float>(static_cast<double>(block(y, x)) / (knee * step));
        }
      }
    }
  }

  Eigen::Index count() const { return values.rows(); }
  Eigen::Index height() const { return height_; }
  Eigen::Index width() const { return width_; }
  Eigen::Index length_of(Lines lines) const { return lines == Lines::columns ? height_ : width_; }

  /// The blocks after `matrix` has multiplied each of their `lines`. It need not be square.
  FitBlocks after(const Matrix& matrix, Lines lines) const {
    FitBlocks result = lines == Lines::columns ? FitBlocks(count(), matrix.rows(), width_)
                                               : FitBlocks(count(), height_, matrix.rows());
    for (Eigen::Index k = 0; k < values.cols() / length_of(lines); ++k)
      line_of(result, lines, k).noalias() = line_of(*this, lines, k) * matrix.transpose();
    return result;
  }

  /// The same as `cost_of_rows(after(matrix, lines).values)`, in less memory.
  Costs costs(const Matrix& matrix, Lines lines) const {
    Costs sums = Costs::Zero(count());
    Matrix coefficients;
    for (Eigen::Index k = 0; k < values.cols() / length_of(lines); ++k) {
      coefficients.noalias() = line_of(*this, lines, k) * matrix.transpose();
      sums += cost_of_rows(coefficients);
    }
    return sums;
  }

  /// The sum of log(1 + c²) over each row. It grows as the bits do: with the energy of coefficients
  /// that quantise to zero, and with the logarithm of the others.
  static Costs cost_of_rows(const Matrix& coefficients) {
    Costs sums = Costs::Zero(coefficients.rows());
    // The logarithms take most of the time, so ordinary coefficients share them in fours.
    const auto term = [&](Eigen::Index k) { return 1 + coefficients.col(k).array().square(); };
    Eigen::Index k = 0;
    if (sums.size() > 0 && coefficients.template lpNorm<Eigen::Infinity>() < 5e4F) {
      for (; k + 4 <= coefficients.cols(); k += 4)
        sums += (term(k) * term(k + 1) * term(k + 2) * term(k + 3)).log();
    }
    for (; k < coefficients.cols(); ++k) sums += term(k).log();
    return sums;
  }

 private:
  static constexpr double knee = 0.35;  // In steps. It saved the most bytes in a real coder.

  /// Column or row `k` of every block, as a view with a row for each block.
  template <class Self>
  static auto line_of(Self& self, Lines lines, Eigen::Index k) {
    const bool down = lines == Lines::columns;
    const Eigen::Index first = down ? k : k * self.width_;
    const Eigen::Index gap = down ? self.width_ : 1;
    return Matrix::Map(self.values.data() + first * self.count(), self.count(),
                       self.length_of(lines), Eigen::OuterStride<>(gap * self.count()));
  }

  Eigen::Index height_;
  Eigen::Index width_;
};

}  // namespace rklt::detail
