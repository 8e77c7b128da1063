// Pictures with awkward contents and layouts, and dense block transforms in long double.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <rklt/blocks.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/draw.hpp"
#include "support/paper.hpp"

using Dense = std::array<std::array<long double, 8>, 8>;

inline std::vector<rklt::InstructionSet> supported_sets() {
  std::vector<rklt::InstructionSet> sets;
  std::copy_if(rklt::instruction_sets.begin(), rklt::instruction_sets.end(),
               std::back_inserter(sets), rklt::is_supported);
  return sets;
}

/// On a processor with VNNI, the test that makes one of these runs twice: without it and with it.
class EachVariant {
 public:
  EachVariant() {
    const int variants = has_vnni_ ? 2 : 1;
    rklt::detail::use_vnni = GENERATE_COPY(range(0, variants)) == 1;
  }
  EachVariant(const EachVariant&) = delete;
  EachVariant& operator=(const EachVariant&) = delete;
  ~EachVariant() { rklt::detail::use_vnni = has_vnni_; }

 private:
  bool has_vnni_ = rklt::is_supported(rklt::InstructionSet::avx512) && rklt::detail::use_vnni;
};

/// Probes the transform with impulses, so that it serves types that have no `matrix`.
template <class Transform>
Dense dense_of() {
  Dense columns{};
  for (std::size_t j = 0; j < 8; ++j) {
    std::array<int, 8> impulse{};
    impulse[j] = 1;
    const std::array<int, 8> column = Transform::forward(impulse);
    std::copy(column.begin(), column.end(), columns[j].begin());
  }
  return paper::transpose(columns);
}

inline Dense normalized(Dense matrix) {
  for (auto& row : matrix) {
    long double squares = 0;
    for (const long double entry : row) squares += entry * entry;
    for (long double& entry : row) entry /= std::sqrt(squares);
  }
  return matrix;
}

/// By Newton and Schulz's iteration, which shares nothing with the library's ways to invert.
inline Dense inverted(const Dense& matrix) {
  Dense inverse = paper::transpose(matrix);
  for (auto& row : inverse) {
    for (long double& entry : row) entry /= 1e5L;
  }
  for (int step = 0; step < 60; ++step) {
    const Dense before = inverse;
    for (std::size_t i = 0; i < 8; ++i) {
      const auto through = paper::product<long double>(
          paper::transpose(before),
          paper::product<long double>(paper::transpose(matrix), before[i]));
      for (std::size_t j = 0; j < 8; ++j) inverse[i][j] = 2 * before[i][j] - through[j];
    }
  }
  return inverse;
}

/// M·A·Mᵀ for each of the blocks A that lie one after the other in `blocks`.
inline std::vector<long double> sandwich(const Dense& matrix, std::vector<long double> blocks) {
  for (std::size_t first = 0; first < blocks.size(); first += 64) {
    Dense block{};
    for (std::size_t k = 0; k < 64; ++k) block[k / 8][k % 8] = blocks[first + k];
    for (int pass = 0; pass < 2; ++pass) {
      for (auto& row : block) row = paper::product<long double>(matrix, row);
      block = paper::transpose(block);
    }
    for (std::size_t k = 0; k < 64; ++k) blocks[first + k] = block[k / 8][k % 8];
  }
  return blocks;
}

template <class Sample>
std::vector<long double> blocks_of(const rklt::ImageView<Sample>& image, std::ptrdiff_t size = 8) {
  std::vector<long double> blocks;
  for (std::ptrdiff_t top = 0; top < image.height; top += size) {
    for (std::ptrdiff_t left = 0; left < image.width; left += size) {
      for (std::ptrdiff_t k = 0; k < size * size; ++k) {
        blocks.push_back(image.data[std::min(top + k / size, image.height - 1) * image.stride +
                                    std::min(left + k % size, image.width - 1)]);
      }
    }
  }
  return blocks;
}

template <class First, class Second>
long double distance(const std::vector<First>& a, const std::vector<Second>& b) {
  long double largest = a.size() == b.size() ? 0 : 1e30L;
  for (std::size_t k = 0; k < a.size() && k < b.size(); ++k) {
    const long double gap =
        std::abs(static_cast<long double>(a[k]) - static_cast<long double>(b[k]));
    if (!(gap <= largest)) largest = gap;
  }
  return largest;
}

/// Seven blocks a row, so that wide tiles and single blocks both occur.
template <class Sample>
struct Canvas {
  static constexpr std::ptrdiff_t width = 56;
  static constexpr std::ptrdiff_t height = 192;
  static constexpr std::ptrdiff_t blocks = width * height / 64;

  std::vector<Sample> samples = std::vector<Sample>(64 * blocks);
  int bit_depth = 8 * sizeof(Sample);

  rklt::ImageView<Sample> view() { return {samples.data(), width, height, width, bit_depth}; }
};

/// The blocks that drive each coefficient of `matrix` to both extremes, flat ones, and noise.
template <class Sample>
Canvas<Sample> awkward_canvas(const Dense& matrix, int low, int high) {
  Canvas<Sample> canvas;
  Draw draw(2);
  for (std::size_t at = 0; at < canvas.samples.size(); ++at) {
    const std::size_t y = at / canvas.width;
    const std::size_t x = at % canvas.width;
    const std::size_t block = y / 8 * 7 + x / 8;
    int value = draw.between(low, high);
    if (block < 128) {
      const bool positive = matrix[block % 64 / 8][y % 8] * matrix[block % 8][x % 8] > 0;
      value = positive == (block < 64) ? high : low;
    } else if (block < 131) {
      value = std::array{low, (low + high + 1) / 2, high}[block - 128];
    }
    canvas.samples[at] = static_cast<Sample>(value);
  }
  return canvas;
}

template <class Coefficient>
struct Coefficients : std::vector<Coefficient> {
  explicit Coefficients(std::ptrdiff_t blocks = Canvas<float>::blocks)
      : std::vector<Coefficient>(static_cast<std::size_t>(64 * blocks)) {}

  rklt::BlockView<Coefficient> view() {
    return {this->data(), static_cast<std::ptrdiff_t>(this->size() / 64)};
  }
};
