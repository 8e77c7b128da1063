// A matrix with no symmetry, normalised and inverted alike on every platform.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "../common/real_rows.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Rounding to 20 fractional bits first makes a tie on paper a tie in double precision too.
inline double on_grid(double value) { return std::floor(settled(value) * 0x1p20 + 0.5) * 0x1p-20; }

class InvertibleMatrix : public RealRows<64> {
 public:
  std::array<Line, 64> inverse{};

  template <class Matrix>
  void take(const Matrix& matrix, const char* name) {
    Message rule;
    rule.append(name);
    rule.append(" must be square, of size 4, 8, 16, 32 or 64");
    read(matrix, rule.text(), 4);
    normalize();
    orthogonalize();
    check_condition(name);
    invert();
  }

 private:
  /// Jacobi's rotations of pairs of rows. They leave KᵀK as it is, and end with orthogonal rows,
  /// whose lengths are then the singular values.
  void orthogonalize() {
    constexpr int most_sweeps = 40;  // Only a singular matrix takes more than about ten.
    axes_ = rows;
    bool done = false;
    for (int sweep = 0; sweep < most_sweeps && !done; ++sweep) {
      done = true;
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = 0; k < i; ++k) done = !rotate(axes_[i], axes_[k]) && done;
      }
    }
    for (std::size_t k = 0; k < size; ++k) squares_[k] = dot(axes_[k], axes_[k]);
  }

  /// False if the two are orthogonal already.
  bool rotate(Line& a, Line& b) const {
    const double product = dot(a, b);
    if (magnitude(product) < 1e-14) return false;
    const double ratio = settled(settled(dot(b, b) - dot(a, a)) / settled(2 * product));
    const double root = settled(std::sqrt(1 + settled(ratio * ratio)));
    const double tangent = settled(1 / (ratio < 0 ? ratio - root : ratio + root));
    const double cosine = settled(1 / settled(std::sqrt(1 + settled(tangent * tangent))));
    const double sine = settled(cosine * tangent);
    for (std::size_t j = 0; j < size; ++j) {
      const double first = a[j];
      a[j] = settled(cosine * first) - settled(sine * b[j]);
      b[j] = settled(sine * first) + settled(cosine * b[j]);
    }
    return true;
  }

  /// Beyond this condition number, the inverse would magnify the errors of 16-bit words too much.
  void check_condition(const char* name) const {
    constexpr double largest_condition = 4;
    Interval range{squares_[0], squares_[0]};
    for (std::size_t k = 0; k < size; ++k) range.include({squares_[k], squares_[k]});
    if (range.low < 1e-12) fail(name, " is singular: its rows depend on one another");
    const double condition = std::sqrt(range.high / range.low);
    if (condition > largest_condition + 1e-9) {
      fail(name, " has the condition number ", std::ceil(100 * condition - 1e-7) / 100,
           " with rows of unit length, and at most ", largest_condition, " is allowed");
    }
  }

  /// K⁻¹ = (KᵀK)⁻¹·Kᵀ, and the axes are the eigenvectors of KᵀK.
  void invert() {
    for (std::size_t u = 0; u < size; ++u) {
      for (std::size_t k = 0; k < size; ++k) {
        const double weight = settled(dot(axes_[k], rows[u]) / settled(squares_[k] * squares_[k]));
        for (std::size_t j = 0; j < size; ++j)
          inverse[j][u] = settled(inverse[j][u] + settled(weight * axes_[k][j]));
      }
    }
  }

  std::array<Line, 64> axes_{};
  Line squares_{};
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
