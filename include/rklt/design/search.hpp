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

#include "../networks/adder_network.hpp"
#include "../networks/factoring.hpp"
#include "../support/error.hpp"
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
template <class Entry>
std::vector<Entry> pareto_front(std::vector<Entry> designs) {
  std::stable_sort(designs.begin(), designs.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.additions, a.shifts, b.coding_gain) <
           std::tie(b.additions, b.shifts, a.coding_gain);
  });
  std::vector<Entry> front;
  for (Entry& design : designs) {
    const auto matches = [&design](const Entry& other) {
      return other.shifts <= design.shifts && other.coding_gain > design.coding_gain - 1e-12;
    };
    if (std::none_of(front.begin(), front.end(), matches)) front.push_back(std::move(design));
  }
  return front;
}

/// The search for one model. The even and the odd half of a transform each add to the coding gain
/// whatever the other is, so each has a front of its own.
///
/// Its types are parameters only so that a file that does not search does not compile it.
template <class Real, class Entry = Design, class Half = HalfMatrix, class Network = AdderNetwork>
class OrthogonalSearch {
 public:
  /// `covariance_factor` is F with F·Fᵀ = R.
  explicit OrthogonalSearch(Eigen::MatrixX<Real> covariance_factor)
      : factor_(std::move(covariance_factor)) {
    for (std::size_t odd = 0; odd < 2; ++odd) {
      for (Eigen::Index j = 0; j < 4; ++j)
        folded_[odd].row(j) = factor_.row(j) + mirror_sign(odd) * factor_.row(7 - j);
    }
  }

  std::vector<Entry> front(SearchLimits limits) const {
    check_range("max_additions", limits.max_additions, 8, 1000);
    check_range("max_shifts", limits.max_shifts, 0, 1000);
    check_range("largest_entry", limits.largest_entry, 1, 16);
    const auto affordable = [limits](const Entry& design) {
      return design.additions <= limits.max_additions && design.shifts <= limits.max_shifts;
    };
    const std::array<std::vector<Entry>, 2> candidates = priced_halves(limits.largest_entry);
    std::vector<Entry> designs;
    const std::vector<Entry> odd_front = pareto_front(candidates[1]);
    for (const Entry& even : pareto_front(candidates[0])) {
      for (const Entry& odd : odd_front) {
        Entry design{Integers(8, 8), 8 + even.additions + odd.additions, even.shifts + odd.shifts,
                     even.coding_gain + odd.coding_gain};
        design.matrix << even.matrix, odd.matrix;
        if (affordable(design)) designs.push_back(design);
      }
    }
    // The costs that are reported are those of the network that a user gets for the whole matrix.
    std::vector<Entry> repriced;
    for (Entry design : pareto_front(designs)) {
      design.matrix = by_decreasing_variance(design.matrix);
      const Network network(design.matrix);
      design.additions = network.additions();
      design.shifts = network.shifts();
      if (affordable(design)) repriced.push_back(design);
    }
    return pareto_front(repriced);
  }

 private:
  using Integers = decltype(Entry::matrix);

  static int mirror_sign(std::size_t odd) { return odd == 0 ? 1 : -1; }

  Real variance(const HalfRow& row, std::size_t odd) const {
    const Eigen::RowVector4<Real> left(row[0], row[1], row[2], row[3]);
    return (left * folded_[odd]).squaredNorm() / (2 * left.squaredNorm());
  }

  /// The arrangement of the columns of `half` that gains most, as four rows of eight entries.
  Entry best_of(const Half& half, std::size_t odd) const {
    Half best = half;
    Real least = -1;
    for_each_symmetry(half, [&](const Half& image) {
      Real product = 1;
      for (const auto& row : image) product *= variance(row, odd);
      if (least < 0 || product < least * (1 - 1e-12))
        std::tie(least, best) = std::tie(product, image);
    });
    Entry design{Integers(4, 8), 0, 0, -10 * std::log10(least) / 8};
    design.matrix << to_eigen(best), mirror_sign(odd) * to_eigen(best).rowwise().reverse();
    return design;
  }

  Integers by_decreasing_variance(const Integers& matrix) const {
    const Eigen::VectorX<Real> deviations = row_norms<Real>(normalize_rows(matrix) * factor_);
    std::vector<typename Integers::Index> order{0, 1, 2, 3, 4, 5, 6, 7};
    std::stable_sort(order.begin(), order.end(),
                     [&](Eigen::Index a, Eigen::Index b) { return deviations[a] > deviations[b]; });
    return matrix(order, Eigen::seqN(0, matrix.cols()));
  }

  /// Every half in its best arrangement, as an even one and as an odd one.
  ///
  /// Finding networks takes most of the time. So each half first gets a quick one, and a careful
  /// one only if saving three additions and half its shifts would put it on either front.
  std::array<std::vector<Entry>, 2> priced_halves(int largest_entry) const {
    const std::set<Half> halves = orthogonal_halves<Half>(largest_entry);
    std::array<std::vector<Entry>, 2> designs;
    const auto price = [&designs](std::size_t index, const Half& half, std::size_t attempts) {
      const auto netlist = detail::factor(to_eigen(half), attempts);
      for (std::vector<Entry>& of_parity : designs) {
        of_parity[index].additions = static_cast<int>(netlist.sums.size());
        of_parity[index].shifts = netlist.shifts();
      }
    };
    for (const Half& half : halves) {
      for (std::size_t odd = 0; odd < 2; ++odd) designs[odd].push_back(best_of(half, odd));
      price(designs[0].size() - 1, half, 4);
    }
    const std::array<std::vector<Entry>, 2> fronts{pareto_front(designs[0]),
                                                   pareto_front(designs[1])};
    std::size_t index = 0;
    for (const Half& half : halves) {
      const auto hopeless = [&](std::size_t odd) {
        const Entry& design = designs[odd][index];
        return std::any_of(fronts[odd].begin(), fronts[odd].end(), [&design](const Entry& other) {
          return other.additions <= design.additions - 3 && other.shifts <= design.shifts / 2 &&
                 other.coding_gain > design.coding_gain;
        });
      };
      if (!hopeless(0) || !hopeless(1)) price(index, half, 32);
      ++index;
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
  return detail::OrthogonalSearch(detail::unit_covariance_factor(8, model)).front(limits);
}

}  // namespace rklt
