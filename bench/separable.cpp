// A SeparableTransform on the residuals of a prediction, in the loop that a codec would write.
#include <cmath>
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>

#include "calls.hpp"

namespace {

/// The DST-VII, whose rows are not mirrored.
Eigen::MatrixXd rising_sines(Eigen::Index size) {
  return Eigen::MatrixXd::NullaryExpr(size, size, [size](Eigen::Index i, Eigen::Index j) {
    return std::sin(std::acos(-1.0) * static_cast<double>((2 * i + 1) * (j + 1)) /
                    static_cast<double>(2 * size + 1));
  });
}

/// Lists "FAMILY WORK SHAPE" for each work, on each instruction set with SIMD of its own.
void list_shape(const std::string& family, const rklt::SeparableTransform& transform) {
  const std::ptrdiff_t width = transform.width();
  const std::ptrdiff_t height = transform.height();
  const rklt::UniformQuantizer quantizer(codec_step, 1.0 / 3);
  const std::int16_t* const input = residuals().predicted.data();
  std::int16_t* const output = residuals().output.data();
  std::uint8_t* const pixels = workload("512").decoded.data();
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    const Step forward = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::forward_block(input + corner, 512, block, transform, quantizer, set);
    });
    const Step inverse = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::inverse_block(block, output + corner, 512, transform, quantizer, set);
    });
    const Step add = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::add_inverse_block(block, pixels + corner, 512, transform, quantizer, set);
    });
    const auto list = [&](const char* work, const Step& run, const Step& prepare) {
      list_for_set(family + work + shape_name(width, height), set, run, prepare);
    };
    list(" forward ", forward, {});
    if (width != height) continue;
    list(" inverse ", inverse, forward);
    list(" add ", add, forward);
    list(" full ", inverse, filled_corner(width, height, width));
    if (width == 32) list(" corner ", inverse, filled_corner(width, height, 8));
  }
}

void list_separable() {
  for (int width = 4; width <= 64; width *= 2) {
    for (int height = 4; height <= 64; height *= 2) {
      const bool in_av1 = width <= 4 * height && height <= 4 * width;
      if (width == height || (in_av1 && width * height <= 256))
        list_shape("codec", {rising_sines(height), rising_sines(width)});
    }
    if (width >= 16) list_shape("mirrored", {rklt::dct(width), rklt::dct(width)});
  }
}

const bool separable_listed = add_lister(list_separable);

}  // namespace
