// What stands in for a vector type under compilers that have none: an array, with one short loop of
// fixed length for each operator.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Lane, std::size_t Count>
struct LaneArray {
  std::array<Lane, Count> lanes;

  // With a trivial copy it would travel in two integer registers, and no loop would be vectorised.
  LaneArray() = default;
  LaneArray(const LaneArray& other) : lanes(other.lanes) {}
  LaneArray& operator=(const LaneArray& other) = default;

  /// Lane k is `lane(k)`.
  template <class Function>
  static RKLT_INLINE LaneArray from(const Function& lane) {
    LaneArray result;
    for (std::size_t k = 0; k < Count; ++k) result.lanes[k] = static_cast<Lane>(lane(k));
    return result;
  }

  /// Unsigned lanes stay unsigned when they are promoted, so that a product wraps.
  RKLT_INLINE auto operator[](std::size_t k) const {
    return std::conditional_t<std::is_unsigned_v<Lane>, decltype(Lane{} + 0U), Lane>{lanes[k]};
  }

  friend LaneArray operator+(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] + b[k]; });
  }
  friend LaneArray operator-(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] - b[k]; });
  }
  friend LaneArray operator*(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] * b[k]; });
  }
  friend LaneArray operator/(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] / b[k]; });
  }
  friend LaneArray operator|(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] | b[k]; });
  }
  friend LaneArray operator&(const LaneArray& a, const LaneArray& b) {
    return from([&](std::size_t k) { return a[k] & b[k]; });
  }
  friend LaneArray operator-(Lane a, const LaneArray& b) {
    return from([&](std::size_t k) { return a - b[k]; });
  }
  friend LaneArray operator*(const LaneArray& a, Lane factor) {
    return from([&](std::size_t k) { return a[k] * factor; });
  }
  friend LaneArray operator>>(const LaneArray& a, int bits) {
    return from([&](std::size_t k) { return a[k] >> bits; });
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
