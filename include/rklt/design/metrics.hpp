/// \file
/// The paper's four figures of merit.
///
/// A transform is any square Eigen expression. A `model` of the signal is a Markov ρ, or a
/// symmetric positive definite covariance of the same size. All arithmetic is in double.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../exact/arguments.hpp"
#include "../exact/matrices.hpp"
#include "model_factor.hpp"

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

/// A row of a transform that is a row of the reference with another sign or in another place.
struct MisplacedRow {
  Eigen::Index row = 0;            ///< In the transform.
  Eigen::Index reference_row = 0;  ///< The row of the reference that it resembles.
  bool negated = false;            ///< Whether their signs are opposite.
};

namespace detail {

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

/// 1 or −1 if the cosine between two unit vectors is at least `cosine` with that sign, or else 0.
template <class Real>
int resemblance(const Real* a, const Real* b, Eigen::Index size, Real cosine) {
  Real apart = 0;
  Real opposed = 0;
  for (Eigen::Index i = 0; i < size; ++i) {
    apart += (a[i] - b[i]) * (a[i] - b[i]);
    opposed += (a[i] + b[i]) * (a[i] + b[i]);
    if (apart > 2 - 2 * cosine && opposed > 2 - 2 * cosine) return 0;
  }
  return apart <= opposed ? 1 : -1;
}

/// `t` and `k` hold the rows, of unit length, as their columns.
template <class Found, class Real>
std::vector<Found> find_misplaced(const Eigen::MatrixX<Real>& t, const Eigen::MatrixX<Real>& k) {
  const Eigen::Index size = t.rows();
  std::vector<Found> negated;
  std::vector<Eigen::Index> strays;
  for (Eigen::Index i = 0; i < size; ++i) {
    const int sign = resemblance(&t(0, i), &k(0, i), size, Real{0.9});
    if (sign < 0) negated.push_back({i, i, true});
    if (sign == 0) strays.push_back(i);
  }
  std::vector<Found> all = negated;
  std::vector<Eigen::Index> places = strays;
  for (const Eigen::Index i : strays) {
    int sign = 0;
    const auto place = std::find_if(places.begin(), places.end(), [&](Eigen::Index j) {
      sign = resemblance(&t(0, i), &k(0, j), size, Real{0.99});
      return sign != 0;
    });
    if (place == places.end()) return negated;
    all.push_back({i, *place, sign < 0});
    places.erase(place);
  }
  std::sort(all.begin(), all.end(), [](const Found& a, const Found& b) { return a.row < b.row; });
  return all;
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

/// The rows of `t` that are those of `k` negated or reordered, as an eigensolver may return them.
/// Such rows raise `mean_square_error` and `total_error_energy`, though they code no worse.
///
/// A row is in its place if its cosine with that row of `k` is at least 0.9 in magnitude. The
/// others count as reordered only if every one of them comes within 0.99 of a row of `k` that is
/// left.
template <class Approximate, class Exact>
std::vector<MisplacedRow> misplaced_rows(const Eigen::EigenBase<Approximate>& t,
                                         const Eigen::EigenBase<Exact>& k) {
  const auto rows = detail::transposed(detail::unit_rows(detail::square(t)));
  const auto reference = detail::transposed(detail::unit_rows(detail::square(k, "reference")));
  detail::check_same_size(rows.rows(), reference, "reference");
  return detail::find_misplaced<MisplacedRow>(rows, reference);
}

}  // namespace rklt
