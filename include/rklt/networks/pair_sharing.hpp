// A netlist for any integer matrix, from the subexpressions that its rows share.
#pragma once

#include <Eigen/Core>
#include <algorithm>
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
template <class Matrix>
class PairSharing {
 public:
  PairSharing(const Matrix& matrix, Random& random)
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
    outputs.reserve(rows_.size());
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

  NetlistBuilder<> builder_;
  std::vector<std::vector<Term>> rows_;
  std::unordered_map<std::uint64_t, int> counts_;
  std::priority_queue<std::tuple<int, std::uint32_t, std::uint64_t>> queue_;
  Random& random_;
};

template <class Matrix>
int digit_count(const Matrix& matrix) {
  int digits = 0;
  for (Eigen::Index k = 0; k < matrix.size(); ++k) digits += signed_digit_count(matrix.data()[k]);
  return digits;
}

/// About the work of one run of PairSharing.
template <class Matrix>
std::size_t pair_count(const Matrix& matrix) {
  const auto digits = static_cast<std::size_t>(digit_count(matrix));
  return 1 + digits * digits / static_cast<std::size_t>(matrix.rows());
}

/// The best of up to `attempts` runs of PairSharing, on the matrix and on its transpose in turn.
/// Large matrices get fewer, so that the time stays bounded.
template <class Matrix>
Netlist share_pairs(const Matrix& matrix, std::size_t attempts) {
  attempts = std::clamp<std::size_t>(1'000'000 / pair_count(matrix), 1, attempts);
  Random random(1);
  Netlist best = PairSharing<Matrix>(matrix, random).run();
  for (std::size_t attempt = 1; attempt < attempts; ++attempt) {
    Netlist trial = attempt % 2 == 0
                        ? PairSharing<Matrix>(matrix, random).run()
                        : transpose(PairSharing<Matrix>(matrix.transpose(), random).run());
    if (trial.sums.size() <= best.sums.size() && trial.cost() < best.cost())
      best = std::move(trial);
  }
  return best;
}

}  // namespace rklt::detail
