// The method of a `FixedPointTransform`, which has the tables of two kinds of arithmetic.
#pragma once

#include <array>
#include <cstddef>

#include "../../support/error.hpp"
#include "../bytes/tables_8x8.hpp"
#include "../common/method.hpp"
#include "../product/fixed_point_tables.hpp"

namespace rklt::detail {

struct FixedPointTables : ProductTables {
  bool level_shift = false;
  Tables8x8 bytes;
};

inline namespace RKLT_FLAVOR {

struct FixedPoint : MethodOf<Family::fixed_point> {
  template <class Sample, class Coefficient>
  static constexpr int depth = sizeof(Sample) == 1 ? 8 : fixed_point_depth;

  const FixedPointTables* table;
};

/// There are `count` steps `step(at)`, in row-major order.
template <class Step>
void prepare(const MirroredMatrix& k, std::size_t count, const Step& step, bool level_shift,
             FixedPointTables& tables) {
  const std::size_t size = k.size;
  if (count != size * size)
    fail("the table has ", count, " steps, but a transform of size ", size, " needs ", size * size);
  // A coefficient reaches 256·N, so with a finer step its index could leave 16 bits.
  const double finest = static_cast<double>(size) / 125;
  std::array<double, 1024> steps{};
  for (std::size_t at = 0; at < count; ++at) {
    steps[at] = static_cast<double>(step(at));
    check_range("a quantisation step", steps[at], finest, 1e9);
  }
  tables.level_shift = level_shift;
  prepare(k, steps.data(), static_cast<ProductTables&>(tables));
  prepare(k, steps.data(), level_shift ? 128 : 0, tables.bytes);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
