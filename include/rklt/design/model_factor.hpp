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
    factor_ = llt.matrixL();
    bool definite = llt.info() == Eigen::Success;
    for (Eigen::Index k = 0; k < size && definite; ++k)
      definite = factor_(k, k) * factor_(k, k) > noise(size) * covariance(k, k);
    if (!definite) refuse(covariance);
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
  /// What rounding may leave of a band's variance that is truly zero, as a share of it.
  static double noise(Eigen::Index size) { return 4e-15 * static_cast<double>(size); }

  /// Names the first band that has no variance of its own, by taking out those before it.
  [[noreturn]] static void refuse(const Matrix& covariance) {
    const Eigen::Index size = covariance.rows();
    Matrix rest = covariance;
    Eigen::Index k = 0;
    for (; k + 1 < size && rest(k, k) > noise(size) * covariance(k, k); ++k) {
      for (Eigen::Index j = k + 1; j < size; ++j) {
        for (Eigen::Index i = j; i < size; ++i) rest(i, j) -= rest(i, k) * rest(j, k) / rest(k, k);
      }
    }
    const bool negative = rest(k, k) < -1e-6 * std::abs(covariance(k, k));
    fail("the covariance must be positive definite, but band ", k, ", counted from 0, ",
         covariance(k, k) == 0 ? "is constant"
         : negative            ? "would need a negative variance"
                               : "depends linearly on the bands before it");
  }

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
