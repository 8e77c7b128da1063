// A pass folds only if its rows are symmetric and antisymmetric in turn. A `FixedPointTransform`
// may have them in any order, so its products take them *sorted* into that one.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/mirrored_matrix.hpp"
#include "product_layout.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {

struct RowOrder {
  std::array<std::int16_t, 32> rows{};    ///< The row that is sorted to each place.
  std::array<std::int16_t, 32> places{};  ///< The place of each row.
  bool is_sorted = true;
  Mirror mirror = Mirror::symmetric_first;  ///< Of the sorted rows.
};

inline namespace RKLT_FLAVOR {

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

/// Entry (u, v) of the `target` is entry (`from[u]`, `from[v]`) of the `source`. Both are N×N.
template <std::ptrdiff_t N>
struct Reorder {
  template <class Isa>
  static RKLT_KERNEL void run(const std::int16_t* source, const std::int16_t* from,
                              std::int16_t* target) {
    using Words = typename Isa::Words;
    constexpr std::ptrdiff_t piece = N < Words::lanes ? N : Words::lanes;
    constexpr std::ptrdiff_t batch = Isa::groups == 1 ? 1 : 4;
    RKLT_ROLLED
    for (std::ptrdiff_t v = 0; v < N; v += piece) {
      const Words columns = Words::load(from + v);
      RKLT_ROLLED
      for (std::ptrdiff_t top = 0; top < N; top += batch) {
        RKLT_UNROLL
        for (std::ptrdiff_t k = 0; k < batch; ++k) {
          std::array<std::int16_t, Words::lanes> row;
          Isa::template look_up<N>(source + from[top + k] * N, columns).store(row.data());
          scatter<Isa, piece, 1>(row.data(), target + (top + k) * N + v, 0);
        }
      }
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
