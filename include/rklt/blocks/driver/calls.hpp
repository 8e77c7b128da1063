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

/// For samples that have `bit_depth` bits, of which the kernel takes `bits`.
template <class Sample, class Method>
RKLT_INLINE SampleRange sample_range(const Method& method, int bit_depth, int bits) {
  SampleRange range;
  if constexpr (std::is_integral_v<Sample>) {
    const Interval values = integer_range<Sample>(bits);
    range = {static_cast<int>(values.low), static_cast<int>(values.high)};
    constexpr bool has_table = Method::family == Family::fixed_point || Method::quantizes;
    if constexpr (has_table && std::is_unsigned_v<Sample>) {
      if (method.table->level_shift) range.level = 1 << (bit_depth - 1);
    }
  }
  return range;
}

[[noreturn]] RKLT_NOINLINE inline void refuse_table(int bit_depth, double largest, int room) {
  fail("with this table, ", bit_depth, "-bit samples give coefficients of up to ",
       std::llround(largest), ", outside the valid range [", -room, ", ", room,
       "]; use larger steps, a wider coefficient type or a smaller bit_depth");
}

template <class Coefficient>
RKLT_INLINE void check_indices_fit(const FoldedTable& table, int bit_depth, bool centered) {
  const int half = 1 << (bit_depth - 1);
  const double largest =
      centered ? table.centered_gain * half : table.unsigned_gain * (2 * half - 1);
  constexpr int room = sizeof(Coefficient) == 2 ? 0x7FFF : 0x3FFFFFFF;
  if (largest >= room + 0.5) refuse_table(bit_depth, largest, room);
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

/// The range of the samples that the forward pass takes, after the checks of its table.
template <class Sample, class Coefficient, class Method>
RKLT_INLINE SampleRange forward_range(const Method& method, int bit_depth) {
  constexpr int deepest_here = Method::template depth<Sample, Coefficient>;
  const int bits = bit_depth < deepest_here ? bit_depth : deepest_here;
  const SampleRange range = sample_range<Sample>(method, bit_depth, bits);
  if constexpr (Method::quantizes) {
    check_indices_fit<Coefficient>(*method.table, bit_depth,
                                   std::is_signed_v<Sample> || range.level != 0);
  }
  if (range.level != 0) check_range("bit_depth", bit_depth, 1, bits);
  return range;
}

template <class Method, class Sample, class Coefficient>
void run_forward(const Method& method, ImageView<Sample> image, BlockView<Coefficient> blocks,
                 InstructionSet set) {
  check_views(image, blocks, block_size(method));
  const SampleRange range = forward_range<Sample, Coefficient>(method, image.bit_depth);
  const ImageView<const Sample> input{image.data, image.width, image.height, image.stride};
  using Table = KernelTable<Method, std::remove_const_t<Sample>, Coefficient>;
  using Cover = Tiling<Method, const Sample, Coefficient>;
  if (Cover(typename Table::Forward{}, method, range, input, set).run(blocks.data)) return;
  if constexpr (sizeof(Sample) == 2) {
    const bool whole_depth = image.bit_depth <= Method::template depth<Sample, Coefficient>;
    name_stray_sample(input, range,
                      whole_depth ? "the view's bit_depth" : "this transform and coefficient type");
  }
}

template <class Method, class Coefficient, class Sample>
void run_inverse(const Method& method, BlockView<Coefficient> blocks, ImageView<Sample> image,
                 InstructionSet set) {
  check_views(image, blocks, block_size(method));
  // 16 is the default of a view, and says nothing about the samples.
  if (Method::family == Family::fixed_point && image.bit_depth > fixed_point_depth &&
      image.bit_depth < 16) {
    fail("bit_depth = ", image.bit_depth, " is more than a FixedPointTransform can fill: it gives ",
         "samples of at most ", fixed_point_depth, " bits");
  }
  const SampleRange range = sample_range<Sample>(method, image.bit_depth, image.bit_depth);
  using Table = KernelTable<Method, Sample, std::remove_const_t<Coefficient>>;
  using Cover = Tiling<Method, Sample, const Coefficient>;
  Cover(typename Table::Inverse{}, method, range, image, set).run(blocks.data);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
