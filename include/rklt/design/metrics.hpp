/// \file
/// The paper's four figures of merit.
///
/// A transform is any square Eigen expression. A `model` of the signal is a Markov ρ, or a
/// symmetric positive definite covariance of the same size. All arithmetic is in double.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>

#include "../exact/arguments.hpp"
#include "../exact/matrices.hpp"
#include "../support/error.hpp"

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

template <class Matrix>
void check_same_size(Eigen::Index size, const Matrix& other, const char* name) {
  if (other.rows() != size) {
    fail("the ", name, " is ", other.rows(), " x ", other.cols(), ", but must be ", size, " x ",
         size, " like the transform");
  }
}

/// The lower triangular F with F·Fᵀ = R. Variances are then sums of squares, which do not cancel as
/// ρ approaches 1. This one is of a covariance matrix.
template <class Real>
class CholeskyFactor {
 public:
  template <class Derived>
  CholeskyFactor(Eigen::Index size, const Eigen::EigenBase<Derived>& model) {
    const Dense<Real> covariance = square(model, "covariance");
    check_same_size(size, covariance, "covariance");
    const Real asymmetry = (covariance - covariance.transpose()).cwiseAbs().maxCoeff();
    if (asymmetry > 1e-6 * covariance.cwiseAbs().maxCoeff()) {
      fail("the covariance must be symmetric, but mirrored entries differ by ", asymmetry);
    }
    const Eigen::LLT<Dense<Real>> llt(covariance);
    if (llt.info() != Eigen::Success) fail("the covariance must be positive definite, and is not");
    factor_ = llt.matrixL();
  }

  Dense<Real> matrix() const { return factor_; }
  Real diagonal(Eigen::Index j) const { return factor_(j, j); }

  /// What brings F to a mean variance of 1.
  Real unit_scale() const { return std::sqrt(static_cast<Real>(factor_.rows())) / factor_.norm(); }

  /// T·F.
  Dense<Real> after(const Dense<Real>& t) const {
    return t * factor_.template triangularView<Eigen::Lower>();
  }

 private:
  Dense<Real> factor_;
};

/// The same of a Markov model, where F is the recursion that makes the signal from white noise.
template <class Real>
class MarkovFactor {
 public:
  template <class Rho>
  MarkovFactor(Eigen::Index size, Rho rho) : size_(size), rho_(static_cast<Real>(rho)) {
    check_rho(rho);
  }

  Dense<Real> matrix() const {
    Dense<Real> factor = Dense<Real>::Zero(size_, size_);
    for (Eigen::Index j = 0; j < size_; ++j) {
      factor(j, j) = diagonal(j);
      for (Eigen::Index i = j + 1; i < size_; ++i) factor(i, j) = rho_ * factor(i - 1, j);
    }
    return factor;
  }

  Real diagonal(Eigen::Index j) const { return j == 0 ? 1 : std::sqrt((1 - rho_) * (1 + rho_)); }

  /// Only coding gains ask for it, so this is where a model without one is refused.
  Real unit_scale() const {
    if (std::abs(rho_) == 1) {
      fail("rho = ", rho_,
           " is outside the valid range (-1, 1) of the coding gain, which is infinite there");
    }
    return 1;
  }

  /// T·F in O(N²), from the last column to the first.
  Dense<Real> after(Dense<Real> t) const {
    for (Eigen::Index j = size_ - 1; j > 0; --j) {
      const Real innovation = diagonal(j);
      for (Eigen::Index i = 0; i < size_; ++i) {
        t(i, j - 1) += rho_ * t(i, j);
        t(i, j) *= innovation;
      }
    }
    return t;
  }

 private:
  Eigen::Index size_;
  Real rho_;
};

template <class Model>
using FactorOf =
    std::conditional_t<std::is_arithmetic_v<Model>, MarkovFactor<double>, CholeskyFactor<double>>;

template <class Model>
Eigen::MatrixXd covariance_factor(Eigen::Index size, const Model& model) {
  return FactorOf<Model>(size, model).matrix();
}

/// The factor of a model that has a finite coding gain, scaled to a mean variance of 1.
template <class Model>
Eigen::MatrixXd unit_covariance_factor(Eigen::Index size, const Model& model) {
  const FactorOf<Model> factor(size, model);
  return factor.matrix() * factor.unit_scale();
}

/// The mean of log₁₀ of the lengths of the rows.
template <class Real>
Real mean_log_norm(const Eigen::MatrixX<Real>& matrix) {
  const Eigen::VectorX<Real> norms = row_norms<Real>(matrix);
  Real sum = 0;
  for (Eigen::Index i = 0; i < norms.size(); ++i) sum += std::log10(norms[i]);
  return sum / static_cast<Real>(norms.size());
}

