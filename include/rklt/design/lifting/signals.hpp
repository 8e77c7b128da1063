// The statistics of a lifting network's signals, and the cost that the search minimises.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "../../support/on_use.hpp"
#include "square_matrix.hpp"
#include "steps.hpp"

namespace rklt::detail::lifting_search {

/// Butterflies between mirrored signals leave the sums first, and then the differences. The sums
/// hold the even frequencies, and the differences hold the odd ones.
enum class Half { even, odd };

/// The signals after some steps, whose matrix is T, of an input whose covariance is R.
template <class = OnUse>
struct Signals {
  SquareMatrix covariance;  ///< T·R·Tᵀ.
  /// T⁻ᵀ·T⁻¹. Its diagonal holds the noise gains, by which the inverse transform multiplies the
  /// power of each signal's quantisation error.
  SquareMatrix noise;
  /// The response T·1 to a flat input if a constant row is wanted, and otherwise zeros. The search
  /// keeps each entry at 0 or 1.
  std::vector<double> flat;
  /// The covariance of each signal with each DCT coefficient. Empty unless the DCT is sought.
  SquareMatrix with_dct{};
  /// The variance of each DCT coefficient. Empty unless the DCT is sought.
  std::vector<double> dct_variances{};
  /// The weight of the coding gain in the cost. It is small when the DCT is sought. If it were 0,
  /// the search would save additions by letting the rows of low variance become nearly dependent.
  double gain_weight = 1;

  std::size_t size() const { return covariance.size(); }
  bool seeks_dct() const { return !dct_variances.empty(); }

  /// The DC leakage: how many signals respond to a flat input, beyond the one that should.
  std::size_t leaks() const {
    std::size_t count = 0;
    for (const double level : flat) count += level != 0 ? 1 : 0;
    return count > 0 ? count - 1 : 0;
  }

  Signals after(const Steps& steps) const {
    Signals next = *this;
    for (const LiftingStep& step : steps) {
      const std::size_t target = target_of(step);
      const std::size_t source = source_of(step);
      next.covariance.add_row(target, source, step.factor);
      next.covariance.add_column(target, source, step.factor);
      next.noise.add_row(source, target, -step.factor);
      next.noise.add_column(source, target, -step.factor);
      next.flat[target] += step.factor * next.flat[source];
      if (seeks_dct()) next.with_dct.add_row(target, source, step.factor);
    }
    return next;
  }

  /// One half of these signals, as a problem of its own. A middle signal belongs to the even half.
  Signals half(Half which) const {
    const std::size_t even_count = (size() + 1) / 2;
    const std::size_t count = which == Half::even ? even_count : size() - even_count;
    const std::size_t first_signal = which == Half::even ? 0 : even_count;
    const std::size_t first_frequency = which == Half::even ? 0 : 1;
    const auto block_of = [&](const SquareMatrix& whole) {
      return SquareMatrix::of(count, [&](std::size_t i, std::size_t j) {
        return whole[first_signal + i][first_signal + j];
      });
    };
    Signals part{block_of(covariance), block_of(noise), std::vector<double>(count)};
    for (std::size_t i = 0; i < count; ++i) part.flat[i] = flat[first_signal + i];
    if (!seeks_dct()) return part;
    part.gain_weight = gain_weight;
    part.with_dct = SquareMatrix::of(count, [&](std::size_t i, std::size_t k) {
      return with_dct[first_signal + i][first_frequency + 2 * k];
    });
    for (std::size_t k = 0; k < count; ++k)
      part.dct_variances.push_back(dct_variances[first_frequency + 2 * k]);
    return part;
  }

  /// For each signal, the DCT coefficient that it stands for. The matching is greedy: the pair
  /// with the highest squared correlation is taken first.
  std::vector<std::size_t> frequencies() const {
    // This exceeds any squared correlation, so a signal that holds the flat input gets frequency 0.
    constexpr double flat_bonus = 2;
    constexpr double taken = -1;
    SquareMatrix scores = SquareMatrix::of(size(), [&](std::size_t i, std::size_t k) {
      const double score = with_dct[i][k] * with_dct[i][k] / (covariance[i][i] * dct_variances[k]);
      return k == 0 && flat[i] != 0 ? flat_bonus + score : score;
    });
    const std::size_t unmatched = size();
    std::vector<std::size_t> frequency(size(), unmatched);
    for (std::size_t round = 0; round < size(); ++round) {
      std::size_t best_signal = 0;
      std::size_t best_frequency = 0;
      double best_score = taken;
      for (std::size_t i = 0; i < size(); ++i) {
        if (frequency[i] != unmatched) continue;
        for (std::size_t k = 0; k < size(); ++k) {
          if (scores[i][k] <= best_score + tolerance) continue;
          best_score = scores[i][k];
          best_signal = i;
          best_frequency = k;
        }
      }
      frequency[best_signal] = best_frequency;
      for (std::size_t i = 0; i < size(); ++i) scores[i][best_frequency] = taken;
    }
    return frequency;
  }

  /// The weighted sum of ln(variance · noise gain), which falls as the coding gain rises. When the
  /// DCT is sought, each signal adds the mean square error of its least-squares fit to its DCT
  /// coefficient. The cost of a network is the sum of the costs of its two halves.
  double cost() const {
    double sum = 0;
    for (std::size_t i = 0; i < size(); ++i)
      sum += gain_weight * std::log(covariance[i][i] * noise[i][i]);
    if (!seeks_dct()) return sum;
    const std::vector<std::size_t> frequency = frequencies();
    for (std::size_t i = 0; i < size(); ++i) {
      const double shared = with_dct[i][frequency[i]];
      sum += dct_variances[frequency[i]] - shared * shared / covariance[i][i];
    }
    return sum;
  }
};

}  // namespace rklt::detail::lifting_search
