/// \file
/// From a real kernel to whole numbers, and the dual that undoes them.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "../support/error.hpp"
#include "entry.hpp"
#include "products.hpp"

namespace rklt {

/// The paper's rounding, M = round(α·K), with α = 2^(bits − 1) and the entries held to ±(α − 1).
/// `bits` is from 3 to 12. K is `rows`: 1 to 64 rows of unit length, with a column for each sample
/// of a patch of `height` × `width`.
///
/// The rows of M are not quite orthogonal. So the dual is (M·Mᵀ)⁻¹·M, which gives the outputs that
/// the decoder turns into the nearest patch. It is rounded as finely as the kernels' sums allow.
inline SecondaryKernel round_kernel(const Eigen::MatrixXd& rows, int height, int width, int bits) {
  detail::check_range("bits", bits, 3, 12);
  detail::check_range("the number of rows", rows.rows(), 1, 64);
  if (!detail::is_side(height, 32) || !detail::is_side(width, 32) || height * width > 256)
    detail::fail("a patch has sides of 4 to 32 and up to 256 samples, not ", height, " x ", width);
  if (rows.cols() != Eigen::Index{height} * width)
    detail::fail("the kernel has ", rows.cols(), " columns for ", height * width, " samples");
  for (const auto& row : rows.rowwise())
    detail::check_range("the length of a row", row.norm(), 0.99, 1.01);

  const double alpha = std::ldexp(1.0, bits - 1);
  const Eigen::MatrixXd whole =
      (alpha * rows).array().round().matrix().cwiseMax(1 - alpha).cwiseMin(alpha - 1);
  const Eigen::MatrixXd decoder = whole / alpha;
  Eigen::MatrixXd products = detail::row_products(decoder, decoder);
  products.diagonal().array() += 1e-6;  // At few bits, rows may depend on one another.
  const Eigen::MatrixXd dual = products.llt().solve(decoder);

  const double largest_sum = (std::max)(dual.cwiseAbs().rowwise().sum().maxCoeff(),
                                        dual.cwiseAbs().colwise().sum().maxCoeff());
  int shift = 14;
  while (std::ldexp(largest_sum, shift) > 32767) --shift;
  const Eigen::MatrixXi whole_dual = (std::ldexp(1.0, shift) * dual).array().round().cast<int>();
  return {whole.cast<int>(), height, width, bits - 1, whole_dual, shift};
}

}  // namespace rklt
