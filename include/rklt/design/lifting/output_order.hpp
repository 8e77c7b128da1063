// The order in which a lifting network lists its outputs.
//
// Each order is given as the place of every signal among the outputs. `rows` is the matrix of the
// network, and `outputs` are its signals after the last step.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "../../fast/lifting_step.hpp"
#include "../../support/on_use.hpp"
#include "signals.hpp"
#include "square_matrix.hpp"

namespace rklt::detail::lifting_search {

/// Whether a covariance of mean variance 1 depends almost only on the distance between samples.
/// Only then do the outputs have frequencies.
inline bool is_nearly_toeplitz(const SquareMatrix& covariance) {
  constexpr double max_deviation = 0.1;  // Tuned.
  for (std::size_t i = 0; i < covariance.size(); ++i) {
    for (std::size_t j = i; j < covariance.size(); ++j) {
      if (std::abs(covariance[i][j] - covariance[0][j - i]) >= max_deviation) return false;
    }
  }
  return true;
}

/// Matches the rows with those of the DCT by the angles between them, which are the correlations
/// that an input of white noise would give.
template <class = OnUse>
std::vector<std::size_t> order_by_frequency(const SquareMatrix& rows, const Signals<>& outputs,
                                            const SquareMatrix& dct_rows) {
  const Signals<> of_white_noise{rows.times_transposed(rows), outputs.noise, outputs.flat,
                                 rows.times_transposed(dct_rows),
                                 std::vector<double>(rows.size(), 1)};
  return of_white_noise.frequencies();
}

/// Sorts by decreasing variance of the normalised rows, after a signal that holds the flat input.
/// Variances that are equal within the tolerance keep the order of their signals.
template <class = OnUse>
std::vector<std::size_t> order_by_variance(const SquareMatrix& rows, const Signals<>& outputs) {
  const std::size_t size = rows.size();
  std::vector<double> keys(size);
  for (std::size_t i = 0; i < size; ++i)
    keys[i] = outputs.flat[i] != 0 ? 0 : rows.squared_norm(i) / outputs.covariance[i][i];
  const std::size_t unplaced = size;
  std::vector<std::size_t> places(size, unplaced);
  for (std::size_t place = 0; place < size; ++place) {
    std::size_t next = place_of(places, unplaced);
    for (std::size_t i = next; i < size; ++i) {
      if (places[i] == unplaced && keys[i] < keys[next] * (1 - tolerance)) next = i;
    }
    places[next] = place;
  }
  return places;
}

}  // namespace rklt::detail::lifting_search
