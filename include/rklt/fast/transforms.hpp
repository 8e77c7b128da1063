/// \file
/// The four rounded KLTs of the paper.
#pragma once

#include <array>

#include "../support/compiler.hpp"
#include "analysis.hpp"
#include "fast_transform.hpp"
#include "stages.hpp"

namespace rklt {
namespace detail {

/// Order · diag(Even, Odd) · A₁.
template <class Even, class Odd, class Order>
struct EvenOddNetwork {
  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    return Order::forward(halves<Forward>(A1::forward(x)));
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> transposed(const std::array<V, 8>& y) {
    return A1::transposed(halves<Transposed>(Order::transposed(y)));
  }

  template <class V>
  static RKLT_INLINE constexpr std::array<V, 8> unscaled_inverse(const std::array<V, 8>& y) {
    return A1::transposed(halves<Synthesis>(Order::transposed(y)));
  }

 private:
  template <template <class> class Direction, class V>
  static RKLT_INLINE constexpr std::array<V, 8> halves(const std::array<V, 8>& x) {
    // GCC would keep these in memory if they were const.
    std::array<V, 4> even = Direction<Even>{}(std::array<V, 4>{x[0], x[1], x[2], x[3]});
    std::array<V, 4> odd = Direction<Odd>{}(std::array<V, 4>{x[4], x[5], x[6], x[7]});
    return {even[0], even[1], even[2], even[3], odd[0], odd[1], odd[2], odd[3]};
  }
};

}  // namespace detail

/// The rounded KLT for ρ below 0.389: P₁ · diag(B₂,₁, B₂) · A₁. Orthogonal; 24 additions; gain 6,
/// so 3 bits of growth. It has no constant row: subtract the mean of a picture first.
struct T1 : FastTransform<detail::EvenOddNetwork<B21, B2, P1>> {};

/// The rounded KLT for ρ from 0.390 to 0.602: P₂ · diag(B₂,₂, B₂) · A₁ with one sum shared.
/// Not orthogonal; 23 additions; gain 8, so 3 bits of growth.
struct T2 : FastTransform<detail::EvenOddNetwork<detail::B22SharedNetwork, B2, P2>> {};

/// The rounded KLT for ρ from 0.602 to 0.797: P₃ · diag(B₂,₃, B₂) · A₁ with one sum shared.
/// Not orthogonal; 23 additions; gain 8, so 3 bits of growth.
struct T3 : FastTransform<detail::EvenOddNetwork<detail::B23SharedNetwork, B2, P3>> {};

/// The rounded KLT for ρ above 0.797, which is also the rounded DCT: P₄ · diag(B₂,₄, B₂) · A₁.
/// Orthogonal; 22 additions; gain 8, so 3 bits of growth.
struct T4 : FastTransform<detail::EvenOddNetwork<B24, B2, P4>> {};

/// The matrix of T2 by the paper's factors, in 24 additions.
struct PaperT2 : FastTransform<detail::EvenOddNetwork<B22, B2, P2>> {};

/// The matrix of T3 by the paper's factors, in 24 additions.
struct PaperT3 : FastTransform<detail::EvenOddNetwork<B23, B2, P3>> {};

}  // namespace rklt
