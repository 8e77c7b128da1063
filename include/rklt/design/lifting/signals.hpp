// What the search for lifting networks knows of its signals, and what it minimises.
//
// The arithmetic is plain loops, whose order of summation is the same on every platform.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "../../fast/lifting_step.hpp"

namespace rklt::detail::lifting_search {

/// Figures closer than this are equal, so that no choice hangs on the last digits of a platform.
inline constexpr double tolerance = 1e-9;

constexpr std::size_t target_of(const LiftingStep& step) {
  return static_cast<std::size_t>(step.target);
}
constexpr std::size_t source_of(const LiftingStep& step) {
  return static_cast<std::size_t>(step.source);
}
constexpr LiftingStep step_between(std::size_t target, std::size_t source, double factor) {
  return {static_cast<int>(target), static_cast<int>(source), factor};
}
constexpr int shifts_in(double factor) {
  return factor == 0 || factor == 1 || factor == -1 ? 0 : 1;
}

/// A square matrix with the two operations that a lifting step comes down to.
template <class Real>
class Square {
 public:
  explicit Square(std::size_t size = 0, Real diagonal = 0) : size_(size), entries_(size * size) {
    for (std::size_t k = 0; k < size; ++k) (*this)[k][k] = diagonal;
  }

  std::size_t size() const { return size_; }
  Real* operator[](std::size_t row) { return entries_.data() + row * size_; }
  const Real* operator[](std::size_t row) const { return entries_.data() + row * size_; }

  Real dot(std::size_t row, const Real* other) const {
    const Real* const own = (*this)[row];
    Real sum = 0;
    for (std::size_t k = 0; k < size_; ++k) sum += own[k] * other[k];
    return sum;
  }

  void add_row(std::size_t to, std::size_t from, Real factor) {
    Real* const sum = (*this)[to];
    const Real* const term = (*this)[from];
    for (std::size_t k = 0; k < size_; ++k) sum[k] += factor * term[k];
  }

  void add_column(std::size_t to, std::size_t from, Real factor) {
    Real* const entries = entries_.data();
    for (std::size_t k = 0; k < size_ * size_; k += size_)
      entries[k + to] += factor * entries[k + from];
  }

  /// The matrix of `entry(row, column)`.
  template <class Entry>
  static Square of(std::size_t size, const Entry& entry) {
    Square result(size);
    for (std::size_t k = 0; k < size * size; ++k) result.entries_[k] = entry(k / size, k % size);
    return result;
  }

  /// This times the transpose of `other`.
  Square times_transposed(const Square& other) const {
    return of(size_, [&](std::size_t i, std::size_t j) { return dot(i, other[j]); });
  }

 private:
  std::size_t size_;
  std::vector<Real> entries_;
};

/// The signals after some steps, whose matrix is T, of an input whose covariance is R.
template <class Real>
struct Signals {
  Square<Real> covariance;  ///< T·R·Tᵀ.
  Square<Real> noise;       ///< T⁻ᵀ·T⁻¹, whose diagonal weighs the errors of quantisation.
  /// T·1 if a constant row is wanted, and else zeros. The search keeps each at 0 or 1.
  std::vector<Real> flat;
  /// For the distance from the DCT only: the covariance of each signal with each DCT coefficient.
  Square<Real> with_dct{};
  std::vector<Real> dct_variances{};
  /// Of the coding gain in the cost. Seeking the DCT, it is small, but without it the search would
  /// save additions by letting the rows of little variance become nearly dependent.
  Real gain_weight = 1;

  std::size_t size() const { return covariance.size(); }
  bool seeks_dct() const { return !dct_variances.empty(); }

  /// The coefficients beyond the first in which a flat input shows.
  std::size_t leaks() const {
    std::size_t count = 0;
    for (const Real level : flat) count += level != 0 ? 1 : 0;
    return count > 0 ? count - 1 : 0;
  }

  template <class Steps>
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

  /// After butterflies between mirrored signals: the sums if `parity` is 0, else the differences.
  Signals half(std::size_t parity) const {
    const std::size_t first = parity * ((size() + 1) / 2);
    const std::size_t count = (size() + 1 - parity) / 2;
    const auto block = [&](const Square<Real>& whole, std::size_t left, std::size_t stride) {
      return Square<Real>::of(
          count, [&](std::size_t i, std::size_t j) { return whole[first + i][left + stride * j]; });
    };
    Signals part{block(covariance, first, 1), block(noise, first, 1), {}};
    for (std::size_t k = 0; k < count; ++k) part.flat.push_back(flat[first + k]);
    if (!seeks_dct()) return part;
    part.gain_weight = gain_weight;
    part.with_dct = block(with_dct, parity, 2);
    for (std::size_t k = 0; k < count; ++k)
      part.dct_variances.push_back(dct_variances[parity + 2 * k]);
    return part;
  }

  /// For each signal, the DCT coefficient that it stands for. The most alike are paired first.
  std::vector<std::size_t> frequencies() const {
    const std::size_t none = size();
    std::vector<std::size_t> frequency(size(), none);
    Square<Real> likeness = Square<Real>::of(size(), [this](std::size_t i, std::size_t k) {
      const Real squared = with_dct[i][k] * with_dct[i][k] / (covariance[i][i] * dct_variances[k]);
      return k == 0 && flat[i] != 0 ? 2 + squared : squared;
    });
    for (std::size_t round = 0; round < size(); ++round) {
      std::size_t signal = 0;
      std::size_t coefficient = 0;
      Real most = -1;
      for (std::size_t i = 0; i < size(); ++i) {
        for (std::size_t k = 0; k < size() && frequency[i] == none; ++k) {
          if (likeness[i][k] <= most + tolerance) continue;
          most = likeness[i][k];
          signal = i;
          coefficient = k;
        }
      }
      frequency[signal] = coefficient;
      for (std::size_t i = 0; i < size(); ++i) likeness[i][coefficient] = -1;
    }
    return frequency;
  }

  /// Σ ln(variance · noise weight), which falls as the coding gain rises, plus the square errors of
  /// the signals' best multiples as DCT coefficients. The costs of halves add up.
  Real cost() const {
    Real sum = 0;
    for (std::size_t i = 0; i < size(); ++i)
      sum += gain_weight * std::log(covariance[i][i] * noise[i][i]);
    if (!seeks_dct()) return sum;
    const std::vector<std::size_t> frequency = frequencies();
    for (std::size_t i = 0; i < size(); ++i) {
      const Real shared = with_dct[i][frequency[i]];
      sum += dct_variances[frequency[i]] - shared * shared / covariance[i][i];
    }
    return sum;
  }
};

}  // namespace rklt::detail::lifting_search
