// Compiled twice into one program: with AVX2 as the function `wide`, and without it as `plain`.
#include <array>
#include <cstdint>
#include <cstdio>
#include <rklt/blocks.hpp>

void wide(int value);
void plain(int value);

#ifdef __AVX2__
void wide(int value) {
#else
void plain(int value) {
#endif
  std::array<std::uint8_t, 43 * 9> pixels{};
  pixels.fill(static_cast<std::uint8_t>(value));
  std::array<std::int16_t, 64 * 12> indices{};
  const rklt::ImageView<std::uint8_t> image{pixels.data(), 43, 9, 43};
  const rklt::BlockView<std::int16_t> blocks{indices.data(), 12};
  const rklt::Quantizer<rklt::T4> quantizer(rklt::jpeg_table(50));
  rklt::forward_blocks(image, blocks, quantizer);
  rklt::inverse_blocks(blocks, image, quantizer);
  std::printf("%s %d %d\n", rklt::name_of(rklt::best_instruction_set()), indices[0], pixels.back());
}

#ifndef __AVX2__
int main(int argc, char** /*argv*/) { (argc > 1 ? wide : plain)(100); }
#endif
