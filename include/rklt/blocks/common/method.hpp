// A method is what a call of the block functions asks for, in the form that kernels use: the
// transform, and any `table`. It is cheap to copy.
#pragma once

#include <cstddef>

#include "../../support/compiler.hpp"

namespace rklt::detail {

/// The way from a public class to the tables that it keeps.
struct Access {
  template <class Owner>
  static const auto& tables(const Owner& owner) {
    return owner.tables_;
  }
};

inline namespace RKLT_FLAVOR {

enum class Family { butterflies, lifting, floats, fixed_point };

/// The defaults, which a method hides where it differs.
template <Family Which>
struct MethodOf {
  static constexpr Family family = Which;
  static constexpr std::size_t largest_area = Which == Family::fixed_point ? 32 * 32 : 8 * 8;
  static constexpr bool quantizes = false;
  /// Whether the inverse in floats begins by multiplying by `weights()`.
  static constexpr bool has_weights = false;
  static constexpr bool bytes_fit_words = false;  ///< With no level shift.
  static constexpr bool inverts_in_ints = false;

  /// The most bits of a sample for which nothing overflows.
  template <class Sample, class Coefficient>
  static constexpr int depth = 8 * sizeof(Sample);
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
