// libaom's forward DCT on rectangles of 8-bit residuals. It has no quantiser.
#include <array>
#include <cmath>
#include <stdexcept>

#include "../workload.hpp"

extern "C" {
struct TransformChoice {
  std::uint8_t type;  ///< 0 is the DCT both ways.
  std::uint8_t shape;
  int lossless;
  int bit_depth;
  int high_depth;
  std::uint8_t set;
  int last_index;
};
void av1_rtcd();  // Chooses the kernels for this processor.
extern void (*av1_lowbd_fwd_txfm)(const std::int16_t* residuals, std::int32_t* coefficients,
                                  int stride, TransformChoice* choice);
}

namespace {

void list_rectangle(std::ptrdiff_t width, std::ptrdiff_t height, std::uint8_t number) {
  // They stay in the cache, as they do on their way to a quantiser.
  static const Buffer<std::int32_t> scratch(256);
  const auto forward = [number, input = residuals().predicted.data(), target = scratch.data()](
                           std::ptrdiff_t corner, std::int16_t* /*block*/) {
    TransformChoice choice{0, number, 0, 8, 0, 0, 0};
    av1_lowbd_fwd_txfm(input + corner, target, 512, &choice);
  };
  add_benchmark("codec forward " + shape_name(width, height), "512", "libaom",
                each_block(width, height, forward));

  // The prototypes are ours. Up to its scale, the transform must keep the energy of the residuals.
  double before = 0;
  double after = 0;
  each_block(width, height, [&](std::ptrdiff_t corner, std::int16_t* block) {
    forward(corner, block);
    for (std::ptrdiff_t at = 0; at < width * height; ++at) {
      before += std::pow(residuals().predicted.data()[corner + at / width * 512 + at % width], 2);
      after += std::pow(scratch.data()[at] / 8.0, 2);
    }
  })(workload("512"));
  if (std::abs(after / before - 1) > 0.002)
    throw std::runtime_error("libaom loses energy at " + shape_name(width, height));
}

void list_libaom() {
  av1_rtcd();
  // The width, the height, and AV1's number for them.
  constexpr std::array<std::array<std::uint8_t, 3>, 8> shapes{{{4, 8, 5},
                                                               {8, 4, 6},
                                                               {8, 16, 7},
                                                               {16, 8, 8},
                                                               {4, 16, 13},
                                                               {16, 4, 14},
                                                               {8, 32, 15},
                                                               {32, 8, 16}}};
  for (const auto& [width, height, number] : shapes) list_rectangle(width, height, number);
}

const bool libaom_listed = add_lister(list_libaom);

}  // namespace
