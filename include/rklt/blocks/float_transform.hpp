/// \file
/// The exact KLT, the DCT and their like as block transforms in single precision.
#pragma once

#include "../support/compiler.hpp"
#include "network/float_method.hpp"
#include "network/left_halves.hpp"
#include "network/methods.hpp"

namespace rklt {

/// An orthonormal 8×8 matrix whose rows are symmetric and antisymmetric in turn,
/// ready for `forward_blocks` and `inverse_blocks`: `rklt::FloatTransform(rklt::klt(8, 0.95))`.
class FloatTransform {
 public:
  /// Copies and checks `matrix`, a C array of rows or anything with `rows()`, `cols()` and `(row,
  /// column)`.
  template <class Matrix>
  RKLT_INLINE explicit FloatTransform(const Matrix& matrix) {
    detail::take_left_halves(matrix, tables_);
  }

 private:
  friend struct detail::Access;
  detail::LeftHalves tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

/// Calls `function` with the method for the symmetry of `transform`.
template <class Function>
void with_method(const FloatTransform& transform, const Function& function) {
  const LeftHalves& halves = Access::tables(transform);
  halves.starts_symmetric ? function(MirroredFloats<true>{{}, &halves})
                          : function(MirroredFloats<false>{{}, &halves});
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
