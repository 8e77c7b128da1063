/// \file
/// The paper's experiment: keep the first r coefficients of each block in zig-zag order.
#pragma once

#include <Eigen/Core>
#include <algorithm>

#include "../arrays/block_coder.hpp"
#include "../arrays/rows.hpp"
#include "../design/matrices.hpp"
#include "../exact/arguments.hpp"
#include "../support/error.hpp"

namespace rklt {

/// How a transform acts on a block A. The two agree for an orthogonal transform.
enum class BlockForm {
  separable,   ///< B = T̂·A·T̂ᵀ, which gives the paper's table.
  similarity,  ///< B = T̂·A·T̂⁻¹, as the paper's text has it.
};

/// For each position of a `size`×`size` block, its place in JPEG's zig-zag order, from 0.
inline Eigen::MatrixXi zigzag_order(Eigen::Index size) {
  detail::check_size(size);
  Eigen::MatrixXi order(size, size);
  int place = 0;
  for (Eigen::Index diagonal = 0; diagonal < 2 * size - 1; ++diagonal) {
    const Eigen::Index first = std::max<Eigen::Index>(0, diagonal - size + 1);
    for (Eigen::Index k = first; k <= diagonal - first; ++k) {
      (diagonal % 2 == 1 ? order(k, diagonal - k) : order(diagonal - k, k)) = place++;
    }
  }
  return order;
}

namespace detail {

/// What a `BlockCoder` does to the coefficients, to keep the first `keep`.
inline auto keep_first(Eigen::Index size, Eigen::Index keep) {
  check_range("keep", keep, 0, size * size);
  return [order = zigzag_order(size), size, keep](auto& batch, Eigen::Index /*count*/) {
    for (Eigen::Index i = 0; i < size; ++i) {
      for (Eigen::Index j = 0; j < size; ++j) {
        if (order(i, j) >= keep) batch.col(i * size + j).setZero();
      }
    }
  };
}

}  // namespace detail

/// `image` with only the first `keep` coefficients of each block, neither rounded nor clipped.
///
/// `transform` is any invertible matrix of up to 512 points, and sets the block size; its rows are
/// normalised here.
template <class Image, class Transform>
Eigen::ArrayXXd keep_coefficients(const Eigen::DenseBase<Image>& image,
                                  const Eigen::EigenBase<Transform>& transform, Eigen::Index keep,
                                  BlockForm form = BlockForm::separable) {
  const detail::BlockCoder<> coder(detail::checked_square(transform), form == BlockForm::separable);
  Eigen::ArrayXXd result(image.rows(), image.cols());
  const auto& samples = detail::stored(image);
  const detail::Rows rows = detail::rows_of(samples);
  const auto drop = detail::keep_first(coder.size(), keep);
  const auto write = [&](Eigen::Index y, Eigen::Index x, Eigen::Index count, const double* piece) {
    for (Eigen::Index k = 0; k < count; ++k) result(y, x + k) = piece[k];
  };
  detail::for_each_strip({0, 0, rows.height, rows.width}, coder.size(),
                         [&](const auto& strip) { coder.code(rows, strip, 0, drop, write); });
  return result;
}

}  // namespace rklt
