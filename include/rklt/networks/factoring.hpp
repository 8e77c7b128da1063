// Finds a cheap netlist for an integer matrix: even/odd butterflies, then shared subexpressions.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <queue>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "../support/random.hpp"
#include "netlist.hpp"

namespace rklt::detail {

/// Writes every row as a sum of shifted inputs, then keeps replacing the pair of terms that occurs
/// most often, up to a common shift and sign, by one new sum. Ties are broken at random.
class PairSharing {
 public:
  PairSharing(const Eigen::MatrixXi& matrix, Random& random)
      : builder_(static_cast<std::size_t>(matrix.cols())),
        rows_(static_cast<std::size_t>(matrix.rows())),
        random_(random) {
    for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
      for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
        for (const Term& term : signed_digits(matrix(i, j), {static_cast<std::size_t>(j)})) {
          insert(rows_[static_cast<std::size_t>(i)], term);
        }
      }
    }
  }

  Netlist run() {
    while (!queue_.empty()) {
      const auto [count, luck, pattern] = queue_.top();
      queue_.pop();
      // Counts that rose have a newer entry; those that fell are queued again.
      const int current = counts_[pattern];
      if (current == count) {
        for (std::vector<Term>& row : rows_) {
          while (counts_[pattern] > 0 && replace(row, pattern)) {
          }
        }
      } else if (current > 1 && current < count) {
        queue_.emplace(current, luck, pattern);
      }
    }
    std::vector<Term> outputs;
    for (const std::vector<Term>& row : rows_) outputs.push_back(builder_.add_all(row));
    return builder_.finish(outputs);
  }

 private:
  /// Both nodes, the difference of the shifts, and whether the signs differ.
  static std::uint64_t pattern_of(Term a, Term b) {
    if (b < a) std::swap(a, b);
    return (std::uint64_t{a.node} << 36U) | (std::uint64_t{b.node} << 8U) |
           (static_cast<std::uint64_t>(64 + b.shift - a.shift) << 1U) |
           (a.negative != b.negative ? 1U : 0U);
  }

  void insert(std::vector<Term>& row, const Term& term) {
    for (const Term& other : row) {
      const std::uint64_t pattern = pattern_of(other, term);
      const int count = ++counts_[pattern];
      if (count > 1) queue_.emplace(count, static_cast<std::uint32_t>(random_.next()), pattern);
    }
    row.push_back(term);
  }

  void remove(std::vector<Term>& row, std::size_t index) {
    const Term term = row[index];
    row.erase(row.begin() + static_cast<std::ptrdiff_t>(index));
    for (const Term& other : row) --counts_[pattern_of(other, term)];
  }

  bool replace(std::vector<Term>& row, std::uint64_t pattern) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (row[i].node != pattern >> 36U) continue;
      for (std::size_t j = 0; j < row.size(); ++j) {
        if (j == i || pattern_of(row[i], row[j]) != pattern) continue;
        const Term sum = builder_.add(row[i], row[j]);
        remove(row, std::max<std::size_t>(i, j));
        remove(row, std::min<std::size_t>(i, j));
        if (!sum.is_zero()) insert(row, sum);
        return true;
      }
    }
    return false;
  }

  NetlistBuilder builder_;
  std::vector<std::vector<Term>> rows_;
  std::unordered_map<std::uint64_t, int> counts_;
  std::priority_queue<std::tuple<int, std::uint32_t, std::uint64_t>> queue_;
  Random& random_;
};

/// The best of up to `attempts` runs of PairSharing, on the matrix and on its transpose in turn.
/// Large matrices get fewer, so that the time stays bounded.
inline Netlist share_pairs(const Eigen::MatrixXi& matrix, std::size_t attempts) {
  std::size_t digits = 0;
  for (const int entry : matrix.reshaped()) digits += signed_digits(entry, {0}).size();
  const std::size_t pairs = 1 + digits * digits / static_cast<std::size_t>(matrix.rows());
  attempts = std::clamp<std::size_t>(1'000'000 / pairs, 1, attempts);
  Random random(1);
  Netlist best = PairSharing(matrix, random).run();
  for (std::size_t attempt = 1; attempt < attempts; ++attempt) {
    Netlist trial = attempt % 2 == 0 ? PairSharing(matrix, random).run()
                                     : transpose(PairSharing(matrix.transpose(), random).run());
    if (trial.sums.size() <= best.sums.size() && trial.cost() < best.cost())
      best = std::move(trial);
  }
  return best;
}

inline Netlist factor(const Eigen::MatrixXi& matrix, std::size_t attempts);

/// Sums and differences of mirrored inputs, then the symmetric and the antisymmetric `rows` apart.
inline Netlist factor_halves(const Eigen::MatrixXi& matrix,
                             const std::array<std::vector<Eigen::Index>, 2>& rows,
                             std::size_t attempts) {
  const auto size = static_cast<std::size_t>(matrix.cols());
  NetlistBuilder builder(size);
  std::vector<Term> outputs(static_cast<std::size_t>(matrix.rows()));
  for (std::size_t odd = 0; odd < 2; ++odd) {
    std::vector<Term> inputs;
    for (std::size_t j = 0; j < size / 2; ++j)
      inputs.push_back(builder.add({j}, {size - 1 - j, 0, odd == 1}));
    if (size % 2 == 1 && odd == 0) inputs.push_back({size / 2});
    const Eigen::MatrixXi half =
        matrix(rows[odd], Eigen::seqN(0, static_cast<Eigen::Index>(inputs.size())));
    const std::vector<Term> results = builder.insert(factor(half, attempts), inputs);
    for (std::size_t k = 0; k < results.size(); ++k)
      outputs[static_cast<std::size_t>(rows[odd][k])] = results[k];
  }
  return builder.finish(outputs);
}

inline Netlist factor(const Eigen::MatrixXi& matrix, std::size_t attempts) {
  std::array<std::vector<Eigen::Index>, 2> rows;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    if (matrix.row(i) == matrix.row(i).reverse()) {
      rows[0].push_back(i);
    } else if (matrix.row(i) == -matrix.row(i).reverse()) {
      rows[1].push_back(i);
    } else {
      return share_pairs(matrix, attempts);
    }
  }
  if (rows[0].empty() || rows[1].empty()) return share_pairs(matrix, attempts);
  const Netlist split = factor_halves(matrix, rows, attempts);
  // Butterflies are wasted on a sparse matrix, so the unsplit form gets a try too.
  const Netlist whole = share_pairs(matrix, 2);
  return whole.cost() < split.cost() ? whole : split;
}

}  // namespace rklt::detail
