#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"

namespace {

struct DenseMatrix {
  Dense entries{};
  int size = 8;

  int rows() const { return size; }
  int cols() const { return size; }
  long double operator()(int i, int j) const {
    return entries[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)];
  }
};

/// The DST-I, which is the KLT at ρ = 0. Negating its odd columns swaps the symmetries of its rows.
DenseMatrix sine_transform(bool alternate) {
  DenseMatrix matrix;
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t turn = (k / 8 + 1) * (k % 8 + 1);
    matrix.entries[k / 8][k % 8] = (alternate && k % 2 == 1 ? -1 : 1) * std::sqrt(2.0L / 9) *
                                   std::sin(std::acos(-1.0L) * turn / 9);
  }
  return matrix;
}

}  // namespace

TEST_CASE("a float transform equals the dense product, alike on every instruction set") {
  const DenseMatrix matrix = sine_transform(GENERATE(false, true));
  const rklt::FloatTransform transform(matrix);
  Canvas<std::uint8_t> canvas = awkward_canvas<std::uint8_t>(matrix.entries, 0, 255);
  std::vector<float> first;
  for (const rklt::InstructionSet set : supported_sets()) {
    Coefficients<float> blocks;
    rklt::forward_blocks(canvas.view(), blocks.view(), transform, set);
    CHECK(distance(blocks, sandwich(matrix.entries, blocks_of(canvas.view()))) < 5e-4);
    if (first.empty()) first = blocks;
    CHECK(distance(blocks, first) == 0);
    Canvas<std::uint8_t> back;
    rklt::inverse_blocks(blocks.view(), back.view(), transform, set);
    CHECK(distance(back.samples, canvas.samples) == 0);

    blocks[0] = std::nanf("");
    blocks[64] = 1e30F;
    rklt::inverse_blocks(blocks.view(), back.view(), transform, set);
    CHECK(back.samples[0] == 0);
    CHECK(back.samples[8] == 255);
  }
}

TEST_CASE("a float transform must be orthonormal, with alternating symmetry") {
  DenseMatrix matrix = sine_transform(false);
  std::swap(matrix.entries[1], matrix.entries[2]);
  RKLT_CHECK_ERROR("row 1 is not antisymmetric", rklt::FloatTransform(matrix));
  RKLT_CHECK_ERROR("not orthonormal",
                   rklt::FloatTransform(DenseMatrix{normalized(dense_of<rklt::T2>())}));
  matrix.size = 4;
  RKLT_CHECK_ERROR("not 4 x 4", rklt::FloatTransform(matrix));
}
