// A FixedPointTransform beside the same transform in double precision.
#pragma once

#include <cstdint>
#include <rklt/blocks.hpp>

#include "harness.hpp"
#include "support/catch.hpp"
#include "support/plain_matrix.hpp"

using Reals = std::vector<double>;

inline PlainMatrix unit_rows(const PlainMatrix& matrix) {
  return plain_matrix(matrix.size, [&](int i, int j) {
    double squares = 0;
    for (int k = 0; k < matrix.size; ++k) squares += matrix(i, k) * matrix(i, k);
    return matrix(i, j) / std::sqrt(squares);
  });
}

/// By Gauss-Jordan elimination on K·Kᵀ, which needs no pivoting.
inline PlainMatrix true_inverse(const PlainMatrix& k) {
  PlainMatrix right = k;
  PlainMatrix gram = plain_matrix(k.size, [&](int i, int j) {
    double sum = 0;
    for (int m = 0; m < k.size; ++m) sum += k(i, m) * k(j, m);
    return sum;
  });
  for (int pivot = 0; pivot < k.size; ++pivot) {
    for (int i = 0; i < k.size; ++i) {
      const double factor = i == pivot ? 0 : gram(i, pivot) / gram(pivot, pivot);
      for (int j = 0; j < k.size; ++j) {
        gram(i, j) -= factor * gram(pivot, j);
        right(i, j) -= factor * right(pivot, j);
      }
    }
  }
  return plain_matrix(k.size, [&](int i, int j) { return right(j, i) / gram(j, j); });
}

/// M·A·Mᵀ for each block.
inline Reals both_ways(const PlainMatrix& matrix, Reals blocks) {
  const auto size = static_cast<std::size_t>(matrix.size);
  for (int pass = 0; pass < 2; ++pass) {
    Reals next(blocks.size());
    for (std::size_t at = 0; at < blocks.size(); ++at) {
      const double* const line = &blocks[at - at % (size * size) + at % size * size];
      const double* const row = &matrix.entries[at / size % size * size];
      for (std::size_t k = 0; k < size; ++k) next[at] += row[k] * line[k];
    }
    blocks = next;
  }
  return blocks;
}

struct Deviation {
  double largest = 0;
  double share = 0;  ///< Of the values that differ at all.
};

template <class Found>
Deviation deviation(const Found& found, const Reals& exact) {
  Deviation result;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const double gap = std::abs(static_cast<double>(found[k]) - std::round(exact[k]));
    result.largest = std::max(result.largest, gap);
    result.share += (gap > 0 ? 1 : 0) / static_cast<double>(exact.size());
  }
  return result;
}

/// A matrix, a table and one row of blocks, through every instruction set and in double precision.
template <class Sample>
struct FixedPointTrial {
  static constexpr int low = std::is_signed_v<Sample> ? -256 : 0;

  PlainMatrix matrix;
  Reals steps;
  rklt::LevelShift shift;
  std::ptrdiff_t size = matrix.size;
  double level = shift == rklt::LevelShift::on && low == 0 ? 128 : 0;
  rklt::FixedPointTransform transform{matrix, steps, shift};

  rklt::ImageView<Sample> view(std::vector<Sample>& samples) const {
    const auto width = static_cast<std::ptrdiff_t>(samples.size()) / size;
    return {samples.data(), width, size, width, low == 0 ? 8 : 9};
  }

  /// `sample(block, y, x)`.
  template <class Function>
  std::vector<Sample> picture(int blocks, const Function& sample) const {
    std::vector<Sample> samples;
    for (int y = 0; y < matrix.size; ++y) {
      for (int x = 0; x < blocks * matrix.size; ++x)
        samples.push_back(static_cast<Sample>(sample(x / matrix.size, y, x % matrix.size)));
    }
    return samples;
  }

  /// Blocks that drive coefficients to both extremes, flat ones, and noise of the full range.
  std::vector<Sample> worst_cases() const {
    Draw draw(21);
    return picture(151, [&](int block, int y, int x) {
      if (block >= 131) return draw.between(0, 1) == 0 ? low : 255;
      if (block >= 128) return std::array{low, 128, 255}[static_cast<std::size_t>(block - 128)];
      const int at = block % 64 * (matrix.size > 8 ? 67 : 1) % (matrix.size * matrix.size);
      return (matrix(at / matrix.size, y) * matrix(at % matrix.size, x) > 0) == (block < 64) ? 255
                                                                                             : low;
    });
  }

  /// Slopes and grain, as a photograph has.
  std::vector<Sample> textures() const {
    Draw draw(22);
    return picture(803, [&](int block, int y, int x) {
      return 50 + block * 37 % 150 + (block % 5 - 2) * x + (block % 3 - 1) * y +
             draw.between(-9, 9);
    });
  }

  std::vector<Sample> invert(std::vector<std::int16_t>& indices) const {
    const rklt::BlockView<std::int16_t> blocks{
        indices.data(), static_cast<std::ptrdiff_t>(indices.size()) / size / size};
    std::vector<Sample> first;
    for (const rklt::InstructionSet set : supported_sets()) {
      std::vector<Sample> back(indices.size());
      rklt::inverse_blocks(blocks, view(back), transform, set);
      if (first.empty()) first = back;
      CHECK(distance(back, first) == 0);
    }
    return first;
  }

  /// Of the indices, and of the samples that those give back.
  std::array<Deviation, 2> deviations(std::vector<Sample> samples) const {
    const std::ptrdiff_t count = rklt::block_count(view(samples).width, size, transform.size());
    std::vector<std::int16_t> first;
    for (const rklt::InstructionSet set : supported_sets()) {
      std::vector<std::int16_t> indices(samples.size());
      rklt::forward_blocks(view(samples), rklt::BlockView<std::int16_t>{indices.data(), count},
                           transform, set);
      if (first.empty()) first = indices;
      CHECK(distance(indices, first) == 0);
    }
    std::vector<Sample> back = invert(first);
    return {deviation(first, exact_indices(blocks_of(view(samples), size))),
            deviation(blocks_of(view(back), size), exact_samples(first))};
  }

  /// Not yet rounded, for blocks of any values that lie one after the other.
  template <class Value>
  Reals exact_indices(const std::vector<Value>& blocks) const {
    Reals exact;
    for (const Value sample : blocks) exact.push_back(static_cast<double>(sample) - level);
    exact = both_ways(unit_rows(matrix), exact);
    for (std::size_t k = 0; k < exact.size(); ++k) exact[k] /= steps[k % steps.size()];
    return exact;
  }

  /// Not yet rounded, but saturated, block after block.
  Reals exact_samples(const std::vector<std::int16_t>& indices) const {
    Reals exact(indices.size());
    for (std::size_t k = 0; k < exact.size(); ++k) exact[k] = indices[k] * steps[k % steps.size()];
    exact = both_ways(true_inverse(unit_rows(matrix)), exact);
    for (double& value : exact) value = std::clamp<double>(value + level, low, 255);
    return exact;
  }
};

inline Reals same_steps(int size, double step) {
  Reals steps(static_cast<std::size_t>(size * size), step);
  return steps;
}
