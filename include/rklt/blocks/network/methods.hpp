// The methods of fast transforms: the networks `forward` and `inverse` over eight registers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../fast/analysis.hpp"
#include "../../fast/lifting.hpp"
#include "../../support/compiler.hpp"
#include "../common/method.hpp"
#include "butterfly_table.hpp"
#include "inversion.hpp"
#include "lifting_table.hpp"
#include "ranges.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Shape, Family Which>
struct IntegerMethod : MethodOf<Which> {
  using Transform = Shape;
  static constexpr int wide_scale = Which == Family::lifting ? 1 << wide_fraction_bits : 1;

  template <class Sample, class Coefficient, int Scale = 1>
  static constexpr int depth = [] {
    if constexpr (std::is_integral_v<Coefficient>)
      return deepest<Transform, Sample, Coefficient, Scale>;
    return static_cast<int>(8 * sizeof(Sample));
  }();

  Forward<Transform> forward{};
};

template <class Transform>
struct Butterflies : IntegerMethod<Transform, Family::butterflies> {
  using Table = ButterflyTable;
  static constexpr bool has_weights = true;
  static constexpr bool bytes_fit_words = deepest<Transform, std::uint8_t, std::int16_t> == 8;
  static constexpr bool centered_fits_words = deepest<Transform, std::int8_t, std::int16_t> == 8;
  static constexpr bool inverts_in_ints = Inversion<Transform>::fits_integers();

  static const std::array<float, 64>& weights() { return float_weights<Transform>; }

  /// A function, so that a transform that is only run forwards may be singular.
  template <class P>
  static RKLT_INLINE std::array<P, 8> inverse(const std::array<P, 8>& y) {
    return typename Inversion<Transform>::Network{}(y);
  }
};

template <class Transform>
struct Lifts : IntegerMethod<Transform, Family::lifting> {
  using Table = LiftingTable;

  template <class P>
  static RKLT_INLINE std::array<P, 8> inverse(const std::array<P, 8>& y) {
    return Transform::inverse(y);
  }
};

template <class Transform>
using Unscaled =
    std::conditional_t<is_lifting<Transform>, Lifts<Transform>, Butterflies<Transform>>;

template <class Base>
struct Quantized : Base {
  static constexpr bool quantizes = true;
  static constexpr bool has_weights = true;

  template <class Sample, class Coefficient>
  static constexpr int depth = Base::template depth<Sample, std::int32_t, Base::wide_scale>;

  const std::array<float, 64>& weights() const { return table->weights; }

  const typename Base::Table* table;
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
