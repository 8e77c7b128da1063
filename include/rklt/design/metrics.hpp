/// \file
/// The paper's four figures of merit.
///
/// A transform is any square Eigen expression. A `model` of the signal is a Markov ρ, or a
/// symmetric positive definite covariance of the same size. All arithmetic is in double.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <type_traits>

#include "../exact/arguments.hpp"
#include "../support/error.hpp"
#include "../exact/matrices.hpp"

namespace rklt {

/// Where the weight Bₖ of coefficient k in the unified coding gain comes from. The three agree for
/// an orthonormal transform.
enum class NoiseWeight {
  /// Column k of the inverse: the noise that the coefficient puts into the output. The only reading
  /// that scaling the rows cannot change.
  inverse_columns,
  inverse_rows,    ///< Row k of the inverse, as in the paper's text.
  transpose_rows,  ///< Row k of the transpose, which gives the paper's table.
};

namespace detail {

inline void check_same_size(Eigen::Index size, const Eigen::MatrixXd& other, const char* name) {
  if (other.rows() != size) {
    fail("the ", name, " is ", other.rows(), " x ", other.cols(), ", but must be ", size, " x ",
         size, " like the transform");
  }
}

inline Eigen::MatrixXd cholesky_factor(const Eigen::MatrixXd& covariance) {
  const double asymmetry = (covariance - covariance.transpose()).cwiseAbs().maxCoeff();
  if (asymmetry > 1e-6 * covariance.cwiseAbs().maxCoeff()) {
    fail("the covariance must be symmetric, but mirrored entries differ by ", asymmetry);
  }
  const Eigen::LLT<Eigen::MatrixXd> llt(covariance);
  if (llt.info() != Eigen::Success) fail("the covariance must be positive definite, and is not");
  return llt.matrixL();
}

/// F with F·Fᵀ = R. Variances are then sums of squares, which do not cancel as ρ approaches 1.
template <class Model>
Eigen::MatrixXd covariance_factor(Eigen::Index size, const Model& model) {
  if constexpr (std::is_arithmetic_v<Model>) {
    check_rho(model);
    const auto rho = static_cast<double>(model);
    Eigen::MatrixXd factor = Eigen::MatrixXd::Zero(size, size);
    for (Eigen::Index j = 0; j < size; ++j) {
      factor(j, j) = j == 0 ? 1 : std::sqrt((1 - rho) * (1 + rho));
      for (Eigen::Index i = j + 1; i < size; ++i) factor(i, j) = rho * factor(i - 1, j);
    }
    return factor;
  } else {
    const Eigen::MatrixXd covariance = square(model, "covariance");
    check_same_size(size, covariance, "covariance");
    return cholesky_factor(covariance);
  }
}

/// The factor of a model that has a finite coding gain, scaled to a mean variance of 1.
template <class Model>
Eigen::MatrixXd unit_covariance_factor(Eigen::Index size, const Model& model) {
  const Eigen::MatrixXd factor = covariance_factor(size, model);
  if constexpr (std::is_arithmetic_v<Model>) {
    if (model == 1 || model == -1) {
      fail("rho = ", model,
           " is outside the valid range (-1, 1) of the coding gain, which is infinite there");
    }
  }
  return factor * (std::sqrt(static_cast<double>(size)) / factor.norm());
}

template <class Approximate, class Exact>
Eigen::MatrixXd difference(const Eigen::EigenBase<Approximate>& t_hat,
                           const Eigen::EigenBase<Exact>& k) {
  const Eigen::MatrixXd approximate = square(t_hat);
  const Eigen::MatrixXd exact = square(k, "reference");
  check_same_size(approximate.rows(), exact, "reference");
  return exact - approximate;
}

}  // namespace detail

/// The unified coding gain in decibels: 10·log₁₀ of the mean variance of the signal over the
/// geometric mean of Aₖ·Bₖ, where Aₖ is the variance of coefficient k.
template <class Derived, class Model>
double coding_gain(const Eigen::EigenBase<Derived>& t_hat, const Model& model,
                   NoiseWeight weight = NoiseWeight::inverse_columns) {
  const Eigen::MatrixXd t = detail::square(t_hat);
  const Eigen::VectorXd deviations =
      detail::row_norms(t * detail::unit_covariance_factor(t.rows(), model));
  Eigen::MatrixXd noise = detail::invert_checked(t);
  if (weight == NoiseWeight::inverse_columns) noise.transposeInPlace();
  if (weight == NoiseWeight::transpose_rows) noise = t.transpose();
  return 0 - 20 * (deviations.array().log10() + detail::row_norms(noise).array().log10()).mean();
}

/// The coding gain of the model's own KLT of N = `size` points, which no transform exceeds.
template <class Model>
double optimal_coding_gain(Eigen::Index size, const Model& model) {
  detail::check_size(size);
  // The eigenvalues multiply to the determinant, and so do the squares on the factor's diagonal.
  const Eigen::MatrixXd factor = detail::unit_covariance_factor(size, model);
  return 0 - 20 * factor.diagonal().array().log10().mean();
}

/// The transform efficiency in per cent: the diagonal's share of the magnitudes in T̂·R·T̂ᵀ.
template <class Derived, class Model>
double transform_efficiency(const Eigen::EigenBase<Derived>& t_hat, const Model& model) {
  const Eigen::MatrixXd t = detail::square(t_hat);
  Eigen::MatrixXd root = t * detail::covariance_factor(t.rows(), model);
  detail::invert_checked(t);
  root /= root.cwiseAbs().maxCoeff();
  const Eigen::MatrixXd magnitudes = (root * root.transpose()).cwiseAbs();
  return 100 * magnitudes.trace() / magnitudes.sum();
}

/// tr((K − T̂)·R·(K − T̂)ᵀ)/N: the mean square difference between the coefficients of `t_hat` and
/// `k`.
template <class Approximate, class Exact, class Model>
double mean_square_error(const Eigen::EigenBase<Approximate>& t_hat,
                         const Eigen::EigenBase<Exact>& k, const Model& model) {
  const Eigen::MatrixXd error = detail::difference(t_hat, k);
  const Eigen::MatrixXd root = error * detail::covariance_factor(error.rows(), model);
  return root.squaredNorm() / static_cast<double>(error.rows());
}

/// The total error energy π·‖K − T̂‖², in the Frobenius norm.
template <class Approximate, class Exact>
double total_error_energy(const Eigen::EigenBase<Approximate>& t_hat,
                          const Eigen::EigenBase<Exact>& k) {
  return detail::pi<double> * detail::difference(t_hat, k).squaredNorm();
}

}  // namespace rklt
