// The Kaiser-Bessel window that interpolates a spectrum from a grid twice as fine as its own.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>

#include "../support/compiler.hpp"
#include "arguments.hpp"

namespace rklt::detail {

/// φ(s) = I₀(β·√(1 − (s/8)²))·exp(−β) for |s| ≤ 8 steps of the grid. With β = 12π its Fourier
/// transform has died out, to 3·10⁻¹⁴, where the first alias begins.
template <class Real>
class KaiserWindow {
 public:
  static constexpr int taps = 16;
  using Weights = Eigen::Array<Real, taps, 1>;

  static const KaiserWindow& shared() {
    static const KaiserWindow window;
    return window;
  }

  /// ∫ φ(s)·cos(ξ·s) ds for |ξ| ≤ π/2, where sinh is half of exp to the last bit.
  static Real spectrum(Real xi) {
    const auto b = static_cast<Real>(beta);
    const Real root = std::sqrt(b * b - 64 * xi * xi);
    return 8 * std::exp(-64 * xi * xi / (b + root)) / root;
  }

  /// φ at the nearest 16 points of the grid, from a place (1 + u)/2 of a step after the eighth.
  RKLT_INLINE Weights weights(Real u) const {
    // Mirrored taps have the same polynomial in −u, so they share its even and odd parts.
    const Real square = u * u;
    Half even = coefficients(terms - 2);
    Half odd = coefficients(terms - 1);
    RKLT_UNROLL
    for (std::size_t power = terms - 2; power > 0; power -= 2) {
      even = even * square + coefficients(power - 2);
      odd = odd * square + coefficients(power - 1);
    }
    odd *= u;
    Weights result;
    result.template head<taps / 2>() = even + odd;
    result.template tail<taps / 2>() = (even - odd).reverse();
    return result;
  }

 private:
  using Half = Eigen::Array<Real, taps / 2, 1>;
  static constexpr std::size_t terms = 14;
  static constexpr long double beta = 12 * pi<long double>;

  /// Fits each tap at Chebyshev's nodes, by Newton's divided differences.
  KaiserWindow() {
    std::array<long double, terms> nodes{};
    for (std::size_t k = 0; k < terms; ++k)
      nodes[k] = std::cos(pi<long double> * (static_cast<long double>(k) + 0.5L) / terms);
    for (std::size_t tap = 0; tap < taps / 2; ++tap) {
      std::array<long double, terms> c{};
      for (std::size_t k = 0; k < terms; ++k)
        c[k] = value(7.5L + nodes[k] / 2 - static_cast<long double>(tap));
      for (std::size_t order = 1; order < terms; ++order) {
        for (std::size_t k = terms - 1; k >= order; --k)
          c[k] = (c[k] - c[k - 1]) / (nodes[k] - nodes[k - order]);
      }
      for (std::size_t order = terms - 1; order > 0; --order) {
        for (std::size_t k = order; k < terms; ++k) c[k - 1] -= nodes[order - 1] * c[k];
      }
      for (std::size_t k = 0; k < terms; ++k) powers_[k][tap] = static_cast<Real>(c[k]);
    }
  }

  static long double value(long double s) {
    const long double x = beta * beta * (1 - s * s / 64) / 4;
    long double sum = 1;
    for (int k = 64; k > 0; --k) sum = 1 + sum * x / (k * k);
    return sum * std::exp(-beta);
  }

  RKLT_INLINE auto coefficients(std::size_t power) const {
    return Eigen::Map<const Half, Eigen::Aligned16>(powers_[power].data());
  }

  alignas(16) std::array<std::array<Real, taps / 2>, terms> powers_{};
};

}  // namespace rklt::detail
