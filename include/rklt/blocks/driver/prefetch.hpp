// A kernel walks nine streams of memory at once, which a processor does not fetch ahead well.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../support/compiler.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Below this many samples a picture stays in the cache, and hints would only cost time.
inline constexpr std::ptrdiff_t prefetch_from = 1 << 20;

/// A hint neither reads nor faults, so it may point outside the view, as a pointer may not.
template <class Value>
RKLT_INLINE void hint([[maybe_unused]] Value* base, [[maybe_unused]] std::ptrdiff_t offset) {
#if RKLT_GNU
  const std::uintptr_t address =
      reinterpret_cast<std::uintptr_t>(base) + static_cast<std::uintptr_t>(offset) * sizeof(Value);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(address), std::is_const_v<Value> ? 0 : 1);
#endif
}

/// Asks for as many cache lines as one tile uses: of the block row below, and of the coefficients
/// 16 blocks ahead. Successive values of `turn` take the eight rows in turn.
template <class Isa, class Sample, class Coefficient>
RKLT_INLINE void prefetch_ahead(Sample* samples, std::ptrdiff_t stride, Coefficient* coefficients,
                                std::ptrdiff_t turn) {
  constexpr std::ptrdiff_t rows = Isa::groups * std::ptrdiff_t{sizeof(Sample)};
  RKLT_UNROLL
  for (std::ptrdiff_t k = 0; k < rows; ++k) hint(samples, (8 + ((turn * rows + k) & 7)) * stride);
  RKLT_UNROLL
  for (std::ptrdiff_t k = 0; k < 64 * Isa::groups; k += 64 / std::ptrdiff_t{sizeof(Coefficient)})
    hint(coefficients, 64 * 16 + k);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
