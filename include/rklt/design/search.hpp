/// \file
/// The best orthogonal 8-point transforms for each cost in additions and shifts.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "../support/error.hpp"
#include "../networks/adder_network.hpp"
#include "../networks/factoring.hpp"
#include "orthogonal_halves.hpp"
#include "metrics.hpp"

namespace rklt {

/// The bounds of `search_front`.
struct SearchLimits {
  int max_additions = 36;  ///< At least 8, the cost of the first butterflies.
  int max_shifts = 64;     ///< 0 allows none.
  int largest_entry = 12;  ///< From 1 to 16. The time grows as its fifth power.
};

/// A transform on the front.
struct Design {
  Eigen::MatrixXi matrix;  ///< Orthogonal rows, by decreasing variance of their coefficient.
  int additions = 0;       ///< Of its `AdderNetwork`.
  int shifts = 0;          ///< Of its `AdderNetwork`.
  double coding_gain = 0;  ///< In decibels.
};

namespace detail {

/// Keeps the designs that no other matches in both costs and in gain, cheapest first.
inline std::vector<Design> pareto_front(std::vector<Design> designs) {
  std::stable_sort(designs.begin(), designs.end(), [](const Design& a, const Design& b) {
    return std::tie(a.additions, a.shifts, b.coding_gain) <
           std::tie(b.additions, b.shifts, a.coding_gain);
  });
  std::vector<Design> front;
  for (Design& design : designs) {
    const auto matches = [&design](const Design& other) {
      return other.shifts <= design.shifts && other.coding_gain > design.coding_gain - 1e-12;
    };
    if (std::none_of(front.begin(), front.end(), matches)) front.push_back(std::move(design));
  }
  return front;
}

/// The even or the odd half of a transform. Its rows' share of the coding gain depends on no other.
class Half {
 public:
  Half(const Eigen::MatrixXd& covariance_factor, int parity) : parity_(parity) {
    for (Eigen::Index j = 0; j < 4; ++j) {
      folded_.row(j) = covariance_factor.row(j) + parity * covariance_factor.row(7 - j);
    }
  }

  /// The arrangement of the columns of `frame` that gains most, as four rows of eight entries.
  Design best_of(const Frame& frame) const {
    Frame best = frame;
    double least = -1;
    for_each_symmetry(frame, [&](const Frame& image) {
      const double product =
          variance(image[0]) * variance(image[1]) * variance(image[2]) * variance(image[3]);
      if (least < 0 || product < least * (1 - 1e-12))
        std::tie(least, best) = std::tie(product, image);
    });
    Design design{Eigen::MatrixXi(4, 8), 0, 0, -10 * std::log10(least) / 8};
    design.matrix << to_eigen(best), parity_ * to_eigen(best).rowwise().reverse();
    return design;
  }

 private:
  double variance(const FrameRow& row) const {
    const Eigen::RowVector4d left = Eigen::Map<const Eigen::RowVector4i>(row.data()).cast<double>();
    return (left * folded_).squaredNorm() / (2 * left.squaredNorm());
  }

  int parity_;
  Eigen::Matrix<double, 4, 8> folded_;
};

inline Eigen::MatrixXi by_decreasing_variance(const Eigen::MatrixXi& matrix,
                                              const Eigen::MatrixXd& factor) {
  const Eigen::VectorXd deviations = row_norms(normalize_rows(matrix) * factor);
  std::vector<Eigen::Index> order{0, 1, 2, 3, 4, 5, 6, 7};
  std::stable_sort(order.begin(), order.end(),
                   [&](Eigen::Index a, Eigen::Index b) { return deviations[a] > deviations[b]; });
  return matrix(order, Eigen::seqN(0, 8));
}

/// Every frame in its best arrangement, as an even half and as an odd one.
///
/// Finding networks takes most of the time. So each frame first gets a quick one, and a careful one
/// only if saving three additions and half its shifts would put it on the front of either half.
inline std::array<std::vector<Design>, 2> priced_halves(const Eigen::MatrixXd& factor,
                                                        int largest_entry) {
  const std::set<Frame> frames = orthogonal_frames(largest_entry);
  const std::array<Half, 2> halves{Half(factor, 1), Half(factor, -1)};
  std::array<std::vector<Design>, 2> designs;
  const auto price = [&designs](std::size_t index, const Frame& frame, std::size_t attempts) {
    const Netlist netlist = detail::factor(to_eigen(frame), attempts);
    for (std::vector<Design>& half : designs) {
      half[index].additions = static_cast<int>(netlist.sums.size());
      half[index].shifts = netlist.shifts();
    }
  };
  for (const Frame& frame : frames) {
    for (std::size_t k = 0; k < 2; ++k) designs[k].push_back(halves[k].best_of(frame));
    price(designs[0].size() - 1, frame, 4);
  }
  const std::array<std::vector<Design>, 2> fronts{pareto_front(designs[0]),
                                                  pareto_front(designs[1])};
  std::size_t index = 0;
  for (const Frame& frame : frames) {
    const auto hopeless = [&](std::size_t k) {
      const Design& design = designs[k][index];
      return std::any_of(fronts[k].begin(), fronts[k].end(), [&design](const Design& other) {
        return other.additions <= design.additions - 3 && other.shifts <= design.shifts / 2 &&
               other.coding_gain > design.coding_gain;
      });
    };
    if (!hopeless(0) || !hopeless(1)) price(index, frame, 32);
    ++index;
  }
  return designs;
}

inline std::vector<Design> find_front(const Eigen::MatrixXd& factor, SearchLimits limits) {
  check_range("max_additions", limits.max_additions, 8, 1000);
  check_range("max_shifts", limits.max_shifts, 0, 1000);
  check_range("largest_entry", limits.largest_entry, 1, 16);
  const std::array<std::vector<Design>, 2> candidates = priced_halves(factor, limits.largest_entry);
  std::vector<Design> designs;
  const std::vector<Design> odd_front = pareto_front(candidates[1]);
  for (const Design& even : pareto_front(candidates[0])) {
    for (const Design& odd : odd_front) {
      Design design{Eigen::MatrixXi(8, 8), 8 + even.additions + odd.additions,
                    even.shifts + odd.shifts, even.coding_gain + odd.coding_gain};
      design.matrix << even.matrix, odd.matrix;
      if (design.additions <= limits.max_additions && design.shifts <= limits.max_shifts)
        designs.push_back(design);
    }
  }
  // The costs that are reported are those of the network that a user gets for the whole matrix.
  std::vector<Design> front;
  for (Design design : pareto_front(designs)) {
    design.matrix = by_decreasing_variance(design.matrix, factor);
    const AdderNetwork network(design.matrix);
    design.additions = network.additions();
    design.shifts = network.shifts();
    if (design.additions <= limits.max_additions && design.shifts <= limits.max_shifts)
      front.push_back(design);
  }
  return pareto_front(front);
}

}  // namespace detail

/// The front of coding gain against additions and shifts, cheapest first, for a `model` that is a
/// Markov ρ or an 8×8 covariance.
///
/// The search is exhaustive over the orthogonal integer matrices with four symmetric and four
/// antisymmetric rows and entries up to `largest_entry`. Each is priced at 8 additions for the
/// first butterflies plus the networks that a short run of the heuristic of `AdderNetwork` finds
/// for its halves. So no matrix of that set has more gain at no more of that price; a cleverer
/// network may exist.
template <class Model>
std::vector<Design> search_front(const Model& model, SearchLimits limits = {}) {
  return detail::find_front(detail::unit_covariance_factor(8, model), limits);
}

}  // namespace rklt
