#include <array>
#include <cstdint>
#include <cstdio>
#include <rklt/blocks.hpp>

int main() {
  const std::uint8_t pixel = 3;
  std::array<std::int16_t, 64> block{};
  rklt::forward_blocks<rklt::T4>(rklt::ImageView<const std::uint8_t>{&pixel, 1, 1, 1},
                                 rklt::BlockView<std::int16_t>{block.data(), 1});
  std::printf("%d\n", block[0]);
}
