// The KLT as a non-uniform FFT.
//
// Let X(ω) = Σ xⱼ·exp(−iω·(j − c)), with c = (N − 1)/2. Coefficient i is a multiple of the real
// part of X(ωᵢ) if i is even, and of its imaginary part if i is odd. The signal is divided by the
// spectrum of a window, X is computed on the grid ω = π·(m + ½)/L for some L ≥ N, and the window
// interpolates from there to each ωᵢ. The inverse takes the transposed steps in reverse order.
//
// Lane v of bin k of an FFT of length L/2 gives X at ω = 2π·(2k + v + ¼)/L. These are the even
// points of the grid, and since x is real, their negatives are the odd ones.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "../support/compiler.hpp"
#include "fft.hpp"
#include "spectrum.hpp"
#include "storage.hpp"
#include "window.hpp"

namespace rklt::detail {

template <class Real>
class GriddedKlt {
 public:
  GriddedKlt() = default;

  /// For a `size` of at least 8.
  GriddedKlt(Eigen::Index size, Real rho) : fft_((size + 1) / 2) {
    plan_samples(size, rho < 0);
    plan_bins(size);
    plan_rows(size, std::abs(rho));
  }

  Eigen::Index size() const { return starts_.size(); }

  /// What one thread works in: the FFT, then the real and the imaginary parts on the grid.
  Eigen::Index scratch_size() const { return 4 * bins() + 2 * points(); }

  /// Both directions take columns of Eigen matrices, with any stride.
  template <class In, class Out>
  void forward(const In& x, Out y, Real* scratch) const {
    Real* const grid = scratch + 4 * bins();
    samples_to_bins(x, scratch);
    fft_.transform(scratch);
    bins_to_grid(scratch, grid);
    for_each_row([&y, grid](Eigen::Index i, Eigen::Index start, const auto& weights) {
      y.coeffRef(i) =
          static_cast<typename Out::Scalar>((weights * Weights::Map(grid + start)).sum());
    });
  }

  template <class In, class Out>
  void inverse(const In& y, Out x, Real* scratch) const {
    Real* const grid = scratch + 4 * bins();
    std::fill(scratch, grid + 2 * points(), Real{0});
    for_each_row([&y, grid](Eigen::Index i, Eigen::Index start, const auto& weights) {
      Weights::Map(grid + start) += weights * static_cast<Real>(y.coeff(i));
    });
    grid_to_bins(grid, scratch);
    fft_.transform(scratch);
    bins_to_samples(scratch, x);
  }

 private:
  using Pair = ComplexPair<Real>;
  using Window = KaiserWindow<Real>;
  using Weights = typename Window::Weights;

  /// The grid reaches this far beyond 0 and π, so that no window needs to wrap.
  static constexpr Eigen::Index margin = Window::taps / 2;

  /// Longer signals compute each row's weights as they go, which saves 128 bytes a sample.
  static constexpr Eigen::Index most_tabled = 65536;

  Eigen::Index bins() const { return fft_.length(); }
  Eigen::Index points() const { return 2 * bins() + 2 * margin; }

  void plan_samples(Eigen::Index size, bool alternate) {
    factors_.resize(4 * size);
    for (Eigen::Index j = 0; j < size; ++j) {
      const Eigen::Index offset = 2 * j - (size - 1);
      const Real sign = alternate && j % 2 == 1 ? -1 : 1;
      const Real gain = sign / Window::spectrum(turns<Real>(offset, 8 * bins()));
      for (Eigen::Index lane = 0; lane < 2; ++lane) {
        const auto turn = turns<Real>(-(4 * lane + 1) * offset, 16 * bins());
        factors_[4 * j + lane] = gain * std::cos(turn);
        factors_[4 * j + lane + 2] = gain * std::sin(turn);
      }
    }
  }

  void plan_bins(Eigen::Index size) {
    shifts_.resize(points() / 2 + 2);
    for (Eigen::Index k = 0; k <= points() / 4; ++k) {
      const auto turn = turns<Real>((k - margin / 4) * (size - 1LL), 2 * bins());
      shifts_[2 * k] = std::cos(turn);
      shifts_[2 * k + 1] = std::sin(turn);
    }
  }

  void plan_rows(Eigen::Index size, Real rho) {
    const auto n = static_cast<Real>(size);
    const long long length = 2 * bins();
    starts_.resize(size);
    rows_.resize(size <= most_tabled ? Window::taps : 2, size);
    for (Eigen::Index i = 0; i < size; ++i) {
      const MarkovMode<Real> mode = markov_mode(size, rho, i);
      // ωᵢ lies at m = (i + θ/π)·L/N − ½. The whole steps stay in integers, and keep its digits.
      const Real rest = static_cast<Real>(i * length % size) / n - Real{0.5} +
                        mode.theta / pi<Real> * (static_cast<Real>(length) / n);
      const Real steps = std::floor(rest);
      starts_[i] =
          static_cast<int>(i * length / size + 1 + i % 2 * points()) + static_cast<int>(steps);
      const Real u = 2 * (rest - steps) - 1;
      const Real amplitude = (i % 4 < 2 ? 1 : -1) * std::sqrt(2 / (n + mode.eigenvalue));
      if (size <= most_tabled) {
        Weights::Map(&rows_(0, i)) = amplitude * Window::shared().weights(u);
      } else {
        rows_(0, i) = amplitude;
        rows_(1, i) = u;
      }
    }
  }

