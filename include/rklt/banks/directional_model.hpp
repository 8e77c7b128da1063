/// \file
/// A Markov field with a direction, the covariance of its residuals, and their KLT.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "../exact/boundary_klt.hpp"
#include "../support/error.hpp"
#include "eigenvectors.hpp"
#include "predictors.hpp"
#include "products.hpp"

namespace rklt {

/// Two pixels that are u apart along the `angle` and v across it have the correlation
/// exp(−√((u/along)² + (v/across)²)). On any line, that is the paper's Markov signal.
struct DirectionalModel {
  double angle = 0;      ///< In radians: 0 is horizontal, π/4 falls to the right, π/2 is vertical.
  double along = 20;     ///< In pixels. Neighbours have ρ = exp(−1/along) that way.
  double across = 20;    ///< The same at a right angle.
  double noise = 0.025;  ///< The variance of a decoded neighbour's error. A pixel's own is 1.
  /// A residual is scaled by exp(slope_x·x + slope_y·y), where x and y run from −½ to ½ over the
  /// block, rightwards and downwards.
  double slope_x = 0;
  double slope_y = 0;  ///< See `slope_x`.
};

namespace detail {

/// The side of the DCT's corner that a kernel works on.
inline Eigen::Index patch_side(Eigen::Index side) { return std::min<Eigen::Index>(side, 8); }

inline Eigen::MatrixXd lowest_of_dct(Eigen::Index size) {
  return boundary_klt(size, 1, 1).topRows(patch_side(size));
}

inline void check_model(const DirectionalModel& model) {
  check_range("angle", model.angle, -1000, 1000);
  check_range("along", model.along, 1e-3, 1e12);
  check_range("across", model.across, 1e-3, 1e12);
  check_range("noise", model.noise, 0, 1e6);
  check_range("slope_x", model.slope_x, -10, 10);
  check_range("slope_y", model.slope_y, -10, 10);
}

/// The correlation of two pixels, for every offset from −`reach` to `reach` each way.
inline Eigen::MatrixXd correlations(const DirectionalModel& model, Eigen::Index reach) {
  const double cosine = std::cos(model.angle);
  const double sine = std::sin(model.angle);
  Eigen::MatrixXd table(2 * reach + 1, 2 * reach + 1);
  for (Eigen::Index x = 0; x <= reach; ++x) {
    for (Eigen::Index y = -reach; y <= reach; ++y) {
      const auto right = static_cast<double>(x);
      const auto down = static_cast<double>(y);
      const double u = (right * cosine + down * sine) / model.along;
      const double v = (down * cosine - right * sine) / model.across;
      table(reach + y, reach + x) = table(reach - y, reach - x) =
          std::exp(-std::sqrt(u * u + v * v));
    }
  }
  return table;
}

/// The offset of a neighbour from the block's first sample, down and to the right.
inline std::pair<Eigen::Index, Eigen::Index> offset_of(Eigen::Index neighbour,
                                                       Eigen::Index corner) {
  return {std::max<Eigen::Index>(corner - neighbour, 0) - 1,
          std::max<Eigen::Index>(neighbour - corner, 0) - 1};
}

inline Eigen::MatrixXd with_slope(Eigen::MatrixXd basis, double slope) {
  for (Eigen::Index k = 0; k < basis.cols(); ++k) {
    const double place = static_cast<double>(k) / static_cast<double>(basis.cols() - 1) - 0.5;
    basis.col(k) *= std::exp(slope * place);
  }
  return basis;
}

/// From samples in row-major order. They are copied first, because Eigen 3.4 reshapes a column of a
/// row-major matrix wrongly.
inline Eigen::MatrixXd as_block(const Eigen::VectorXd& samples, Eigen::Index width) {
  return samples.reshaped(width, samples.size() / width).transpose();
}

/// For each two rows of `basis`, the sum of their products at each offset, from the most negative.
inline Eigen::MatrixXd overlaps(const Eigen::MatrixXd& basis) {
  const Eigen::Index size = basis.cols();
  Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(basis.rows() * basis.rows(), 2 * size - 1);
  for (Eigen::Index offset = 1 - size; offset < size; ++offset) {
    const Eigen::Index shared = size - std::abs(offset);
    const Eigen::MatrixXd products =
        row_products(basis.middleCols(std::max<Eigen::Index>(offset, 0), shared),
                     basis.middleCols(std::max<Eigen::Index>(-offset, 0), shared));
    sums.col(size - 1 + offset) = products.reshaped();
  }
  return sums;
}

/// The covariance of V·X·Hᵀ, in row-major order, for a block X of the field. The `table` depends on
/// the offset alone, so the sum over all pairs of samples is a sum over their offsets.
inline Eigen::MatrixXd block_covariance(const Eigen::MatrixXd& table, const Eigen::MatrixXd& v,
                                        const Eigen::MatrixXd& h) {
  const Eigen::Index zero = table.rows() / 2;
  const Eigen::MatrixXd within =
      table.block(zero + 1 - v.cols(), zero + 1 - h.cols(), 2 * v.cols() - 1, 2 * h.cols() - 1);
  const Eigen::MatrixXd down = row_products(overlaps(v), within.transpose());
  const Eigen::MatrixXd across = overlaps(h);
  const Eigen::Index side = h.rows();
  Eigen::MatrixXd covariance(v.rows() * side, v.rows() * side);
  for (Eigen::Index j = 0; j < v.rows(); ++j) {
    const Eigen::MatrixXd tiles = row_products(across, down.middleRows(j * v.rows(), v.rows()));
    for (Eigen::Index i = 0; i < v.rows(); ++i)
      covariance.block(i * side, j * side, side, side) = as_block(tiles.col(i), side).transpose();
  }
  return covariance;
}

/// The covariance of V·E·Hᵀ for the residual E. With b for the block and r for its neighbours, that
/// of b − P·r is C_bb − C_br·Pᵀ − P·C_rb + P·(C_rr + noise·I)·Pᵀ.
inline Eigen::MatrixXd projected_covariance(const DirectionalModel& model,
                                            const Predictor& predictor, Eigen::MatrixXd v,
                                            Eigen::MatrixXd h) {
  check_model(model);
  v = with_slope(v, model.slope_y);
  h = with_slope(h, model.slope_x);
  const Eigen::Index reach = v.cols() + h.cols();
  const Eigen::MatrixXd table = correlations(model, reach);
  Eigen::MatrixXd covariance = block_covariance(table, v, h);
  if (!predictor.ideal && predictor.weights.rows() == 0) return covariance;

  const Eigen::Index count = neighbour_count(v.cols(), h.cols());
  const auto project = [&](const Eigen::MatrixXd& block) -> Eigen::VectorXd {
    return row_products(h, row_products(v, block.transpose())).reshaped();
  };
  Eigen::MatrixXd among(count, count);
  Eigen::MatrixXd between(covariance.rows(), count);
  Eigen::MatrixXd weights(covariance.rows(), count);
  for (Eigen::Index k = 0; k < count; ++k) {
    const auto [y, x] = offset_of(k, reach);
    for (Eigen::Index other = 0; other < count; ++other) {
      const auto [other_y, other_x] = offset_of(other, reach);
      among(other, k) = table(reach + other_y - y, reach + other_x - x);
    }
    between.col(k) = project(table.block(reach - y, reach - x, v.cols(), h.cols()));
    if (!predictor.ideal) weights.col(k) = project(as_block(predictor.weights.col(k), h.cols()));
  }
  // With no noise at all, it may be singular.
  among.diagonal().array() += (std::max)(model.noise, 1e-12);
  if (predictor.ideal)
    weights = among.llt().solve(Eigen::MatrixXd(between.transpose())).transpose();
  const Eigen::MatrixXd half = row_products(row_products(weights, among) / 2 - between, weights);
  covariance += half + half.transpose();
  return covariance;
}

/// The covariance of the residual's lowest DCT coefficients.
inline Eigen::MatrixXd patch_covariance(const DirectionalModel& model, Eigen::Index height,
                                        Eigen::Index width, const Predictor& predictor) {
  return projected_covariance(model, predictor, lowest_of_dct(height), lowest_of_dct(width));
}

}  // namespace detail

/// The covariance of the residuals of a block, in row-major order. Its sides are from 4 to 64.
inline Eigen::MatrixXd residual_covariance(const DirectionalModel& model, Eigen::Index height,
                                           Eigen::Index width, const Predictor& predictor = {}) {
  detail::check_predictor(predictor, height, width);
  return detail::projected_covariance(model, predictor, Eigen::MatrixXd::Identity(height, height),
                                      Eigen::MatrixXd::Identity(width, width));
}

/// The KLT of the residuals' *patch*: the lowest 8 × 8 coefficients of their DCT, or as many of
/// those as the block has. It has a column for each of these in row-major order, and orthonormal
/// rows by falling variance. Signs, and rows of equal variance, are fixed by a rule.
inline Eigen::MatrixXd directional_klt(const DirectionalModel& model, Eigen::Index height,
                                       Eigen::Index width, const Predictor& predictor = {}) {
  detail::check_predictor(predictor, height, width);
  return detail::falling_eigenvectors(detail::patch_covariance(model, height, width, predictor));
}

}  // namespace rklt
