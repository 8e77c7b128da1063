/// \file
/// The paper's four figures of merit.
///
/// A transform is any square Eigen expression. A `model` of the signal is a Markov ρ, or a
/// symmetric positive definite covariance of the same size. All arithmetic is in double.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "../exact/arguments.hpp"
#include "../exact/storage.hpp"
#include "../support/on_use.hpp"
#include "matrices.hpp"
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

/// The figures that need no reference transform.
struct TransformMetrics {
  double coding_gain = 0;   ///< In decibels.
  double efficiency = 0;    ///< In per cent.
  bool orthogonal = false;  ///< Whether the rows are orthogonal.
};

namespace detail {

/// The mean of log₁₀ of the lengths of the rows.
inline double mean_log_norm(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd norms = row_norms(matrix);
  double sum = 0;
  for (const double norm : norms) sum += std::log10(norm);
  return sum / static_cast<double>(norms.size());
}

/// The mean of log₁₀ √Bₖ. A singular `t` is an error, and an `orthogonal` one is not factored.
template <class Use = OnUse>
double mean_log_noise(const Deferred<Eigen::MatrixXd, Use>& t, bool orthogonal,
                      NoiseWeight weight) {
  if (weight == NoiseWeight::transpose_rows) {
    if (!orthogonal) factor_checked(t);
    return mean_log_norm(t.transpose());
  }
  const bool by_rows = weight == NoiseWeight::inverse_rows;
  if (!orthogonal) {
    const auto inverse = invert_checked(t);
    return by_rows ? mean_log_norm(inverse) : mean_log_norm(inverse.transpose());
  }
  if (!by_rows) return -mean_log_norm(t);
  // Column k of the inverse is row k over its squared length.
  const Eigen::VectorXd scales = row_scales(t);
  Eigen::MatrixXd inverse = t.transpose();
  for (Eigen::Index k = 0; k < t.rows(); ++k) {
    for (Eigen::Index i = 0; i < t.rows(); ++i)
      inverse(i, k) = inverse(i, k) * scales[k] * scales[k];
  }
  return mean_log_norm(inverse);
}

template <class Factor>
double coding_gain_of(const Eigen::MatrixXd& t, const Factor& factor, bool orthogonal,
                      NoiseWeight weight) {
  const double signal = std::log10(factor.unit_scale()) + mean_log_norm(factor.after(t));
  return 0 - 20 * (signal + mean_log_noise(t, orthogonal, weight));
}

/// Of a `t` that is known to be invertible.
template <class Factor>
double efficiency_of(const Eigen::MatrixXd& t, const Factor& factor) {
  auto root = factor.after(t);
  root /= root.cwiseAbs().maxCoeff();
  double on_diagonal = 0;
  double below = 0;
  visit_row_products(std::move(root), [&](double diagonal, double sum, double /*largest*/) {
    on_diagonal += diagonal;
    below += sum;
    return true;
  });
  return 100 * (on_diagonal / (on_diagonal + 2 * below));
}

template <class Approximate, class Exact>
auto difference(const Eigen::EigenBase<Approximate>& t_hat, const Eigen::EigenBase<Exact>& k) {
  const auto approximate = checked_square(t_hat);
  auto error = checked_square(k, "reference");
  check_same_size(approximate.rows(), error, "reference");
  error -= approximate;
  return error;
}

/// 1 or −1 if the cosine between two unit vectors is at least `cosine` with that sign, or else 0.
inline int resemblance(const double* a, const double* b, Eigen::Index size, double cosine) {
  double apart = 0;
  double opposed = 0;
  for (Eigen::Index i = 0; i < size; ++i) {
    apart += (a[i] - b[i]) * (a[i] - b[i]);
    opposed += (a[i] + b[i]) * (a[i] + b[i]);
    if (apart > 2 - 2 * cosine && opposed > 2 - 2 * cosine) return 0;
  }
  return apart <= opposed ? 1 : -1;
}

/// `t` and `k` hold the rows, of unit length, as their columns.
template <class = OnUse>
std::vector<MisplacedRow> find_misplaced(const ColumnMatrix<double>& t,
                                         const ColumnMatrix<double>& k) {
  const Eigen::Index size = t.rows();
  std::vector<MisplacedRow> negated;
  std::vector<Eigen::Index> strays;
  for (Eigen::Index i = 0; i < size; ++i) {
    const int sign = resemblance(&t(0, i), &k(0, i), size, 0.9);
    if (sign < 0) negated.push_back({i, i, true});
    if (sign == 0) strays.push_back(i);
  }
  std::vector<MisplacedRow> all = negated;
  std::vector<Eigen::Index> places = strays;
  for (const Eigen::Index i : strays) {
    int sign = 0;
    const auto place = std::find_if(places.begin(), places.end(), [&](Eigen::Index j) {
      sign = resemblance(&t(0, i), &k(0, j), size, 0.99);
      return sign != 0;
    });
    if (place == places.end()) return negated;
    all.push_back({i, *place, sign < 0});
    places.erase(place);
  }
  std::sort(all.begin(), all.end(),
            [](const MisplacedRow& a, const MisplacedRow& b) { return a.row < b.row; });
  return all;
}

}  // namespace detail

/// The unified coding gain in decibels: 10·log₁₀ of the mean variance of the signal over the
/// geometric mean of Aₖ·Bₖ, where Aₖ is the variance of coefficient k.
template <class Derived, class Model>
double coding_gain(const Eigen::EigenBase<Derived>& t_hat, const Model& model,
                   NoiseWeight weight = NoiseWeight::inverse_columns) {
  const auto t = detail::checked_square(t_hat);
  const detail::FactorOf<Model> factor(t.rows(), model);
  return detail::coding_gain_of(t, factor, detail::has_orthogonal_rows(t), weight);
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
  const auto t = detail::checked_square(t_hat);
  const detail::FactorOf<Model> factor(t.rows(), model);
  detail::factor_checked(t);  // Refuses a singular matrix.
  return detail::efficiency_of(t, factor);
}

/// `coding_gain`, `transform_efficiency` and `is_orthogonal` at once. They share their O(N³) work,
/// so for a large matrix this is quicker than the three calls.
template <class Derived, class Model>
TransformMetrics transform_metrics(const Eigen::EigenBase<Derived>& t_hat, const Model& model,
                                   NoiseWeight weight = NoiseWeight::inverse_columns) {
  const auto t = detail::checked_square(t_hat);
  const detail::FactorOf<Model> factor(t.rows(), model);
  const bool orthogonal = detail::has_orthogonal_rows(t);
  return {detail::coding_gain_of(t, factor, orthogonal, weight), detail::efficiency_of(t, factor),
          orthogonal || (std::is_same_v<typename Derived::Scalar, float> && is_orthogonal(t_hat))};
}

/// tr((K − T̂)·R·(K − T̂)ᵀ)/N: the mean square difference between the coefficients of `t_hat` and
/// `k`.
template <class Approximate, class Exact, class Model>
double mean_square_error(const Eigen::EigenBase<Approximate>& t_hat,
                         const Eigen::EigenBase<Exact>& k, const Model& model) {
  auto error = detail::difference(t_hat, k);
  const detail::FactorOf<Model> factor(error.rows(), model);
  const auto size = static_cast<double>(error.rows());
  return factor.after(std::move(error)).squaredNorm() / size;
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
  const auto rows = detail::unit_rows(detail::checked_square(t));
  const auto reference = detail::unit_rows(detail::checked_square(k, "reference"));
  detail::check_same_size(rows.rows(), reference, "reference");
  return detail::find_misplaced(rows.transpose(), reference.transpose());
}

}  // namespace rklt
