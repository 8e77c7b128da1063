// x265's transforms. They take and give 16-bit residuals, and neither load bytes nor quantise.
#include <algorithm>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <stdexcept>

#include "../workload.hpp"

extern "C" {
using Transform = void(const std::int16_t* source, std::int16_t* target, std::intptr_t stride);
Transform x265_dct4_avx2, x265_idct4_avx2, x265_dct8_avx2, x265_idct8_avx2, x265_dct16_avx2,
    x265_idct16_avx2, x265_dct32_avx2, x265_idct32_avx2, x265_dct8_avx512, x265_idct8_avx512,
    x265_dct16_avx512, x265_idct16_avx512, x265_dct32_avx512, x265_idct32_avx512;
}

namespace {

template <std::ptrdiff_t Size, Transform* Forward, Transform* Inverse>
void list_size(const std::string& contender) {
  const auto each_block = [](std::int16_t* samples, auto visit) {
    return [samples, visit](const Workload& load) {
      std::int16_t* block = load.coefficients.data();
      for (std::ptrdiff_t y = 0; y < 512; y += Size) {
        std::int16_t* const row = samples + 512 * y;
        for (std::ptrdiff_t x = 0; x < 512; x += Size, block += Size * Size) visit(row + x, block);
      }
    };
  };
  std::int16_t* const input = residuals().input.data();
  std::int16_t* const output = residuals().output.data();
  const Step forward =
      each_block(input, [](auto* samples, auto* block) { Forward(samples, block, 512); });
  const Step inverse =
      each_block(output, [](auto* samples, auto* block) { Inverse(block, samples, 512); });
  add_benchmark("fixed quantize " + std::to_string(Size), "512", contender, forward);
  add_benchmark("fixed dequantize " + std::to_string(Size), "512", contender, inverse, forward);

  // The prototypes are ours, so a round trip must show that they are right.
  forward(workload("512"));
  std::fill_n(output, 512 * 512, 0);
  inverse(workload("512"));
  for (std::ptrdiff_t k = 0; k < 512 * 512; ++k) {
    if (std::abs(output[k] - input[k]) > 4)
      throw std::runtime_error(contender + " does not return the picture");
  }
}

void list_x265() {
  if (!rklt::is_supported(rklt::InstructionSet::avx2)) return;
  list_size<4, x265_dct4_avx2, x265_idct4_avx2>("x265 avx2");
  list_size<8, x265_dct8_avx2, x265_idct8_avx2>("x265 avx2");
  list_size<16, x265_dct16_avx2, x265_idct16_avx2>("x265 avx2");
  list_size<32, x265_dct32_avx2, x265_idct32_avx2>("x265 avx2");
  if (!rklt::is_supported(rklt::InstructionSet::avx512)) return;
  list_size<8, x265_dct8_avx512, x265_idct8_avx512>("x265 avx512");
  list_size<16, x265_dct16_avx512, x265_idct16_avx512>("x265 avx512");
  list_size<32, x265_dct32_avx512, x265_idct32_avx512>("x265 avx512");
}

const bool x265_listed = add_lister(list_x265);

}  // namespace
