// The calls of a `SeparableTransform`: the checks, and the source and the sink of its product.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../product/separable_tables.hpp"
#include "product_call.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

[[noreturn]] RKLT_NOINLINE inline void refuse_step(const SeparableTables& tables, float step) {
  fail("step = ", std::rint(step * 1e6) / 1e6, " is too fine for pixels of ", tables.bit_depth,
       " bits, whose steps start at ", tables.finest_step);
}

/// The `steps` may be absent.
RKLT_KERNEL void check_call(const void* samples, std::ptrdiff_t stride, const void* indices,
                            std::ptrdiff_t width, const SeparableTables& tables,
                            const UniformSteps* steps) {
  check_block(samples, stride, indices, width);
  if (steps != nullptr && steps->step < tables.finest_step) refuse_step(tables, steps->step);
}

RKLT_KERNEL SampleRange residual_range(const SeparableTables& tables) {
  return {-(1 << tables.bit_depth), (1 << tables.bit_depth) - 1};
}

[[noreturn]] RKLT_NOINLINE inline void refuse_residuals(const std::int16_t* residuals,
                                                        std::ptrdiff_t stride,
                                                        const SeparableTables& tables) {
  const ProductShape& shape = tables.forward.shape;
  name_stray_sample(ImageView<const std::int16_t>{residuals, shape.width, shape.height, stride},
                    residual_range(tables), "residuals at this bit_depth");
  fail("a residual changed while it was being read");
}

/// To indices, or to coefficients if the `Output` is `float`.
template <class Product>
struct SeparableForward {
  template <class Isa, class Output>
  static RKLT_KERNEL int run(const std::int16_t* residuals, std::ptrdiff_t stride, Output* output,
                             const SeparableTables* tables, const UniformSteps* steps) {
    const SeparableTables::Passes& passes = tables->forward;
    const std::ptrdiff_t width = Product::width(passes.shape);
    check_call(residuals, stride, output, width, *tables, steps);
    if (!samples_fit<Isa, Product::rows_at_once, Product::piece>(
            residuals, stride, Product::height(passes.shape), width, residual_range(*tables))) {
      refuse_residuals(residuals, stride, *tables);
    }
    auto sink = sink_for(output, width, passes.unit, steps);
    Product::template multiply<Isa, Direction::forward>(
        passes.shape, passes.constants.data(), WordSource{residuals, stride},
        block_of<Product>(passes.shape), ByShift{passes.shift}, sink);
    if constexpr (std::is_integral_v<Output>) return sink.nonzero;
    return 0;
  }

  static RKLT_KERNEL DeadZoneSink sink_for(std::int16_t* indices, std::ptrdiff_t width, float unit,
                                           const UniformSteps* steps) {
    return {indices, width, unit * steps->reciprocal, steps->rounding};
  }

  static RKLT_KERNEL FloatSink sink_for(float* coefficients, std::ptrdiff_t width, float unit,
                                        const UniformSteps* /*steps*/) {
    return {coefficients, width, unit};
  }
};

/// To residuals, or added to unsigned pixels.
template <class Product>
struct SeparableInverse {
  template <class Isa, class Sample>
  static RKLT_KERNEL void run(Sample* samples, std::ptrdiff_t stride, const std::int16_t* indices,
                              const SeparableTables* tables, const UniformSteps* steps) {
    const SeparableTables::Passes& passes = tables->inverse;
    const std::ptrdiff_t width = Product::width(passes.shape);
    check_call(samples, stride, indices, width, *tables, steps);
    using Sink =
        std::conditional_t<std::is_signed_v<Sample>, SampleSink<Sample>, AddingSink<Sample>>;
    const Sink sink{samples, stride, {passes.shift}, residual_range(*tables)};
    const Corner used =
        Product::template used_corner<Isa>(indices, passes.shape, block_of<Product>(passes.shape));
    Product::template multiply<Isa, Direction::inverse>(passes.shape, passes.constants.data(),
                                                        WordSource{indices, width}, used,
                                                        ByFactor{passes.unit * steps->step}, sink);
  }
};

template <template <class> class Task, class Sample, class Coefficient>
RKLT_INLINE auto run_separable(Sample* samples, std::ptrdiff_t stride, Coefficient* indices,
                               const SeparableTables* tables, const UniformSteps* steps,
                               InstructionSet set) {
  return run_product<Task>(set, tables->kind, samples, stride, indices, tables, steps);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
