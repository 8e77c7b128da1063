// The calls of a `NonseparableTransform`. As in block_call.hpp, each is one jump through a table.
// The results go through a buffer, so that no register reaches beyond the caller's memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "../../support/opaque.hpp"
#include "../product/patch_product.hpp"
#include "../product/sinks.hpp"
#include "block_call.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// The `Height` is 0 if the compiler does not know it.
template <std::ptrdiff_t Width, std::ptrdiff_t Height>
struct PatchForward {
  template <class Isa>
  static RKLT_KERNEL void run(const std::int16_t* patch, std::ptrdiff_t stride,
                              std::int16_t* outputs, const PatchTables* tables) {
    check_block(patch, stride, outputs, Width);
    alignas(64) std::array<std::int16_t, most_patch_outputs> results;
    PatchProduct<Width, 1>{patch, stride, Height == 0 ? tables->height : Height, tables->outputs}
        .template multiply<Isa>(tables->forward, {tables->shift}, results.data());
    const auto count = static_cast<std::size_t>(tables->outputs);
    if (count % Isa::Words::lanes != 0) {
      std::memcpy(outputs, results.data(), count * sizeof *outputs);
      return;
    }
    RKLT_ROLLED
    for (std::size_t k = 0; k < count; k += Isa::Words::lanes)
      Isa::Words::load(opaque(results.data()) + k).store(outputs + k);
  }
};

template <std::ptrdiff_t Width, std::ptrdiff_t Height>
struct PatchInverse {
  /// It reads the first `count` outputs, which is a multiple of eight.
  template <class Isa>
  static RKLT_KERNEL void run(std::int16_t* patch, std::ptrdiff_t stride,
                              const std::int16_t* outputs, const PatchTables* tables, int count) {
    check_block(patch, stride, outputs, Width);
    const std::ptrdiff_t height = Height == 0 ? tables->height : Height;
    alignas(64) std::array<std::int16_t, most_patch_inputs> results;
    // A patch that just fills two registers needs no loop over them.
    constexpr std::size_t across = Height * Width == 2 * Isa::Words::lanes ? 2 : 1;
    PatchProduct<8, across>{outputs, 8, count >> 3, height * Width}.template multiply<Isa>(
        tables->inverse, {tables->shift}, results.data());
    using Part = typename Isa::template UpTo<2 * Width>;
    constexpr std::ptrdiff_t piece = Width < Part::Words::lanes ? Width : Part::Words::lanes;
    constexpr std::ptrdiff_t batch = Height == 0 ? 4 : Height;
    RKLT_ROLLED
    for (std::ptrdiff_t top = 0; top < height; top += batch) {
      RKLT_UNROLL
      for (std::ptrdiff_t k = 0; k < batch; ++k) {
        scatter<Part, piece, Width / piece>(results.data() + (top + k) * Width,
                                            patch + (top + k) * stride, piece);
      }
    }
  }
};

/// For each instruction set, the functions for patches of 8×8, which are the most common, and then
/// for those that are 4, 8, 16 and 32 wide.
template <template <std::ptrdiff_t, std::ptrdiff_t> class Task, class... Arguments>
inline constexpr auto patch_functions = for_each_instruction_set([](auto isa) {
  using Isa = decltype(isa);
  return std::array{
      &Isa::template run<Task<8, 8>, Arguments...>, &Isa::template run<Task<4, 0>, Arguments...>,
      &Isa::template run<Task<8, 0>, Arguments...>, &Isa::template run<Task<16, 0>, Arguments...>,
      &Isa::template run<Task<32, 0>, Arguments...>};
});

template <template <std::ptrdiff_t, std::ptrdiff_t> class Task, class... Arguments>
RKLT_INLINE void run_patch(InstructionSet set, std::size_t kind, Arguments... arguments) {
  check_supported(set);
  patch_functions<Task, Arguments...>[static_cast<std::size_t>(set)][kind](arguments...);
}

/// The inverse for any `count`.
template <class Sample>
RKLT_NOINLINE void invert_padded(InstructionSet set, Sample* patch, std::ptrdiff_t stride,
                                 const std::int16_t* outputs, const PatchTables* tables,
                                 int count) {
  check_block(patch, stride, outputs, tables->width);
  check_range("count", count, 0, tables->outputs);
  std::array<std::int16_t, most_patch_outputs> padded{};
  std::memcpy(padded.data(), outputs, static_cast<std::size_t>(count) * sizeof *outputs);
  run_patch<PatchInverse>(set, tables->kind, patch, stride, std::as_const(padded).data(), tables,
                          (count + 7) / 8 * 8);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
