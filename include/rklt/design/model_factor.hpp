// A model of the signal as the lower triangular F with F·Fᵀ = R.
//
// Variances are then sums of squares, which do not cancel as ρ approaches 1.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <type_traits>

#include "../exact/arguments.hpp"
#include "../exact/matrices.hpp"
#include "../support/error.hpp"

namespace rklt::detail {

template <class Matrix>
void check_same_size(Eigen::Index size, const Matrix& other, const char* name) {
  if (other.rows() != size) {
    fail("the ", name, " is ", other.rows(), " x ", other.cols(), ", but must be ", size, " x ",
         size, " like the transform");
  }
}

/// The factor of a covariance matrix.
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

/// The factor of a Markov model: the recursion that makes the signal from white noise.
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

}  // namespace rklt::detail
