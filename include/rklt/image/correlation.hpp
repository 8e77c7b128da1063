/// \file
/// The correlation of a picture, and the transform that the paper assigns to it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <optional>

#include "../arrays/rows.hpp"
#include "../exact/markov.hpp"

namespace rklt {
namespace detail {

template <class First, class Second>
std::optional<double> pearson(const First& first, const Second& second) {
  if (first.size() == 0 || (first == first(0, 0)).all() || (second == second(0, 0)).all())
    return std::nullopt;
  const auto a = first - first.mean();
  const auto b = second - second.mean();
  return std::clamp((a * b).sum() / std::sqrt(a.square().sum()) / std::sqrt(b.square().sum()), -1.0,
                    1.0);
}

}  // namespace detail

/// Pearson's correlation of each sample with its right and with its lower neighbour. Empty if
/// either is not defined: for a flat picture, or one of a single row or column.
template <class Image>
std::optional<Correlation> estimate_correlation(const Eigen::DenseBase<Image>& image) {
  const auto& samples = detail::stored(image);
  const detail::Rows size = detail::rows_of(samples);
  const auto all = samples.array().template cast<double>();
  const auto horizontal =
      detail::pearson(all.leftCols(size.width - 1), all.rightCols(size.width - 1));
  const auto vertical =
      detail::pearson(all.topRows(size.height - 1), all.bottomRows(size.height - 1));
  if (!horizontal || !vertical) return std::nullopt;
  return Correlation{*horizontal, *vertical};
}

/// The covariance of all horizontal and vertical runs of `size` samples, about the picture's mean:
/// a model for `coding_gain` and `search_front`. `size` is at most 64.
template <class Image>
Eigen::MatrixXd estimate_covariance(const Eigen::DenseBase<Image>& image, Eigen::Index size = 8) {
  const auto& samples = detail::stored(image);
  const detail::Rows shape = detail::rows_of(samples);
  detail::check_range("size", size, 1, 64);
  const Eigen::Index across = shape.width - size + 1;
  const Eigen::Index down = shape.height - size + 1;
  if (across < 1 || down < 1) {
    detail::fail("the picture is ", shape.width, " x ", shape.height, "; it must be at least ",
                 size, " x ", size);
  }
  const auto all = samples.array().template cast<double>();
  const auto centered = all - all.mean();
  Eigen::MatrixX<typename decltype(all)::Scalar> sums(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) {
      sums(i, j) = sums(j, i) =
          (centered.middleCols(i, across) * centered.middleCols(j, across)).sum() +
          (centered.middleRows(i, down) * centered.middleRows(j, down)).sum();
    }
  }
  return sums / static_cast<double>(across * shape.height + down * shape.width);
}

/// "T1" to "T4", by the intervals of the paper's table: they begin at ρ = 0.4, 0.7 and 0.8.
/// The paper does not treat a negative ρ, which gets "T1" here.
///
/// It is the paper's choice, and not the best one. On Markov fields of ρ = 0.5 and 0.75, its picks
/// T2 and T3 need 5.3 and 9.6 % more bits than the DCT, and T4 only 1.3 and 3.5 %.
inline const char* paper_choice(double rho) {
  detail::check_rho(rho);
  if (rho < 0.4) return "T1";
  if (rho < 0.7) return "T2";
  return rho < 0.8 ? "T3" : "T4";
}

}  // namespace rklt
