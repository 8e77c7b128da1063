// The transforms of whole numbers, in the loop that a codec would write. They have no quantiser.
#include "integer.hpp"

#include <rklt/design/integer_matrices.hpp>
#include <rklt/exact.hpp>

#include "calls.hpp"

namespace {

void list_patch() {
  const rklt::NonseparableTransform transform(patch_matrix(), 8, 8, 7);
  const std::int16_t* const input = residuals().input.data();
  std::int16_t* const output = residuals().output.data();
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    // Each patch lies by itself, since the peer takes no stride.
    const Step forward = each_block(64, 1, [=](std::ptrdiff_t first, std::int16_t* outputs) {
      rklt::forward_block(input + first, 8, outputs, transform, set);
    });
    const Step inverse = each_block(64, 1, [=](std::ptrdiff_t first, std::int16_t* outputs) {
      rklt::inverse_block(outputs, output + first, 8, transform, set);
    });
    list_for_set("patch forward 8x8", set, forward);
    list_for_set("patch inverse 8x8", set, inverse, forward);
  }
}

void list_integers() {
  for (int size = 4; size <= 64; size *= 2) {
    // The DST-VII, whose rows are not mirrored.
    const Eigen::MatrixXi sines = rklt::integer_matrices(rklt::boundary_klt(size, 0, 1)).decoder;
    list_integer("integer", {sines, sines});
    if (size >= 16) list_integer("halved", {sines.topRows(size / 2), sines.topRows(size / 2)});
  }
  list_patch();
}

const bool integers_listed = add_lister(list_integers);

}  // namespace

void list_integer(const std::string& family, const rklt::IntegerTransform& transform) {
  const std::ptrdiff_t width = transform.width();
  const std::ptrdiff_t height = transform.height();
  const std::int16_t* const input = residuals().input.data();
  std::int16_t* const output = residuals().output.data();
  const auto name = [&](const char* work) { return family + work + shape_name(width, height); };
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    const Step forward = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::forward_block(input + corner, 512, block, transform, set);
    });
    const Step inverse = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::inverse_block(block, output + corner, 512, transform, set);
    });
    const Step told = each_block(width, height, [=](std::ptrdiff_t corner, std::int16_t* block) {
      rklt::inverse_block(block, output + corner, 512, transform, {8, 8}, set);
    });
    list_for_set(name(" forward "), set, forward);
    list_for_set(name(" inverse "), set, inverse, filled_corner(width, height, 64));
    if (width != 32) continue;
    list_for_set(name(" corner "), set, inverse, filled_corner(width, height, 8));
    list_for_set(name(" told "), set, told, filled_corner(width, height, 8));
  }
}

Eigen::MatrixXi patch_matrix() {
  return (128 * rklt::boundary_klt(64, 0, 1).topRows(32)).array().round().cast<int>();
}
