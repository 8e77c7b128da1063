// Which kernel serves which call. This is the only place that decides.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "fixed_point_8x8.hpp"
#include "fixed_point_any.hpp"
#include "forward_exact.hpp"
#include "inverse_avx2.hpp"
#include "inverse_whole.hpp"
#include "inverse_wide.hpp"
#include "lifting_kernels.hpp"
#include "methods.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <bool Condition, class Chosen>
struct When {};

template <class... Rows>
struct FirstOf {};

/// `ForAvx2` on that instruction set, and `Otherwise` on the rest. The two give the same bits.
template <template <class> class ForAvx2, template <class> class Otherwise, class Method>
struct OnAvx2 : Kernel<Method> {
  template <class Isa, class Sample, class Coefficient>
  RKLT_INLINE void tile(Sample* samples, std::ptrdiff_t stride, Coefficient* coefficients) const {
    constexpr std::ptrdiff_t avx2_groups = 2;  // No other instruction set has 32-byte registers.
    using Chosen =
        std::conditional_t<Isa::groups == avx2_groups, ForAvx2<Method>, Otherwise<Method>>;
    Chosen{*this}.template tile<Isa>(samples, stride, coefficients);
  }
};

/// The first row whose condition holds and whose kernel `serves` the table is taken.
template <class M, class Sample, class Coefficient>
struct KernelTable {
  static constexpr bool lifting = M::family == Family::lifting;
  static constexpr bool fixed = M::family == Family::fixed_point;
  static constexpr bool quantized = M::quantizes;
  static constexpr bool unlifts = lifting && !quantized;
  static constexpr bool exact_sums = M::inverts_in_ints && !quantized;
  static constexpr bool words = sizeof(Coefficient) == 2;
  static constexpr bool whole = std::is_integral_v<Coefficient>;
  static constexpr bool bytes = sizeof(Sample) == 1 && words;
  static constexpr bool signed_words = std::is_same_v<Sample, std::int16_t> && words;
  static constexpr bool rounded = std::is_integral_v<Sample> && words;

  // clang-format off
  using Forward = FirstOf<
      When<fixed && bytes,                            Forward8x8<M>>,
      When<fixed,                                     ForwardOfSize<M, 4>>,
      When<fixed,                                     ForwardOfSize<M, 8>>,
      When<fixed,                                     ForwardOfSize<M, 16>>,
      When<fixed,                                     ForwardOfSize<M, 32>>,
      When<quantized && bytes && lifting,             QuantizeLifted<M>>,
      When<quantized && bytes && M::bytes_fit_words,  QuantizeWords<M>>,
      When<quantized,                                 QuantizeWide<M>>,
      When<!fixed && words,                           ForwardWords<M>>,
      When<!fixed,                                    ForwardWide<M>>>;

  using Inverse = FirstOf<
      When<fixed && bytes,                            Inverse8x8<M>>,
      When<fixed,                                     InverseOfSize<M, 4>>,
      When<fixed,                                     InverseOfSize<M, 8>>,
      When<fixed,                                     InverseOfSize<M, 16>>,
      When<fixed,                                     InverseOfSize<M, 32>>,
      When<lifting && quantized && bytes,             DequantizeLifted<M>>,
      When<unlifts && (bytes || signed_words),        UnliftWords<M>>,
      When<unlifts && whole,                          UnliftWide<M>>,
      When<exact_sums && bytes && M::mirrored,        OnAvx2<InverseByProducts, InverseWhole, M>>,
      When<exact_sums && rounded,                     InverseWhole<M>>,
      When<!fixed,                                    InverseFloat<M>>>;
  // clang-format on
};

/// Calls `run` with the kernel that a table chooses, and compiles none that it could never choose.
/// Call it by its qualified name: a lookup by argument would instantiate every kernel of the table.
template <bool Condition, class Chosen, class... Rest, class Method, class Run>
void with_kernel(FirstOf<When<Condition, Chosen>, Rest...> /*table*/, const Method& method,
                 SampleRange range, const Run& run) {
  const auto try_the_rest = [&](auto rest) {
    if constexpr (!std::is_same_v<decltype(rest), FirstOf<>>)
      detail::with_kernel(rest, method, range, run);
  };
  if constexpr (!Condition) {
    try_the_rest(FirstOf<Rest...>{});
  } else if constexpr (std::is_same_v<decltype(Chosen::serves(method)), std::true_type>) {
    run(Chosen{{method, range}});
  } else {
    Chosen::serves(method) ? run(Chosen{{method, range}}) : try_the_rest(FirstOf<Rest...>{});
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
