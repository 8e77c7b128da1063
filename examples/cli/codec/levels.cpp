#include "codec/levels.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace cli {
namespace {

constexpr float dead_zone_rounding = 0.36F;

/// A last level of ±1 after this many zeros costs more bits than it is worth.
constexpr int lonely_gap = 8;

std::vector<Frequency> diagonal_scan(int side) {
  std::vector<Frequency> scan;
  for (int diagonal = 0; diagonal < 2 * side - 1; ++diagonal) {
    for (int y = std::max(diagonal - side + 1, 0); y <= std::min(diagonal, side - 1); ++y)
      scan.push_back({static_cast<std::uint8_t>(y), static_cast<std::uint8_t>(diagonal - y)});
  }
  return scan;
}

void drop_lonely_ones(Levels& levels) {
  const std::int16_t* const values = levels.values.data();
  while (levels.count > 0 && std::abs(values[levels.count - 1]) == 1) {
    int before = levels.count - 1;
    while (before > 0 && values[before - 1] == 0) --before;
    if (levels.count - 1 - before < lonely_gap) return;
    levels.count = before;
  }
}

/// Calls `work` with the function that says where each level lies among the transform's outputs.
template <class Work>
void with_places(const BlockTransform& transform, const Work& work) {
  if (transform.entry.has_kernel()) return work([](int k) { return k; });
  const auto size = static_cast<int>(transform.entry.width());
  const Frequency* const scan = scan_of(transform.kept).data();
  work([=](int k) { return scan[k].y * size + scan[k].x; });
}

}  // namespace

const std::vector<Frequency>& scan_of(int side) {
  static const BySize<std::vector<Frequency>> scans{
      {diagonal_scan(4), diagonal_scan(8), diagonal_scan(16), diagonal_scan(32)}};
  return scans[side];
}

Quantizer::Quantizer(double step)
    : scale_(static_cast<int>(std::lround(64 * step * 128 / largest_block))) {}

void Quantizer::quantize(const BlockWords& residuals, const BlockTransform& transform,
                         Levels& levels) const {
  const auto size = static_cast<int>(transform.entry.width());
  BlockWords outputs;
  rklt::forward_block(residuals.data(), size, outputs.data(), transform.entry);
  const bool has_kernel = transform.entry.has_kernel();
  const int used = has_kernel ? transform.entry.outputs() : size * transform.kept;
  fill_last_run(outputs, used);
  const float per_step = 1 / coefficient_step(size);
  for (int first = 0; first < used; first += run_length) {
    std::int16_t* const run = outputs.data() + first;
    for (int k = 0; k < run_length; ++k) {
      const float steps = per_step * static_cast<float>(run[k]);
      run[k] = static_cast<std::int16_t>(steps + std::copysign(dead_zone_rounding, steps));
    }
  }
  with_places(transform, [&](auto place_of) {
    int count = transform.most_levels();
    while (count > 0 && outputs.data()[place_of(count - 1)] == 0) --count;
    for (int k = 0; k < count; ++k) levels.values.data()[k] = outputs.data()[place_of(k)];
    levels.count = count;
  });
  drop_lonely_ones(levels);
}

void Quantizer::add_residual(const Levels& levels, const BlockTransform& transform,
                             BlockPixels& pixels) const {
  const auto size = static_cast<int>(transform.entry.width());
  const std::int64_t scale = scale_of(size);
  BlockWords outputs;
  std::fill_n(outputs.begin(), transform.entry.outputs(), 0);
  with_places(transform, [&](auto place_of) {
    for (int k = 0; k < levels.count; ++k) {
      const std::int64_t value = (levels.values.data()[k] * scale + 32) >> 6;
      outputs.data()[place_of(k)] =
          static_cast<std::int16_t>(std::clamp<std::int64_t>(value, -32768, 32767));
    }
  });
  rklt::add_inverse_block(outputs.data(), pixels.data(), size, transform.entry);
}

}  // namespace cli
