// The method of a lifting network that is known only at run time. It gives the bits that the same
// steps give as a `LiftingTransform`.
#pragma once

#include <array>
#include <vector>

#include "../../fast/lifting_step.hpp"
#include "../../support/compiler.hpp"
#include "methods.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// For 8-bit samples. Its owner checks that they fit 32-bit lanes.
struct StepList : MethodOf<Family::lifting> {
  using Table = LiftingTable;
  static constexpr int wide_scale = 1 << wide_fraction_bits;
  template <class Sample, class Coefficient, int Scale>
  static constexpr int depth = 8;

  const std::vector<LiftingStep>* steps;
  const int* outputs;

  template <class P>
  RKLT_KERNEL std::array<P, 8> forward(const std::array<P, 8>& x) const {
    return run_steps(*steps, outputs, x);
  }

  template <class P>
  RKLT_KERNEL std::array<P, 8> inverse(const std::array<P, 8>& y) const {
    return undo_steps(*steps, outputs, y);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
