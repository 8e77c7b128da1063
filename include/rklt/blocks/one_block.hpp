/// \file
/// One block a call, as a codec needs it.
///
/// The results have the bits of `forward_blocks` and `inverse_blocks`. Samples are `uint8_t`, or
/// `int16_t` residuals from −256 to 255. `stride` counts samples from one row to the next, and may
/// be negative. The N·N indices are in row-major order. A call allocates nothing, touches nothing
/// outside the block, and needs no alignment.
#pragma once

#include <cstddef>

#include "../simd/instruction_set.hpp"
#include "../support/compiler.hpp"
#include "driver/block_call.hpp"
#include "driver/requirements.hpp"
#include "fixed_point_transform.hpp"
#include "quantizer.hpp"

namespace rklt {
inline namespace RKLT_FLAVOR {

/// Transforms and quantises one N×N block into `int16_t` indices. A residual out of range is an
/// error, and nothing is written.
template <class Sample, class Coefficient>
RKLT_INLINE void forward_block(const Sample* samples, std::ptrdiff_t stride, Coefficient* indices,
                               const FixedPointTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_fixed_point<Sample, Coefficient, Coefficient>())
    detail::run_block(detail::method_of(transform), samples, stride, indices, set);
}

/// The same for one 8×8 block and a `Quantizer`. The indices are `int16_t` or `int32_t`.
template <class Transform, class Sample, class Coefficient>
RKLT_INLINE void forward_block(const Sample* samples, std::ptrdiff_t stride, Coefficient* indices,
                               const Quantizer<Transform>& quantizer,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_one_block<Sample>()) {
    if constexpr (detail::can_quantize<Transform, Sample, Coefficient>())
      detail::run_block(detail::method_of(quantizer), samples, stride, indices, set);
  }
}

/// Dequantises and inverts one N×N block. The samples saturate to their range.
template <class Coefficient, class Sample>
RKLT_INLINE void inverse_block(const Coefficient* indices, Sample* samples, std::ptrdiff_t stride,
                               const FixedPointTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_fixed_point<Sample, Coefficient, Sample>())
    detail::run_block(detail::method_of(transform), samples, stride, indices, set);
}

/// The same for one 8×8 block and a `Quantizer`.
template <class Transform, class Coefficient, class Sample>
RKLT_INLINE void inverse_block(const Coefficient* indices, Sample* samples, std::ptrdiff_t stride,
                               const Quantizer<Transform>& quantizer,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_one_block<Sample>()) {
    if constexpr (detail::can_dequantize<Transform, Sample, Coefficient, Sample>())
      detail::run_block(detail::method_of(quantizer), samples, stride, indices, set);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
