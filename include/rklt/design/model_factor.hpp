// A model of the signal as the lower triangular F with F·Fᵀ = R.
//
// Variances are then sums of squares, which do not cancel as ρ approaches 1.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <type_traits>

#include "../exact/arguments.hpp"
#include "../exact/linear_algebra.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt::detail {

template <class Matrix>
void check_same_size(Eigen::Index size, const Matrix& other, const char* name) {
  if (other.rows() != size) {
    fail("the ", name, " is ", other.rows(), " x ", other.cols(), ", but must be ", size, " x ",
         size, " like the transform");
  }
}

/// The factor of a covariance matrix.
template <class Use = OnUse>
class CholeskyFactor {
 public:
  using Matrix = Deferred<Eigen::MatrixXd, Use>;

  template <class Derived>
  CholeskyFactor(Eigen::Index size, const Eigen::EigenBase<Derived>& model) {
    const Matrix covariance = checked_square(model, "covariance");
    check_same_size(size, covariance, "covariance");
    const double asymmetry = (covariance - covariance.transpose()).cwiseAbs().maxCoeff();
    if (asymmetry > 1e-6 * covariance.cwiseAbs().maxCoeff()) {
      fail("the covariance must be symmetric, but mirrored entries differ by ", asymmetry);
    }
    const Eigen::LLT<Matrix> llt(covariance);
    if (llt.info() != Eigen::Success) fail("the covariance must be positive definite, and is not");
    factor_ = llt.matrixL();
  }

  Matrix matrix() const { return factor_; }
  double diagonal(Eigen::Index j) const { return factor_(j, j); }

  /// What brings F to a mean variance of 1.
  double unit_scale() const {
    return std::sqrt(static_cast<double>(factor_.rows())) / factor_.norm();
  }

  /// T·F.
  Matrix after(const Matrix& t) const {
    return t * factor_.template triangularView<Eigen::Lower>();
  }

 private:
  Matrix factor_;
};

/// The factor of a Markov model: the recursion that makes the signal from white noise.
class MarkovFactor {
 public:
  template <class Rho>
  MarkovFactor(Eigen::Index size, Rho rho) : size_(size), rho_(static_cast<double>(rho)) {
    check_rho(rho);
  }

  Eigen::MatrixXd matrix() const {
    Eigen::MatrixXd factor(size_, size_);
    for (Eigen::Index j = 0; j < size_; ++j) {
      for (Eigen::Index i = 0; i < j; ++i) factor(i, j) = 0;
      factor(j, j) = diagonal(j);
      for (Eigen::Index i = j + 1; i < size_; ++i) factor(i, j) = rho_ * factor(i - 1, j);
    }
    return factor;
  }

  double diagonal(Eigen::Index j) const { return j == 0 ? 1 : std::sqrt((1 - rho_) * (1 + rho_)); }

  /// Only coding gains ask for it, so this is where a model without one is refused.
  double unit_scale() const {
    if (std::abs(rho_) == 1) {
      fail("rho = ", rho_,
           " is outside the valid range (-1, 1) of the coding gain, which is infinite there");
    }
    return 1;
  }

  /// T·F in O(N²), from the last column to the first.
  Eigen::MatrixXd after(Eigen::MatrixXd t) const {
    for (Eigen::Index j = size_ - 1; j > 0; --j) {
      const double innovation = diagonal(j);
      for (Eigen::Index i = 0; i < size_; ++i) {
        t(i, j - 1) += rho_ * t(i, j);
        t(i, j) *= innovation;
      }
    }
    return t;
  }

 private:
  Eigen::Index size_;
  double rho_;
};

template <class Model>
using FactorOf = std::conditional_t<std::is_arithmetic_v<Model>, MarkovFactor, CholeskyFactor<>>;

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
