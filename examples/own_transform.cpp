// A transform is written once. The same template gives its matrix and its SIMD kernel.
#include <array>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <rklt/blocks.hpp>

struct HaarNetwork {
  template <class V>
  static constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    const std::array<V, 4> pairs{x[0] + x[1], x[2] + x[3], x[4] + x[5], x[6] + x[7]};
    const V left = pairs[0] + pairs[1];
    const V right = pairs[2] + pairs[3];
    return {left + right, left - right, pairs[0] - pairs[1], pairs[2] - pairs[3],
            x[0] - x[1],  x[2] - x[3],  x[4] - x[5],         x[6] - x[7]};
  }
};

struct Haar : rklt::FastTransform<HaarNetwork> {};
static_assert(Haar::orthogonal);

int main() {
  for (const auto& row : Haar::matrix) {
    for (const int entry : row) std::cout << std::setw(3) << entry;
    std::cout << '\n';
  }

  std::array<std::uint8_t, 64> pixels{};
  pixels.fill(10);
  std::array<std::int16_t, 64> block{};
  rklt::forward_blocks<Haar>(rklt::ImageView<std::uint8_t>{pixels.data(), 8, 8, 8},
                             rklt::BlockView<std::int16_t>{block.data(), 1});
  std::cout << "A flat block of 10 has the first coefficient " << block[0] << '\n';
}
