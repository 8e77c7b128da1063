// Factors an integer matrix by subtracting rows from rows and columns from columns.
//
// Sharing pairs sees only the digits of the entries. A subtraction costs one addition too, but may
// cancel many digits at once: it finds the butterflies and lifting steps that a matrix was made of.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <unordered_map>
#include <utility>
#include <vector>

#include "../exact/storage.hpp"
#include "../support/on_use.hpp"
#include "../support/random.hpp"
#include "netlist.hpp"
#include "pair_sharing.hpp"

namespace rklt::detail {

/// A line is a row or a column. The line `target` was `source`, a multiple of another line or zero,
/// plus 2^`twos` times what it is now.
struct Subtraction {
  bool of_columns = false;
  std::size_t target = 0;
  Term source;
  int twos = 0;
};

/// What is left of a matrix, and the subtractions that led there.
template <class Matrix>
class Remainder {
 public:
  explicit Remainder(const Matrix& matrix) : rest_(matrix), digits_(digit_count(matrix)) {
    for (const bool columns : {false, true}) {
      for (std::size_t line = 0; line < lines(columns); ++line) subtract({columns, line, {}});
    }
  }

  /// Calls `visit(subtraction, digits after it)` for those that add no digit.
  template <class Visit>
  void for_each_subtraction(const Visit& visit) const {
    int largest = 0;
    for (Eigen::Index k = 0; k < rest_.size(); ++k)
      largest = std::max<int>(largest, std::abs(rest_.data()[k]));
    for (const bool columns : {false, true}) {
      const std::size_t count = lines(columns);
      for (std::size_t pair = 0; pair < count * count; ++pair) {
        if (pair / count == pair % count) continue;
        for (int k = 0; 1 << (k / 2) <= 2 * largest; ++k) {
          const Subtraction step{columns, pair / count, {pair % count, k / 2, k % 2 == 1}};
          if (const int digits = digits_after(step); digits <= digits_) visit(step, digits);
        }
      }
    }
  }

  void subtract(Subtraction step) {
    digits_ = digits_after(step);
    const std::size_t length = lines(!step.of_columns);
    long long bits = 0;
    for (std::size_t k = 0; k < length; ++k) bits |= std::abs(difference(step, k));
    for (; bits != 0 && bits % 2 == 0; bits /= 2) ++step.twos;
    for (std::size_t k = 0; k < length; ++k) {
      rest_.data()[place(step.of_columns, step.target, k)] =
          static_cast<int>(difference(step, k) / (1LL << step.twos));
    }
    steps_.push_back(step);
  }

  /// Equal for remainders that differ in signs alone.
  std::uint64_t fingerprint() const {
    std::uint64_t hash = 0;
    for (Eigen::Index k = 0; k < rest_.size(); ++k)
      hash = Random(hash + static_cast<std::uint64_t>(std::abs(rest_.data()[k]))).next();
    return hash;
  }

  /// Of the original matrix: the steps on columns, then the rest, then the steps on rows.
  Netlist netlist() const {
    NetlistBuilder<> builder(lines(true));
    std::vector<Term> x;
    x.reserve(lines(true));
    for (std::size_t k = 0; k < lines(true); ++k) x.push_back({k});
    for (const auto& [of_columns, target, source, twos] : steps_) {
      if (!of_columns) continue;
      if (!source.is_zero())
        x[source.node] =
            builder.add(x[source.node], x[target].scaled(source.shift, source.negative));
      x[target].shift += twos;
    }
    std::vector<Term> y = builder.insert(share_pairs(rest_, 2), x);
    for (std::size_t k = steps_.size(); k-- > 0;) {
      const auto& [of_columns, target, source, twos] = steps_[k];
      if (of_columns) continue;
      y[target].shift += twos;
      if (!source.is_zero())
        y[target] = builder.add(y[target], y[source.node].scaled(source.shift, source.negative));
    }
    return builder.finish(y);
  }

 private:
  std::size_t lines(bool columns) const {
    return static_cast<std::size_t>(columns ? rest_.cols() : rest_.rows());
  }

  std::size_t place(bool columns, std::size_t line, std::size_t k) const {
    return columns ? line * lines(false) + k : k * lines(false) + line;
  }

