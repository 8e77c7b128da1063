/// \file
/// One matrix of whole numbers on all the samples of a patch: a secondary transform on the corner
/// of a block's coefficients, or a primary one on residuals.
///
/// The calls keep the promises of integer_transform.hpp. A call reads all of its input before it
/// writes, so the outputs may lie where the patch does.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../simd/instruction_set.hpp"
#include "../support/compiler.hpp"
#include "driver/patch_call.hpp"
#include "driver/requirements.hpp"

namespace rklt {

/// Build it once; threads may share it.
class NonseparableTransform {
 public:
  /// The `matrix` is of a type that an `IntegerTransform` takes. It has a row for each of 1 to 64
  /// outputs, and a column for each sample of the patch, in row-major order. The patch has sides of
  /// 4, 8, 16 or 32, and at most 256 samples. Sums are divided by 2^`shift`, from 1 to 15.
  template <class Matrix>
  RKLT_INLINE NonseparableTransform(const Matrix& matrix, int height, int width, int shift) {
    detail::prepare_patch(matrix, height, width, shift, tables_);
  }

  /// The rows of the patch.
  std::ptrdiff_t height() const { return tables_.height; }

  /// The columns of the patch.
  std::ptrdiff_t width() const { return tables_.width; }

  /// The rows of the matrix.
  int outputs() const { return tables_.outputs; }

  /// As it was given.
  int shift() const { return tables_.shift; }

 private:
  friend struct detail::Access;
  detail::PatchTables tables_;
};

inline namespace RKLT_FLAVOR {

/// From a `patch` of `int16_t` to `transform.outputs()` outputs.
template <class Sample>
RKLT_INLINE void forward_block(const Sample* patch, std::ptrdiff_t stride, std::int16_t* outputs,
                               const NonseparableTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_integers<std::is_same_v<Sample, std::int16_t>>()) {
    const detail::PatchTables& tables = detail::Access::tables(transform);
    detail::run_patch<detail::PatchForward>(set, tables.kind, patch, stride, outputs, &tables);
  }
}

/// Back by the transpose, from the first `count` outputs. It takes the others as zero, and does not
/// read them.
template <class Sample>
RKLT_INLINE void inverse_block(const std::int16_t* outputs, Sample* patch, std::ptrdiff_t stride,
                               const NonseparableTransform& transform, int count,
                               InstructionSet set = best_instruction_set()) {
  if constexpr (detail::suits_integers<std::is_same_v<Sample, std::int16_t>>()) {
    const detail::PatchTables& tables = detail::Access::tables(transform);
    if (count < 0 || count > transform.outputs() || count % 8 != 0)
      return detail::invert_padded(set, patch, stride, outputs, &tables, count);
    detail::run_patch<detail::PatchInverse>(set, tables.kind, patch, stride, outputs, &tables,
                                            count);
  }
}

/// Back from all outputs.
template <class Sample>
RKLT_INLINE void inverse_block(const std::int16_t* outputs, Sample* patch, std::ptrdiff_t stride,
                               const NonseparableTransform& transform,
                               InstructionSet set = best_instruction_set()) {
  inverse_block(outputs, patch, stride, transform, transform.outputs(), set);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
