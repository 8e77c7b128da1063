// The kernels of tile_kernels.hpp for a single block, with the same products and so the same bits.
//
// The block lies in registers with a row in each group, and is never transposed. The vertical pass
// combines registers. The horizontal pass spreads each term over its group, and multiplies it by a
// different constant in each lane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../support/opaque.hpp"
#include "../common/tile.hpp"
#include "tables_8x8.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The four terms of a sum in a pass.
template <class Words>
using Terms = std::array<Words, 4>;

template <class Words>
RKLT_KERNEL Terms<Words> multiply_terms(const Terms<Words>& x, const Terms<Words>& k) {
  using Isa = typename Words::Target;
  return {Isa::multiply_rounded(x[0], k[0]), Isa::multiply_rounded(x[1], k[1]),
          Isa::multiply_rounded(x[2], k[2]), Isa::multiply_rounded(x[3], k[3])};
}

template <class Words>
RKLT_KERNEL Terms<Words> load_terms(const RowConstants::ByTerm& by_term, std::size_t row) {
  return {Words::load(&by_term[0][row]), Words::load(&by_term[1][row]),
          Words::load(&by_term[2][row]), Words::load(&by_term[3][row])};
}

template <int First, class Words>
RKLT_KERNEL Terms<Words> multiply_by_lanes(const Terms<Words>& x, const Words& k) {
  using Isa = typename Words::Target;
  return {Isa::template multiply_by_lane<First>(x[0], k),
          Isa::template multiply_by_lane<First + 1>(x[1], k),
          Isa::template multiply_by_lane<First + 2>(x[2], k),
          Isa::template multiply_by_lane<First + 3>(x[3], k)};
}

/// The products of the horizontal pass, for the register that starts at `row`.
template <class Words>
RKLT_KERNEL Terms<Words> horizontal_products(const Terms<Words>& x, const RowConstants& constants,
                                             std::size_t row) {
  using Isa = typename Words::Target;
  if constexpr (Isa::groups > 1) {
    return multiply_terms(x, load_terms<Words>(constants.horizontal_by_term, row));
  } else {
    return multiply_terms(x, Isa::load_four(constants.horizontal[row][0].data()));
  }
}

template <class Words>
RKLT_KERNEL Terms<Words> vertical_products(const Terms<Words>& x, const RowConstants& constants,
                                           std::size_t row) {
  if constexpr (Words::Target::groups > 1) {
    return multiply_terms(x, load_terms<Words>(constants.vertical_by_term, row));
  } else {
    const Words two_rows = Words::load(&constants.vertical[row / 2 * 2]);
    return row % 2 == 0 ? multiply_by_lanes<0>(x, two_rows) : multiply_by_lanes<4>(x, two_rows);
  }
}

/// Keeps the compiler from addressing `constants` from the start of the tables, which is too far
/// for a paired load, and on x86 for a short instruction.
RKLT_KERNEL const RowConstants& as_base(const RowConstants& constants) {
  return *opaque(&constants);
}

template <class Method>
struct RowKernel : Kernel<Method> {
  template <class Isa>
  static constexpr std::ptrdiff_t width = 8;
  static constexpr std::size_t block_register = 64;
  template <class Isa>
  static constexpr bool runs_on = Isa::picks_lanes;
};