/// The mean of log₁₀ √Bₖ. A singular `t` is an error, and an `orthogonal` one is not factored.
template <class Real>
Real mean_log_noise(const Eigen::MatrixX<Real>& t, bool orthogonal, NoiseWeight weight) {
  if (weight == NoiseWeight::transpose_rows) {
    if (!orthogonal) factor_checked<Real>(t);
    return mean_log_norm(transposed(t));
  }
  const bool by_rows = weight == NoiseWeight::inverse_rows;
  if (!orthogonal) {
    const Dense<Real> inverse = invert_checked<Real>(t);
    return by_rows ? mean_log_norm(inverse) : mean_log_norm(transposed(inverse));
  }
  if (!by_rows) return -mean_log_norm(t);
  // Column k of the inverse is row k over its squared length.
  const Eigen::VectorX<Real> scales = row_scales<Real>(t);
  Dense<Real> inverse = transposed(t);
  for (Eigen::Index k = 0; k < t.rows(); ++k) {
    for (Eigen::Index i = 0; i < t.rows(); ++i)
      inverse(i, k) = inverse(i, k) * scales[k] * scales[k];
  }
  return mean_log_norm(inverse);
}

template <class Real, class Factor>
Real gain_of(const Eigen::MatrixX<Real>& t, const Factor& factor, bool orthogonal,
             NoiseWeight weight) {
  const Real signal = std::log10(factor.unit_scale()) + mean_log_norm(factor.after(t));
  return 0 - 20 * (signal + mean_log_noise(t, orthogonal, weight));
}

/// Of a `t` that is known to be invertible.
template <class Real, class Factor>
Real efficiency_of(const Eigen::MatrixX<Real>& t, const Factor& factor) {
  Dense<Real> root = factor.after(t);
  root /= root.cwiseAbs().maxCoeff();
  Real on_diagonal = 0;
  Real below = 0;
  visit_row_products(root, [&](Real diagonal, Real sum, Real /*largest*/) {
    on_diagonal += diagonal;
    below += sum;
    return true;
  });
  return 100 * (on_diagonal / (on_diagonal + 2 * below));
}

template <class Real, class Factor>
Real mean_square_of(Eigen::MatrixX<Real> error, const Factor& factor) {
  const auto size = static_cast<Real>(error.rows());
  return factor.after(std::move(error)).squaredNorm() / size;
}

template <class Approximate, class Exact>
auto difference(const Eigen::EigenBase<Approximate>& t_hat, const Eigen::EigenBase<Exact>& k) {
  const auto approximate = square(t_hat);
  auto error = square(k, "reference");
  check_same_size(approximate.rows(), error, "reference");
  error -= approximate;
  return error;
}

}  // namespace detail

/// The unified coding gain in decibels: 10·log₁₀ of the mean variance of the signal over the
/// geometric mean of Aₖ·Bₖ, where Aₖ is the variance of coefficient k.
template <class Derived, class Model>
double coding_gain(const Eigen::EigenBase<Derived>& t_hat, const Model& model,
                   NoiseWeight weight = NoiseWeight::inverse_columns) {
  const auto t = detail::square(t_hat);
  const detail::FactorOf<Model> factor(t.rows(), model);
  return detail::gain_of(t, factor, detail::has_orthogonal_rows(t), weight);
}

/// The coding gain of the model's own KLT of N = `size` points, which no transform exceeds.
template <class Model>
double optimal_coding_gain(Eigen::Index size, const Model& model) {
  detail::check_size(size);
  // The eigenvalues multiply to the determinant, and so do the squares on the factor's diagonal.
  const detail::FactorOf<Model> factor(size, model);
  const double scale = factor.unit_scale();
  double sum = 0;
  for (Eigen::Index j = 0; j < size; ++j) sum += std::log10(scale * factor.diagonal(j));
  return 0 - 20 * sum / static_cast<double>(size);
}

/// The transform efficiency in per cent: the diagonal's share of the magnitudes in T̂·R·T̂ᵀ.
template <class Derived, class Model>
double transform_efficiency(const Eigen::EigenBase<Derived>& t_hat, const Model& model) {
  const auto t = detail::square(t_hat);
  const detail::FactorOf<Model> factor(t.rows(), model);
  detail::factor_checked(
      t);  // With no inverse to form, this costs less than to test orthogonality.
  return detail::efficiency_of(t, factor);
}

/// tr((K − T̂)·R·(K − T̂)ᵀ)/N: the mean square difference between the coefficients of `t_hat` and
/// `k`.
template <class Approximate, class Exact, class Model>
double mean_square_error(const Eigen::EigenBase<Approximate>& t_hat,
                         const Eigen::EigenBase<Exact>& k, const Model& model) {
  auto error = detail::difference(t_hat, k);
  const detail::FactorOf<Model> factor(error.rows(), model);
  return detail::mean_square_of(std::move(error), factor);
}

/// The total error energy π·‖K − T̂‖², in the Frobenius norm.
template <class Approximate, class Exact>
double total_error_energy(const Eigen::EigenBase<Approximate>& t_hat,
                          const Eigen::EigenBase<Exact>& k) {
  return detail::pi<double> * detail::difference(t_hat, k).squaredNorm();
}

}  // namespace rklt
