// Two complex FFTs at once, one in each lane of the narrowest vector register.
//
// Eigen's own FFT is several times slower, and one object of it cannot serve two threads.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "../support/compiler.hpp"
#include "arguments.hpp"

namespace rklt::detail {

/// Two complex numbers. In memory they are both real parts and then both imaginary parts, aligned
/// to 16 bytes.
template <class Real>
struct ComplexPair {
  using Lanes = Eigen::Array<Real, 2, 1>;
  using Stored = Eigen::Map<Lanes, Eigen::Aligned16>;
  using Loaded = Eigen::Map<const Lanes, Eigen::Aligned16>;

  static RKLT_INLINE ComplexPair load(const Real* at) { return {Loaded(at), Loaded(at + 2)}; }

  /// One complex number, its real part first, in both lanes.
  static RKLT_INLINE ComplexPair twice(const Real* at) {
    return {Lanes::Constant(at[0]), Lanes::Constant(at[1])};
  }

  RKLT_INLINE void store(Real* at) const {
    Stored{at} = re;
    Stored{at + 2} = im;
  }

  RKLT_INLINE ComplexPair operator+(const ComplexPair& z) const { return {re + z.re, im + z.im}; }
  RKLT_INLINE ComplexPair operator-(const ComplexPair& z) const { return {re - z.re, im - z.im}; }
  RKLT_INLINE ComplexPair operator*(Real x) const { return {re * x, im * x}; }
  RKLT_INLINE ComplexPair operator*(const ComplexPair& z) const {
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
  RKLT_INLINE ComplexPair plus_i(const ComplexPair& z) const { return {re - z.im, im + z.re}; }
  RKLT_INLINE ComplexPair minus_i(const ComplexPair& z) const { return {re + z.im, im - z.re}; }
  RKLT_INLINE ComplexPair conjugate() const { return {re, -im}; }

  Lanes re;
  Lanes im;
};

/// The angle of `part`/`whole` turns, from −π to π. Whole turns are removed in integers.
template <class Real>
Real turns(long long part, long long whole) {
  part %= whole;
  if (2 * std::abs(part) > whole) part += part < 0 ? whole : -whole;
  return 2 * pi<Real> * static_cast<Real>(part) / static_cast<Real>(whole);
}

/// Zₖ = Σ zₘ·exp(−2πi·km/length) of `ComplexPair`s, in place, by decimation in time.
template <class Real>
class PairedFft {
 public:
  PairedFft() = default;

  /// Takes the shortest length 4·2ᵃ·3ᵇ that is no less than `least`.
  explicit PairedFft(Eigen::Index least) {
    Eigen::Index rest = 4 * least;
    for (Eigen::Index odd = 1; odd <= least; odd *= 3) {
      Eigen::Index candidate = 4 * odd;
      while (candidate < least) candidate *= 2;
      rest = std::min<Eigen::Index>(rest, candidate);
    }
    twiddles_.resize(2 * rest);
    places_.setZero(rest);
    for (Eigen::Index span = 1; rest > 1;) {
      const Eigen::Index radix = rest % 4 == 0 ? 4 : (rest % 2 == 0 ? 2 : 3);
      add_pass({radix, span});
      span *= radix;
      rest /= radix;
    }
  }

  Eigen::Index length() const { return places_.size(); }

  /// Where in `data` the caller puts zₘ. Zₖ comes out at 4·k.
  Eigen::Index place(Eigen::Index m) const { return places_[m]; }

  void transform(Real* data) const { run(data, passes_.size() - 1); }

 private:
  using Pair = ComplexPair<Real>;

  /// Joins `radix` transforms of length `span` into one.
  struct Pass {
    Eigen::Index radix;
    Eigen::Index span;
  };

  void add_pass(Pass pass) {
    passes_.push_back(pass);
    Real* twiddle = &twiddles_[2 * (pass.span - 1)];
    for (Eigen::Index k = 0; k < pass.span; ++k) {
      for (Eigen::Index r = 1; r < pass.radix; ++r) {
        const auto turn = turns<Real>(-k * r, pass.radix * pass.span);
        *twiddle++ = std::cos(turn);
        *twiddle++ = std::sin(turn);
      }
    }
    for (Eigen::Index m = pass.radix * pass.span - 1; m >= 0; --m)
      places_[m] = static_cast<int>(4 * (m % pass.radix) * pass.span) + places_[m / pass.radix];
  }

  /// Depth first, so that each piece is finished while it is in a cache.
  void run(Real* data, std::size_t last) const {
    const Pass top = passes_[last];
    const Eigen::Index count = top.radix * top.span;
    const bool cached = count <= 512;
    for (Eigen::Index r = 0; r < top.radix && !cached; ++r) run(data + 4 * r * top.span, last - 1);
    for (std::size_t level = cached ? 0 : last; level <= last; ++level) {
      const Pass pass = passes_[level];
      if (level == 0) {
        join<4, false>(data, count, 1);
      } else if (pass.radix == 4) {
        join<4>(data, count, pass.span);
      } else if (pass.radix == 3) {
        join<3>(data, count, pass.span);
      } else {
        join<2>(data, count, pass.span);
      }
    }
  }

  template <int Radix, bool Twiddled = true>
  RKLT_FLATTEN void join(Real* data, Eigen::Index count, Eigen::Index span) const {
    const Eigen::Index step = 4 * span;
    const Real* const twiddles = &twiddles_[2 * (span - 1)];
    for (Real* block = data; block < data + 4 * count; block += Radix * step) {
      const Real* twiddle = twiddles;
      for (Real* z = block; z < block + step; z += 4, twiddle += 2 * (Radix - 1)) {
        const auto input = [&](Eigen::Index r) {
          const Pair value = Pair::load(z + r * step);
          return Twiddled ? value * Pair::twice(twiddle + 2 * (r - 1)) : value;
        };
        const Pair first = Pair::load(z);
        const Pair second = input(1);
        if constexpr (Radix == 2) {
          (first + second).store(z);
          (first - second).store(z + step);
        } else if constexpr (Radix == 3) {
          const Pair third = input(2);
          const Pair sum = second + third;
          const Pair middle = first - sum * Real{0.5};
          const Pair side = (second - third) * std::sqrt(Real{0.75});
          (first + sum).store(z);
          middle.minus_i(side).store(z + step);
          middle.plus_i(side).store(z + 2 * step);
        } else {
          const Pair fourth = input(3);
          const Pair odd_sum = second + fourth;
          const Pair odd_difference = second - fourth;
          const Pair third = input(2);
          const Pair even_sum = first + third;
          const Pair even_difference = first - third;
          (even_sum + odd_sum).store(z);
          even_difference.minus_i(odd_difference).store(z + step);
          (even_sum - odd_sum).store(z + 2 * step);
          even_difference.plus_i(odd_difference).store(z + 3 * step);
        }
      }
    }
  }

  std::vector<Pass> passes_;
  Eigen::VectorX<Real> twiddles_;  ///< The passes before one of span s hold s − 1 complex numbers.
  Eigen::VectorXi places_;
};

}  // namespace rklt::detail
