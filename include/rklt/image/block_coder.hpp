// Transforms the N×N blocks of a picture in double precision, lets a caller change the
// coefficients, and transforms back.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "../simd/dispatch.hpp"
#include "../blocks/forward.hpp"
#include "../exact/matrices.hpp"
#include "../fast/transforms.hpp"
#include "../support/compiler.hpp"
#include "rows.hpp"

namespace rklt::detail {

/// One column for each position in a block, in row-major order, and one row for each block. Both
/// passes then combine whole columns, which needs no transposition and suits any SIMD width.
using BlockBatch = Eigen::ArrayXXd;

/// Piece i of the target is the sum of weight(i, k) times piece k of the source.
struct CombinePieces {
  const Eigen::MatrixXd* weights;
  const double* source;
  double* target;
  Eigen::Index length;  ///< Of a piece; a multiple of 32.

  template <class Isa>
  RKLT_INLINE bool run() const {
    using P = typename Isa::template Of<double>;
    constexpr auto lanes = static_cast<Eigen::Index>(P::lanes);
    const CombinePieces job = *this;  // A copy that no store can alias stays in registers.
    const Eigen::Index size = weights->rows();
    const double* const entries = weights->data();
    for (Eigen::Index x = 0; x < job.length; x += 4 * lanes) {
      for (Eigen::Index i = 0; i < size; ++i) {
        std::array<P, 4> sums{P::all(0), P::all(0), P::all(0), P::all(0)};
        for (Eigen::Index k = 0; k < size; ++k) {
          const P weight = P::all(entries[k * size + i]);
          RKLT_UNROLL
          for (std::size_t m = 0; m < 4; ++m)
            sums[m] = sums[m] + weight * P::load(job.source + k * job.length + x + m * P::lanes);
        }
        RKLT_UNROLL
        for (std::size_t m = 0; m < 4; ++m)
          sums[m].store(job.target + i * job.length + x + m * P::lanes);
      }
    }
    return true;
  }
};

class BlockCoder {
 public:
  /// Receives a batch and the number of its rows that hold blocks.
  using Editor = std::function<void(BlockBatch&, Eigen::Index)>;

  static constexpr Eigen::Index max_size = 512;

  /// B = T̂·A·T̂ᵀ, or T̂·A·T̂⁻¹ if not `separable`.
  BlockCoder(const Eigen::MatrixXd& transform, bool separable) : size_(transform.rows()) {
    check_range("the block size", size_, 1, max_size);
    left_ = normalize_rows(transform);
    left_inverse_ = invert_checked(left_);
    right_ = separable ? left_ : left_inverse_.transpose();
    right_inverse_ = separable ? left_inverse_ : left_.transpose();
    if (separable && size_ == 8) {
      adopt_kernel<T1>();
      adopt_kernel<T2>();
      adopt_kernel<T3>();
      adopt_kernel<T4>();
    }
  }

  Eigen::Index size() const { return size_; }

  /// Whether 8-bit pictures go through the SIMD forward kernel.
  bool has_kernel() const { return kernel_ != nullptr; }

  /// Blocks at the edges repeat the last row and column. `level` is subtracted first and added
  /// last.
  void code(const Rows& image, double level, const Editor& edit, const RowSink& write) const {
    BlockBatch batch = BlockBatch::Zero(blocks, size_ * size_);
    BlockBatch scratch = batch;
    Eigen::ArrayXXd tile(blocks * size_, size_);  // One column for each row of the picture.
    for (Eigen::Index top = 0; top < image.height; top += size_) {
      for (Eigen::Index left = 0; left < image.width; left += tile.rows()) {
        const Eigen::Index width = std::min<Eigen::Index>(tile.rows(), image.width - left);
        const Eigen::Index count = (width + size_ - 1) / size_;
        for (Eigen::Index i = 0; i < size_; ++i) {
          image.read(std::min<Eigen::Index>(top + i, image.height - 1), left,
                     RowPiece(&tile(0, i), width));
          tile.col(i).tail(tile.rows() - width).setConstant(tile(width - 1, i));
        }
        if (image.bytes && has_kernel()) {
          forward_by_kernel(tile, level, batch);
        } else {
          for (Eigen::Index k = 0; k < batch.cols(); ++k) batch.col(k) = position(tile, k) - level;
          multiply(left_, right_, batch, scratch);
        }
        edit(batch, count);
        multiply(left_inverse_, right_inverse_, batch, scratch);
        for (Eigen::Index k = 0; k < batch.cols(); ++k) position(tile, k) = batch.col(k) + level;
        for (Eigen::Index i = 0; i < size_ && top + i < image.height; ++i)
          write(top + i, left, RowPiece(&tile(0, i), width));
      }
    }
  }

 private:
  static constexpr Eigen::Index blocks = 32;

  using Strided = Eigen::Map<Eigen::ArrayXd, 0, Eigen::InnerStride<>>;

  Strided position(Eigen::ArrayXXd& tile, Eigen::Index k) const {
    return {&tile(k % size_, k / size_), blocks, Eigen::InnerStride<>(size_)};
  }

  template <class Transform>
  void adopt_kernel() {
    if (!left_.isApprox(normalize_rows(to_eigen(Transform::matrix)), 1e-15)) return;
    const Eigen::VectorXd scales = row_scaling(to_eigen(Transform::matrix));
    const Eigen::VectorXd sums = left_.rowwise().sum();
    scales_ = scales * scales.transpose();
    flat_response_ = sums * sums.transpose();
    kernel_ = &forward_blocks<Transform, const std::uint8_t, std::int16_t>;
  }

  void forward_by_kernel(const Eigen::ArrayXXd& tile, double level, BlockBatch& batch) const {
    const Eigen::Array<std::uint8_t, 8 * blocks, 8> bytes = tile.cast<std::uint8_t>();
    Eigen::Array<std::int16_t, 64, blocks> whole;
    kernel_({bytes.data(), 8 * blocks, 8, 8 * blocks}, {whole.data(), blocks},
            best_instruction_set());
    for (Eigen::Index k = 0; k < 64; ++k) {
      batch.col(k) =
          whole.row(k).transpose().cast<double>() * scales_(k) - level * flat_response_(k);
    }
  }

  /// Each block A becomes left·A·rightᵀ.
  void multiply(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right, BlockBatch& batch,
                BlockBatch& scratch) const {
    run_best(CombinePieces{&left, batch.data(), scratch.data(), size_ * blocks});
    for (Eigen::Index i = 0; i < size_; ++i) {
      run_best(CombinePieces{&right, &scratch(0, i * size_), &batch(0, i * size_), blocks});
    }
  }

  Eigen::Index size_;
  Eigen::MatrixXd left_;
  Eigen::MatrixXd right_;
  Eigen::MatrixXd left_inverse_;
  Eigen::MatrixXd right_inverse_;
  Eigen::MatrixXd scales_;
  Eigen::MatrixXd flat_response_;
  void (*kernel_)(ImageView<const std::uint8_t>, BlockView<std::int16_t>, InstructionSet) = nullptr;
};

}  // namespace rklt::detail
