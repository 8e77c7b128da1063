// The calls of an `IntegerTransform`: the checks, and the source and the sink of its product.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "../product/integer_tables.hpp"
#include "product_call.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

RKLT_KERNEL ByShift narrowing_of(const IntegerTables::Passes& passes, std::size_t pass) {
  return {passes.shifts[pass], passes.halves[pass]};
}

/// Writes zeros to all of a block but its `kept` corner.
RKLT_NOINLINE inline void clear_beyond(Corner kept, const ProductShape& shape,
                                       std::int16_t* block) {
  constexpr std::ptrdiff_t piece = 8;
  for (std::ptrdiff_t x = kept.columns; x < shape.width; x += piece) {
    for (std::ptrdiff_t y = 0; y < kept.rows; ++y)
      std::memset(block + y * shape.width + x, 0, piece * sizeof *block);
  }
  const auto rest = static_cast<std::size_t>((shape.height - kept.rows) * shape.width);
  std::memset(block + kept.rows * shape.width, 0, rest * sizeof *block);
}

template <class Product>
struct IntegerForward {
  template <class Isa>
  static RKLT_KERNEL void run(const std::int16_t* residuals, std::ptrdiff_t stride,
                              std::int16_t* coefficients, const IntegerTables* tables) {
    const IntegerTables::Passes& passes = tables->forward;
    check_block(residuals, stride, coefficients, passes.shape.width);
    Product::template multiply_rows_first<Isa>(
        passes.shape, passes.constants.data(), {residuals, stride}, passes.kept,
        narrowing_of(passes, 0), narrowing_of(passes, 1), coefficients);
    if (!passes.is_whole) clear_beyond(passes.kept, passes.shape, coefficients);
  }
};

[[noreturn]] RKLT_NOINLINE inline void refuse_corner(Corner corner, const ProductShape& shape) {
  fail("a used corner of ", corner.rows, " x ", corner.columns, " does not lie within a block of ",
       shape.height, " x ", shape.width);
}

/// To residuals, or added to unsigned pixels.
template <class Product>
struct IntegerInverse {
  /// The caller may have `told` it a `Corner`.
  template <class Isa, class Sample, class... Told>
  static RKLT_KERNEL void run(Sample* samples, std::ptrdiff_t stride,
                              const std::int16_t* coefficients, const IntegerTables* tables,
                              Told... told) {
    const IntegerTables::Passes& passes = tables->inverse;
    check_block(samples, stride, coefficients, Product::width(passes.shape));
    const Corner used = used_corner<Isa>(coefficients, passes, told...);
    const auto sink = sink_for(samples, stride, *tables);
    const auto source = source_for(coefficients, Product::width(passes.shape), told...);
    const std::int16_t* const constants = passes.constants.data();
    if constexpr (std::is_same_v<Product, NarrowProduct<8, 8>>) {
      if (passes.shape.vertical != Mirror::none)
        return MirroredInverse::multiply<Isa>(constants, source, narrowing_of(passes, 0), sink);
    }
    Product::template multiply<Isa, Direction::inverse, 8>(passes.shape, constants, source, used,
                                                           narrowing_of(passes, 0), sink);
  }

  template <class Isa>
  static RKLT_KERNEL Corner used_corner(const std::int16_t* coefficients,
                                        const IntegerTables::Passes& passes) {
    return Product::template used_corner<Isa>(coefficients, passes.shape, passes.kept);
  }

  template <class Isa>
  static RKLT_KERNEL Corner used_corner(const std::int16_t* /*coefficients*/,
                                        const IntegerTables::Passes& passes, Corner told) {
    const Corner block = block_of<Product>(passes.shape);
    if (told.rows < 0 || told.rows > block.rows || told.columns < 0 || told.columns > block.columns)
      refuse_corner(told, passes.shape);
    return {clamped((told.rows + 3) & ~3, 4, passes.kept.rows),
            clamped((told.columns + 3) & ~3, 4, passes.kept.columns)};
  }

  template <class... Told>
  static RKLT_KERNEL auto source_for(const std::int16_t* data, std::ptrdiff_t width, Told... told) {
    using Source =
        std::conditional_t<sizeof...(Told) == 0, WordSource<std::ptrdiff_t>, CornerSource>;
    return Source{data, width, told...};
  }

  template <class Sample>
  static RKLT_KERNEL auto sink_for(Sample* samples, std::ptrdiff_t stride,
                                   const IntegerTables& tables) {
    const ByShift narrowing = narrowing_of(tables.inverse, 1);
    if constexpr (std::is_signed_v<Sample>) {
      return WordSink{samples, stride, narrowing};
    } else {
      return AddingSink<Sample>{samples, stride, narrowing, {0, (1 << tables.bit_depth) - 1}};
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
