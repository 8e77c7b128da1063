/// \file
/// The sizes and correlation coefficients that the exact transforms accept.
#pragma once

#include <Eigen/Core>
#include <type_traits>

#include "../support/error.hpp"

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "rklt: Eigen 3.4 or later is needed");

namespace rklt {

/// The largest N for which an N×N matrix is generated: 512 MiB in double.
inline constexpr Eigen::Index max_matrix_size = 8192;

/// The largest N of `markov_spectrum`.
inline constexpr Eigen::Index max_spectrum_size = 10'000'000;

namespace detail {

/// The scalar that was asked for, or else the floating-point type of ρ.
template <class Scalar, class Rho>
using ScalarFor =
    std::conditional_t<!std::is_void_v<Scalar>, Scalar,
                       std::conditional_t<std::is_floating_point_v<Rho>, Rho, double>>;

/// Results in float are computed in double and rounded once.
template <class Scalar, class Rho = double>
struct Precision {
  static_assert(std::is_floating_point_v<Scalar> && std::is_arithmetic_v<Rho>,
                "rklt: the scalar type must be float, double or long double");
  using Type =
      std::conditional_t<std::is_same_v<Scalar, long double> || std::is_same_v<Rho, long double>,
                         long double, double>;
};

template <class Scalar, class Rho = double>
using Working = typename Precision<Scalar, Rho>::Type;

template <class Real>
inline constexpr Real pi = static_cast<Real>(3.141592653589793238462643383279502884L);

inline void check_size(Eigen::Index size) { check_range("size", size, 1, max_matrix_size); }

template <class Rho>
void check_rho(Rho rho) {
  check_range("rho", rho, -1, 1);
}

}  // namespace detail
}  // namespace rklt
