// The kernels of a `FixedPointTransform` for any size and any order of rows, one block at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "fixed_point_tables.hpp"
#include "narrow_product.hpp"
#include "wide_product.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method, std::ptrdiff_t N>
struct KernelOfSize : Kernel<Method> {
  using Product =
      std::conditional_t<(N > narrow_width), WideProduct<N == 16 ? 16 : 0>, NarrowProduct<N, N>>;
  using Block = std::array<std::int16_t, N * N>;

  static constexpr std::ptrdiff_t size = N;
  static bool serves(const Method& method) { return method.table->size == size; }

  template <class Isa>
  static constexpr std::ptrdiff_t width = N;
  static constexpr std::size_t block_register = Product::widest_register;
};

template <class Method, std::ptrdiff_t N>
struct ForwardOfSize : KernelOfSize<Method, N> {
  template <class Isa>
  RKLT_KERNEL void tile(const std::int16_t* source, std::ptrdiff_t stride,
                        std::int16_t* target) const {
    const ProductTables& tables = *this->method.table;
    TableSink sink{target, N, tables.quantizer.data(), tables.quantizer.data() + N * N / 2};
    ForwardOfSize::Product::template multiply<Isa, Direction::forward>(
        tables.forward.shape, tables.forward.constants.data(), source, stride,
        ByShift{forward_shift(N)}, sink);
  }

  template <class Isa>
  RKLT_KERNEL void tile(const std::uint8_t* source, std::ptrdiff_t stride,
                        std::int16_t* target) const {
    using Part = typename Isa::template UpTo<2 * N>;
    using Words = typename Part::Words;
    constexpr std::ptrdiff_t piece = N == 4 ? 4 : Words::lanes;
    // A row of four is stored as eight, so the last one needs room to spare.
    alignas(64) std::array<std::int16_t, N * N + 4> centered;
    for (std::ptrdiff_t top = 0; top < N; top += 4) {
      RKLT_UNROLL
      for (std::ptrdiff_t at = 0; at < 4 * N; at += piece) {
        const Words words = load_piece<Part, piece>(source + (top + at / N) * stride + at % N);
        (words - all_of<Words>(this->range.level)).store(centered.data() + top * N + at);
      }
    }
    tile<Isa>(centered.data(), N, target);
  }
};

template <class Method, std::ptrdiff_t N>
struct InverseOfSize : KernelOfSize<Method, N> {
  static constexpr bool limited = true;
  const std::int16_t* limits() const { return this->method.table->limits.data(); }

  template <class Isa, class Sample>
  RKLT_KERNEL void tile(Sample* target, std::ptrdiff_t stride, const std::int16_t* source) const {
    using Words = typename Isa::Words;
    const ProductTables& tables = *this->method.table;
    alignas(64) typename InverseOfSize::Block coefficients;
    constexpr std::size_t batch = N == 4 || Isa::groups == 1 ? 16 : 64;
    for (std::size_t first = 0; first < coefficients.size(); first += batch) {
      RKLT_UNROLL
      for (std::size_t k = 0; k < batch; k += Words::lanes) {
        const std::size_t at = first + k;
        dequantize(Words::load(source + at), Words::load(&tables.dequantizer.whole[at]),
                   Words::load(&tables.dequantizer.fraction[at]))
            .store(&coefficients[at]);
      }
    }
    SampleSink<Sample> sink{target, stride, {tables.inverse_shifts[1]}, this->range};
    InverseOfSize::Product::template multiply<Isa, Direction::inverse>(
        tables.inverse.shape, tables.inverse.constants.data(), coefficients.data(), N,
        ByShift{tables.inverse_shifts[0]}, sink);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
