// The arithmetic of a SeparableTransform as docs/separable.md states it, one value at a time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "blocks/fixed_point_trial.hpp"

/// `down`·X·`across`ᵀ, with `between` applied to each value after the first product.
template <class Between>
Reals both_sides(const PlainMatrix& down, const Reals& block, const PlainMatrix& across,
                 const Between& between) {
  const int width = across.size;
  Reals middle(block.size());
  Reals result(block.size());
  for (int at = 0; at < down.size * width; ++at) {
    double sum = 0;
    for (int k = 0; k < down.size; ++k)
      sum += down(at / width, k) * block.data()[k * width + at % width];
    middle.data()[at] = between(sum);
  }
  for (int at = 0; at < down.size * width; ++at) {
    for (int k = 0; k < width; ++k)
      result.data()[at] += middle.data()[at - at % width + k] * across(at % width, k);
  }
  return result;
}

/// Whole numbers are held in doubles, in which all these sums are exact.
class SeparableModel {
 public:
  SeparableModel(const PlainMatrix& vertical, const PlainMatrix& horizontal, int depth)
      : depth_(depth),
        forward_{{{unit_rows(vertical), 130800}, {unit_rows(horizontal), 130800}}},
        inverse_{{{true_inverse(unit_rows(vertical)), 65400},
                  {true_inverse(unit_rows(horizontal)), 65400}}} {}

  Reals coefficients(const Reals& residuals) const {
    Reals values = forward_sums(residuals);
    for (double& value : values) value = single(single(value) * unit(forward_, depth_ + 3));
    return values;
  }

  Reals indices(const Reals& residuals, double step, double rounding) const {
    const double factor = single(unit(forward_, depth_ + 3) * single(1 / step));
    Reals values = forward_sums(residuals);
    for (double& value : values) {
      const double size = single(single(single(std::abs(value)) * factor) + single(rounding));
      value = saturated((value < 0 ? -1 : 1) * std::floor(size), 15);
    }
    return values;
  }

  Reals residuals(const Reals& indices, double step) const {
    const Constants& across = inverse_[1];
    int shift = 14 - depth_;
    for (int k = 2; std::ldexp(across.words.size, k) <= across.scale * across.scale; k += 2)
      ++shift;
    const double factor = single(unit(inverse_, shift) * single(step));
    Reals values = both_sides(inverse_[0].words, indices, across.words, [factor](double sum) {
      return saturated(std::nearbyint(single(single(sum) * factor)), 15);
    });
    for (double& value : values) value = saturated(shifted(value, shift), depth_);
    return values;
  }

 private:
  struct Constants {
    double scale = 1e9;
    PlainMatrix words;

    Constants(const PlainMatrix& matrix, double room) : words(matrix) {
      for (int i = 0; i < matrix.size; ++i) {
        double sum = 0;
        for (int j = 0; j < matrix.size; ++j) {
          sum += std::abs(matrix(i, j));
          scale = std::min(scale, 32767 / std::max(std::abs(matrix(i, j)), 1e-9));
        }
        scale = std::min(scale, room / sum);
      }
      scale = std::floor(to_twenty_places(scale));
      for (double& word : words.entries) word = std::round(to_twenty_places(word * scale));
    }
  };
  using Passes = std::array<Constants, 2>;

  static double to_twenty_places(double value) { return std::round(value * 0x1p20) * 0x1p-20; }
  static double single(double value) { return static_cast<float>(value); }
  static double shifted(double sum, int bits) { return std::floor(std::ldexp(sum, -bits) + 0.5); }
  static double saturated(double value, int bits) {
    return std::clamp<double>(value, -(1 << bits), (1 << bits) - 1);
  }
  static double unit(const Passes& passes, int shift) {
    return single(std::ldexp(1, shift) / (passes[0].scale * passes[1].scale));
  }

  Reals forward_sums(const Reals& residuals) const {
    return both_sides(forward_[0].words, residuals, forward_[1].words,
                      [this](double sum) { return shifted(sum, depth_ + 3); });
  }

  int depth_;
  Passes forward_;
  Passes inverse_;
};
