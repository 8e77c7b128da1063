// Transforms the N×N blocks of a picture in double precision, lets a caller change the
// coefficients, and transforms back.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>

#include "../exact/matrices.hpp"
#include "../simd/dispatch.hpp"
#include "../support/compiler.hpp"
#include "rows.hpp"

namespace rklt::detail {

inline constexpr Eigen::Index max_block_size = 512;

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

template <class Real>
class BlockCoder {
 public:
  using Matrix = Eigen::MatrixX<Real>;

  /// One column for each position in a block, in row-major order, and one row for each block. Both
  /// passes then combine whole columns, which needs no transposition and suits any SIMD width.
  using Batch = Eigen::ArrayXX<Real>;

  /// B = T̂·A·T̂ᵀ, or T̂·A·T̂⁻¹ if not `separable`.
  BlockCoder(const Eigen::MatrixX<Real>& transform, bool separable) : size_(transform.rows()) {
    check_range("the block size", size_, 1, max_block_size);
    left_ = normalize_rows(transform);
    left_inverse_ = inverse_matrix(left_);
    right_ = separable ? left_ : left_inverse_.transpose();
    right_inverse_ = separable ? left_inverse_ : left_.transpose();
  }

  Eigen::Index size() const { return size_; }

  /// `edit` receives a batch and the number of its rows that hold blocks, and `write` the finished
  /// pieces of rows, as `Rows::read` does. Blocks at the edges repeat the last row and column.
  /// `level` is subtracted first and added last.
  template <class Edit, class Write>
  void code(const Rows& image, Real level, const Edit& edit, const Write& write) const {
    Batch batch(blocks, size_ * size_);
    Batch scratch(blocks, size_ * size_);
    Batch tile(blocks * size_, size_);  // One column for each row of the picture.
    for (Eigen::Index top = 0; top < image.height; top += size_) {
      for (Eigen::Index left = 0; left < image.width; left += tile.rows()) {
        const Eigen::Index width = std::min<Eigen::Index>(tile.rows(), image.width - left);
        for (Eigen::Index i = 0; i < size_; ++i) {
          image.read(std::min<Eigen::Index>(top + i, image.height - 1), left, width, &tile(0, i));
          tile.col(i).tail(tile.rows() - width).setConstant(tile(width - 1, i));
        }
        for (Eigen::Index k = 0; k < batch.cols(); ++k) batch.col(k) = position(tile, k) - level;
        multiply(left_, right_, batch, scratch);
        edit(batch, (width + size_ - 1) / size_);
        multiply(left_inverse_, right_inverse_, batch, scratch);
        for (Eigen::Index k = 0; k < batch.cols(); ++k) position(tile, k) = batch.col(k) + level;
        for (Eigen::Index i = 0; i < size_ && top + i < image.height; ++i)
          write(top + i, left, width, &tile(0, i));
      }
    }
  }

 private:
  static constexpr Eigen::Index blocks = 32;

  Eigen::Map<Eigen::ArrayX<Real>, 0, Eigen::InnerStride<>> position(Batch& tile,
                                                                    Eigen::Index k) const {
    return {&tile(k % size_, k / size_), blocks, Eigen::InnerStride<>(size_)};
  }

  /// Each block A becomes left·A·rightᵀ.
  void multiply(const Matrix& left, const Matrix& right, Batch& batch, Batch& scratch) const {
    run_best(CombinePieces{left.data(), size_, batch.data(), scratch.data(), size_ * blocks});
    for (Eigen::Index i = 0; i < size_; ++i) {
      run_best(
          CombinePieces{right.data(), size_, &scratch(0, i * size_), &batch(0, i * size_), blocks});
    }
  }

  Eigen::Index size_;
  Matrix left_;
  Matrix right_;
  Matrix left_inverse_;
  Matrix right_inverse_;
};

}  // namespace rklt::detail
