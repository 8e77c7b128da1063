/// \file
/// From blocks of coefficients back to a picture.
#pragma once

#include "../simd/instruction_set.hpp"
#include "../support/compiler.hpp"
#include "driver/calls.hpp"
#include "driver/requirements.hpp"
#include "fixed_point_transform.hpp"
#include "float_transform.hpp"
#include "quantizer.hpp"
#include "views.hpp"

namespace rklt {
inline namespace RKLT_FLAVOR {

/// Writes T⁻¹·B·T⁻ᵀ for every block B, so that it returns what `forward_blocks` was given.
/// Integer samples are rounded to nearest and saturated to the view's `bit_depth`, whatever the
/// coefficients. Nothing is allocated, and nothing outside the view is written.
///
/// A `LiftingTransform` undoes its steps instead. Coefficients that no picture gives may wrap on
/// the way, in the same manner on every instruction set.
template <class Transform, class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<Transform, Sample, Coefficient, Sample>())
    detail::run_inverse(detail::Unscaled<Transform>{}, blocks, image, set);
}

/// Dequantises and inverts in one pass, and undoes the level shift. It sums in single precision,
/// except that a `LiftingTransform` takes 8-bit pictures through its integer steps.
template <class Transform, class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const Quantizer<Transform>& quantizer,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::can_dequantize<Transform, Sample, Coefficient, Sample>())
    detail::run_inverse(detail::method_of(quantizer), blocks, image, set);
}

/// Writes Kᵀ·B·K in single precision, for the matrix K of `transform`.
template <class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const FloatTransform& transform, InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<void, Sample, Coefficient, Sample>())
    detail::with_method(transform,
                        [&](auto method) { detail::run_inverse(method, blocks, image, set); });
}

/// Writes K⁻¹·(B × Q)·K⁻ᵀ for every N×N block B, each sample within 1 of exact rounding, and undoes
/// the level shift. That also holds where the exact samples overshoot their range by up to 64.
/// Wilder indices saturate on the way, and never wrap. A `bit_depth` from 10 to 15 is an error.
template <class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const FixedPointTransform& transform,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_fixed_point<Sample, Coefficient, Sample>())
    detail::run_inverse(detail::method_of(transform), blocks, image, set);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
