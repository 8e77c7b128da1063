// Where the searches of a bank begin. Each list starts with what saved the most bytes on
// photographs, so its first items are the bank for a user who has no data.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "../design/pair_search.hpp"
#include "../exact/arguments.hpp"
#include "directional_model.hpp"

namespace rklt::detail {

/// The pairs of `first_pairs`, with the likeliest first and the DCT last.
inline std::vector<KltPair> likely_pairs() {
  std::vector<KltPair> pairs{{{-1, 1}, {-1, 1}}, {{-1, 1}, {1, -1}}, {{0, 0}, {0, 0}},
                             {{1, -1}, {-1, 1}}, {{0, 1}, {1, 1}},   {{1, 1}, {0, 1}},
                             {{0, 1}, {0, 1}}};
  std::vector<KltPair> others = first_pairs();
  std::rotate(others.begin(), others.begin() + 1, others.end());
  for (const KltPair& pair : others) {
    const auto is_it = [&pair](const KltPair& listed) {
      return are_same(listed.vertical, pair.vertical) &&
             are_same(listed.horizontal, pair.horizontal);
    };
    if (std::none_of(pairs.begin(), pairs.end(), is_it)) pairs.push_back(pair);
  }
  return pairs;
}

/// Where the field changes faster, the decoded neighbours have larger errors.
inline DirectionalModel guess(double angle, double along, double across, double slope_x = 0,
                              double slope_y = 0) {
  return {angle, along, across, 0.5 / across, slope_x, slope_y};
}

inline std::vector<DirectionalModel> likely_models(std::optional<double> direction) {
  constexpr double slope = 1.5;
  std::vector<DirectionalModel> models;
  std::vector<DirectionalModel> shapes;
  if (direction) {
    // An edge along the prediction, to one side of the block or the other, or a little askew.
    const double angle = *direction;
    const double x = slope * std::sin(angle);
    const double y = -slope * std::cos(angle);
    models = {guess(angle, 50, 8, x, y), guess(angle, 50, 8, -x, -y), guess(angle + 0.25, 50, 8),
              guess(angle - 0.25, 50, 8)};
    shapes = {guess(angle, 30, 15)};
    for (const double turn : {0.0, 0.5, -0.5, 0.2, -0.2, 0.9, -0.9, pi<double> / 2})
      shapes.push_back(guess(angle + turn, 60, 8));
  } else {
    // Energy towards one of the corners.
    models = {guess(0, 20, 20, 1, -1), guess(0, 20, 20, -1, 1), guess(0, 20, 20, 1, 1),
              guess(0, 20, 20, -1, -1)};
    shapes = {guess(0, 20, 20)};
    for (const int sixteenths : {4, 12, 0, 8, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15})
      shapes.push_back(guess(sixteenths * pi<double> / 16, 60, 8));
  }
  const std::vector<std::pair<int, int>> sides{{0, 0}, {1, 0},  {-1, 0}, {0, 1},  {0, -1},
                                               {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};
  for (const auto& [x, y] : sides) {
    for (const DirectionalModel& shape : shapes)
      models.push_back(guess(shape.angle, shape.along, shape.across, slope * x, slope * y));
  }
  return models;
}

}  // namespace rklt::detail
