/// \file
/// The first-order Markov model: its covariance, and signals and fields drawn from it.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstdint>

#include "../support/on_use.hpp"
#include "../support/random.hpp"
#include "arguments.hpp"

namespace rklt {
namespace detail {

template <class Matrix, class Rho>
Matrix make_covariance(Eigen::Index size, Rho rho) {
  using Real = Working<typename Matrix::Scalar, Rho>;
  check_size(size);
  check_rho(rho);
  Matrix matrix;
  matrix.resize(size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    matrix(i, 0) = static_cast<typename Matrix::Scalar>(
        std::pow(static_cast<Real>(rho), static_cast<Real>(i)));
  }
  for (Eigen::Index j = 1; j < size; ++j) {
    for (Eigen::Index i = 0; i < size; ++i) matrix(i, j) = matrix(std::abs(i - j), 0);
  }
  return matrix;
}

/// ρ·previous + √(1 − ρ²)·noise. The multiply-add is fused by name, so that no compiler chooses.
inline double markov_step(double previous, double rho, double noise) {
  return std::fma(rho, previous, std::sqrt((1 - rho) * (1 + rho)) * noise);
}

template <class Field>
Field make_field(Eigen::Index rows, Eigen::Index columns, double horizontal, double vertical,
                 std::uint64_t seed) {
  constexpr Eigen::Index most = Eigen::Index{1} << 30;
  check_range("rows", rows, 1, most);
  check_range("columns", columns, 1, most / rows);
  check_rho(horizontal);
  check_rho(vertical);
  Random random(seed);
  Field field(rows, columns);
  for (Eigen::Index j = 0; j < columns; ++j) {
    double down = 0;
    for (Eigen::Index i = 0; i < rows; ++i) {
      down = i == 0 ? random.gaussian() : markov_step(down, vertical, random.gaussian());
      field(i, j) = j == 0 ? down : markov_step(field(i, j - 1), horizontal, down);
    }
  }
  return field;
}

}  // namespace detail

/// The covariance R(i, j) = ρ^|i − j| of N = `size` samples of unit variance.
template <class Scalar = void, class Rho>
Eigen::MatrixX<detail::ScalarFor<Scalar, Rho>> markov_covariance(Eigen::Index size, Rho rho) {
  return detail::make_covariance<Eigen::MatrixX<detail::ScalarFor<Scalar, Rho>>>(size, rho);
}

/// The covariance in a matrix of fixed size: `markov_covariance<8>(0.95)`.
template <int Size, class Scalar = void, class Rho>
Eigen::Matrix<detail::ScalarFor<Scalar, Rho>, Size, Size> markov_covariance(Rho rho) {
  static_assert(Size > 0, "rklt: the size must be positive");
  return detail::make_covariance<Eigen::Matrix<detail::ScalarFor<Scalar, Rho>, Size, Size>>(Size,
                                                                                            rho);
}

/// The correlation of neighbouring samples of a picture or field.
struct Correlation {
  double horizontal = 0;  ///< ρ along a row.
  double vertical = 0;    ///< ρ down a column.
};

/// A stationary, separable Gaussian Markov field of zero mean and unit variance, of at most 2³⁰
/// samples. A seed gives the same values with every compiler and standard library.
inline Eigen::ArrayXXd markov_field(Eigen::Index rows, Eigen::Index columns, Correlation rho,
                                    std::uint64_t seed);

/// A stationary Gaussian Markov signal of zero mean and unit variance: one column of
/// `markov_field`.
inline Eigen::VectorXd markov_signal(Eigen::Index length, double rho, std::uint64_t seed);

template <class = detail::OnUse>
class MarkovDefinitions {
  friend Eigen::ArrayXXd markov_field(Eigen::Index rows, Eigen::Index columns, Correlation rho,
                                      std::uint64_t seed) {
    return detail::make_field<Eigen::ArrayXXd>(rows, columns, rho.horizontal, rho.vertical, seed);
  }

  friend Eigen::VectorXd markov_signal(Eigen::Index length, double rho, std::uint64_t seed) {
    detail::check_range("length", length, 1, Eigen::Index{1} << 30);
    return detail::make_field<Eigen::VectorXd>(length, 1, 0, rho, seed);
  }
};
static_assert(detail::defines<MarkovDefinitions<>>);

}  // namespace rklt
