/// \file
/// Running an entry of a bank: its pair, its kernel and their duals, in one call each way.
///
/// The calls keep the promises of integer_transform.hpp.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>

#include "../blocks/integer_transform.hpp"
#include "../blocks/nonseparable_transform.hpp"
#include "../support/error.hpp"
#include "entry.hpp"

namespace rklt {
namespace detail {

struct EntryTables {
  IntegerTransform primary;
  IntegerTransform primary_dual;
  std::optional<NonseparableTransform> kernel{};
  std::optional<NonseparableTransform> dual{};
};

}  // namespace detail

/// Build it once; threads may share it.
class EntryTransform {
 public:
  /// `bit_depth`, from 8 to 12, is that of the pixels.
  explicit EntryTransform(const BankEntry& entry, int bit_depth = 8)
      : tables_{{entry.vertical, entry.horizontal, bit_depth},
                {detail::dual_or(entry.vertical_dual, entry.vertical),
                 detail::dual_or(entry.horizontal_dual, entry.horizontal), bit_depth}} {
    if (!entry.secondary) return;
    const SecondaryKernel& k = *entry.secondary;
    const NonseparableTransform kernel(k.matrix, k.height, k.width, k.shift);
    take(kernel, k.dual.size() == 0
                     ? kernel
                     : NonseparableTransform(k.dual, k.height, k.width, k.dual_shift));
  }

  /// From tables in your source: a `kernel` after the `primary`, and the encoder's `dual`.
  EntryTransform(const IntegerTransform& primary, const NonseparableTransform& kernel,
                 const NonseparableTransform& dual)
      : tables_{primary, primary} {
    take(kernel, dual);
  }

  /// The rows of a block.
  std::ptrdiff_t height() const { return tables_.primary.height(); }

  /// The columns of a block.
  std::ptrdiff_t width() const { return tables_.primary.width(); }

  /// Whether a kernel follows the pair.
  bool has_kernel() const { return tables_.kernel.has_value(); }

  /// How many numbers `forward_block` writes: a kernel's outputs, or else a whole block of
  /// coefficients in row-major order.
  int outputs() const {
    return tables_.kernel ? tables_.kernel->outputs() : static_cast<int>(height() * width());
  }

 private:
  friend struct detail::Access;

  void take(const NonseparableTransform& kernel, const NonseparableTransform& dual) {
    if (kernel.height() > height() || kernel.width() > width()) {
      detail::fail("a patch of ", kernel.height(), " x ", kernel.width(),
                   " does not fit into a block of ", height(), " x ", width());
    }
    if (dual.height() != kernel.height() || dual.width() != kernel.width() ||
        dual.outputs() != kernel.outputs())
      detail::fail("the dual must have the patch and the outputs of its kernel");
    tables_.kernel = kernel;
    tables_.dual = dual;
  }

  detail::EntryTables tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

using CoefficientBlock = std::array<std::int16_t, 64 * 64>;

/// Undoes any kernel, and calls `invert(coefficients, primary, corner...)`.
template <class Invert>
void invert_entry(const std::int16_t* outputs, const EntryTransform& transform, InstructionSet set,
                  const Invert& invert) {
  const EntryTables& tables = Access::tables(transform);
  if (!tables.kernel) return invert(outputs, tables.primary);
  CoefficientBlock coefficients;
  inverse_block(outputs, coefficients.data(), transform.width(), *tables.kernel, set);
  invert(coefficients.data(), tables.primary,
         UsedCorner{static_cast<int>(tables.kernel->height()),
                    static_cast<int>(tables.kernel->width())});
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// The second half of `forward_block`, from the `coefficients` that the entry's pair gives. With
/// it, an encoder tries several kernels on one DCT. An entry with no kernel copies them.
inline void forward_secondary(const std::int16_t* coefficients, std::int16_t* outputs,
                              const EntryTransform& transform,
                              InstructionSet set = best_instruction_set()) {
  const detail::EntryTables& tables = detail::Access::tables(transform);
  if (tables.dual)
    return forward_block(coefficients, transform.width(), outputs, *tables.dual, set);
  if (coefficients == nullptr || outputs == nullptr) detail::fail("a block's pointer is null");
  std::memmove(outputs, coefficients, 2 * static_cast<std::size_t>(transform.outputs()));
}

/// From `int16_t` residuals to `transform.outputs()` numbers, by the duals. They have the scale of
/// an `IntegerTransform`'s coefficients.
template <class Residual>
void forward_block(const Residual* residuals, std::ptrdiff_t stride, std::int16_t* outputs,
                   const EntryTransform& transform, InstructionSet set = best_instruction_set()) {
  const detail::EntryTables& tables = detail::Access::tables(transform);
  if (!tables.kernel) return forward_block(residuals, stride, outputs, tables.primary_dual, set);
  detail::CoefficientBlock coefficients;
  forward_block(residuals, stride, coefficients.data(), tables.primary_dual, set);
  forward_secondary(coefficients.data(), outputs, transform, set);
}

/// Back to `int16_t` residuals.
template <class Residual>
void inverse_block(const std::int16_t* outputs, Residual* residuals, std::ptrdiff_t stride,
                   const EntryTransform& transform, InstructionSet set = best_instruction_set()) {
  detail::invert_entry(outputs, transform, set, [&](auto* block, auto& primary, auto... corner) {
    inverse_block(block, residuals, stride, primary, corner..., set);
  });
}

/// Adds those residuals to the prediction in `pixels`, as for an `IntegerTransform`.
template <class Pixel>
void add_inverse_block(const std::int16_t* outputs, Pixel* pixels, std::ptrdiff_t stride,
                       const EntryTransform& transform,
                       InstructionSet set = best_instruction_set()) {
  detail::invert_entry(outputs, transform, set, [&](auto* block, auto& primary, auto... corner) {
    add_inverse_block(block, pixels, stride, primary, corner..., set);
  });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
