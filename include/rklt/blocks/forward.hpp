/// \file
/// The forward transform of every block of a picture.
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

/// Writes exactly T·A·Tᵀ, unscaled and with no level shift, for every 8×8 block A of `image`.
/// A partial block at an edge repeats the last row or column. Nothing is allocated.
///
/// `Transform` is `T1` to `T4`, or any type with a `forward` as `FastTransform` describes it. For a
/// `LiftingTransform` such as `L30`, the result is its `forward` of each column and then of each
/// row. A 16-bit sample beyond the view's `bit_depth`, or too large for `Coefficient`, is an error
/// that is found during the pass: some blocks may have been written by then.
template <class Transform, class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::can_transform<Transform, Sample, Coefficient>())
    detail::run_forward(detail::Unscaled<Transform>{}, image, blocks, set);
}

/// Transforms and quantises integer samples in one pass. A table whose results might not fit
/// `Coefficient` at the view's `bit_depth` is refused before anything is written.
template <class Transform, class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    const Quantizer<Transform>& quantizer,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::can_quantize<Transform, Sample, Coefficient>())
    detail::run_forward(detail::method_of(quantizer), image, blocks, set);
}

/// Writes K·A·Kᵀ in single precision, for the matrix K of `transform`.
template <class Sample>
void forward_blocks(ImageView<Sample> image, BlockView<float> blocks,
                    const FloatTransform& transform, InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<void, Sample, float, float>())
    detail::with_method(transform,
                        [&](auto method) { detail::run_forward(method, image, blocks, set); });
}

/// Writes K·A·Kᵀ ÷ Q for every N×N block A, each index within 1 of exact rounding if its step is at
/// least 1. Samples are `uint8_t`, or `int16_t` residuals from −256 to 255; one beyond that is an
/// error, as above.
template <class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    const FixedPointTransform& transform,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_fixed_point<Sample, Coefficient, Coefficient>())
    detail::run_forward(detail::method_of(transform), image, blocks, set);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
