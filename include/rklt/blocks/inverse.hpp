/// \file
/// From blocks of coefficients back to a picture.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../support/compiler.hpp"
#include "float_transform.hpp"
#include "instruction_set.hpp"
#include "inverse_kernel.hpp"
#include "inversion.hpp"
#include "portable_kernel.hpp"
#include "quantizer.hpp"
#include "requirements.hpp"
#include "tiling.hpp"
#include "views.hpp"

namespace rklt {
namespace detail {
inline namespace RKLT_FLAVOR {

template <class Pass, class LaneType>
struct InverseJob {
  using Lane = LaneType;

  Pass pass;
  const Lane* weights = nullptr;
  float reciprocal = 1;  ///< Of the denominator that integer lanes carry.
  int shift = 0;
  float low = 0;  ///< The range of the samples, before the level shift is undone.
  float high = 0;

  template <class Isa, class Sample, class Coefficient>
  RKLT_INLINE bool run(Sample* target, std::ptrdiff_t stride, const Coefficient* source,
                       std::ptrdiff_t tiles) const {
    const InverseJob job = *this;  // A copy that no store can alias stays in registers.
    for (; tiles > 0; --tiles, source += 64 * Isa::blocks, target += 8 * Isa::blocks) {
      if constexpr (std::is_same_v<Isa, Portable>) {
        inverse_portable(job, source, target, stride);
#if RKLT_X86 || RKLT_NEON
      } else {
        inverse_tile<Isa>(job, source, target, stride);
#endif
      }
    }
    return true;
  }
};

template <class Job, class Coefficient, class Sample>
void run_inverse(Job job, BlockView<Coefficient> blocks, ImageView<Sample> image,
                 InstructionSet set, bool level_shift = false) {
  check_views(image, blocks);
  if constexpr (std::is_integral_v<Sample>) {
    const Range range = range_of<Sample>(image.bit_depth);
    job.shift = level_shift && std::is_unsigned_v<Sample> ? 1 << (image.bit_depth - 1) : 0;
    job.low = static_cast<float>(range.low - job.shift);
    job.high = static_cast<float>(range.high - job.shift);
  }
  run_blocks(job, image, static_cast<const Coefficient*>(blocks.data), set);
}

inline constexpr std::array<float, 64> unit_weights = [] {
  std::array<float, 64> weights{};
  for (float& weight : weights) weight = 1;
  return weights;
}();

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// Writes T⁻¹·B·T⁻ᵀ for every block B, so that it returns what `forward_blocks` was given.
/// Integer samples are rounded to nearest and saturated to the view's `bit_depth`, whatever the
/// coefficients. Nothing is allocated, and nothing outside the view is written.
template <class Transform, class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<Transform, Sample, Coefficient, Sample>()) {
    using Inversion = detail::Inversion<Transform>;
    using Pass = typename Inversion::Pass;
    if constexpr (sizeof(Coefficient) == 2 && std::is_integral_v<Sample> &&
                  Inversion::fits_integers()) {
      // Four units in the last place tip exact halves away from zero, and reach no other sum.
      constexpr auto denominator = static_cast<double>(Inversion::scaling.denominator);
      constexpr auto reciprocal = static_cast<float>((1 + 0x1p-22) / (denominator * denominator));
      detail::run_inverse(
          detail::InverseJob<Pass, std::uint32_t>{
              {}, detail::whole_weights<Transform>.data(), reciprocal},
          blocks, image, set);
    } else {
      detail::run_inverse(
          detail::InverseJob<Pass, float>{{}, detail::float_weights<Transform>.data()}, blocks,
          image, set);
    }
  }
}

/// Dequantises and inverts in one pass, in single precision, and undoes the level shift.
template <class Transform, class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const Quantizer<Transform>& quantizer,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<Transform, Sample, Coefficient, Sample>()) {
    if constexpr (detail::can_quantize<Sample, Coefficient>()) {
      const detail::FoldedTable& table = detail::QuantizerAccess::of(quantizer);
      using Job = detail::InverseJob<typename detail::Inversion<Transform>::Pass, float>;
      detail::run_inverse(Job{{}, table.weights.data()}, blocks, image, set, table.level_shift);
    }
  }
}

/// Writes Kᵀ·B·K in single precision, for the matrix K of `transform`.
template <class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const FloatTransform& transform, InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<void, Sample, Coefficient, Sample>()) {
    detail::FloatTransformAccess::with_pass<detail::SymmetricInverse>(transform, [&](auto pass) {
      detail::run_inverse(
          detail::InverseJob<decltype(pass), float>{pass, detail::unit_weights.data()}, blocks,
          image, set);
    });
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