template <class Method>
struct ForwardRows : RowKernel<Method> {
  template <class Isa>
  RKLT_KERNEL void tile(const std::uint8_t* source, std::ptrdiff_t stride,
                        std::int16_t* target) const {
    using Words = typename Isa::Words;
    constexpr std::size_t groups = Isa::groups;
    const RowConstants& constants = as_base(this->method.table->bytes.forward_rows);
    // Even rows take the sums of mirrored rows, and odd rows their differences.
    std::array<Terms<Words>, groups == 1 ? 2 : 1> butterflies;
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      const std::uint8_t* const top = source + static_cast<std::ptrdiff_t>(j) * stride;
      const std::uint8_t* const bottom = source + static_cast<std::ptrdiff_t>(7 - j) * stride;
      if constexpr (groups > 1) {
        butterflies[0][j] = Isa::sum_and_difference(top, bottom, byte_scale);
      } else {
        butterflies[0][j] = (Isa::load_bytes(top) + Isa::load_bytes(bottom)) * byte_scale;
        butterflies[1][j] = (Isa::load_bytes(top) - Isa::load_bytes(bottom)) * byte_scale;
      }
      butterflies[0][j] = butterflies[0][j] - Words::load(constants.levels.data());
    }
    std::array<Words, 8 / groups> rows;
    RKLT_UNROLL
    for (std::size_t u = 0; u < 8; u += groups) {
      const Words row = sum(vertical_products(butterflies[u % 2], constants, u));
      rows[u / groups] =
          Isa::multiply_rounded(sum(horizontal_products(spread_butterflies(row), constants, u)),
                                Words::load(&constants.scales[u]));
    }
    RKLT_UNROLL
    for (std::size_t u = 0; u < 8; u += groups) rows[u / groups].store(target + 8 * u);
  }

  template <class Words>
  static RKLT_KERNEL Words sum(const Terms<Words>& products) {
    return (products[0] + products[1]) + (products[2] + products[3]);
  }

  /// Term j has the sum of samples j and 7 − j in its even lanes, and their difference in the odd.
  template <class Words>
  static RKLT_KERNEL Terms<Words> spread_butterflies(const Words& row) {
    static constexpr auto signs = [] {
      std::array<std::int16_t, Words::lanes> lanes{};
      for (std::size_t k = 0; k < lanes.size(); ++k) lanes[k] = k % 2 == 0 ? 1 : -1;
      return lanes;
    }();
    const auto pairs =
        as<std::uint32_t>(pick<0, 0, 1, 1, 2, 2, 3, 3>(row) +
                          pick_words<7, 7, 6, 6, 5, 5, 4, 4>(row) * Words::load(signs.data()));
    return {as<std::uint16_t>(pick<0, 0, 0, 0>(pairs)), as<std::uint16_t>(pick<1, 1, 1, 1>(pairs)),
            as<std::uint16_t>(pick<2, 2, 2, 2>(pairs)), as<std::uint16_t>(pick<3, 3, 3, 3>(pairs))};
  }
};

