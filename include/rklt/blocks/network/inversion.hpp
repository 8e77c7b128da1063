// How the block kernels invert a transform: a weight for each coefficient, then a network.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../../fast/analysis.hpp"
#include "../../support/compiler.hpp"
#include "../../support/interval.hpp"
#include "../../support/symmetry.hpp"
#include "../common/dense_inverse.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The plain product with T⁻¹, for a transform that brings no network for it.
template <class Transform>
struct DenseSynthesis {
  static constexpr DenseInverse inverse = invert(matrix_of<Transform>);
  static_assert(inverse.exists, "rklt: the transform's matrix is singular");

  template <class P>
  RKLT_INLINE std::array<P, 8> operator()(const std::array<P, 8>& y) const {
    std::array<P, 8> x{};
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t k = 0; k < 8; ++k)
        x[i] = x[i] + y[k] * P::all(static_cast<float>(inverse.entries[i][k]));
    }
    return x;
  }
};

/// T⁻¹ = Network · diag(weight). Tables of 64 weights are in column-major order, as kernels read
/// them.
template <class Transform>
struct Inversion {
  static constexpr InverseScaling<8> scaling = inverse_scaling<Transform>;
  static constexpr bool fast = scaling.denominator != 0;
  using Network = std::conditional_t<fast, Synthesis<Transform>, DenseSynthesis<Transform>>;

  static constexpr double weight(std::size_t k) {
    return fast ? static_cast<double>(scaling.weights[k]) / static_cast<double>(scaling.denominator)
                : 1;
  }

  /// The largest magnitude in the matrix of `Network`.
  static constexpr double largest_entry() {
    double largest = 0;
    const auto consider = [&largest](const auto& rows) {
      for (const auto& row : rows) {
        for (const double entry : row) largest = most(largest, magnitude(entry));
      }
    };
    if constexpr (fast) {
      consider(impulse_responses<8>(Network{}));
    } else {
      consider(Network::inverse.entries);
    }
    return largest;
  }

  /// Whether there is a fast `Network` whose basis vectors are symmetric and antisymmetric in turn.
  static constexpr bool alternates() {
    if constexpr (fast) {
      const IntMatrix<8> basis = impulse_responses<8>(Network{});
      return rows_alternate(8, [&basis](std::size_t k, std::size_t j) { return basis[j][k]; });
    }
    return false;
  }

  static constexpr std::array<float, 64> float_weights() {
    std::array<float, 64> weights{};
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t j = 0; j < 8; ++j)
        weights[8 * i + j] = static_cast<float>(weight(i) * weight(j));
    }
    return weights;
  }

  /// Whether 32-bit integers hold the scaled inverse of any 16-bit coefficients, and the
  /// denominator is small enough for a float to divide by it with exact rounding.
  static constexpr bool fits_integers() {
    if constexpr (fast) {
      if (scaling.denominator > 64) return false;
      for (auto row : impulse_responses<8>(Network{})) {
        for (std::size_t k = 0; k < 8; ++k) row[k] *= static_cast<int>(scaling.weights[k]);
        if (gain_of(row).width() > 255) return false;  // Two passes must add less than 16 bits.
      }
    }
    return fast;
  }
};

template <class Transform>
inline constexpr std::array<float, 64> float_weights = Inversion<Transform>::float_weights();

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
