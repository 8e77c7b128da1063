/// \file
/// Transforms the N×N blocks of a picture in double precision, lets a caller change the
/// coefficients, and transforms back.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>

#include "../design/matrices.hpp"
#include "../exact/storage.hpp"
#include "../simd/dispatch.hpp"
#include "../support/compiler.hpp"
#include "../support/on_use.hpp"
#include "rows.hpp"

namespace rklt {

/// The largest N of the N×N blocks in which a picture is compressed in double precision.
inline constexpr Eigen::Index max_block_size = 512;

namespace detail {

/// Piece i of the target is the sum of weight(i, k) times piece k of the source.
struct CombinePieces {
  const double* weights;  ///< Column-major.
  Eigen::Index size;
  const double* source;
  double* target;
  Eigen::Index length;  ///< Of a piece; a multiple of 32.

  template <class Isa>
  RKLT_INLINE void run() const {
    using P = typename Isa::template Of<double>;
    constexpr auto lanes = static_cast<Eigen::Index>(P::lanes);
    const CombinePieces task = *this;  // A copy that no store can alias stays in registers.
    for (Eigen::Index x = 0; x < task.length; x += 4 * lanes) {
      for (Eigen::Index i = 0; i < task.size; ++i) {
        std::array<P, 4> sums{P::all(0), P::all(0), P::all(0), P::all(0)};
        for (Eigen::Index k = 0; k < task.size; ++k) {
          const P weight = P::all(task.weights[k * task.size + i]);
          RKLT_UNROLL
          for (std::size_t m = 0; m < 4; ++m)
            sums[m] = sums[m] + weight * P::load(task.source + k * task.length + x + m * P::lanes);
        }
        RKLT_UNROLL
        for (std::size_t m = 0; m < 4; ++m)
          sums[m].store(task.target + i * task.length + x + m * P::lanes);
      }
    }
  }
};

template <class Use = OnUse>
class BlockCoder {
 public:
  /// One column for each position in a block, in row-major order, and one row for each block. Both
  /// passes then combine whole columns, which needs no transposition and suits any SIMD width.
  using Batch = Deferred<ColumnArray<double>, Use>;

  /// B = T̂·A·T̂ᵀ, or T̂·A·T̂⁻¹ if not `separable`. Unless `normalized`, T stands for T̂.
  BlockCoder(const Eigen::MatrixXd& transform, bool separable, bool normalized = true)
      : size_(transform.rows()) {
    check_range("the block size", size_, 1, max_block_size);
    left_ = normalized ? normalize_rows(transform) : transform;
    left_inverse_ = inverse_matrix(left_);
    right_ = separable ? left_ : left_inverse_.transpose();
    right_inverse_ = separable ? left_inverse_ : left_.transpose();
  }

  Eigen::Index size() const { return size_; }

  /// Transforms one `strip` of `image`, less `level`. Blocks at its edges repeat the last row and
  /// column. `visit` receives each batch of coefficients, a scratch batch, and their `Region`.
  template <class Visit>
  void forward(const Rows& image, const Region& strip, double level, const Visit& visit) const {
    Batch batch(batch_blocks, size_ * size_);
    Batch scratch(batch_blocks, size_ * size_);
    for (Eigen::Index left = strip.left; left < strip.right(); left += batch_width()) {
      const Eigen::Index width = std::min<Eigen::Index>(batch_width(), strip.right() - left);
      for (Eigen::Index i = 0; i < size_; ++i) {
        double* const row = row_in(scratch, i);
        image.read(strip.top + std::min<Eigen::Index>(i, strip.height - 1), left, width, row);
        std::fill(row + width, row + batch_width(), row[width - 1]);
        for (Eigen::Index j = 0; j < size_; ++j) {
          for (Eigen::Index block = 0; block < batch_blocks; ++block)
            batch(block, i * size_ + j) = row[block * size_ + j] - level;
        }
      }
      multiply(left_, right_, batch, scratch);
      visit(batch, scratch, Region{strip.top, left, strip.height, width});
    }
  }

  /// Goes `forward`, calls `edit` with each batch and the number of its rows that hold blocks, and
  /// goes back. `write` receives the finished pieces of rows, as `Rows::read` does.
  template <class Edit, class Write>
  void code(const Rows& image, const Region& strip, double level, const Edit& edit,
            const Write& write) const {
    forward(image, strip, level, [&](Batch& batch, Batch& scratch, const Region& part) {
      edit(batch, (part.width + size_ - 1) / size_);
      restore(batch, scratch, part, level, write);
    });
  }

  /// The way back alone. `fill` puts the coefficients of a part of the strip into a batch.
  template <class Fill, class Write>
  void inverse(const Region& strip, const Fill& fill, const Write& write) const {
    Batch batch = Batch::Zero(batch_blocks, size_ * size_);
    Batch scratch(batch_blocks, size_ * size_);
    for (Eigen::Index left = strip.left; left < strip.right(); left += batch_width()) {
      const Region part{strip.top, left, strip.height,
                        std::min<Eigen::Index>(batch_width(), strip.right() - left)};
      fill(batch, part);
      restore(batch, scratch, part, 0, write);
    }
  }

 private:
  using Matrix = Deferred<ColumnMatrix<double>, Use>;

  static constexpr Eigen::Index batch_blocks = 32;

  Eigen::Index batch_width() const { return batch_blocks * size_; }

  /// The part of a batch that holds row `i` of its blocks, and so has room for a row of samples.
  double* row_in(Batch& batch, Eigen::Index i) const { return batch.data() + i * batch_width(); }

  /// Each block A becomes left·A·rightᵀ.
  void multiply(const Matrix& left, const Matrix& right, Batch& batch, Batch& scratch) const {
    run_best(CombinePieces{left.data(), size_, batch.data(), scratch.data(), batch_width()});
    for (Eigen::Index i = 0; i < size_; ++i)
      run_best(
          CombinePieces{right.data(), size_, row_in(scratch, i), row_in(batch, i), batch_blocks});
  }

  template <class Write>
  void restore(Batch& batch, Batch& scratch, const Region& part, double level,
               const Write& write) const {
    multiply(left_inverse_, right_inverse_, batch, scratch);
    for (Eigen::Index i = 0; i < part.height; ++i) {
      double* const row = row_in(scratch, i);
      for (Eigen::Index j = 0; j < size_; ++j) {
        for (Eigen::Index block = 0; block < batch_blocks; ++block)
          row[block * size_ + j] = batch(block, i * size_ + j) + level;
      }
      write(part.top + i, part.left, part.width, row);
    }
  }

  Eigen::Index size_;
  Matrix left_;
  Matrix right_;
  Matrix left_inverse_;
  Matrix right_inverse_;
};

}  // namespace detail
}  // namespace rklt
