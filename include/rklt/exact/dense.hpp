// Products and the LU factors of large matrices, all through one matrix product of Eigen's.
//
// Each kind of product, triangular solver or decomposition of Eigen's takes a second or more to
// compile, in every file that uses it. So one product does the O(N³) work, and loops do the rest.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

namespace rklt::detail {

/// `Eigen::MatrixXd`, spelt so that a function with `template <class Real = double>` is compiled
/// only where it is called, and still takes any expression as its argument.
template <class Real>
using Dense = std::enable_if_t<std::is_floating_point_v<Real>, Eigen::MatrixX<Real>>;

/// The part of a column-major matrix below and to the right of one entry.
template <class Value>
struct Corner {
  Value* data;
  Eigen::Index stride;

  Value& operator()(Eigen::Index i, Eigen::Index j) const { return data[i + j * stride]; }
  Corner from(Eigen::Index i, Eigen::Index j) const { return {data + i + j * stride, stride}; }
};

template <class Matrix>
auto corner(Matrix& matrix) {
  return Corner<std::remove_pointer_t<decltype(matrix.data())>>{matrix.data(), matrix.rows()};
}

/// C −= A·B, where C is `rows` × `columns` and A has `depth` columns.
template <class Real>
void subtract_product(Corner<Real> c, Corner<const Real> a, Corner<const Real> b, Eigen::Index rows,
                      Eigen::Index columns, Eigen::Index depth) {
  using Source = Eigen::Map<const Dense<Real>, 0, Eigen::OuterStride<>>;
  Eigen::Map<Dense<Real>, 0, Eigen::OuterStride<>>(c.data, rows, columns, c.stride).noalias() -=
      Source(a.data, rows, depth, a.stride) * Source(b.data, depth, columns, b.stride);
}

template <class Real>
Corner<const Real> read_only(Corner<Real> part) {
  return {part.data, part.stride};
}

template <class Real>
Dense<Real> transposed(const Eigen::MatrixX<Real>& matrix) {
  Dense<Real> result(matrix.cols(), matrix.rows());
  for (Eigen::Index top = 0; top < matrix.rows(); top += 8) {
    const Eigen::Index end = std::min<Eigen::Index>(top + 8, matrix.rows());
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      for (Eigen::Index i = top; i < end; ++i) result(j, i) = matrix(i, j);
    }
  }
  return result;
}

/// Hands the magnitudes in the lower triangle of A·Aᵀ to `visit(diagonal, sum, largest)`, a column
/// at a time: that on the diagonal, and the sum and the largest of those below it. Stops, and
/// returns false, as soon as `visit` does.
template <class Real, class Visit>
bool visit_row_products(const Eigen::MatrixX<Real>& a, Visit visit) {
  const Eigen::Index size = a.rows();
  const Dense<Real> mirrored = transposed(a);
  std::vector<Real> panel;
  for (Eigen::Index left = 0; left < size; left += 128) {
    const Eigen::Index rows = size - left;
    const Eigen::Index columns = std::min<Eigen::Index>(128, rows);
    panel.assign(static_cast<std::size_t>(rows * columns), 0);
    const Corner<Real> products{panel.data(), rows};
    subtract_product(products, corner(a).from(left, 0), corner(mirrored).from(0, left), rows,
                     columns, size);
    for (Eigen::Index j = 0; j < columns; ++j) {
      Real sum = 0;
      Real largest = 0;
      for (Eigen::Index i = j + 1; i < rows; ++i) {
        sum += std::abs(products(i, j));
        largest = std::max<Real>(largest, std::abs(products(i, j)));
      }
      if (!visit(std::abs(products(j, j)), sum, largest)) return false;
    }
  }
  return true;
}

/// P·A = L·U with partial pivoting, by halving the columns recursively.
template <class Real>
class LuFactors {
 public:
  explicit LuFactors(Dense<Real> matrix)
      : lu_(std::move(matrix)), pivots_(static_cast<std::size_t>(size())) {
    for (Eigen::Index j = 0; j < size(); ++j) norm_ = std::max<Real>(norm_, norm(&lu_(0, j)));
    factor(0, size());
  }

  /// 1/(‖A‖₁·‖A⁻¹‖₁) by Hager's estimate, or 0 if a pivot is below `least_pivot`.
  Real reciprocal_condition(Real least_pivot) const {
    std::vector<Real> storage(pivots_.size());
    Real* const x = storage.data();
    for (Eigen::Index i = 0; i < size(); ++i) {
      if (!(std::abs(lu_(i, i)) >= least_pivot)) return 0;
      // Neither symmetric nor antisymmetric, since the null vectors of a transform often are.
      x[i] = static_cast<Real>(i % 2 == 0 ? size() + i : -size() - i);
    }
    Real growth = 0;
    for (int round = 0; round < 5; ++round) {
      const Real before = norm(x);
      solve({x, size()}, 1);
      const Real ratio = norm(x) / before;
      if (!(ratio < 1e300)) return 0;
      if (ratio <= growth) break;
      growth = ratio;
      for (Eigen::Index i = 0; i < size(); ++i) x[i] = x[i] < 0 ? -1 : 1;
      solve_transposed(x);
      const Eigen::Index steepest = largest(x, 0);
      for (Eigen::Index i = 0; i < size(); ++i) x[i] = i == steepest ? 1 : 0;
    }
    return 1 / (norm_ * growth);
  }

