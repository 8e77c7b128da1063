// The orthogonal 4×4 integer matrices from which the search builds the halves of a transform.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <set>
#include <vector>

#include "../fast/analysis.hpp"

namespace rklt::detail {

/// The left half of a symmetric or antisymmetric row of eight entries.
using HalfRow = std::array<int, 4>;
/// Four of them, which are orthogonal.
using HalfMatrix = IntMatrix<4>;

/// The multiple of `row` that has no common factor and starts positive.
template <class Row>
Row primitive(Row row) {
  const int divisor =
      std::gcd(std::gcd(row[0], row[1]), std::gcd(row[2], row[3])) * (row < Row{} ? -1 : 1);
  for (int& entry : row) entry = divisor == 0 ? 0 : entry / divisor;
  return row;
}

/// Calls `function` with the 192 ways to permute and negate the columns of `half`. None changes
/// the cost of its adder network.
template <class Matrix, class Function>
void for_each_symmetry(const Matrix& half, const Function& function) {
  std::array<typename Matrix::size_type, 4> order{0, 1, 2, 3};
  do {
    for (unsigned signs = 0; signs < 8; ++signs) {
      Matrix image{};
      for (std::size_t i = 0; i < 4; ++i) {
        for (std::size_t j = 0; j < 4; ++j)
          image[i][j] = half[i][order[j]] * ((signs >> j & 1U) != 0 ? -1 : 1);
        if (image[i] < HalfRow{}) {
          for (int& entry : image[i]) entry = -entry;
        }
      }
      function(image);
    }
  } while (std::next_permutation(order.begin(), order.end()));
}

template <class Matrix>
Matrix canonical(const Matrix& half) {
  Matrix least{};
  for_each_symmetry(half, [&least](Matrix image) {
    std::sort(image.begin(), image.end());
    if (least == Matrix{} || image < least) least = image;
  });
  return least;
}

/// The primitive rows with entries up to `largest` that are orthogonal to `first` and no longer.
/// The last entry of `first` is not zero, so it determines theirs.
template <class Row>
std::vector<Row> orthogonal_rows(const Row& first, int largest) {
  std::vector<Row> rows;
  for (int a = 0; a <= largest; ++a) {
    for (int b = -largest; b <= largest; ++b) {
      for (int c = -largest; c <= largest; ++c) {
        const int rest = a * first[0] + b * first[1] + c * first[2];
        const Row row{a, b, c, -rest / first[3]};
        if (rest % first[3] == 0 && std::abs(row[3]) <= largest && row > Row{} &&
            dot(row, row) <= dot(first, first) && row == primitive(row)) {
          rows.push_back(row);
        }
      }
    }
  }
  return rows;
}

template <class Row, class Matrix>
void complete_halves(const Row& first, int largest, std::set<Matrix>& halves) {
  const std::vector<Row> rows = orthogonal_rows(first, largest);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (dot(rows[i], rows[j]) != 0) continue;
      for (std::size_t k = 0; k < j; ++k) {
        if (dot(rows[i], rows[k]) == 0 && dot(rows[j], rows[k]) == 0) {
          halves.insert(canonical(Matrix{first, rows[i], rows[j], rows[k]}));
        }
      }
    }
  }
}

/// One of each class of orthogonal halves with entries up to `largest`, where a class is closed
/// under permuting and negating rows and columns. By those symmetries the longest row can be taken
/// as ascending and not negative.
template <class Matrix = HalfMatrix>
std::set<Matrix> orthogonal_halves(int largest) {
  std::set<Matrix> halves;
  for (int d = 1; d <= largest; ++d) {
    for (int c = 0; c <= d; ++c) {
      for (int b = 0; b <= c; ++b) {
        for (int a = 0; a <= b; ++a) {
          const typename Matrix::value_type first{a, b, c, d};
          if (first == primitive(first)) complete_halves(first, largest, halves);
        }
      }
    }
  }
  return halves;
}

}  // namespace rklt::detail
