// The kernels of a `FixedPointTransform` for any size and any order of rows, one block at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "fixed_point_tables.hpp"
#include "narrow_product.hpp"
#include "row_order.hpp"
#include "sinks.hpp"
#include "sources.hpp"
#include "wide_product.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method, std::ptrdiff_t N>
struct KernelOfSize : Kernel<Method> {
  static constexpr bool wide = N > narrow_width;
  using Product = std::conditional_t<wide, WideProduct<N, Folding::always>, NarrowProduct<N, N>>;
  using Block = std::array<std::int16_t, N * N>;

  static constexpr std::ptrdiff_t size = N;
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa>
  static constexpr std::ptrdiff_t width = N;
  static constexpr std::size_t block_register = Product::widest_register;

  /// Where a row of eight fills a register, a tile is one block, and is quicker.
  template <class Isa>
  static constexpr bool runs_on = N != 8 || Isa::groups > 1;

  RKLT_KERNEL ProductShape shape() const {
    const Mirror mirror = this->method.table->order.mirror;
    return {N, N, mirror, mirror};
  }
};

template <class Method, std::ptrdiff_t N>
struct ForwardOfSize : KernelOfSize<Method, N> {
  template <class Isa, class Sample>
  RKLT_KERNEL void tile(const Sample* source, std::ptrdiff_t stride, std::int16_t* target) const {
    const ProductTables& tables = *this->method.table;
    const bool reorders = ForwardOfSize::wide && !tables.order.is_sorted;
    alignas(64) typename ForwardOfSize::Block sorted_indices;
    const TableSink sink{reorders ? sorted_indices.data() : target, N, tables.quantizer.data(),
                         tables.quantizer.data() + N * N / 2};
    ForwardOfSize::Product::template multiply<Isa, Direction::forward>(
        this->shape(), tables.forward.constants.data(),
        source_of(source, stride, this->range.level), {N, N}, ByShift{forward_shift(N)}, sink);
    if constexpr (ForwardOfSize::wide) {
      const std::int16_t* const places = tables.order.places.data();
      if (reorders) reorder<Isa, N>(sorted_indices.data(), places, places, target);
    }
  }
};

template <class Method, std::ptrdiff_t N>
struct InverseOfSize : KernelOfSize<Method, N> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->limits.data(); }

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    const ProductTables& tables = *this->method.table;
    alignas(64) typename InverseOfSize::Block copy;
    const SampleSink<Sample> sink{target, stride, {tables.inverse_shifts[1]}, this->range};
    const auto input = coefficients<Isa>(source, copy.data());
    ProductShape shape = this->shape();
    if (!tables.order.is_sorted) shape.horizontal = Mirror::parted;
    InverseOfSize::Product::template multiply<Isa, Direction::inverse>(
        shape, tables.inverse.constants.data(), input,
        InverseOfSize::Product::template used_corner<Isa>(input.data, shape, {N, N}),
        ByShift{tables.inverse_shifts[0]}, sink);
  }

  /// The source of the dequantised `indices`. It may have to read a `copy` of them.
  template <class Isa>
  RKLT_KERNEL auto coefficients(const std::int16_t* indices, std::int16_t* copy) const {
    const ProductTables& tables = *this->method.table;
    constexpr std::ptrdiff_t lanes = Isa::Words::lanes;
    using Stride = std::conditional_t<(N < lanes), FixedStride<N>, std::ptrdiff_t>;
    IndexSource<Stride> source{indices, FixedStride<N>{}, &tables.dequantizer};
    if constexpr (InverseOfSize::wide) {
      if (!tables.order.is_sorted) {
        reorder<Isa, N>(indices, tables.order.rows.data(), tables.order.parted.data(), copy);
        source.data = copy;
      }
      return source;
    } else {
      // A narrow product would dequantise each row in every group.
      RKLT_UNROLL
      for (std::ptrdiff_t at = 0; at < N * N; at += lanes)
        source.template load<Isa, lanes>(0, at).store(copy + at);
      return WordSource{copy, N};
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
