// What every call of the block functions does around its kernel: the checks, and their errors.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/instruction_set.hpp"
#include "../../support/error.hpp"
#include "../views.hpp"
#include "kernel_table.hpp"
#include "tiling.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Method, class Sample, class Coefficient>
SampleRange check_call(const Method& method, const ImageView<Sample>& image,
                       const BlockView<Coefficient>& blocks, int bits) {
  constexpr bool fixed = Method::family == Family::fixed_point;
  std::ptrdiff_t size = 8;
  if constexpr (fixed) size = method.table->size;
  check_views(image, blocks, size);
  SampleRange range;
  if constexpr (std::is_integral_v<Sample>) {
    const Interval values = integer_range<Sample>(bits);
    range = {static_cast<int>(values.low), static_cast<int>(values.high)};
    if constexpr ((fixed || Method::quantizes) && std::is_unsigned_v<Sample>) {
      if (method.table->level_shift) range.level = 1 << (image.bit_depth - 1);
    }
  }
  return range;
}

template <class Coefficient>
void check_indices_fit(const FoldedTable& table, int bit_depth, bool centered) {
  const int half = 1 << (bit_depth - 1);
  const double largest =
      centered ? table.centered_gain * half : table.unsigned_gain * (2 * half - 1);
  constexpr int room = sizeof(Coefficient) == 2 ? 0x7FFF : 0x3FFFFFFF;
  if (largest >= room + 0.5) {
    fail("with this table, ", bit_depth, "-bit samples give coefficients of up to ",
         std::llround(largest), ", outside the valid range [", -room, ", ", room,
         "]; use larger steps, a wider coefficient type or a smaller bit_depth");
  }
}

template <class Sample>
void name_stray_sample(const ImageView<Sample>& image, SampleRange range, const char* whose) {
  for (std::ptrdiff_t y = 0; y < image.height; ++y) {
    for (std::ptrdiff_t x = 0; x < image.width; ++x) {
      const Sample sample = image.data[y * image.stride + x];
      if (sample >= range.low && sample <= range.high) continue;
      fail("the sample ", sample, " in row ", y, ", column ", x, " is outside the valid range [",
           range.low, ", ", range.high, "] of ", whose);
    }
  }
}

template <class Method, class Sample, class Coefficient>
void run_forward(const Method& method, ImageView<Sample> image, BlockView<Coefficient> blocks,
                 InstructionSet set) {
  constexpr int deepest_here = Method::template depth<Sample, Coefficient>;
  const int bits = image.bit_depth < deepest_here ? image.bit_depth : deepest_here;
  const SampleRange range = check_call(method, image, blocks, bits);
  if constexpr (Method::quantizes)
    check_indices_fit<Coefficient>(*method.table, image.bit_depth,
                                   std::is_signed_v<Sample> || range.level != 0);
  if (range.level != 0) check_range("bit_depth", image.bit_depth, 1, bits);
  const ImageView<const Sample> input{image.data, image.width, image.height, image.stride};
  using Table = KernelTable<Method, std::remove_const_t<Sample>, Coefficient>;
  detail::with_kernel(typename Table::Forward{}, method, range, [&](const auto& kernel) {
    if (run_tiles(kernel, input, blocks.data, set)) return;
    if constexpr (sizeof(Sample) == 2) {
      name_stray_sample(
          input, range,
          bits == image.bit_depth ? "the view's bit_depth" : "this transform and coefficient type");
    }
  });
}

template <class Method, class Coefficient, class Sample>
void run_inverse(const Method& method, BlockView<Coefficient> blocks, ImageView<Sample> image,
                 InstructionSet set) {
  const SampleRange range = check_call(method, image, blocks, image.bit_depth);
  using Table = KernelTable<Method, Sample, std::remove_const_t<Coefficient>>;
  detail::with_kernel(typename Table::Inverse{}, method, range, [&](const auto& kernel) {
    run_tiles(kernel, image, static_cast<const Coefficient*>(blocks.data), set);
  });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
