// How the block kernels invert a transform: a weight for each coefficient, then a network.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../fast/analysis.hpp"
#include "../../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

constexpr double magnitude(double value) { return value < 0 ? -value : value; }

struct DenseInverse {
  std::array<std::array<float, 8>, 8> entries{};
  bool exists = true;
};

/// Gauss-Jordan elimination with partial pivoting.
constexpr DenseInverse invert(const IntMatrix<8>& matrix) {
  std::array<std::array<double, 16>, 8> rows{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) rows[i][j] = matrix[i][j];
    rows[i][8 + i] = 1;
  }
  for (std::size_t k = 0; k < 8; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < 8; ++i) {
      if (magnitude(rows[i][k]) > magnitude(rows[pivot][k])) pivot = i;
    }
    const std::array<double, 16> row = rows[pivot];
    if (magnitude(row[k]) < 1e-9) return {{}, false};
    rows[pivot] = rows[k];
    for (std::size_t i = 0; i < 8; ++i) {
      const double factor = rows[i][k] / row[k];
      for (std::size_t j = 0; j < 16; ++j)
        rows[i][j] = i == k ? row[j] / row[k] : rows[i][j] - factor * row[j];
    }
  }
  DenseInverse inverse;
  for (std::size_t k = 0; k < 64; ++k)
    inverse.entries[k / 8][k % 8] = static_cast<float>(rows[k / 8][8 + k % 8]);
  return inverse;
}

/// The plain product with T⁻¹, for a transform that brings no network for it.
template <class Transform>
struct DenseSynthesis {
  static constexpr DenseInverse inverse = invert(matrix_of<Transform>);
  static_assert(inverse.exists, "rklt: the transform's matrix is singular");

  template <class P>
  RKLT_INLINE std::array<P, 8> operator()(const std::array<P, 8>& y) const {
    std::array<P, 8> x{};
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t k = 0; k < 8; ++k) x[i] = x[i] + y[k] * P::all(inverse.entries[i][k]);
    }
    return x;
  }
};

/// T⁻¹ = Pass · diag(weight). Tables of 64 weights are in column-major order, as kernels read them.
template <class Transform>
struct Inversion {
  static constexpr InverseScaling<8> scaling = inverse_scaling<Transform>;
  static constexpr bool fast = scaling.denominator != 0;
  using Pass = std::conditional_t<fast, Synthesis<Transform>, DenseSynthesis<Transform>>;

  static constexpr double weight(std::size_t k) {
    return fast ? static_cast<double>(scaling.weights[k]) / static_cast<double>(scaling.denominator)
                : 1;
  }

  /// The largest magnitude in the matrix of `Pass`.
  static constexpr double largest_entry() {
    double largest = 0;
    const auto consider = [&largest](const auto& rows) {
      for (std::size_t k = 0; k < 64; ++k) {
        if (magnitude(rows[k / 8][k % 8]) > largest) largest = magnitude(rows[k / 8][k % 8]);
      }
    };
    if constexpr (fast) {
      consider(impulse_responses<8>(Pass{}));
    } else {
      consider(Pass::inverse.entries);
    }
    return largest;
  }

  static constexpr std::array<float, 64> float_weights() {
    std::array<float, 64> weights{};
    for (std::size_t k = 0; k < 64; ++k)
      weights[k] = static_cast<float>(weight(k / 8) * weight(k % 8));
    return weights;
  }

  /// The weights times the denominator squared. Those of odd columns are in the upper 16 bits, so
  /// that one multiply-add picks a coefficient from its pair, widens it and weights it.
  static constexpr std::array<std::uint32_t, 64> whole_weights() {
    std::array<std::uint32_t, 64> weights{};
    for (std::size_t k = 0; k < 64; ++k) {
      weights[k] = static_cast<std::uint32_t>(scaling.weights[k / 8] * scaling.weights[k % 8])
                   << (k / 8 % 2 * 16);
    }
    return weights;
  }

  /// Whether the basis vectors are symmetric and antisymmetric in turn.
  static constexpr bool is_mirrored() {
    constexpr IntMatrix<8> basis = impulse_responses<8>(Pass{});
    for (std::size_t k = 0; k < 32; ++k) {
      if (basis[7 - k / 8][k % 8] != (k % 2 == 0 ? 1 : -1) * basis[k / 8][k % 8]) return false;
    }
    return true;
  }

  /// For each row, its column pairs (0, 2), (4, 6), (1, 3) and (5, 7), and the first four samples
  /// of two blocks: the two whole factors by which the pair enters the sample.
  static constexpr std::array<std::uint32_t, 256> pair_weights() {
    constexpr IntMatrix<8> basis = impulse_responses<8>(Pass{});
    std::array<std::uint32_t, 256> weights{};
    for (std::size_t k = 0; k < 512; ++k) {
      const std::size_t column = k / 32 % 2 + k / 16 % 2 * 4 + k % 2 * 2;
      const long long factor =
          basis[k / 2 % 4][column] * scaling.weights[column] * scaling.weights[k / 64];
      weights[k / 2] |= std::uint32_t{static_cast<std::uint16_t>(factor)} << (k % 2 * 16);
    }
    return weights;
  }

  /// Whether 32-bit integers hold the scaled inverse of any 16-bit coefficients, and the
  /// denominator is small enough for a float to divide by it with exact rounding.
  static constexpr bool fits_integers() {
    if constexpr (fast) {
      if (scaling.denominator > 64) return false;
      for (auto row : impulse_responses<8>(Pass{})) {
        for (std::size_t k = 0; k < 8; ++k) row[k] *= static_cast<int>(scaling.weights[k]);
        if (row_gain(row).positive + row_gain(row).negative > 255) return false;
      }
    }
    return fast;
  }
};

template <class Transform>
inline constexpr std::array<float, 64> float_weights = Inversion<Transform>::float_weights();
template <class Transform>
inline constexpr std::array<std::uint32_t, 64> whole_weights =
    Inversion<Transform>::whole_weights();

template <class Transform>
alignas(32) inline constexpr std::array<std::uint32_t, 256> pair_weights =
    Inversion<Transform>::pair_weights();

/// Division by 2·odd·2^shift, as a shift and then a 16-bit multiplication.
struct WordDivision {
  int shift = -1;
  int odd;

  explicit constexpr WordDivision(int divisor) : odd(divisor) {
    for (; odd % 2 == 0; odd /= 2) ++shift;
  }

  constexpr int factor() const { return (0x8000 + odd - 1) / odd; }

  /// Whether it rounds every quotient up to 255 exactly.
  constexpr bool suits_bytes() const {
    return shift >= 0 && odd > 1 && odd < 64 && 512 * odd * (factor() * odd - 0x8000) < 0x8000;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
