// The block functions share no state, so a picture splits over your own threads by block rows.
#include <cstdint>
#include <iostream>
#include <numeric>
#include <rklt/blocks.hpp>
#include <thread>
#include <vector>

int main() {
  constexpr std::ptrdiff_t width = 1920;
  constexpr std::ptrdiff_t height = 1080;
  std::vector<std::uint8_t> pixels(width * height);
  std::iota(pixels.begin(), pixels.end(), std::uint8_t{0});
  const std::vector<std::uint8_t> original = pixels;
  const std::ptrdiff_t count = rklt::block_count(width, height);
  std::vector<std::int16_t> coefficients(static_cast<std::size_t>(64 * count));
  const rklt::ImageView<std::uint8_t> image{pixels.data(), width, height, width};
  const rklt::BlockView<std::int16_t> blocks{coefficients.data(), count};

  constexpr std::ptrdiff_t workers = 4;
  constexpr std::ptrdiff_t rows = (height + 7) / 8;
  std::vector<std::thread> threads;
  for (std::ptrdiff_t k = 0; k < workers; ++k) {
    const auto part = rklt::block_rows(image, blocks, rows * k / workers, rows * (k + 1) / workers);
    threads.emplace_back([part] { rklt::forward_blocks<rklt::T4>(part.image, part.blocks); });
  }
  for (std::thread& thread : threads) thread.join();

  rklt::inverse_blocks<rklt::T4>(blocks, image);
  std::cout << workers << " threads with " << rklt::name_of(rklt::best_instruction_set())
            << ": the picture came back " << (pixels == original ? "unchanged" : "changed") << '\n';
  return pixels == original ? 0 : 1;
}
