#include "codec/prediction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <numeric>

namespace cli {
namespace {

/// How far to the right a direction moves for each row upwards, in 32nds. These are HEVC's.
int slope_of(int mode) {
  constexpr std::array<int, 9> slopes{0, 2, 5, 9, 13, 17, 21, 26, 32};
  const int slant = mode - vertical_mode;
  return slant < 0 ? -slopes.data()[-slant] : slopes.data()[slant];
}

/// Larger blocks, and directions far from the vertical, gain from a border with less noise.
bool takes_smoothed_border(int mode, int size) {
  constexpr BySize<int> least_slant{{99, 8, 2, 1}};
  return mode != dc_mode && std::abs(mode - vertical_mode) >= least_slant[size];
}

template <int Size>
void predict_planar(const std::uint16_t* above, const std::uint16_t* left,
                    std::uint16_t* __restrict block) {
  for (int y = 0; y < Size; ++y) {
    for (int x = 0; x < Size; ++x) {
      const int across = (Size - 1 - x) * left[y + 1] + (x + 1) * above[Size + 1];
      const int down = (Size - 1 - y) * above[x + 1] + (y + 1) * left[Size + 1];
      block[y * Size + x] = static_cast<std::uint16_t>((across + down + Size) / (2 * Size));
    }
  }
}

template <int Size>
void predict_along(int slope, const std::uint16_t* above, const std::uint16_t* left,
                   std::uint16_t* __restrict block) {
  // The row above, which goes on to the left with the pixels whose rays pass through it there.
  std::array<std::uint16_t, 3 * Size + 2> line;
  std::uint16_t* const corner = line.data() + Size;
  std::copy_n(above, 2 * Size + 1, corner);
  line.back() = 0;  // It is read with a weight of zero.
  for (int x = -1; x > (Size * slope) >> 5; --x) corner[x] = left[(64 * x + slope) / (2 * slope)];
  for (int y = 0; y < Size; ++y) {
    const std::uint16_t* const hits = corner + 1 + (((y + 1) * slope) >> 5);
    const auto share = static_cast<std::int16_t>((y + 1) * slope & 31);
    for (int x = 0; x < Size; ++x) {
      const auto rise = static_cast<std::int16_t>(hits[x + 1] - hits[x]);
      block[y * Size + x] = static_cast<std::uint16_t>(hits[x] + ((share * rise + 16) >> 5));
    }
  }
}

template <int Size>
void predict_from(int mode, const BorderSide& above, const BorderSide& left, BlockPixels& block) {
  if (mode == planar_mode) return predict_planar<Size>(above.data(), left.data(), block.data());
  if (mode != dc_mode)
    return predict_along<Size>(slope_of(mode), above.data(), left.data(), block.data());
  const int sum = std::accumulate(&above[1], &above[Size + 1], 0) +
                  std::accumulate(&left[1], &left[Size + 1], 0);
  std::fill_n(block.begin(), Size * Size, static_cast<std::uint16_t>((sum + Size) / (2 * Size)));
}

}  // namespace

double angle_of(int mode) { return std::atan2(32, -slope_of(mode)); }

Predictor::Predictor(const Border& border, int size)
    : size_(size), border_(border), smoothed_(border) {
  const auto mean = [](int before, int pixel, int after) {
    return static_cast<std::uint16_t>((before + 2 * pixel + after + 2) / 4);
  };
  const auto& [above, left] = border;
  smoothed_.above[0] = smoothed_.left[0] = mean(left[1], above[0], above[1]);
  for (std::size_t k = 1; k < 2 * static_cast<std::size_t>(size); ++k) {
    smoothed_.above[k] = mean(above[k - 1], above[k], above[k + 1]);
    smoothed_.left[k] = mean(left[k - 1], left[k], left[k + 1]);
  }
}

void Predictor::predict(int mode, BlockPixels& block) const {
  constexpr BySize<decltype(&predict_from<4>)> predictors{
      {predict_from<4>, predict_from<8>, predict_from<16>, predict_from<32>}};
  const auto& [above, left] = takes_smoothed_border(unmirrored(mode), size_) ? smoothed_ : border_;
  const bool mirrored = is_mirrored(mode);
  predictors[size_](unmirrored(mode), mirrored ? left : above, mirrored ? above : left, block);
}

}  // namespace cli
