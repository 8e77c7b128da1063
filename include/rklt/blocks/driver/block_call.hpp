// A call for a single block. Such a call takes a few dozen cycles, so it is one jump through a
// table to a function that makes the checks and runs the kernel, with every argument in a register.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "../../simd/dispatch.hpp"
#include "../../support/compiler.hpp"
#include "../../support/error.hpp"
#include "calls.hpp"
#include "kernel_table.hpp"
#include "misfit.hpp"
#include "tile_task.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

[[noreturn]] RKLT_NOINLINE inline void refuse_block(const void* samples, std::ptrdiff_t stride,
                                                    const void* indices, std::ptrdiff_t size) {
  if (samples == nullptr) fail("the samples' pointer is null");
  if (indices == nullptr) fail("the indices' pointer is null");
  fail("stride = ", stride, " makes rows overlap: its magnitude must be at least the width, ",
       size);
}

RKLT_KERNEL void check_block(const void* samples, std::ptrdiff_t stride, const void* indices,
                             std::ptrdiff_t width) {
  if (samples == nullptr || indices == nullptr || (stride < width && stride > -width))
    refuse_block(samples, stride, indices, width);
}

/// A const `Sample` is input.
template <class Chosen, class Sample, class Coefficient>
struct BlockTask {
  using Method = decltype(Chosen::method);
  using Table = decltype(Method::table);

  /// Bytes, or the residuals of bytes.
  static constexpr int depth = sizeof(Sample) == 1 ? 8 : 9;

  static RKLT_INLINE Chosen kernel_of(Table table) {
    const Method method{{}, table};
    if constexpr (std::is_const_v<Sample>) {
      return kernel_for<Chosen>(method, forward_range<Sample, Coefficient>(method, depth));
    } else {
      return kernel_for<Chosen>(method, sample_range<Sample>(method, depth, depth));
    }
  }

  template <class Isa>
  static RKLT_KERNEL void run(Sample* samples, std::ptrdiff_t stride, Coefficient* indices,
                              Table table) {
    check_block(samples, stride, indices, Chosen::size);
    const Chosen kernel = kernel_of(table);
    if (!input_fits<Isa>(kernel, samples, stride, indices))
      return handle_misfit<Isa>(samples, stride, indices, table);
    run_tile<Isa>(kernel, samples, stride, indices);
  }

  template <class Isa>
  RKLT_NOINLINE static void handle_misfit(Sample* samples, std::ptrdiff_t stride,
                                          Coefficient* indices, Table table) {
    const Chosen kernel = kernel_of(table);
    const auto again = [&](Coefficient* held) { function<Isa>()(samples, stride, held, table); };
    if (run_misfit(kernel.method, kernel.range, kernel.limits(), samples, stride, indices, again))
      return;
    name_stray_sample(ImageView<Sample>{samples, Chosen::size, Chosen::size, stride}, kernel.range,
                      "a single block");
  }

  using Function = void (*)(Sample*, std::ptrdiff_t, Coefficient*, Table);

  template <class Isa>
  static constexpr Function function() {
    return &Isa::template run<BlockTask, Sample*, std::ptrdiff_t, Coefficient*, Table>;
  }
};

/// For each instruction set, the function of one row of the kernel table.
template <class Row, class Sample, class Coefficient>
inline constexpr auto block_functions = for_each_instruction_set([](auto isa) {
  using Block = OneBlock<Row, decltype(isa)>;
  return BlockTask<typename Block::Chosen, Sample,
                   Coefficient>::template function<typename Block::Narrow>();
});

/// A const `Sample` is input.
template <class Method, class Sample, class Coefficient>
RKLT_INLINE void run_block(const Method& method, Sample* samples, std::ptrdiff_t stride,
                           Coefficient* indices, InstructionSet set) {
  using Table = KernelTable<Method, std::remove_const_t<Sample>, std::remove_const_t<Coefficient>>;
  using Rows =
      std::conditional_t<std::is_const_v<Sample>, typename Table::Forward, typename Table::Inverse>;
  check_supported(set);
  const auto* const functions = detail::with_row(Rows{}, method, [](auto row) {
    return block_functions<decltype(row), Sample, Coefficient>.data();
  });
  functions[static_cast<std::size_t>(set)](samples, stride, indices, method.table);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
