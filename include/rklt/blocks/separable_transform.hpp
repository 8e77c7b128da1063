/// \file
/// The transform stage of a video codec: any two matrices on one block of residuals.
///
/// `stride` counts samples from one row to the next, and may be negative. Indices and coefficients
/// are in row-major order, with no gap between rows. A call allocates nothing, touches nothing
/// outside the block, and needs no alignment. If it refuses its input, it has written nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../simd/instruction_set.hpp"
#include "../support/compiler.hpp"
#include "driver/requirements.hpp"
#include "driver/separable_call.hpp"

namespace rklt {

/// One matrix for the columns of a block and one for its rows. Build it once; threads may share it.
class SeparableTransform {
 public:
  /// A matrix is a C array of rows, or has `rows()`, `cols()` and `(row, column)`. It has 4, 8, 16,
  /// 32 or 64 points. Its rows are normalised here, and its condition number must then be at
  /// most 4. `bit_depth`, from 8 to 12, is that of the pixels, so residuals lie from −2^bit_depth
  /// to 2^bit_depth − 1.
  template <class Vertical, class Horizontal,
            class = std::enable_if_t<detail::is_matrix<Horizontal>>>
  RKLT_INLINE SeparableTransform(const Vertical& vertical, const Horizontal& horizontal,
                                 int bit_depth = 8) {
    detail::prepare_separable(vertical, horizontal, bit_depth, tables_);
  }

  /// The rows of a block, which is the size of the vertical matrix.
  std::ptrdiff_t height() const { return tables_.forward.shape.height; }

  /// The columns of a block.
  std::ptrdiff_t width() const { return tables_.forward.shape.width; }

  /// That of the pixels.
  int bit_depth() const { return tables_.bit_depth; }

 private:
  friend struct detail::Access;
  detail::SeparableTables tables_;
};

/// Takes a coefficient c to the index sign(c)·⌊|c|/step + rounding⌋, and an index back to index
/// times step. It is cheap enough to make for every block.
class UniformQuantizer {
 public:
  /// `step` is in the units of the pixels, from 0.5 to 10⁹. Each bit of depth beyond 8 doubles the
  /// finest step that a call accepts. `rounding` is from 0 to ½, and below ½ it gives a dead zone.
  RKLT_INLINE explicit UniformQuantizer(double step, double rounding = 0.5) {
    detail::check_range("step", step, 0.5, 1e9);
    detail::check_range("rounding", rounding, 0, 0.5);
    tables_ = {static_cast<float>(step), static_cast<float>(1 / detail::settled(step)),
               static_cast<float>(rounding)};
  }

 private:
  friend struct detail::Access;
  detail::UniformSteps tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

/// If not, it fails with a single message.
template <bool Suitable>
constexpr bool suits_separable() {
  static_assert(Suitable,
                "rklt: a SeparableTransform takes int16_t residuals and indices, float "
                "coefficients with no quantiser, and uint8_t or uint16_t pixels to add to");
  return Suitable;
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// Transforms and quantises `int16_t` residuals into `int16_t` indices, and returns how many of
/// those are not zero. A residual beyond the depth is an error.
template <class Index>
RKLT_INLINE int forward_block(const std::int16_t* residuals, std::ptrdiff_t stride, Index* indices,
                              const SeparableTransform& transform,
                              const UniformQuantizer& quantizer,
                              InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_separable<std::is_same_v<Index, std::int16_t>>()) {
    return detail::run_separable<detail::SeparableForward>(residuals, stride, indices,
                                                           &detail::Access::tables(transform),
                                                           &detail::Access::tables(quantizer), set);
  }
  return 0;
}

/// Writes the `float` coefficients, for rows of unit length, for a quantiser of the caller's own.
template <class Coefficient>
RKLT_INLINE void forward_block(const std::int16_t* residuals, std::ptrdiff_t stride,
                               Coefficient* coefficients, const SeparableTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_separable<std::is_same_v<Coefficient, float>>()) {
    detail::run_separable<detail::SeparableForward>(
        residuals, stride, coefficients, &detail::Access::tables(transform), nullptr, set);
  }
}

/// Dequantises and inverts any indices. The `int16_t` residuals saturate to their range. If the
/// exact ones pass twice that range, values between the passes may saturate too. The time falls
/// with the rows and columns at the end of a block that hold only zeros.
template <class Residual>
RKLT_INLINE void inverse_block(const std::int16_t* indices, Residual* residuals,
                               std::ptrdiff_t stride, const SeparableTransform& transform,
                               const UniformQuantizer& quantizer,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_separable<std::is_same_v<Residual, std::int16_t>>()) {
    detail::run_separable<detail::SeparableInverse>(residuals, stride, indices,
                                                    &detail::Access::tables(transform),
                                                    &detail::Access::tables(quantizer), set);
  }
}

/// Adds those residuals to the prediction in `pixels`, and clips to the depth. Pixels are
/// `uint16_t`, or `uint8_t` at a depth of 8.
template <class Pixel>
RKLT_INLINE void add_inverse_block(const std::int16_t* indices, Pixel* pixels,
                                   std::ptrdiff_t stride, const SeparableTransform& transform,
                                   const UniformQuantizer& quantizer,
                                   InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_separable<detail::is_pixel<Pixel>>()) {
    detail::check_pixel<Pixel>(transform.bit_depth());
    detail::run_separable<detail::SeparableInverse>(pixels, stride, indices,
                                                    &detail::Access::tables(transform),
                                                    &detail::Access::tables(quantizer), set);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
