// The method of a lifting network that is known only at run time. It gives the bits that the same
// steps give as a `LiftingTransform`.
#pragma once

#include <array>
#include <cstddef>

#include "../../fast/lifting_step.hpp"
#include "../../support/compiler.hpp"
#include "folded_table.hpp"
#include "methods.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// For 8-bit samples. Its owner checks that they fit 32-bit lanes.
struct StepList : MethodOf<Family::lifting> {
  using Table = LiftingTable;
  static constexpr int wide_scale = 1 << wide_fraction_bits;
  template <class Sample, class Coefficient, int Scale>
  static constexpr int depth = 8;

  const LiftingStep* steps;
  const int* exponents;  ///< Of each step's factor.
  std::size_t count;
  const int* outputs;

  template <class P>
  RKLT_INLINE std::array<P, 8> forward(const std::array<P, 8>& input) const {
    std::array<P, 8> x = input;
    for (std::size_t k = 0; k < count; ++k) take(k, steps[k].factor < 0, x.data());
    std::array<P, 8> y;
    for (std::size_t i = 0; i < 8; ++i) y[i] = x.data()[outputs[i]];
    return y;
  }

  template <class P>
  RKLT_INLINE std::array<P, 8> inverse(const std::array<P, 8>& y) const {
    std::array<P, 8> x{};
    for (std::size_t i = 0; i < 8; ++i) x.data()[outputs[i]] = y[i];
    for (std::size_t k = count; k-- > 0;) take(k, steps[k].factor > 0, x.data());
    return x;
  }

  template <class P>
  RKLT_INLINE void take(std::size_t k, bool subtract, P* x) const {
    const P& source = x[steps[k].source];
    const P term = exponents[k] < 0 ? source >> -exponents[k] : source * (1 << exponents[k]);
    x[steps[k].target] = subtract ? x[steps[k].target] - term : x[steps[k].target] + term;
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
