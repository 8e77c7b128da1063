/// \file
/// The blocks of a picture through any matrix, in double precision.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <type_traits>

#include "../blocks/views.hpp"
#include "../exact/linear_algebra.hpp"
#include "../exact/storage.hpp"
#include "block_coder.hpp"
#include "rows.hpp"

namespace rklt {
namespace detail {

/// The blocks of a `part` of one strip of `image`, with a column for each.
template <class Coefficient, class Sample>
auto blocks_in(const Region& part, const ImageView<Sample>& image, BlockView<Coefficient> blocks,
               Eigen::Index size) {
  const Eigen::Index first = block_count(image.width, part.top, size) + part.left / size;
  return ColumnArray<std::remove_const_t<Coefficient>>::Map(
      blocks.data + size * size * first, size * size, block_count(part.width, 1, size));
}

}  // namespace detail

/// Writes T·A·Tᵀ for every N×N block A of `image`, laid out as by `forward_blocks`. `t` is any
/// invertible matrix of up to 512 points, and is not normalised. Samples may be of any arithmetic
/// type. This is for the matrices and samples that have no kernel of their own.
template <class Sample, class Derived>
void forward_dense(ImageView<Sample> image, BlockView<double> blocks,
                   const Eigen::EigenBase<Derived>& t) {
  const detail::BlockCoder<> coder(detail::checked_square(t), true, false);
  detail::check_views(image, blocks, coder.size());
  const detail::Rows rows = detail::rows_at(image.data, image.stride, image.height, image.width);
  const auto store = [&](const auto& batch, auto& /*scratch*/, const detail::Region& part) {
    auto target = detail::blocks_in(part, image, blocks, coder.size());
    target = batch.topRows(target.cols()).transpose();
  };
  detail::for_each_strip({0, 0, image.height, image.width}, coder.size(),
                         [&](const auto& strip) { coder.forward(rows, strip, 0, store); });
}

/// Writes T⁻¹·B·T⁻ᵀ for every block B, neither rounded nor clipped.
template <class Derived>
void inverse_dense(BlockView<const double> blocks, ImageView<double> image,
                   const Eigen::EigenBase<Derived>& t) {
  const detail::BlockCoder<> coder(detail::checked_square(t), true, false);
  detail::check_views(image, blocks, coder.size());
  const auto fill = [&](auto& batch, const auto& part) {
    const auto source = detail::blocks_in(part, image, blocks, coder.size());
    batch.topRows(source.cols()) = source.transpose();
  };
  const auto write = [&image](Eigen::Index y, Eigen::Index x, Eigen::Index count,
                              const double* piece) {
    std::copy_n(piece, count, image.data + y * image.stride + x);
  };
  detail::for_each_strip({0, 0, image.height, image.width}, coder.size(),
                         [&](const auto& strip) { coder.inverse(strip, fill, write); });
}

/// The same for the view that `forward_dense` has filled.
template <class Coefficient, class Derived,
          std::enable_if_t<std::is_same_v<Coefficient, double>, int> = 0>
void inverse_dense(BlockView<Coefficient> blocks, ImageView<double> image,
                   const Eigen::EigenBase<Derived>& t) {
  inverse_dense(BlockView<const double>{blocks.data, blocks.count}, image, t);
}

}  // namespace rklt
