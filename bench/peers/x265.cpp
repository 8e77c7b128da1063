// x265's transforms, which take and give 16-bit residuals: alone, and with its quantiser.
#include <algorithm>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <stdexcept>

#include "../integer.hpp"
#include "../workload.hpp"

extern "C" {
using Transform = void(const std::int16_t* source, std::int16_t* target, std::intptr_t stride);
Transform x265_dct4_avx2, x265_idct4_avx2, x265_dct8_avx2, x265_idct8_avx2, x265_dct16_avx2,
    x265_idct16_avx2, x265_dct32_avx2, x265_idct32_avx2, x265_dct8_avx512, x265_idct8_avx512,
    x265_dct16_avx512, x265_idct16_avx512, x265_dct32_avx512, x265_idct32_avx512;
using Quantize = std::uint32_t(const std::int16_t* coefficients, const std::int32_t* factors,
                               std::int16_t* indices, int shift, int offset, int count);
using Dequantize = void(const std::int16_t* indices, std::int16_t* coefficients, int count,
                        int factor, int shift);
Quantize x265_nquant_avx2, x265_nquant_avx512;
Dequantize x265_dequant_normal_avx2, x265_dequant_normal_avx512;
}

/// HEVC's matrices.
namespace x265 {
extern const std::int16_t g_t4[4][4], g_t8[8][8], g_t16[16][16], g_t32[32][32];
}  // namespace x265

namespace {

template <std::ptrdiff_t Size, Transform* Forward, Transform* Inverse>
void list_alone(const std::string& contender) {
  std::int16_t* const input = residuals().input.data();
  std::int16_t* const output = residuals().output.data();
  const Step forward = each_block(Size, Size, [input](std::ptrdiff_t corner, std::int16_t* block) {
    Forward(input + corner, block, 512);
  });
  const Step inverse = each_block(Size, Size, [output](std::ptrdiff_t corner, std::int16_t* block) {
    Inverse(block, output + corner, 512);
  });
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

template <std::ptrdiff_t Size, Transform* Forward, Transform* Inverse, bool Avx512>
void list_size() {
  const std::string contender = Avx512 ? "x265 AVX-512" : "x265 AVX2";
  list_alone<Size, Forward, Inverse>(contender);
  constexpr Quantize* quantize = Avx512 ? x265_nquant_avx512 : x265_nquant_avx2;
  constexpr Dequantize* dequantize = Avx512 ? x265_dequant_normal_avx512 : x265_dequant_normal_avx2;
  constexpr int area = Size * Size;
  // Its coefficients are 128/Size times those of the orthonormal DCT.
  constexpr int coarse = codec_step * 128 / Size;
  constexpr int shift = 22;
  static const Buffer<std::int32_t> factors(area);
  static const Buffer<std::int16_t> scratch(area);
  std::fill_n(factors.data(), area, (1 << shift) / coarse);
  const auto forward = [input = residuals().predicted.data(), coefficients = scratch.data(),
                        table = factors.data()](std::ptrdiff_t corner, std::int16_t* block) {
    Forward(input + corner, coefficients, 512);
    quantize(coefficients, table, block, shift, (1 << shift) / 3, area);
  };
  const auto inverse = [output = residuals().output.data(), coefficients = scratch.data()](
                           std::ptrdiff_t corner, std::int16_t* block) {
    dequantize(block, coefficients, area, 2 * coarse, 1);
    Inverse(coefficients, output + corner, 512);
  };
  const std::string shape = shape_name(Size, Size);
  add_benchmark("codec forward " + shape, "512", contender, each_block(Size, Size, forward));
  add_benchmark("codec inverse " + shape, "512", contender, each_block(Size, Size, inverse),
                each_block(Size, Size, forward));

  // The magnitudes must come back to within a step. `nquant` leaves the signs to a later stage.
  const Buffer<std::int16_t> restored(area);
  each_block(Size, Size, [&](std::ptrdiff_t corner, std::int16_t* block) {
    forward(corner, block);
    dequantize(block, restored.data(), area, 2 * coarse, 1);
    for (int k = 0; k < area; ++k) {
      if (std::abs(std::abs(restored.data()[k]) - std::abs(scratch.data()[k])) > coarse)
        throw std::runtime_error(contender + " does not return the coefficients");
    }
  })(workload("512"));
}

void list_x265() {
  list_integer("hevc", {x265::g_t4, x265::g_t4});
  list_integer("hevc", {x265::g_t8, x265::g_t8});
  list_integer("hevc", {x265::g_t16, x265::g_t16});
  list_integer("hevc", {x265::g_t32, x265::g_t32});
  if (!rklt::is_supported(rklt::InstructionSet::avx2)) return;
  list_size<4, x265_dct4_avx2, x265_idct4_avx2, false>();
  list_size<8, x265_dct8_avx2, x265_idct8_avx2, false>();
  list_size<16, x265_dct16_avx2, x265_idct16_avx2, false>();
  list_size<32, x265_dct32_avx2, x265_idct32_avx2, false>();
  if (!rklt::is_supported(rklt::InstructionSet::avx512)) return;
  list_size<4, x265_dct4_avx2, x265_idct4_avx2, true>();  // Only its quantiser has AVX-512.
  list_size<8, x265_dct8_avx512, x265_idct8_avx512, true>();
  list_size<16, x265_dct16_avx512, x265_idct16_avx512, true>();
  list_size<32, x265_dct32_avx512, x265_idct32_avx512, true>();
}

const bool x265_listed = add_lister(list_x265);

}  // namespace
