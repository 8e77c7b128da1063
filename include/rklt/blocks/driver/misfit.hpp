// The fixed-point inverse of a block whose indices are too large for the kernels' 16-bit words.
//
// No picture gives such indices, but an encoder may choose them: mozjpeg lets white overshoot, so
// that the ringing around it is clipped away. These blocks are rare, and are inverted in floats.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/portable.hpp"
#include "../common/tile.hpp"
#include "fixed_point_method.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// How far beyond their range the samples of such a block may go. It leaves room for the errors of
/// coarse steps. Anything further is noise, for which the indices are held to the limits instead.
inline constexpr int largest_overshoot = 512;

constexpr int clamped(int value, int low, int high) {
  return value < low ? low : (value > high ? high : value);
}

/// Row i of `target` is the sum of `weight(i, k)` times row k of `source`, for `size`² floats.
template <class Weight>
void combine_rows(std::size_t size, const Weight& weight, const float* source, float* target) {
  using Floats = Portable::Floats;
  for (std::size_t i = 0; i < size; ++i) {
    // NOLINTNEXTLINE(bugprone-infinite-loop): the check overlooks the step.
    for (std::size_t x = 0; x < size; x += Floats::lanes) {
      Floats sum{};
      for (std::size_t k = 0; k < size; ++k)
        sum = sum + Floats::all(weight(i, k)) * Floats::load(source + k * size + x);
      sum.store(target + i * size + x);
    }
  }
}

/// False, with nothing written, if a sample is further than `largest_overshoot` from the `range`.
template <class Sample>
bool invert_overshoot(const FixedPointTables& tables, const std::int16_t* indices, Sample* target,
                      std::ptrdiff_t stride, SampleRange range) {
  using Floats = Portable::Floats;
  const auto size = static_cast<std::size_t>(tables.size);
  std::array<float, 1024> block;
  std::array<float, 1024> middle;
  for (std::size_t at = 0; at < size * size; ++at)
    block[at] = static_cast<float>(indices[at]) * tables.steps[at];
  combine_rows(
      size, [&](std::size_t u, std::size_t v) { return block[u * size + v]; }, tables.basis.data(),
      middle.data());
  combine_rows(
      size, [&](std::size_t y, std::size_t u) { return tables.basis[u * size + y]; }, middle.data(),
      block.data());
  std::array<std::int32_t, 1024> samples;
  for (std::size_t at = 0; at < size * size; at += Floats::lanes)
    (Portable::to_whole(Floats::load(&block[at])) + all_of<Portable::Ints>(range.level))
        .store(&samples[at]);
  for (std::size_t at = 0; at < size * size; ++at) {
    if (samples[at] < range.low - largest_overshoot || samples[at] > range.high + largest_overshoot)
      return false;
  }
  for (std::size_t y = 0; y < size; ++y) {
    Sample* const row = target + static_cast<std::ptrdiff_t>(y) * stride;
    for (std::size_t x = 0; x < size; ++x)
      row[x] = static_cast<Sample>(clamped(samples[y * size + x], range.low, range.high));
  }
  return true;
}

/// Finishes a block that does not fit its kernel, or is false if that is for a stray sample. `run`
/// runs the kernel on indices that are within its `limits`.
template <class Method, class Sample, class Coefficient, class Run>
bool run_misfit(const Method& method, [[maybe_unused]] SampleRange range,
                [[maybe_unused]] const std::int16_t* limits, [[maybe_unused]] Sample* samples,
                [[maybe_unused]] std::ptrdiff_t stride, [[maybe_unused]] Coefficient* indices,
                const Run& run) {
  constexpr bool limited = Method::family == Family::fixed_point && !std::is_const_v<Sample>;
  if constexpr (limited) {
    if (invert_overshoot(*method.table, indices, samples, stride, range)) return true;
    std::array<std::int16_t, Method::largest_area> held;
    for (std::ptrdiff_t at = 0; at < method.table->size * method.table->size; ++at)
      held.data()[at] = static_cast<std::int16_t>(clamped(indices[at], -limits[at], limits[at]));
    run(held.data());
  }
  return limited;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
