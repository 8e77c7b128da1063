/// \file
/// The quantiser of the paper's appendix: the scaling S folded into a table.
#pragma once

#include <type_traits>

#include "../fast/lifting.hpp"
#include "../support/compiler.hpp"
#include "driver/requirements.hpp"
#include "network/methods.hpp"
#include "quantization_table.hpp"

namespace rklt {

/// A quantisation table with the row scaling of `Transform` folded in. Build it once and pass it to
/// the block functions; threads may share it.
///
/// The forward pass gives round(T̂·A·T̂ᵀ ÷ Q) for T̂ = S·T, exactly, with halves rounded away from
/// zero. A `LiftingTransform` runs its integer steps instead, with fractional bits below the
/// samples.
template <class Transform>
class Quantizer {
 public:
  /// Folds `table`, whose steps must lie between 10⁻⁹ and 10⁹.
  RKLT_INLINE explicit Quantizer(const QuantizationTable& table,
                                 LevelShift shift = LevelShift::off) {
    detail::check_table(table);
    tables_.level_shift = shift == LevelShift::on;
    if constexpr (!detail::accepts<Transform, float, float, float>()) {
      return;
    } else if constexpr (detail::is_lifting<Transform>) {
      detail::fold(Transform::steps, Transform::outputs, detail::step_bounds<Transform>.data(),
                   table, tables_);
    } else {
      detail::fold<Transform>(table, tables_);
    }
  }

  /// The same for an array or a contiguous container of 64 steps of any arithmetic type, in
  /// row-major order, such as libjpeg's `quantval`.
  template <class Table,
            class = std::enable_if_t<!std::is_convertible_v<const Table&, QuantizationTable> &&
                                     !std::is_base_of_v<Quantizer, Table>>>
  RKLT_INLINE explicit Quantizer(const Table& table, LevelShift shift = LevelShift::off)
      : Quantizer(detail::as_doubles(table), shift) {}

 private:
  friend struct detail::Access;
  std::conditional_t<detail::is_lifting<Transform>, detail::LiftingTable, detail::ButterflyTable>
      tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

template <class Transform>
RKLT_INLINE Quantized<Unscaled<Transform>> method_of(const Quantizer<Transform>& quantizer) {
  return {{}, &Access::tables(quantizer)};
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
