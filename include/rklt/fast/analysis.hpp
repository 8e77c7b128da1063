// What can be learnt about a butterfly network at compile time, by running it on impulses.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "../support/compiler.hpp"
#include "../support/interval.hpp"

namespace rklt::detail {

template <std::size_t N>
using IntMatrix = std::array<std::array<int, N>, N>;

template <class Network, class = void>
inline constexpr std::size_t size_of = 8;
template <class Network>
inline constexpr std::size_t size_of<Network, std::void_t<decltype(Network::size)>> = Network::size;

template <class Network>
using IntVector = std::array<int, size_of<Network>>;

// The three directions of a network, as function objects. The flatten attribute inlines a user's
// network into a SIMD kernel, which is what compiles it for that kernel's instruction set.
template <class Network>
struct Forward {
  template <class X, class Self = Network>
  RKLT_INLINE RKLT_FLATTEN constexpr auto operator()(const X& x) const
      -> decltype(Self::forward(x)) {
    return Self::forward(x);
  }
};

template <class Network>
struct Transposed {
  template <class X, class Self = Network>
  RKLT_INLINE RKLT_FLATTEN constexpr auto operator()(const X& x) const
      -> decltype(Self::transposed(x)) {
    return Self::transposed(x);
  }
};

template <class Network>
struct UnscaledInverse {
  template <class X, class Self = Network>
  RKLT_INLINE RKLT_FLATTEN constexpr auto operator()(const X& x) const
      -> decltype(Self::unscaled_inverse(x)) {
    return Self::unscaled_inverse(x);
  }
};

template <template <class> class Direction, class Network>
inline constexpr bool has = std::is_invocable_v<Direction<Network>, const IntVector<Network>&>;

/// The cheapest network that inverts `Network` up to one factor a coefficient, if any does.
template <class Network>
using Synthesis = std::conditional_t<has<UnscaledInverse, Network>, UnscaledInverse<Network>,
                                     Transposed<Network>>;

template <std::size_t N, class Pass>
constexpr IntMatrix<N> impulse_responses(Pass pass) {
  IntMatrix<N> matrix{};
  for (std::size_t column = 0; column < N; ++column) {
    std::array<int, N> impulse{};
    impulse[column] = 1;
    const auto response = pass(impulse);
    for (std::size_t row = 0; row < N; ++row) matrix[row][column] = response[row];
  }
  return matrix;
}

template <class Network>
inline constexpr IntMatrix<size_of<Network>> matrix_of =
    impulse_responses<size_of<Network>>(Forward<Network>{});

/// The bits that a row with that `gain` adds to a two's complement input of any width.
constexpr int growth_of(Interval gain) {
  // Negating the lowest value needs a bit of its own.
  const double factor = gain.width() + (gain.high == 0 ? 1 : 0);
  int bits = 0;
  while (static_cast<double>(1LL << bits) < factor) ++bits;
  return bits;
}

template <class Rows>
constexpr int bit_growth_of(const Rows& rows) {
  int bits = 0;
  for (const auto& row : rows) {
    const int growth = growth_of(gain_of(row));
    if (growth > bits) bits = growth;
  }
  return bits;
}

template <std::size_t N>
constexpr long long dot(const std::array<int, N>& a, const std::array<int, N>& b) {
  long long sum = 0;
  for (std::size_t k = 0; k < N; ++k) sum += static_cast<long long>(a[k]) * b[k];
  return sum;
}

template <std::size_t N>
constexpr bool has_orthogonal_rows(const IntMatrix<N>& matrix) {
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if ((dot(matrix[i], matrix[j]) == 0) == (i == j)) return false;
    }
  }
  return true;
}

/// The inverse as synthesis · diag(weights) / denominator. The denominator is 0 if there is none.
template <std::size_t N>
struct InverseScaling {
  std::array<long long, N> weights{};
  long long denominator = 0;
};

template <class Network>
constexpr InverseScaling<size_of<Network>> find_inverse_scaling() {
  constexpr std::size_t n = size_of<Network>;
  InverseScaling<n> scaling;
  if constexpr (std::is_invocable_v<Synthesis<Network>, const IntVector<Network>&>) {
    const IntMatrix<n> synthesis = impulse_responses<n>(Synthesis<Network>{});
    scaling.denominator = 1;
    for (std::size_t k = 0; k < n; ++k) {
      std::array<int, n> column{};
      for (std::size_t i = 0; i < n; ++i) column[i] = synthesis[i][k];
      for (std::size_t i = 0; i < n; ++i) {
        if (i != k && dot(matrix_of<Network>[i], column) != 0) return {};
      }
      const long long gain = scaling.weights[k] = dot(matrix_of<Network>[k], column);
      if (gain <= 0 || gain > (1LL << 30)) return {};
      long long divisor = gain;
      for (long long rest = scaling.denominator; rest != 0;) {
        const long long next = divisor % rest;
        divisor = rest;
        rest = next;
      }
      scaling.denominator *= gain / divisor;
      if (scaling.denominator > (1LL << 30)) return {};
    }
    for (long long& weight : scaling.weights) weight = scaling.denominator / weight;
  }
  return scaling;
}

template <class Network>
inline constexpr InverseScaling<size_of<Network>> inverse_scaling = find_inverse_scaling<Network>();

}  // namespace rklt::detail
