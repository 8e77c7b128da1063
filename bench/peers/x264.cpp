// x264's 8×8 transform. It reads packed macroblocks, and the packing is not timed.
#include <rklt/blocks.hpp>
#include <stdexcept>

#include "../workload.hpp"

extern "C" void x264_8_sub16x16_dct8_avx2(std::int16_t* blocks, std::uint8_t* macroblock,
                                          std::uint8_t* prediction);

namespace {

void pack_macroblocks(const Workload& load) {
  for (std::ptrdiff_t k = 0; k < load.width * load.height; ++k) {
    const std::ptrdiff_t y = k / load.width;
    const std::ptrdiff_t x = k % load.width;
    load.decoded.data()[y / 16 * 16 * load.width + x / 16 * 256 + y % 16 * 16 + x % 16] =
        load.pixels.data()[k];
  }
}

void transform_macroblocks(const Workload& load) {
  static const Buffer<std::uint8_t> prediction(16 * 32);
  for (std::ptrdiff_t k = 0; k < load.width * load.height; k += 256) {
    x264_8_sub16x16_dct8_avx2(load.coefficients.data() + k, load.decoded.data() + k,
                              prediction.data());
  }
}

void list_x264() {
  if (!rklt::is_supported(rklt::InstructionSet::avx2)) return;
  add_benchmark("forward", "512", "x264", transform_macroblocks, pack_macroblocks);

  const Workload& load = workload("512");
  pack_macroblocks(load);
  transform_macroblocks(load);
  int sum = 0;
  for (std::ptrdiff_t k = 0; k < 64; ++k) sum += load.pixels.data()[k / 8 * load.width + k % 8];
  if (load.coefficients.data()[0] != sum)
    throw std::runtime_error("x264's first coefficient is not the sum of its block");
}

const bool x264_listed = add_lister(list_x264);

}  // namespace