template <class Method>
struct InverseRows : RowKernel<Method> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->bytes.limits.data(); }

  template <class Isa>
  RKLT_KERNEL void tile(std::uint8_t* target, std::ptrdiff_t stride,
                        const std::int16_t* source) const {
    using Words = typename Isa::Words;
    constexpr std::size_t groups = Isa::groups;
    const RowConstants& constants = as_base(this->method.table->bytes.inverse_rows);
    std::array<Words, 8 / groups> rows;  // In the order of `paired_row`.
    RKLT_UNROLL
    for (std::size_t k = 0; k < rows.size(); k += 2) {
      rows[k] = even_and_odd<Isa>(source, constants, k * groups);
      rows[k + 1] = even_and_odd<Isa>(source, constants, (k + 1) * groups);
      join_halves(rows[k], rows[k + 1]);
    }
    const Words offset = Isa::template repeat<Words>(constants.offset.data());
    const Words unit = Isa::template repeat<Words>(constants.unit.data());
    RKLT_UNROLL
    for (std::size_t j = 0; j < 4; j += groups) {
      Words even = sum(vertical_products(vertical_terms(rows, 0), constants, 2 * j));
      Words odd = sum(vertical_products(vertical_terms(rows, 1), constants, 2 * j + groups));
      unzip<16, Words::bytes>(even, odd);  // Several groups held even and odd parts in turn.
      even = Isa::add_saturated(even, offset);
      const Words upper = Isa::multiply_rounded(Isa::add_saturated(even, odd), unit);
      const Words lower = Isa::multiply_rounded(Isa::subtract_saturated(even, odd), unit);
      std::uint8_t* const top = target + static_cast<std::ptrdiff_t>(j) * stride;
      std::uint8_t* const bottom = target + static_cast<std::ptrdiff_t>(7 - j) * stride;
      if constexpr (groups > 1) {
        Isa::store_mirrored(upper, lower, top, bottom, stride);
      } else {
        Isa::store_bytes(upper, lower, top, bottom);
      }
    }
  }

  template <class Words>
  static RKLT_KERNEL Words sum(const Terms<Words>& products) {
    return Words::Target::add_saturated(products[0] + products[1], products[2] + products[3]);
  }

  /// The terms of the vertical pass. With one group they are the rows of one `parity`. With more,
  /// each term has an even row and an odd row in turn.
  template <class Words, std::size_t Count>
  static RKLT_KERNEL Terms<Words> vertical_terms(const std::array<Words, Count>& rows,
                                                 [[maybe_unused]] std::size_t parity) {
    if constexpr (Count == 8) {
      return {rows[parity], rows[2 + parity], rows[4 + parity], rows[6 + parity]};
    } else if constexpr (Count == 4) {
      return {rows[0], rows[1], rows[2], rows[3]};
    } else {
      Terms<Words> terms{rows[0], rows[0], rows[1], rows[1]};
      zip<32, 64>(terms[0], terms[1]);
      zip<32, 64>(terms[2], terms[3]);
      return terms;
    }
  }

  /// The rows from `slot` on, one in each group.
  template <class Isa>
  static RKLT_KERNEL typename Isa::Words load_slots(const std::int16_t* source, std::size_t slot) {
    using Words = typename Isa::Words;
    if constexpr (Isa::groups == 4) {
      const Words top = Words::load(source);
      const Words bottom = Words::load(source + 32);
      if (slot == 0) {
        return Isa::template pick_groups<paired_row(0), paired_row(1), paired_row(2),
                                         paired_row(3)>(top, bottom);
      }
      return Isa::template pick_groups<paired_row(4), paired_row(5), paired_row(6), paired_row(7)>(
          top, bottom);
    } else {
      if constexpr (Isa::groups == 2) {
        if (paired_row(slot + 1) != paired_row(slot) + 1)
          return Isa::load_two(source + 8 * paired_row(slot), source + 8 * paired_row(slot + 1));
      }
      return Words::load(source + 8 * paired_row(slot));
    }
  }

  /// For the rows from `slot` on: what their even frequencies add to the first four samples, and
  /// then what the odd ones add.
  template <class Isa>
  static RKLT_KERNEL typename Isa::Words even_and_odd(const std::int16_t* source,
                                                      const RowConstants& constants,
                                                      std::size_t slot) {
    using Words = typename Isa::Words;
    const Words y = load_slots<Isa>(source, slot) * Words::load(&constants.scales[slot]);
    return sum(horizontal_products(
        Terms<Words>{spread<0>(y), spread<1>(y), spread<2>(y), spread<3>(y)}, constants, slot));
  }

  template <std::size_t Term, class Words>
  static RKLT_KERNEL Words spread(const Words& y) {
    constexpr std::size_t even = paired_row(2 * Term);
    constexpr std::size_t odd = paired_row(2 * Term + 1);
    return pick_words<even, even, even, even, odd, odd, odd, odd>(y);
  }

  /// The butterflies that turn `even_and_odd` into samples, for two registers at once.
  template <class Words>
  static RKLT_KERNEL void join_halves(Words& a, Words& b) {
    using Isa = typename Words::Target;
    zip<8>(a, b);
    const Words right = pick<3, 2, 1, 0, 7, 6, 5, 4>(Isa::subtract_saturated(a, b));
    a = Isa::add_saturated(a, b);
    b = right;
    zip<8>(a, b);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
