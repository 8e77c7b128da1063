/// \file
/// The best orthogonal 8-point transforms for each cost in additions and shifts.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <set>
#include <utility>
#include <vector>

#include "../networks/adder_network.hpp"
#include "../networks/factoring.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "matrices.hpp"
#include "metrics.hpp"
#include "orthogonal_halves.hpp"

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
template <class = OnUse>
std::vector<Design> pareto_front(std::vector<Design> designs) {
  std::stable_sort(designs.begin(), designs.end(), [](const Design& a, const Design& b) {
    if (a.additions != b.additions) return a.additions < b.additions;
    return a.shifts != b.shifts ? a.shifts < b.shifts : a.coding_gain > b.coding_gain;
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

/// The search for one model. The even and the odd half of a transform each add to the coding gain
/// whatever the other is, so each has a front of its own.
template <class Use = OnUse>
class OrthogonalSearch {
 public:
  using Integers = Deferred<Eigen::MatrixXi, Use>;
  using Real = Deferred<double, Use>;

  /// `covariance_factor` is F with F·Fᵀ = R.
  explicit OrthogonalSearch(Eigen::MatrixXd covariance_factor)
      : factor_(std::move(covariance_factor)) {
    for (std::size_t odd = 0; odd < 2; ++odd) {
      for (Eigen::Index j = 0; j < 4; ++j)
        folded_[odd].row(j) = factor_.row(j) + mirror_sign(odd) * factor_.row(7 - j);
    }
  }

  std::vector<Design> front(SearchLimits limits,
                            const std::function<void(double)>& progress) const {
    check_range("max_additions", limits.max_additions, 8, 1000);
    check_range("max_shifts", limits.max_shifts, 0, 1000);
    check_range("largest_entry", limits.largest_entry, 1, 16);
    const auto affordable = [limits](const Design& design) {
      return design.additions <= limits.max_additions && design.shifts <= limits.max_shifts;
    };
    const std::array<std::vector<Design>, 2> candidates =
        priced_halves(limits.largest_entry, progress);
    std::vector<Design> designs;
    const std::vector<Design> odd_front = pareto_front(candidates[1]);
    for (const Design& even : pareto_front(candidates[0])) {
      for (const Design& odd : odd_front) {
        Integers matrix(8, 8);
        matrix << even.matrix, odd.matrix;
        const Design design{matrix, 8 + even.additions + odd.additions, even.shifts + odd.shifts,
                            even.coding_gain + odd.coding_gain};
        if (affordable(design)) designs.push_back(design);
      }
    }
    // The costs that are reported are those of the network that a user gets for the whole matrix.
    std::vector<Design> repriced;
    for (Design design : pareto_front(designs)) {
      design.matrix = by_decreasing_variance(design.matrix);
      const AdderNetwork network(design.matrix);
      design.additions = network.additions();
      design.shifts = network.shifts();
      if (affordable(design)) repriced.push_back(design);
    }
    return pareto_front(repriced);
  }

 private:
  static int mirror_sign(std::size_t odd) { return odd == 0 ? 1 : -1; }

  double variance(const HalfRow& row, std::size_t odd) const {
    const Eigen::RowVector4<Real> left(row[0], row[1], row[2], row[3]);
    return (left * folded_[odd]).squaredNorm() / (2 * left.squaredNorm());
  }

  /// The arrangement of the columns of `half` that gains most, as four rows of eight entries.
  Design best_of(const HalfMatrix& half, std::size_t odd) const {
    HalfMatrix best = half;
    double least = -1;
    for_each_symmetry(half, [&](const HalfMatrix& image) {
      double product = 1;
      for (const auto& row : image) product *= variance(row, odd);
      if (least >= 0 && product >= least * (1 - 1e-12)) return;
      least = product;
      best = image;
    });
    const Integers left = to_eigen(best);
    Integers rows(4, 8);
    rows << left, mirror_sign(odd) * left.rowwise().reverse();
    return {rows, 0, 0, -10 * std::log10(least) / 8};
  }

  Integers by_decreasing_variance(const Integers& matrix) const {
    const Eigen::VectorXd deviations = row_norms(normalize_rows(matrix) * factor_);
    std::vector<Eigen::Index> order{0, 1, 2, 3, 4, 5, 6, 7};
    std::stable_sort(order.begin(), order.end(),
                     [&](Eigen::Index a, Eigen::Index b) { return deviations[a] > deviations[b]; });
    return matrix(order, Eigen::seqN(0, matrix.cols()));
  }

  /// Every half in its best arrangement, as an even one and as an odd one.
  ///
  /// Finding networks takes most of the time. So each half first gets a quick one, and a careful
  /// one only if saving three additions and half its shifts would put it on either front.
  std::array<std::vector<Design>, 2> priced_halves(
      int largest_entry, const std::function<void(double)>& progress) const {
    const std::set<HalfMatrix> halves = orthogonal_halves(largest_entry);
    std::array<std::vector<Design>, 2> designs;
    const auto price = [&designs](std::size_t index, const HalfMatrix& half, std::size_t attempts) {
      const auto netlist = detail::factor(to_eigen(half), attempts);
      for (std::vector<Design>& of_parity : designs) {
        of_parity[index].additions = static_cast<int>(netlist.sums.size());
        of_parity[index].shifts = netlist.shifts();
      }
    };
    std::size_t visits = 0;
    const auto report = [&] {
      if (progress)
        progress(static_cast<double>(++visits) / static_cast<double>(2 * halves.size()));
    };
    for (const HalfMatrix& half : halves) {
      for (std::size_t odd = 0; odd < 2; ++odd) designs[odd].push_back(best_of(half, odd));
      price(designs[0].size() - 1, half, 4);
      report();
    }
    const std::array<std::vector<Design>, 2> fronts{pareto_front(designs[0]),
                                                    pareto_front(designs[1])};
    std::size_t index = 0;
    for (const HalfMatrix& half : halves) {
      const auto hopeless = [&](std::size_t odd) {
        const Design& design = designs[odd][index];
        return std::any_of(fronts[odd].begin(), fronts[odd].end(), [&design](const Design& other) {
          return other.additions <= design.additions - 3 && other.shifts <= design.shifts / 2 &&
                 other.coding_gain > design.coding_gain;
        });
      };
      if (!hopeless(0) || !hopeless(1)) price(index, half, 32);
      ++index;
      report();
    }
    return designs;
  }

  Eigen::MatrixX<Real> factor_;
  std::array<Eigen::Matrix<Real, 4, 8>, 2> folded_;  ///< F after the even and the odd butterflies.
};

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
  return detail::OrthogonalSearch(detail::unit_covariance_factor(8, model)).front(limits, {});
}

/// The same, and `progress` is given the share that is done. It may throw to end the search.
template <class Model>
std::vector<Design> search_front(const Model& model, SearchLimits limits,
                                 const std::function<void(double)>& progress) {
  return detail::OrthogonalSearch(detail::unit_covariance_factor(8, model)).front(limits, progress);
}

}  // namespace rklt
