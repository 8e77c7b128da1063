/// \file
/// From blocks of coefficients back to a picture.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../support/compiler.hpp"
#include "float_transform.hpp"
#include "../simd/instruction_set.hpp"
#include "kernels/inverse_avx2.hpp"
#include "kernels/inverse_kernel.hpp"
#include "kernels/inversion.hpp"
#include "kernels/portable_kernel.hpp"
#include "kernels/prefetch.hpp"
#include "quantizer.hpp"
#include "requirements.hpp"
#include "kernels/tiling.hpp"
#include "views.hpp"

namespace rklt {
namespace detail {
inline namespace RKLT_FLAVOR {

/// Integer lanes hold the samples times `Divisor`. `Mirrored` is `Inversion::is_mirrored`.
template <class Pass, class LaneType, int Divisor = 1, bool Mirrored = false>
struct InverseJob {
  using Lane = LaneType;
  static constexpr int divisor = Divisor;
  /// Four units in the last place tip exact halves away from zero, and reach no other sum.
  static constexpr auto reciprocal = static_cast<float>((1 + 0x1p-22) / Divisor);

  Pass pass;
  const Lane* weights = nullptr;
  const std::uint32_t* pair_weights = nullptr;
  int shift = 0;
  float low = 0;  ///< The range of the samples, before the level shift is undone.
  float high = 0;
  bool prefetch = false;
  bool bounded = false;  ///< Whether all sums of 16-bit coefficients fit a 32-bit integer.

  template <class Isa, class Sample, class Coefficient>
  RKLT_INLINE bool run(Sample* target, std::ptrdiff_t stride, const Coefficient* source,
                       std::ptrdiff_t tiles) const {
    const InverseJob job = *this;  // A copy that no store can alias stays in registers.
    for (; tiles > 0; --tiles, source += 64 * Isa::blocks, target += 8 * Isa::blocks) {
      if (job.prefetch) prefetch_ahead<Isa>(target, stride, source, tiles);
      if constexpr (std::is_same_v<Isa, Portable>) {
        inverse_portable(job, source, target, stride);
#if RKLT_X86
      } else if constexpr (std::is_same_v<Isa, Avx2> && Mirrored && sizeof(Sample) == 1) {
        inverse_by_products(job, source, target, stride);
#endif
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
      constexpr auto denominator = static_cast<int>(Inversion::scaling.denominator);
      using Job = detail::InverseJob<Pass, std::uint32_t, denominator * denominator,
                                     Inversion::is_mirrored()>;
      detail::run_inverse(
          Job{{}, detail::whole_weights<Transform>.data(), detail::pair_weights<Transform>.data()},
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
      detail::InverseJob<typename detail::Inversion<Transform>::Pass, float> job{
          {}, table.weights.data()};
      job.bounded = table.inverse_gain < 0x8000;
      detail::run_inverse(job, blocks, image, set, table.level_shift);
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
