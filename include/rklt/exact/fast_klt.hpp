/// \file
/// The exact KLT of a long signal, in O(N log N).
#pragma once

#include <Eigen/Core>
#include <atomic>
#include <type_traits>

#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "arguments.hpp"
#include "gridded_klt.hpp"
#include "klt.hpp"
#include "storage.hpp"

namespace rklt {
namespace detail {

/// A column, a row or a matrix of `Scalar`, whichever `Derived` is at compile time.
template <class Derived, class Scalar>
using ShapedLike = Eigen::Matrix<
    Scalar, Derived::RowsAtCompileTime == 1 && Derived::ColsAtCompileTime != 1 ? 1 : Eigen::Dynamic,
    Derived::ColsAtCompileTime == 1 ? 1 : Eigen::Dynamic>;

template <class Derived>
using Transformed = ShapedLike<Derived, ScalarFor<void, typename Derived::Scalar>>;

/// Working memory that outlives a call, because mapping it anew can take longer than the transform.
template <class Real>
class Scratch {
 public:
  explicit Scratch(Eigen::Index size = 0) : kept_(size) {}
  Scratch(const Scratch& other) : kept_(other.kept_.size()) {}
  Scratch(Scratch&& other) noexcept { kept_.swap(other.kept_); }
  Scratch& operator=(Scratch other) noexcept {
    kept_.swap(other.kept_);
    return *this;
  }

  /// Calls `work`, which must not throw, with the memory. A second thread gets memory of its own.
  template <class Work>
  void lend(const Work& work) const {
    const bool taken = busy_.exchange(true, std::memory_order_acquire);
    Eigen::VectorX<Real> own(taken ? kept_.size() : 0);
    work(taken ? own.data() : kept_.data());
    if (!taken) busy_.store(false, std::memory_order_release);
  }

 private:
  mutable Eigen::VectorX<Real> kept_;
  mutable std::atomic<bool> busy_{false};
};

template <class Real>
class KltPlan {
 public:
  /// Up to this size the matrix is faster than the FFT.
  static constexpr Eigen::Index most_dense = 64;

  KltPlan(Eigen::Index size, Real rho) {
    check_range("size", size, 1, max_spectrum_size);
    check_rho(rho);
    if (size <= most_dense) {
      matrix_ = klt(size, rho);
    } else {
      gridded_ = GriddedKlt<Real>(size, rho);
      scratch_ = Scratch<Real>(gridded_.scratch_size());
    }
  }

  Eigen::Index size() const { return matrix_.rows() + gridded_.size(); }

  template <bool Inverse, class Derived>
  Transformed<Derived> apply(const Derived& expression) const {
    using In = typename Derived::Scalar;
    static_assert(std::is_arithmetic_v<In> && !std::is_same_v<In, long double>,
                  "rklt: FastKlt takes float, double or integers");
    const bool one_row = Derived::RowsAtCompileTime == 1 && size() > 1;
    const Eigen::Index length = one_row ? expression.cols() : expression.rows();
    if (length != size() || length == 0)
      fail("the input has length ", length, ", but the plan is for length ", size());
    Transformed<Derived> output(expression.rows(), expression.cols());
    if constexpr (std::is_base_of_v<Eigen::DenseBase<Derived>, Derived>) {
      if constexpr (Derived::RowsAtCompileTime == 1) {
        auto column = output.transpose();
        if (one_row) to_columns<Inverse>(expression.matrix().transpose(), column);
      }
      if (!one_row) to_columns<Inverse>(expression.matrix(), output);
    } else {
      to_columns<Inverse>(ColumnMatrix<In>(expression), output);
    }
    return output;
  }

 private:
  /// The input is read where it lies, whatever its strides.
  template <bool Inverse, class Input, class Output>
  void to_columns(const Input& input, Output& output) const {
    using In = typename Input::Scalar;
    using Out = typename Output::Scalar;
    if (size() <= most_dense) {
      if constexpr (Inverse) {
        output.noalias() = (matrix_.transpose() * input.template cast<Real>()).template cast<Out>();
      } else {
        output.noalias() = (matrix_ * input.template cast<Real>()).template cast<Out>();
      }
      return;
    }
    constexpr bool stored = (Input::Flags & Eigen::DirectAccessBit) != 0;
    const std::conditional_t<stored, const Input&, ColumnMatrix<In>> columns = input;
    scratch_.lend([&](Real* scratch) {
      for (Eigen::Index k = 0; k < columns.cols(); ++k) {
        if constexpr (Inverse) {
          gridded_.inverse(columns.col(k), output.col(k), scratch);
        } else {
          gridded_.forward(columns.col(k), output.col(k), scratch);
        }
      }
    });
  }

  Eigen::MatrixX<Real> matrix_;
  GriddedKlt<Real> gridded_;
  Scratch<Real> scratch_;
};

}  // namespace detail

/// A plan that multiplies by `klt(size, rho)` or its inverse in O(N log N), to a relative error of
/// 10⁻¹³. Its set-up and memory are O(N). Several threads may use one plan at once.
///
/// The input is a vector of length N, or any Eigen expression whose columns have that length, and
/// the result has its shape. Arithmetic is in double. Float gives float, and integers give double.
class FastKlt {
 public:
  /// For N = `size` from 1 to `max_spectrum_size`, and a `rho` in [−1, 1].
  template <class = detail::OnUse>
  FastKlt(Eigen::Index size, double rho) : plan_(size, rho) {}

  /// N.
  Eigen::Index size() const { return plan_.size(); }

  /// K·x: the coefficients, by decreasing eigenvalue.
  template <class Derived>
  detail::Transformed<Derived> forward(const Eigen::EigenBase<Derived>& x) const {
    return plan_.apply<false>(x.derived());
  }

  /// Kᵀ·y: the signal that has these coefficients.
  template <class Derived>
  detail::Transformed<Derived> inverse(const Eigen::EigenBase<Derived>& y) const {
    return plan_.apply<true>(y.derived());
  }

 private:
  detail::KltPlan<double> plan_;
};

}  // namespace rklt
