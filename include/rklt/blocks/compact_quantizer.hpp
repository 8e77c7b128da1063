/// \file
/// A quantiser for processors that have no SIMD, no floating point and little memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <type_traits>

#include "../support/bare_metal.hpp"
#include "../support/compiler.hpp"
#include "compact/compact.hpp"
#include "compact/compact_plan.hpp"
#include "driver/requirements.hpp"
#include "quantization_table.hpp"

namespace rklt {
namespace detail {
inline namespace RKLT_FLAVOR {

/// If not, it fails with a single message.
template <class Transform>
constexpr bool suits_compact() {
  if constexpr (accepts<Transform, float, float, float>()) {
    constexpr bool fits = Compact<Transform>::plan.fits;
    static_assert(fits,
                  "rklt: a CompactQuantizer needs a transform that has an inverse, and whose sums "
                  "fit 32 bits in both directions");
    return fits;
  }
  return false;
}

template <class Transform, class Table>
RKLT_INLINE constexpr CompactTable checked_compact_table(const Table& steps) {
  if constexpr (suits_compact<Transform>() && accepts_table<Table>()) {
    constexpr bool whole = std::is_integral_v<std::remove_pointer_t<decltype(std::data(steps))>>;
    static_assert(whole, "rklt: a CompactQuantizer needs whole steps, as jpeg_steps gives them");
    if (std::size(steps) != 64) refuse("a CompactQuantizer needs a table of 64 steps");
    if constexpr (whole) return compact_table(Compact<Transform>::reciprocals, std::data(steps));
  }
  return {};
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

/// A table of 512 bytes with which `forward_block` and `inverse_block` run `Transform` on bytes in
/// plain 32-bit integers, always with the level shift.
///
/// Its bits are the same on every compiler and processor, and are those that `export_block` gives.
/// They are not those of a `Quantizer`. It needs no floating point, heap or C library, provided
/// that the program is built without exceptions; an error then goes to the handler of
/// `set_error_handler`, or stops the processor.
template <class Transform>
class CompactQuantizer {
 public:
  /// `steps` is an array or a contiguous container of 64 integers from 1 to 255, in row-major
  /// order. A `constexpr` quantiser lies in flash, and costs no time to set up.
  template <class Table>
  RKLT_INLINE constexpr explicit CompactQuantizer(const Table& steps)
      : tables_(detail::checked_compact_table<Transform>(steps)) {}

 private:
  friend struct detail::Access;
  detail::CompactTable tables_;
};

inline namespace RKLT_FLAVOR {

/// Transforms and quantises one 8×8 block. `stride` counts samples from one row to the next, and
/// the indices are in row-major order.
template <class Transform>
RKLT_INLINE void forward_block(const std::uint8_t* samples, std::ptrdiff_t stride,
                               std::int16_t* indices,
                               const CompactQuantizer<Transform>& quantizer) {
  if constexpr (detail::suits_compact<Transform>())
    detail::Compact<Transform>::forward(samples, stride, indices,
                                        detail::Access::tables(quantizer));
}

/// Dequantises and inverts one 8×8 block. Index times step is held to ±2047, and the samples
/// saturate, so any indices may be given.
template <class Transform>
RKLT_INLINE void inverse_block(const std::int16_t* indices, std::uint8_t* samples,
                               std::ptrdiff_t stride,
                               const CompactQuantizer<Transform>& quantizer) {
  if constexpr (detail::suits_compact<Transform>())
    detail::Compact<Transform>::inverse(indices, samples, stride,
                                        detail::Access::tables(quantizer));
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
