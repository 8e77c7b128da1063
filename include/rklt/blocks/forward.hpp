/// \file
/// The forward transform of every 8×8 block of a picture.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../fast/analysis.hpp"
#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "float_transform.hpp"
#include "kernels/forward_kernel.hpp"
#include "../simd/instruction_set.hpp"
#include "kernels/portable_kernel.hpp"
#include "kernels/prefetch.hpp"
#include "quantizer.hpp"
#include "requirements.hpp"
#include "kernels/tiling.hpp"
#include "views.hpp"

namespace rklt {
namespace detail {
inline namespace RKLT_FLAVOR {

enum class Quantization {
  none,
  words,    // 8-bit samples and small factors: everything stays in 16-bit lanes
  general,  // the 32-bit transform, then a product in double precision
};

template <class Pass, Quantization Mode>
struct ForwardJob {
  Pass pass;
  const FoldedTable* table = nullptr;
  int shift = 0;
  Range range{};  ///< Checked for 16-bit samples.
  bool prefetch = false;

  template <class Isa, class Sample, class Coefficient>
  RKLT_INLINE bool run(const Sample* source, std::ptrdiff_t stride, Coefficient* target,
                       std::ptrdiff_t tiles) const {
    const ForwardJob job = *this;  // A copy that no store can alias stays in registers.
    for (; tiles > 0; --tiles, source += 8 * Isa::blocks, target += 64 * Isa::blocks) {
      if (job.prefetch) prefetch_ahead<Isa>(source, stride, target, tiles);
      if constexpr (sizeof(Sample) == 2) {
        if (job.range.high - job.range.low < 0xFFFF && !job.template in_range<Isa>(source, stride))
          return false;
      }
      if constexpr (Mode == Quantization::general) {
        alignas(64) std::array<std::int32_t, 64 * Isa::blocks> exact;
        job.template transform<Isa>(source, stride, exact.data());
        for (std::ptrdiff_t k = 0; k < Isa::blocks; ++k)
          job.quantize(exact.data() + 64 * k, target + 64 * k);
      } else {
        job.template transform<Isa>(source, stride, target);
      }
    }
    return true;
  }

  template <class Isa, class Sample>
  RKLT_INLINE bool in_range(const Sample* source, std::ptrdiff_t stride) const {
#if RKLT_X86 || RKLT_NEON
    if constexpr (!std::is_same_v<Isa, Portable>) {
      return tile_in_range<Isa>(source, stride, static_cast<std::uint16_t>(-range.low),
                                static_cast<std::uint16_t>(range.low - range.high - 1));
    }
#endif
    for (std::ptrdiff_t k = 0; k < 64; ++k) {
      const Sample sample = source[k / 8 * stride + k % 8];
      if (sample < range.low || sample > range.high) return false;
    }
    return true;
  }

  template <class Isa, class Sample, class Coefficient>
  RKLT_INLINE void transform(const Sample* source, std::ptrdiff_t stride,
                             Coefficient* target) const {
    const int level = Mode == Quantization::none ? 0 : shift;
    if constexpr (std::is_same_v<Isa, Portable>) {
      forward_portable(pass, source, stride, level, target);
      if constexpr (Mode == Quantization::words) quantize_portable(*table, target);
#if RKLT_X86 || RKLT_NEON
    } else if constexpr (sizeof(Coefficient) == 2) {
      forward_words<Isa, Mode == Quantization::words>(pass, source, stride, level, table, target);
    } else {
      forward_wide<Isa>(pass, source, stride, level, target);
#endif
    }
  }

  /// One multiplication and no addition in floating point, so that nothing can be fused.
  template <class Coefficient>
  RKLT_INLINE void quantize(const std::int32_t* exact, Coefficient* target) const {
    for (std::size_t k = 0; k < 64; ++k) {
      const auto halves = static_cast<std::int32_t>(exact[k] * table->twice_factor[k]);
      target[k] = static_cast<Coefficient>(halves - halves / 2);
    }
  }
};

/// Runs `job` on samples of at most `bits` bits, and names the first sample that has more.
template <class Job, class Sample, class Coefficient>
void run_forward(Job job, ImageView<Sample> image, int bits, Coefficient* blocks,
                 InstructionSet set) {
  const ImageView<const Sample> input{image.data, image.width, image.height, image.stride};
  if constexpr (sizeof(Sample) == 2) job.range = range_of<std::remove_const_t<Sample>>(bits);
  if (run_blocks(job, input, blocks, set)) return;
  if constexpr (sizeof(Sample) == 2) {
    for (std::ptrdiff_t k = 0; k < image.width * image.height; ++k) {
      const Sample sample = image.data[k / image.width * image.stride + k % image.width];
      if (sample >= job.range.low && sample <= job.range.high) continue;
      fail(
          "the sample ", sample, " in row ", k / image.width, ", column ", k % image.width,
          " is outside the valid range [", job.range.low, ", ", job.range.high, "] of ",
          bits == image.bit_depth ? "the view's bit_depth" : "this transform and coefficient type");
    }
  }
}

template <class Transform, class Sample, class Coefficient>
int usable_depth(const ImageView<Sample>& image) {
  if constexpr (std::is_integral_v<Coefficient>) {
    constexpr int most = deepest<Transform, std::remove_const_t<Sample>, Coefficient>;
    if (most < image.bit_depth) return most;
  }
  return image.bit_depth;
}

template <class Transform, class Sample, class Coefficient>
void quantize_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                     const FoldedTable& table, InstructionSet set) {
  check_views(image, blocks);
  const int bits = usable_depth<Transform, Sample, std::int32_t>(image);
  const int half = 1 << (image.bit_depth - 1);
  const bool centered = std::is_signed_v<Sample> || table.level_shift;
  const double largest =
      centered ? table.centered_gain * half : table.unsigned_gain * (2 * half - 1);
  constexpr int room = sizeof(Coefficient) == 2 ? 0x7FFF : 0x3FFFFFFF;
  if (largest >= room + 0.5) {
    fail("with this table, ", image.bit_depth, "-bit samples give coefficients of up to ",
         std::llround(largest), ", outside the valid range [", -room, ", ", room,
         "]; use larger steps, a wider coefficient type or a smaller bit_depth");
  }
  const int shift = table.level_shift && std::is_unsigned_v<Sample> ? half : 0;
  if (shift != 0 && bits < image.bit_depth) check_range("bit_depth", image.bit_depth, 1, bits);
  if constexpr (sizeof(Sample) == 1 && sizeof(Coefficient) == 2 &&
                deepest<Transform, std::uint8_t, std::int16_t> == 8) {
    if (table.fits_words && (shift == 0 || deepest<Transform, std::int8_t, std::int16_t> == 8)) {
      using Job = ForwardJob<Forward<Transform>, Quantization::words>;
      return run_forward(Job{{}, &table, shift}, image, bits, blocks.data, set);
    }
  }
  using Job = ForwardJob<Forward<Transform>, Quantization::general>;
  run_forward(Job{{}, &table, shift}, image, bits, blocks.data, set);
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// Writes exactly T·A·Tᵀ, unscaled and with no level shift, for every 8×8 block A of `image`.
/// A partial block at an edge repeats the last row or column. Nothing is allocated.
///
/// `Transform` is `T1` to `T4`, or any type with a `forward` as `FastTransform` describes it.
/// A 16-bit sample beyond the view's `bit_depth`, or too large for `Coefficient`, is an error that
/// is found during the pass: some blocks may have been written by then.
template <class Transform, class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<Transform, Sample, Coefficient, Coefficient>()) {
    if constexpr (detail::has_room<Transform, std::remove_const_t<Sample>, Coefficient>()) {
      detail::check_views(image, blocks);
      detail::run_forward(
          detail::ForwardJob<detail::Forward<Transform>, detail::Quantization::none>{}, image,
          detail::usable_depth<Transform, Sample, Coefficient>(image), blocks.data, set);
    }
  }
}

/// Transforms and quantises integer samples in one pass. A table whose results might not fit
/// `Coefficient` at the view's `bit_depth` is refused before anything is written.
template <class Transform, class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    const Quantizer<Transform>& quantizer,
                    InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<Transform, Sample, Coefficient, Coefficient>()) {
    if constexpr (detail::can_quantize<Sample, Coefficient>()) {
      if constexpr (detail::has_room<Transform, std::remove_const_t<Sample>, std::int32_t>()) {
        detail::quantize_blocks<Transform>(image, blocks, detail::QuantizerAccess::of(quantizer),
                                           set);
      }
    }
  }
}

/// Writes K·A·Kᵀ in single precision, for the matrix K of `transform`.
template <class Sample>
void forward_blocks(ImageView<Sample> image, BlockView<float> blocks,
                    const FloatTransform& transform, InstructionSet set = best_instruction_set()) {
  if constexpr (detail::accepts<void, Sample, float, float>()) {
    detail::check_views(image, blocks);
    detail::FloatTransformAccess::with_pass<detail::SymmetricForward>(transform, [&](auto pass) {
      detail::run_forward(detail::ForwardJob<decltype(pass), detail::Quantization::none>{pass},
                          image, image.bit_depth, blocks.data, set);
    });
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
