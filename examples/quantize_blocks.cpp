// The inner loop of a codec: transform and quantise in one pass, and back. It needs no Eigen.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <rklt/blocks.hpp>
#include <vector>

int main() {
  constexpr std::ptrdiff_t width = 100;
  constexpr std::ptrdiff_t height = 60;
  std::vector<std::uint8_t> pixels;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) pixels.push_back(static_cast<std::uint8_t>(x + 2 * y));
  }

  const std::ptrdiff_t count = rklt::block_count(width, height);
  std::vector<std::int16_t> indices(static_cast<std::size_t>(64 * count));
  const rklt::BlockView<std::int16_t> blocks{indices.data(), count};
  const rklt::Quantizer<rklt::T4> quantizer(rklt::jpeg_table(75), rklt::LevelShift::on);
  rklt::forward_blocks(rklt::ImageView<const std::uint8_t>{pixels.data(), width, height, width},
                       blocks, quantizer);

  std::vector<std::uint8_t> decoded(pixels.size());
  rklt::inverse_blocks(blocks, rklt::ImageView<std::uint8_t>{decoded.data(), width, height, width},
                       quantizer);

  int error = 0;
  for (std::size_t k = 0; k < pixels.size(); ++k)
    error = std::max(error, std::abs(pixels[k] - decoded[k]));
  std::cout << std::count(indices.begin(), indices.end(), 0) << " of " << indices.size()
            << " indices are zero, and the largest error is " << error << '\n';
}