  long long difference(const Subtraction& step, std::size_t k) const {
    const long long entry = rest_.data()[place(step.of_columns, step.target, k)];
    if (step.source.is_zero()) return entry;
    return entry -
           Netlist::factor(step.source) * rest_.data()[place(step.of_columns, step.source.node, k)];
  }

  /// A step that would make an entry large counts as adding a digit.
  int digits_after(const Subtraction& step) const {
    int digits = digits_;
    for (std::size_t k = 0; k < lines(!step.of_columns); ++k) {
      const long long entry = difference(step, k);
      if (std::abs(entry) >= 1 << 16) return digits_ + 1;
      digits += signed_digit_count(entry) -
                signed_digit_count(rest_.data()[place(step.of_columns, step.target, k)]);
    }
    return digits;
  }

  ColumnMatrix<typename Matrix::Scalar> rest_;
  int digits_;
  std::vector<Subtraction> steps_;
};

/// The bits by which the widest operand exceeds the inputs. Doubles, because nothing bounds it.
template <class = OnUse>
int operand_bits(const Netlist& netlist) {
  const auto combinations = netlist.combinations<double>();
  double peak = 1;
  Netlist::for_each_term(netlist, [&](const Term& term) {
    double gain = 0;
    for (const double weight : combinations[term.node]) gain += std::abs(weight);
    peak = std::max<double>(peak, std::ldexp(gain, term.shift));
  });
  return std::ilogb(2 * peak - 1);
}

/// The up to `width` remainders with the fewest digits that are one subtraction further than those
/// of `beam`, and not yet `seen`.
template <class State, class Seen>
std::vector<State> next_beam(const std::vector<State>& beam, std::size_t width, Seen& seen) {
  std::vector<std::pair<const State*, Subtraction>> moves;
  std::vector<std::pair<int, std::size_t>> ranking;
  for (const State& state : beam) {
    state.for_each_subtraction([&](const Subtraction& step, int digits) {
      ranking.emplace_back(digits, moves.size());
      moves.emplace_back(&state, step);
    });
  }
  std::sort(ranking.begin(), ranking.end());
  std::vector<State> next;
  for (std::size_t k = 0; k < ranking.size() && next.size() < width; ++k) {
    State state = *moves[ranking[k].second].first;
    state.subtract(moves[ranking[k].second].second);
    if (seen[state.fingerprint()]++ == 0) next.push_back(std::move(state));
  }
  return next;
}

/// `known`, unless a beam search finds a netlist with fewer additions, no more shifts, and words
/// at most one bit wider in either direction. The beam narrows as the matrix grows, down to
/// nothing, so that the time stays bounded.
template <class Matrix>
Netlist improve_by_elimination(const Matrix& matrix, const Netlist& known) {
  const auto moves = static_cast<std::size_t>(matrix.size() * (matrix.rows() + matrix.cols()));
  const std::size_t work = (1 + known.sums.size()) * (moves + pair_count(matrix));
  const std::size_t width = std::min<std::size_t>(2'000'000 / work, 64);
  if (width == 0) return known;
  const int forward_bits = operand_bits(known) + 1;
  const int transposed_bits = operand_bits(transpose(known)) + 1;
  Netlist best = known;
  std::vector<Remainder<Matrix>> beam{Remainder<Matrix>(matrix)};
  std::unordered_map<std::uint64_t, int> seen;
  // It ends when the whole beam has fallen three additions behind.
  bool promising = true;
  for (std::size_t steps = 1; promising && steps < best.sums.size(); ++steps) {
    promising = false;
    beam = next_beam(beam, width, seen);
    for (const auto& remainder : beam) {
      const Netlist trial = remainder.netlist();
      promising = promising || trial.sums.size() < best.sums.size() + 3;
      if (trial.sums.size() < known.sums.size() && trial.sums.size() <= best.sums.size() &&
          operand_bits(trial) <= forward_bits && trial.shifts() <= known.shifts() &&
          trial.cost() < best.cost() && operand_bits(transpose(trial)) <= transposed_bits) {
        best = trial;
      }
    }
  }
  return best;
}

}  // namespace rklt::detail
