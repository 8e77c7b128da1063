// Runs HEVC's matrices through an IntegerTransform and through x265's kernels for AVX2, at each
// depth that x265 has. For each, it prints how many blocks were compared and how many differed.
#include <array>
#include <cstdint>
#include <cstdio>
#include <rklt/blocks.hpp>

#include "../../support/draw.hpp"

using Kernel = void(const std::int16_t* source, std::int16_t* target, std::intptr_t stride);

extern "C" {
Kernel x265_dst4_avx2, x265_dct4_avx2, x265_dct8_avx2, x265_dct16_avx2, x265_dct32_avx2,
    x265_idst4_avx2, x265_idct4_avx2, x265_idct8_avx2, x265_idct16_avx2, x265_idct32_avx2;
Kernel x265_10bit_dct4_avx2, x265_10bit_dct8_avx2, x265_10bit_dct16_avx2, x265_10bit_dct32_avx2,
    x265_10bit_idct4_avx2, x265_10bit_idct8_avx2, x265_10bit_idct16_avx2, x265_10bit_idct32_avx2;
Kernel x265_12bit_dct4_avx2, x265_12bit_dct8_avx2, x265_12bit_dct16_avx2, x265_12bit_dct32_avx2,
    x265_12bit_idct4_avx2, x265_12bit_idct8_avx2, x265_12bit_idct16_avx2, x265_12bit_idct32_avx2;
}

namespace x265 {
extern const std::int16_t g_t4[4][4], g_t8[8][8], g_t16[16][16], g_t32[32][32];
}  // namespace x265

namespace {

struct alignas(64) Block : std::array<std::int16_t, 1024> {};

/// Noise, noise of the two extremes alone, or a flat block.
Block any_block(int area, int peak, Draw& draw) {
  Block block{};
  const int kind = draw.between(0, 2);
  const int flat = draw.between(-peak, peak);
  for (int at = 0; at < area; ++at) {
    const int noise = draw.between(-peak, peak);
    const int extreme = noise < 0 ? -peak : peak;
    block.data()[at] = static_cast<std::int16_t>(std::array{noise, extreme, flat}.data()[kind]);
  }
  return block;
}

template <std::size_t N>
void compare(const char* name, const std::int16_t (&matrix)[N][N], int depth, Kernel* forward,
             Kernel* inverse) {
  constexpr int side = N;
  const rklt::IntegerTransform transform(matrix, matrix, depth);
  Draw draw(N);
  int compared = 0;
  int different = 0;
  for (int round = 0; round < 300; ++round) {
    // x265 is exact for the residuals of its depth, and back for any coefficients.
    const Block residuals = any_block(side * side, ((1 << depth) - 1) >> round % 3, draw);
    Block coefficients{};
    forward(residuals.data(), coefficients.data(), side);
    const Block input =
        round % 2 == 0 ? coefficients : any_block(side * side, 0x7FFF >> round % 9, draw);
    Block restored{};
    inverse(input.data(), restored.data(), side);
    for (const rklt::InstructionSet set : rklt::instruction_sets) {
      if (!rklt::is_supported(set)) continue;
      Block ours{};
      rklt::forward_block(residuals.data(), side, ours.data(), transform, set);
      different += ours != coefficients ? 1 : 0;
      rklt::inverse_block(input.data(), ours.data(), side, transform, set);
      different += ours != restored ? 1 : 0;
      compared += 2;
    }
  }
  std::printf("%s%d-%d %d %d\n", name, side, depth, compared, different);
}

}  // namespace

int main() {
  using namespace x265;
  constexpr std::int16_t dst[4][4] = {
      {29, 55, 74, 84}, {74, 74, 0, -74}, {84, -29, -74, 55}, {55, -84, 74, -29}};
  compare("dst", dst, 8, x265_dst4_avx2, x265_idst4_avx2);
  compare("dct", g_t4, 8, x265_dct4_avx2, x265_idct4_avx2);
  compare("dct", g_t8, 8, x265_dct8_avx2, x265_idct8_avx2);
  compare("dct", g_t16, 8, x265_dct16_avx2, x265_idct16_avx2);
  compare("dct", g_t32, 8, x265_dct32_avx2, x265_idct32_avx2);
  compare("dct", g_t4, 10, x265_10bit_dct4_avx2, x265_10bit_idct4_avx2);
  compare("dct", g_t8, 10, x265_10bit_dct8_avx2, x265_10bit_idct8_avx2);
  compare("dct", g_t16, 10, x265_10bit_dct16_avx2, x265_10bit_idct16_avx2);
  compare("dct", g_t32, 10, x265_10bit_dct32_avx2, x265_10bit_idct32_avx2);
  compare("dct", g_t4, 12, x265_12bit_dct4_avx2, x265_12bit_idct4_avx2);
  compare("dct", g_t8, 12, x265_12bit_dct8_avx2, x265_12bit_idct8_avx2);
  compare("dct", g_t16, 12, x265_12bit_dct16_avx2, x265_12bit_idct16_avx2);
  compare("dct", g_t32, 12, x265_12bit_dct32_avx2, x265_12bit_idct32_avx2);
}
