// Finds a cheap netlist for an integer matrix: even/odd butterflies, then a search for each part.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <vector>

#include "../fast/analysis.hpp"
#include "../support/symmetry.hpp"
#include "elimination.hpp"
#include "netlist.hpp"
#include "pair_sharing.hpp"

namespace rklt::detail {

/// How hard to search.
struct Effort {
  std::size_t attempts = 1;  ///< Of `share_pairs`.
  bool eliminate = false;    ///< Whether `improve_by_elimination` follows.
};

template <class Matrix>
Netlist factor_with(const Matrix& matrix, Effort effort);

template <class Matrix>
Netlist factor_part(const Matrix& matrix, Effort effort) {
  const Netlist shared = share_pairs(matrix, effort.attempts);
  return effort.eliminate ? improve_by_elimination(matrix, shared) : shared;
}

/// Sums and differences of mirrored inputs, then the symmetric and the antisymmetric `rows` apart.
template <class Matrix>
Netlist factor_halves(const Matrix& matrix, const std::array<std::vector<Eigen::Index>, 2>& rows,
                      Effort effort) {
  const auto size = static_cast<std::size_t>(matrix.cols());
  NetlistBuilder builder(size);
  std::vector<Term> outputs(static_cast<std::size_t>(matrix.rows()));
  for (std::size_t odd = 0; odd < 2; ++odd) {
    std::vector<Term> inputs;
    inputs.reserve(size);
    for (std::size_t j = 0; j < size / 2; ++j)
      inputs.push_back(builder.add({j}, {size - 1 - j, 0, odd == 1}));
    if (size % 2 == 1 && odd == 0) inputs.push_back({size / 2});
    const Matrix half = matrix(rows[odd], Eigen::seqN(0, static_cast<Eigen::Index>(inputs.size())));
    const std::vector<Term> results = builder.insert(factor_with(half, effort), inputs);
    for (std::size_t k = 0; k < results.size(); ++k)
      outputs[static_cast<std::size_t>(rows[odd][k])] = results[k];
  }
  return builder.finish(outputs);
}

template <class Matrix>
Netlist factor_with(const Matrix& matrix, Effort effort) {
  const auto size = static_cast<std::size_t>(matrix.cols());
  std::array<std::vector<Eigen::Index>, 2> rows;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const auto entry = [&](std::size_t j) { return matrix(i, static_cast<Eigen::Index>(j)); };
    if (is_mirrored(size, entry, Symmetry::symmetric)) {
      rows[0].push_back(i);
    } else if (is_mirrored(size, entry, Symmetry::antisymmetric)) {
      rows[1].push_back(i);
    } else {
      return factor_part(matrix, effort);
    }
  }
  if (rows[0].empty() || rows[1].empty()) return factor_part(matrix, effort);
  const Netlist split = factor_halves(matrix, rows, effort);
  // Butterflies are wasted on a sparse matrix, so the unsplit form gets a try too.
  const Netlist whole = share_pairs(matrix, 2);
  return whole.cost() < split.cost() ? whole : split;
}

/// By butterflies and shared pairs alone, which is quick enough to price every matrix of a search.
template <class Matrix>
Netlist factor(const Matrix& matrix, std::size_t attempts) {
  return factor_with(matrix, {attempts, false});
}

/// Whether `search_front` can return `matrix`: 8 orthogonal rows with entries up to 16.
template <class Matrix>
bool is_searched(const Matrix& matrix) {
  if (matrix.rows() != 8 || matrix.cols() != 8) return false;
  IntMatrix<8> rows{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j)
      rows[i][j] = matrix(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
  }
  return matrix.cwiseAbs().maxCoeff() <= 16 && has_orthogonal_rows(rows);
}

/// The netlist of an `AdderNetwork`. Users keep the numbers of the designs on a front, and those
/// follow from their prices, so what `search_front` can return is factored as it is priced there.
template <class Matrix>
Netlist derive(const Matrix& matrix) {
  return factor_with(matrix, {200, !is_searched(matrix)});
}

}  // namespace rklt::detail
