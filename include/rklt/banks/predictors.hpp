/// \file
/// How a block is predicted from the pixels above it and to its left.
///
/// With n = height + width, a block has 2·n + 1 *neighbours*, which form one line. It starts with n
/// pixels of the column to the left, from the bottom up. The corner follows, and then n pixels of
/// the row above, from left to right.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "../exact/arguments.hpp"
#include "../exact/storage.hpp"
#include "../support/error.hpp"

namespace rklt {

/// As it is built by default, it is the ideal predictor.
struct Predictor {
  /// Whether it is the best linear predictor for whichever model it is used with.
  bool ideal = true;
  /// If not, a row for each sample in row-major order, and a column for each neighbour. With no
  /// rows, nothing is predicted.
  Eigen::MatrixXd weights{};
};

namespace detail {

inline void check_block_shape(Eigen::Index height, Eigen::Index width) {
  check_range("the height of a block", height, 4, 64);
  check_range("the width of a block", width, 4, 64);
}

inline Eigen::Index neighbour_count(Eigen::Index height, Eigen::Index width) {
  return 2 * (height + width) + 1;
}

inline void check_predictor(const Predictor& predictor, Eigen::Index height, Eigen::Index width) {
  check_block_shape(height, width);
  const Eigen::MatrixXd& weights = predictor.weights;
  if (weights.rows() == 0) return;
  if (predictor.ideal) fail("the ideal predictor takes no weights");
  if (weights.rows() != height * width || weights.cols() != neighbour_count(height, width)) {
    fail("the predictor of a block of ", height, " x ", width, " needs ", height * width, " x ",
         neighbour_count(height, width), " weights, but has ", weights.rows(), " x ",
         weights.cols());
  }
  for (const double weight : weights.reshaped()) check_range("a weight", weight, -1000, 1000);
}

/// `fill(y, x, weights)` sets the weights of a sample. They are given by their place on the line of
/// neighbours, where the corner is 0, the pixel above column x is x + 1, and that beside row y is
/// −y − 1.
template <class Fill>
Predictor predictor_by_sample(Eigen::Index height, Eigen::Index width, const Fill& fill) {
  check_block_shape(height, width);
  ColumnMatrix<double> columns(neighbour_count(height, width), height * width);
  columns.setZero();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) fill(y, x, &columns(height + width, y * width + x));
  }
  return {false, columns.transpose()};
}

}  // namespace detail

/// The block is transformed as it is.
inline Predictor no_predictor() { return {false}; }

/// Your own `weights`, as `Predictor` describes them.
inline Predictor linear_predictor(Eigen::MatrixXd weights) { return {false, std::move(weights)}; }

/// The mean of the neighbours that touch the block's top and left sides.
inline Predictor dc_predictor(Eigen::Index height, Eigen::Index width) {
  return detail::predictor_by_sample(height, width, [=](int /*y*/, int /*x*/, double* weights) {
    for (Eigen::Index place = -height; place <= width; ++place)
      weights[place] = place == 0 ? 0 : 1 / static_cast<double>(height + width);
  });
}

/// As in HEVC and VVC: the mean of a ramp from the left towards the pixel beyond the top right
/// corner, and one from above towards that below the bottom left corner.
inline Predictor planar_predictor(Eigen::Index height, Eigen::Index width) {
  return detail::predictor_by_sample(height, width, [=](int y, int x, double* weights) {
    const double across = (x + 1) / static_cast<double>(width);
    const double down = (y + 1) / static_cast<double>(height);
    weights[-y - 1] = (1 - across) / 2;
    weights[width + 1] = across / 2;
    weights[x + 1] = (1 - down) / 2;
    weights[-height - 1] = down / 2;
  });
}

/// Each sample takes the value at which a line through it meets the neighbours, by linear
/// interpolation. The `angle` is in radians: 0 predicts from the left, π/4 from the top left and
/// π/2 from above. It is taken modulo π, so the directions run from −π/4 to 3·π/4.
inline Predictor angular_predictor(Eigen::Index height, Eigen::Index width, double angle) {
  detail::check_range("angle", angle, -1000, 1000);
  // The two ends of the range are one line but different predictors, so rounding must not swap
  // them.
  const double half_turns = std::round((angle / detail::pi<double> - 0.25) * (1 - 1e-12));
  const double direction = angle - half_turns * detail::pi<double>;
  const double right = std::cos(direction);
  const double down = std::sin(direction);
  return detail::predictor_by_sample(height, width, [=](int y, int x, double* weights) {
    const bool from_above = (x + 1) * down >= (y + 1) * right;
    const double place =
        from_above ? x + 1 - (y + 1) * right / down : (x + 1) * down / right - (y + 1);
    const auto reach = static_cast<int>(height + width);
    const int before = std::clamp(static_cast<int>(std::floor(place)), -reach, reach - 1);
    weights[before] = before + 1 - place;
    weights[before + 1] = place - before;
  });
}

}  // namespace rklt
