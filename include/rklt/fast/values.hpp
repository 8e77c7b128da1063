// The types in which a fast transform computes, so that narrow inputs cannot wrap.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "../support/compiler.hpp"

namespace rklt::detail {

template <class Value, class = void>
struct Widened {
  using Type = Value;
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a user's type may be costly to copy.
  static RKLT_INLINE constexpr const Value& from(const Value& value) { return value; }
};

/// An integer becomes the first signed type of at least 32 bits that holds it.
template <class Integer>
struct Widened<Integer, std::enable_if_t<std::is_integral_v<Integer>>> {
  static_assert(std::is_signed_v<Integer> || sizeof(Integer) < 8,
                "rklt: no signed type holds the coefficients of 64-bit unsigned values");
  using Narrow = std::conditional_t<sizeof(int) >= 4, int, long>;
  using Wide = std::conditional_t<std::is_signed_v<Integer>, Integer, long long>;
  using Type = std::conditional_t<sizeof(Integer) < 4, Narrow, Wide>;
  static RKLT_INLINE constexpr Type from(Integer value) { return value; }
};

/// An Eigen array, known here by its members alone, widens with its scalar.
template <class Batch>
struct Widened<Batch, std::void_t<typename Batch::PlainObject, typename Batch::Scalar>> {
  using Scalar = typename Widened<typename Batch::Scalar>::Type;
  using Type = typename std::decay_t<
      decltype(std::declval<const Batch&>().template cast<Scalar>())>::PlainObject;
  static Type from(const Batch& batch) { return batch.template cast<Scalar>(); }
};

template <class Value>
using Wide = typename Widened<Value>::Type;

template <class Value, std::size_t... K>
RKLT_INLINE constexpr std::array<Wide<Value>, sizeof...(K)> widen_each(
    const std::array<Value, sizeof...(K)>& x, std::index_sequence<K...> /*indices*/) {
  return {Widened<Value>::from(x[K])...};
}

/// `x` itself if it is wide enough, or else a widened copy.
template <class Value, std::size_t N>
RKLT_INLINE constexpr decltype(auto) widen(const std::array<Value, N>& x) {
  if constexpr (std::is_same_v<Wide<Value>, Value>) {
    return (x);
  } else {
    return widen_each(x, std::make_index_sequence<N>{});
  }
}

}  // namespace rklt::detail
