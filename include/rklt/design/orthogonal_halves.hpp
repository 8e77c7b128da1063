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
#include "../support/on_use.hpp"

namespace rklt::detail {

/// The left half of a symmetric or antisymmetric row of eight entries.
using HalfRow = std::array<int, 4>;
/// Four of them, which are orthogonal.
using HalfMatrix = IntMatrix<4>;

/// The multiple of `row` that has no common factor and starts positive.
inline HalfRow primitive(HalfRow row) {
  const int divisor =
      std::gcd(std::gcd(row[0], row[1]), std::gcd(row[2], row[3])) * (row < HalfRow{} ? -1 : 1);
  for (int& entry : row) entry = divisor == 0 ? 0 : entry / divisor;
  return row;
}

/// Calls `function` with the 192 ways to permute and negate the columns of `half`. None changes
/// the cost of its adder network.
template <class Function>
void for_each_symmetry(const HalfMatrix& half, const Function& function) {
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  do {
    for (unsigned signs = 0; signs < 8; ++signs) {
      HalfMatrix image{};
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

template <class = OnUse>
HalfMatrix canonical(const HalfMatrix& half) {
  HalfMatrix least{};
  for_each_symmetry(half, [&least](HalfMatrix image) {
    std::sort(image.begin(), image.end());
    if (least == HalfMatrix{} || image < least) least = image;
  });
  return least;
}

/// The primitive rows with entries up to `largest` that are orthogonal to `first` and no longer.
/// The last entry of `first` is not zero, so it determines theirs.
template <class = OnUse>
std::vector<HalfRow> orthogonal_rows(const HalfRow& first, int largest) {
  std::vector<HalfRow> rows;
  for (int a = 0; a <= largest; ++a) {
    for (int b = -largest; b <= largest; ++b) {
      for (int c = -largest; c <= largest; ++c) {
        const int rest = a * first[0] + b * first[1] + c * first[2];
        const HalfRow row{a, b, c, -rest / first[3]};
        if (rest % first[3] == 0 && std::abs(row[3]) <= largest && row > HalfRow{} &&
            dot(row, row) <= dot(first, first) && row == primitive(row)) {
          rows.push_back(row);
        }
      }
    }
  }
  return rows;
}

template <class = OnUse>
void complete_halves(const HalfRow& first, int largest, std::set<HalfMatrix>& halves) {
  const std::vector<HalfRow> rows = orthogonal_rows(first, largest);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (dot(rows[i], rows[j]) != 0) continue;
      for (std::size_t k = 0; k < j; ++k) {
        if (dot(rows[i], rows[k]) == 0 && dot(rows[j], rows[k]) == 0) {
          halves.insert(canonical(HalfMatrix{first, rows[i], rows[j], rows[k]}));
        }
      }
    }
  }
}

/// One of each class of orthogonal halves with entries up to `largest`, where a class is closed
/// under permuting and negating rows and columns. By those symmetries the longest row can be taken
/// as ascending and not negative.
template <class = OnUse>
std::set<HalfMatrix> orthogonal_halves(int largest) {
  std::set<HalfMatrix> halves;
  for (int d = 1; d <= largest; ++d) {
    for (int c = 0; c <= d; ++c) {
      for (int b = 0; b <= c; ++b) {
        for (int a = 0; a <= b; ++a) {
          const HalfRow first{a, b, c, d};
          if (first == primitive(first)) complete_halves(first, largest, halves);
        }
      }
    }
  }
  return halves;
}

}  // namespace rklt::detail