  template <class Visit>
  RKLT_FLATTEN void for_each_row(Visit visit) const {
    const Eigen::Index count = size();
    const int* const starts = starts_.data();
    const Real* row = rows_.data();
    if (count <= most_tabled) {
      for (Eigen::Index i = 0; i < count; ++i, row += Window::taps)
        visit(i, starts[i], Eigen::Map<const Weights, Eigen::Aligned16>(row));
    } else {
      const Window& window = Window::shared();
      for (Eigen::Index i = 0; i < count; ++i, row += 2)
        visit(i, starts[i], row[0] * window.weights(row[1]));
    }
  }

  template <class In>
  RKLT_FLATTEN void samples_to_bins(const In& x, Real* z) const {
    const Eigen::Index half = bins();
    const Eigen::Index folded = size() - half;
    const auto term = [&x, factors = factors_.data()](Eigen::Index j) {
      return Pair::load(factors + 4 * j) * static_cast<Real>(x.coeff(j));
    };
    for (Eigen::Index m = 0; m < folded; ++m) (term(m) + term(m + half)).store(z + fft_.place(m));
    for (Eigen::Index m = folded; m < half; ++m) term(m).store(z + fft_.place(m));
  }

  template <class Out>
  RKLT_FLATTEN void bins_to_samples(const Real* z, Out& x) const {
    const Eigen::Index half = bins();
    const Eigen::Index count = size();
    for (Eigen::Index j = 0; j < count; ++j) {
      const Pair bin = Pair::load(z + 4 * (j < half ? j : j - half));
      x.coeffRef(j) =
          static_cast<typename Out::Scalar>((bin * Pair::load(&factors_[4 * j])).re.sum());
    }
  }

  /// Points 4k to 4k + 3 come from bins k and −k − 1. Gives `visit` both bins, what shifts their
  /// origin to the centre of the signal, and where the real and imaginary parts of the points are.
  template <class Visit>
  RKLT_FLATTEN void for_each_four_points(Visit visit) const {
    const Eigen::Index half = bins();
    const Eigen::Index count = points();
    const Real* shift = shifts_.data();
    for (Eigen::Index at = 0; at < count; at += 4, shift += 2) {
      const Eigen::Index k = at / 4 - margin / 4 + (at < margin ? half : 0);
      visit(k, half - 1 - k, Pair::twice(shift), Pair::twice(shift + 2), at, at + count);
    }
  }

  void bins_to_grid(const Real* z, Real* grid) const {
    for_each_four_points([z, grid](Eigen::Index k, Eigen::Index mirror, const Pair& shift,
                                   const Pair& next_shift, Eigen::Index re, Eigen::Index im) {
      const Pair even = Pair::load(z + 4 * k) * shift;
      const Pair odd = Pair::load(z + 4 * mirror).conjugate() * next_shift;
      RKLT_UNROLL
      for (Eigen::Index lane = 0; lane < 2; ++lane) {
        grid[re + 2 * lane] = even.re[lane];
        grid[im + 2 * lane] = even.im[lane];
        grid[re + 3 - 2 * lane] = odd.re[lane];
        grid[im + 3 - 2 * lane] = odd.im[lane];
      }
    });
  }

  /// Adds the conjugate of the transposed step to `z`, so that the same FFT serves the inverse.
  void grid_to_bins(const Real* grid, Real* z) const {
    for_each_four_points([this, z, grid](Eigen::Index k, Eigen::Index mirror, const Pair& shift,
                                         const Pair& next_shift, Eigen::Index re, Eigen::Index im) {
      const Pair even{{grid[re], grid[re + 2]}, {grid[im], grid[im + 2]}};
      const Pair odd{{grid[re + 3], grid[re + 1]}, {grid[im + 3], grid[im + 1]}};
      const auto add = [](Real* at, const Pair& value) { (Pair::load(at) + value).store(at); };
      add(z + fft_.place(k), even.conjugate() * shift);
      add(z + fft_.place(mirror), odd * next_shift.conjugate());
    });
  }

  PairedFft<Real> fft_;
  Eigen::VectorX<Real> factors_;  ///< For each sample, the pair that takes it to the two lanes.
  Eigen::VectorX<Real> shifts_;   ///< exp(2πi·kc/bins) from k = −2.
  Eigen::VectorXi starts_;        ///< For each row, its first tap on the grid.
  ColumnMatrix<Real> rows_;       ///< For each row, its weights, or else its amplitude and u.
};

}  // namespace rklt::detail
