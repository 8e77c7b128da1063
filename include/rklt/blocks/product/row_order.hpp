// A pass folds only if its rows are symmetric and antisymmetric in turn. A `FixedPointTransform`
// may have them in any order, so its products take them *sorted* into that one.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../../simd/dispatch.hpp"
#include "../common/mirrored_matrix.hpp"
#include "product_layout.hpp"

namespace rklt::detail {

struct RowOrder {
  std::array<std::int16_t, 32> rows{};    ///< The row that is sorted to each place.
  std::array<std::int16_t, 32> places{};  ///< The place of each row.
  std::array<std::int16_t, 32> parted{};  ///< As `rows`, for columns that are `Mirror::parted`.
  bool is_sorted = true;
  Mirror mirror = Mirror::symmetric_first;  ///< Of the sorted rows.
};

inline namespace RKLT_FLAVOR {

/// Where the column of a sorted `place` goes when it is parted.
constexpr int parted_place(int place, Mirror mirror) {
  const bool symmetric = (place % 2 == 0) == (mirror == Mirror::symmetric_first);
  return place / 4 * 4 + (symmetric ? 0 : 2) + place / 2 % 2;
}

/// Half of the rows are of each kind, since they are independent. A wide block starts with the kind
/// of its first row, so that rows which alternate stay in place.
inline RowOrder row_order(const MirroredMatrix& k) {
  RowOrder order;
  const bool symmetric_first = k.symmetric[0] || k.size <= narrow_width;
  if (!symmetric_first) order.mirror = Mirror::antisymmetric_first;
  std::array<std::size_t, 2> next_place{0, 1};
  for (std::size_t row = 0; row < k.size; ++row) {
    std::size_t& place = next_place[k.symmetric[row] == symmetric_first ? 0 : 1];
    order.rows[place] = static_cast<std::int16_t>(row);
    order.places[row] = static_cast<std::int16_t>(place);
    order.parted.data()[parted_place(order.places[row], order.mirror)] = order.rows[place];
    order.is_sorted = order.is_sorted && place == row;
    place += 2;
  }
  return order;
}

template <class Matrix>
auto sorted(const Matrix& matrix, const RowOrder& order) {
  const auto constant = [&matrix, &order](std::ptrdiff_t place, std::ptrdiff_t sample) {
    return matrix.constant(order.rows.data()[place], sample);
  };
  return PassMatrix{matrix.direction, matrix.size, constant};
}

/// The task of `reorder`, for rows that fill a register.
template <std::ptrdiff_t N>
struct Reorder {
  template <class Isa>
  static RKLT_KERNEL void run(const std::int16_t* source, const std::int16_t* rows,
                              const std::int16_t* columns, std::int16_t* target) {
    using Words = typename Isa::Words;
    constexpr std::ptrdiff_t batch = Isa::groups == 1 ? 1 : 4;
    RKLT_ROLLED
    for (std::ptrdiff_t v = 0; v < N; v += std::ptrdiff_t{Words::lanes}) {
      const Words places = Words::load(columns + v);
      RKLT_ROLLED
      for (std::ptrdiff_t top = 0; top < N; top += batch) {
        RKLT_UNROLL
        for (std::ptrdiff_t k = 0; k < batch; ++k) {
          Isa::template look_up<N>(source + rows[top + k] * N, places)
              .store(target + (top + k) * N + v);
        }
      }
    }
  }
};

/// Entry (u, v) of the `target` is entry (`rows[u]`, `columns[v]`) of the `source`. Both are N×N.
template <class Isa, std::ptrdiff_t N>
RKLT_KERNEL void reorder(const std::int16_t* source, const std::int16_t* rows,
                         const std::int16_t* columns, std::int16_t* target) {
  if constexpr (N < std::ptrdiff_t{Isa::Words::lanes}) {
    using Row = typename Isa::template UpTo<2 * N>::Words;
    const auto places = Isa::joined(Row::load(columns), Row::load(columns) + Row::all(N));
    RKLT_UNROLL
    for (std::ptrdiff_t u = 0; u < N; u += 2) {
      const auto both =
          Isa::joined(Row::load(source + rows[u] * N), Row::load(source + rows[u + 1] * N));
      Isa::permuted(both, places).store(target + u * N);
    }
  } else {
    run_apart<Isa, Reorder<N>>(source, rows, columns, target);
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
