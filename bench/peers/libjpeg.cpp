// libjpeg-turbo's SIMD kernels, called as its own loops call them.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <stdexcept>

#include "../workload.hpp"

extern "C" {
using Load = void(std::uint8_t* const* rows, unsigned column, std::int16_t* block);
using Dct = void(std::int16_t* block);
using Idct = void(const std::int16_t* table, std::int16_t* block, std::uint8_t* const* rows,
                  unsigned column);
Load jsimd_convsamp_sse2, jsimd_convsamp_avx2;
Dct jsimd_fdct_ifast_sse2, jsimd_fdct_islow_avx2;
Idct jsimd_idct_ifast_sse2, jsimd_idct_islow_avx2;
void jsimd_quantize_avx2(std::int16_t* target, const std::int16_t* divisors, std::int16_t* block);
}

namespace {

struct alignas(32) Table : std::array<std::int16_t, 256> {};

template <class Visit>
void for_each_block(const Workload& load, std::uint8_t* samples, const Visit& visit) {
  std::int16_t* block = load.coefficients.data();
  for (std::ptrdiff_t y = 0; y < load.height; y += 8) {
    std::array<std::uint8_t*, 8> rows{};
    for (std::size_t k = 0; k < 8; ++k)
      rows[k] = samples + (y + static_cast<std::ptrdiff_t>(k)) * load.width;
    for (unsigned x = 0; x < load.width; x += 8, block += 64) visit(rows.data(), x, block);
  }
}

/// The factor by which the fast DCT leaves coefficient k too large, apart from the 8 of both DCTs.
double fast_scale(std::size_t k) {
  const auto one = [](std::size_t i) {
    return i == 0 ? 1 : std::sqrt(2.0) * std::cos(static_cast<double>(i) * std::acos(-1.0) / 16);
  };
  return one(k / 8) * one(k % 8);
}

template <Load* LoadBlock, Dct* Forward, Idct* Inverse>
void list_method(const std::string& contender) {
  const bool fast = Forward == jsimd_fdct_ifast_sse2;
  const rklt::QuantizationTable steps = rklt::jpeg_table(75);
  Table divisors{};  // A reciprocal, a rounding term and a scale, which act as one division.
  Table multipliers{};
  for (std::size_t k = 0; k < 64; ++k) {
    const double divisor = std::round(8 * steps[k] * (fast ? fast_scale(k) : 1));
    const int bits = std::ilogb(divisor - 0.5);
    divisors[k] = static_cast<std::int16_t>(std::lround(std::ldexp(1 / divisor, 16 + bits)));
    divisors[64 + k] = static_cast<std::int16_t>(divisor / 2);
    divisors[128 + k] = static_cast<std::int16_t>(1 << (16 - bits));
    multipliers[k] =
        static_cast<std::int16_t>(std::lround(steps[k] * (fast ? 4 * fast_scale(k) : 1)));
  }
  const Step quantize = [divisors](const Workload& load) {
    Table workspace;
    for_each_block(load, load.pixels.data(), [&](auto rows, unsigned x, std::int16_t* block) {
      LoadBlock(rows, x, workspace.data());
      Forward(workspace.data());
      jsimd_quantize_avx2(block, divisors.data(), workspace.data());
    });
  };
  const Step inverse = [multipliers](const Workload& load) {
    for_each_block(load, load.decoded.data(), [&](auto rows, unsigned x, std::int16_t* block) {
      Inverse(multipliers.data(), block, rows, x);
    });
  };
  add_benchmark("forward", "512", contender, [](const Workload& load) {
    for_each_block(load, load.pixels.data(), [](auto rows, unsigned x, std::int16_t* block) {
      LoadBlock(rows, x, block);
      Forward(block);
    });
  });
  add_benchmark("quantize", "512", contender, quantize);
  add_benchmark("inverse", "512", contender, inverse, quantize);

  // The prototypes and tables are ours, so a round trip must show that they are right.
  const Workload& load = workload("512");
  quantize(load);
  inverse(load);
  long error = 0;
  for (std::ptrdiff_t k = 0; k < load.width * load.height; ++k)
    error += std::abs(load.pixels.data()[k] - load.decoded.data()[k]);
  if (error > 5 * load.width * load.height)
    throw std::runtime_error(contender + " does not return the picture");
}

void list_libjpeg() {
  if (!rklt::is_supported(rklt::InstructionSet::avx2)) return;
  list_method<jsimd_convsamp_sse2, jsimd_fdct_ifast_sse2, jsimd_idct_ifast_sse2>("libjpeg ifast");
  list_method<jsimd_convsamp_avx2, jsimd_fdct_ifast_sse2, jsimd_idct_ifast_sse2>(
      "libjpeg ifast with wide load");
  list_method<jsimd_convsamp_avx2, jsimd_fdct_islow_avx2, jsimd_idct_islow_avx2>("libjpeg islow");
}

const bool libjpeg_listed = add_lister(list_libjpeg);

}  // namespace
