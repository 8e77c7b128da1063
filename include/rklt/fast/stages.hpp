/// \file
/// The sparse factors of the paper: Tᵢ = Pᵢ · diag(B₂,ᵢ, B₂) · A₁.
#pragma once

#include <array>
#include <cstddef>

#include "../support/compiler.hpp"
#include "fast_transform.hpp"

namespace rklt {
namespace detail {

struct A1Network {
  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    return {x[0] + x[7], x[1] + x[6], x[2] + x[5], x[3] + x[4],
            x[3] - x[4], x[2] - x[5], x[1] - x[6], x[0] - x[7]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> transposed(const std::array<V, 8>& y) {
    return forward(y);
  }
};

struct B2Network {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    return {x[3] - x[0] - x[1], x[1] - x[0] - x[2], x[0] - x[2] + x[3], x[1] + x[2] + x[3]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    return {y[2] - y[0] - y[1], y[1] - y[0] + y[3], y[3] - y[1] - y[2], y[0] + y[2] + y[3]};
  }
};

struct B21Network {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    return {x[0] + x[1] - x[3], x[0] - x[1] + x[2], x[0] - x[2] + x[3], x[1] + x[2] + x[3]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    return {y[0] + y[1] + y[2], y[0] - y[1] + y[3], y[1] - y[2] + y[3], y[2] + y[3] - y[0]};
  }
};

struct B22Network {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    return {x[0] + x[1] - x[3], x[0] - x[1] - x[2] + x[3], x[2] - x[1], x[1] + x[2] + x[3]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V inner = y[3] - y[1];
    return {y[0] + y[1], y[0] - y[2] + inner, y[2] + inner, y[1] + y[3] - y[0]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> unscaled_inverse(const std::array<V, 4>& y) {
    // Seven times the inverse.
    const V slope = y[0] - y[1];
    const V middle = slope + y[3] + y[3];
    const V quadruple = y[2] * 4;
    const V second = middle + y[2] - quadruple;
    const V fourth = (y[3] - slope) * 2 + y[3] - y[2];
    return {y[0] * 7 - second + fourth, second, middle + quadruple, fourth};
  }
};

struct B23Network {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V outer = x[0] + x[3];
    return {outer + x[1] + x[2], outer - x[1] - x[2], x[2] - x[1], x[0] - x[3] + x[1]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer = y[0] + y[1];
    const V inner = y[0] - y[1];
    return {outer + y[3], inner - y[2] + y[3], inner + y[2], outer - y[3]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> unscaled_inverse(const std::array<V, 4>& y) {
    // The inverse times diag(8, 8, 4, 2).
    const V outer = (y[0] + y[1]) * 2;
    const V inner = y[0] - y[1];
    const V half_second = inner - y[2];
    const V slope = y[3] - half_second;
    return {outer + slope, half_second * 2, (inner + y[2]) * 2, outer - slope};
  }
};

struct B24Network {
  static constexpr std::size_t size = 4;

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V outer = x[0] + x[3];
    const V inner = x[1] + x[2];
    return {outer + inner, outer - inner, x[2] - x[1], x[0] - x[3]};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> transposed(const std::array<V, 4>& y) {
    const V outer = y[0] + y[1];
    const V inner = y[0] - y[1];
    return {outer + y[3], inner - y[2], inner + y[2], outer - y[3]};
  }
};

/// B₂,₂ in 7 additions: x₁ + x₂ is formed once.
struct B22SharedNetwork : B22Network {
  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V inner = x[1] + x[2];
    return {x[0] + x[1] - x[3], x[0] + x[3] - inner, x[2] - x[1], inner + x[3]};
  }
};

/// B₂,₃ in 7 additions: x₁ + x₂ is formed once.
struct B23SharedNetwork : B23Network {
  template <class V>
  static RKLT_INLINE constexpr std::array<V, 4> forward(const std::array<V, 4>& x) {
    const V outer = x[0] + x[3];
    const V inner = x[1] + x[2];
    return {outer + inner, outer - inner, x[2] - x[1], x[0] - x[3] + x[1]};
  }
};

/// Output k is input Source[k].
template <std::size_t... Source>
struct Permutation {
  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    return {x[Source]...};
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> transposed(const std::array<V, 8>& y) {
    return {y[target<0>], y[target<1>], y[target<2>], y[target<3>],
            y[target<4>], y[target<5>], y[target<6>], y[target<7>]};
  }

 private:
  static constexpr std::size_t find(std::size_t input) {
    constexpr std::array<std::size_t, 8> sources{Source...};
    std::size_t output = 0;
    while (sources[output] != input) ++output;
    return output;
  }

  template <std::size_t Input>
  static constexpr std::size_t target = find(Input);
};

}  // namespace detail

/// A₁: the sums of mirrored inputs, then their differences from the centre outwards. 8 additions.
struct A1 : FastTransform<detail::A1Network> {};
/// B₂: the odd half of all four transforms. 8 additions.
struct B2 : FastTransform<detail::B2Network> {};
/// B₂,₁: the even half of T1. 8 additions.
struct B21 : FastTransform<detail::B21Network> {};
/// B₂,₂: the even half of T2, as the paper factors it. 8 additions.
struct B22 : FastTransform<detail::B22Network> {};
/// B₂,₃: the even half of T3, as the paper factors it. 8 additions.
struct B23 : FastTransform<detail::B23Network> {};
/// B₂,₄: the even half of T4. 6 additions.
struct B24 : FastTransform<detail::B24Network> {};
/// P₁: puts the outputs of T1 in order of frequency.
struct P1 : FastTransform<detail::Permutation<3, 7, 0, 4, 2, 6, 1, 5>> {};
/// P₂: puts the outputs of T2 in order of frequency.
struct P2 : FastTransform<detail::Permutation<3, 7, 0, 4, 1, 6, 2, 5>> {};
/// P₃: puts the outputs of T3 in order of frequency.
struct P3 : FastTransform<detail::Permutation<0, 7, 3, 4, 1, 6, 2, 5>> {};
/// P₄, which equals P₃.
struct P4 : P3 {};

}  // namespace rklt