  Dense<Real> inverse() const {
    Dense<Real> result(size(), size());
    std::fill_n(result.data(), result.size(), Real{0});
    for (Eigen::Index i = 0; i < size(); ++i) result(i, i) = 1;
    swap_rows(corner(result), size(), 0, size());
    solve(corner(result), size());
    return result;
  }

 private:
  Eigen::Index size() const { return lu_.rows(); }

  Real norm(const Real* column) const {
    Real sum = 0;
    for (Eigen::Index i = 0; i < size(); ++i) sum += std::abs(column[i]);
    return sum;
  }

  Eigen::Index largest(const Real* column, Eigen::Index top) const {
    for (Eigen::Index i = top + 1; i < size(); ++i) {
      if (std::abs(column[i]) > std::abs(column[top])) top = i;
    }
    return top;
  }

  /// Makes the exchanges that chose the pivots from `begin` to `end`.
  void swap_rows(Corner<Real> x, Eigen::Index columns, Eigen::Index begin, Eigen::Index end) const {
    for (Eigen::Index j = 0; j < columns; ++j) {
      for (Eigen::Index i = begin; i < end; ++i)
        std::swap(x(i, j), x(pivots_[static_cast<std::size_t>(i)], j));
    }
  }

  void factor(Eigen::Index begin, Eigen::Index end) {
    const Corner<Real> a = corner(lu_);
    if (end - begin > 8) {
      const Eigen::Index middle = (begin + end) / 2;
      factor(begin, middle);
      swap_rows(a.from(0, middle), end - middle, begin, middle);
      solve_lower(a.from(0, middle), end - middle, begin, middle);
      subtract_product(a.from(middle, middle), read_only(a.from(middle, begin)),
                       read_only(a.from(begin, middle)), size() - middle, end - middle,
                       middle - begin);
      factor(middle, end);
      swap_rows(a.from(0, begin), middle - begin, middle, end);
      return;
    }
    for (Eigen::Index k = begin; k < end; ++k) {
      pivots_[static_cast<std::size_t>(k)] = largest(&a(0, k), k);
      swap_rows(a.from(0, begin), end - begin, k, k + 1);
      if (a(k, k) == 0) continue;
      for (Eigen::Index i = k + 1; i < size(); ++i) a(i, k) /= a(k, k);
      for (Eigen::Index j = k + 1; j < end; ++j) {
        for (Eigen::Index i = k + 1; i < size(); ++i) a(i, j) -= a(i, k) * a(k, j);
      }
    }
  }

  /// X becomes (L·U)⁻¹·X.
  void solve(Corner<Real> x, Eigen::Index columns) const {
    solve_lower(x, columns, 0, size());
    solve_upper(x, columns, 0, size());
  }

  void solve_lower(Corner<Real> x, Eigen::Index columns, Eigen::Index begin,
                   Eigen::Index end) const {
    if (end - begin > 4) {
      const Eigen::Index middle = (begin + end) / 2;
      solve_lower(x, columns, begin, middle);
      subtract_product(x.from(middle, 0), corner(lu_).from(middle, begin),
                       read_only(x.from(begin, 0)), end - middle, columns, middle - begin);
      solve_lower(x, columns, middle, end);
      return;
    }
    for (Eigen::Index j = 0; j < columns; ++j) {
      for (Eigen::Index k = begin; k < end; ++k) {
        for (Eigen::Index i = k + 1; i < end; ++i) x(i, j) -= lu_(i, k) * x(k, j);
      }
    }
  }

  void solve_upper(Corner<Real> x, Eigen::Index columns, Eigen::Index begin,
                   Eigen::Index end) const {
    if (end - begin > 4) {
      const Eigen::Index middle = (begin + end) / 2;
      solve_upper(x, columns, middle, end);
      subtract_product(x.from(begin, 0), corner(lu_).from(begin, middle),
                       read_only(x.from(middle, 0)), middle - begin, columns, end - middle);
      solve_upper(x, columns, begin, middle);
      return;
    }
    for (Eigen::Index k = end - 1; k >= begin; --k) {
      const Real reciprocal = 1 / lu_(k, k);
      for (Eigen::Index j = 0; j < columns; ++j) {
        x(k, j) *= reciprocal;
        for (Eigen::Index i = begin; i < k; ++i) x(i, j) -= lu_(i, k) * x(k, j);
      }
    }
  }

  /// x becomes (L·U)⁻ᵀ·x.
  void solve_transposed(Real* x) const {
    for (Eigen::Index j = 0; j < size(); ++j) {
      Real rest = x[j];
      for (Eigen::Index i = 0; i < j; ++i) rest -= lu_(i, j) * x[i];
      x[j] = rest / lu_(j, j);
    }
    for (Eigen::Index j = size() - 1; j >= 0; --j) {
      Real rest = x[j];
      for (Eigen::Index i = j + 1; i < size(); ++i) rest -= lu_(i, j) * x[i];
      x[j] = rest;
    }
  }

  Dense<Real> lu_;
  std::vector<Eigen::Index> pivots_;
  Real norm_ = 0;
};

}  // namespace rklt::detail
