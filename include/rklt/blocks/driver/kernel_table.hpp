// Which kernel serves which call. This is the only place that decides.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../bytes/row_kernels.hpp"
#include "../bytes/tile_kernels.hpp"
#include "../network/forward_exact.hpp"
#include "../network/inverse_whole.hpp"
#include "../network/inverse_wide.hpp"
#include "../network/lifting_kernels.hpp"
#include "../network/methods.hpp"
#include "../product/fixed_point_kernels.hpp"
#include "../product/fixed_point_tiles.hpp"
#include "fixed_point_method.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// A row of the table. `TiledKernel` runs on the tiles of a picture. `SingleKernel` gives the same
/// bits for one block, on the instruction sets that it `runs_on`.
template <bool Condition, class TiledKernel, class SingleKernel = TiledKernel>
struct When {
  static constexpr bool condition = Condition;
  using Tiled = TiledKernel;
  using Single = SingleKernel;
};

/// The registers and the kernel that a row of the table has for one block, on a processor with
/// `Isa`.
template <class Row, class Isa>
struct OneBlock {
  using Narrow = typename Isa::template UpTo<Row::Single::block_register>;
  using Chosen = std::conditional_t<Row::Single::template runs_on<Narrow>, typename Row::Single,
                                    typename Row::Tiled>;
  static_assert(Chosen::template width<Narrow> == Chosen::size);
};

template <class... Rows>
struct FirstOf {};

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
      When<fixed && bytes,                            Forward8x8<M>, ForwardRows<M>>,
      When<fixed,                                     ForwardTile<M, 4>, ForwardOfSize<M, 4>>,
      When<fixed,                                     ForwardTile<M, 8>, ForwardOfSize<M, 8>>,
      When<fixed,                                     ForwardOfSize<M, 16>>,
      When<fixed,                                     ForwardOfSize<M, 32>>,
      When<quantized && bytes && lifting,             QuantizeLifted<M>>,
      When<quantized && bytes && M::bytes_fit_words,  QuantizeWords<M>>,
      When<quantized,                                 QuantizeWide<M>>,
      When<!fixed && words,                           ForwardWords<M>>,
      When<!fixed,                                    ForwardWide<M>>>;

  using Inverse = FirstOf<
      When<fixed && bytes,                            Inverse8x8<M>, InverseRows<M>>,
      When<fixed,                                     InverseTile<M, 4>, InverseOfSize<M, 4>>,
      When<fixed,                                     InverseTile<M, 8>, InverseOfSize<M, 8>>,
      When<fixed,                                     InverseOfSize<M, 16>>,
      When<fixed,                                     InverseOfSize<M, 32>>,
      When<lifting && quantized && bytes,             DequantizeLifted<M>>,
      When<unlifts && (bytes || signed_words),        UnliftWords<M>>,
      When<unlifts && whole,                          UnliftWide<M>>,
      When<exact_sums && rounded,                     InverseWhole<M>>,
      When<!fixed,                                    InverseFloat<M>>>;
  // clang-format on
};

/// Returns `use(row)` for the row that a table takes, and compiles no kernel that it could never
/// take. Call it by its qualified name: a lookup by argument would instantiate every kernel of the
/// table.
template <class Row, class... Rest, class Method, class Use>
RKLT_INLINE auto with_row(FirstOf<Row, Rest...> /*table*/, const Method& method, const Use& use) {
  if constexpr (!Row::condition) {
    return detail::with_row(FirstOf<Rest...>{}, method, use);
  } else if constexpr (!(Rest::condition || ...) ||
                       std::is_same_v<decltype(Row::Tiled::serves(method)), std::true_type>) {
    return use(Row{});
  } else {
    return Row::Tiled::serves(method) ? use(Row{})
                                      : detail::with_row(FirstOf<Rest...>{}, method, use);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
