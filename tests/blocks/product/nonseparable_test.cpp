#include <cstdint>
#include <rklt/blocks.hpp>

#include "integer_model.hpp"
#include "strided_block.hpp"

namespace {

void check_patch(const Grid& matrix, int width, int shift, std::ptrdiff_t stride, Draw& draw) {
  const rklt::NonseparableTransform transform(matrix, matrix.width / width, width, shift);
  const Grid x = any_words(matrix.width, 1, draw);
  const Grid y = any_words(matrix.height, 1, draw);
  const int count = draw.between(0, matrix.height);
  // These end where the call must stop reading.
  const Grid first = resized(y, std::max(count, 1), 1);
  const Grid back = transposed(matrix);
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", count " << count);
    StridedBlock<std::int16_t> patch(x.values, width, stride);
    StridedBlock<std::int16_t> outputs(y.values, 1, 1);
    rklt::forward_block(patch.corner, stride, outputs.corner, transform, set);
    CHECK(distance(outputs.take(), narrowed_product(matrix, x, shift).values) == 0);
    rklt::inverse_block(StridedBlock<std::int16_t>(y.values, 1, 1).corner, patch.corner, stride,
                        transform, set);
    CHECK(distance(patch.take(), narrowed_product(back, y, shift).values) == 0);
    rklt::inverse_block(StridedBlock<std::int16_t>(first.values, 1, 1).corner, patch.corner, stride,
                        transform, count, set);
    const Grid told = resized(resized(y, count, 1), matrix.height, 1);
    CHECK(distance(patch.take(), narrowed_product(back, told, shift).values) == 0);
  }
}

}  // namespace

TEST_CASE("a nonseparable transform has the bits of its stated arithmetic, for any words") {
  const EachVariant variant;
  Draw draw(61);
  for (int height = 4; height <= 32; height *= 2) {
    for (int width = 4; width <= 32 && height * width <= 256; width *= 2) {
      for (const int outputs : {1, 8, 16, 32, 33, 64, draw.between(2, 63), draw.between(2, 63)}) {
        const int shift = draw.between(1, 15);
        INFO(height << " x " << width << " to " << outputs << ", shift " << shift);
        const int inputs = height * width;
        const Grid small =
            grid_of(outputs, inputs, [&](int, int) { return draw.between(-99, 99); });
        check_patch(small, width, shift, width + outputs % 3, draw);
        check_patch(heaviest_matrix(outputs, inputs, draw), width, 15, -width - outputs % 2, draw);
      }
    }
  }
}

TEST_CASE("the largest sums that a matrix may give do not wrap") {
  const Grid matrix = grid_of(16, 16, [](int i, int j) { return i == j ? -4110 : -4095; });
  const rklt::NonseparableTransform transform(matrix, 4, 4, 15);
  std::vector<std::int16_t> words(16, -32768);
  rklt::forward_block(words.data(), 4, words.data(), transform);
  CHECK(words == std::vector<std::int16_t>(16, 32767));
}

TEST_CASE("the outputs may lie where the patch does") {
  Draw draw(62);
  const Grid matrix = grid_of(64, 64, [&](int, int) { return draw.between(-30, 30); });
  const Grid x = grid_of(64, 1, [&](int, int) { return draw.between(-300, 300); });
  const Grid y = narrowed_product(matrix, x, 7);
  const rklt::NonseparableTransform transform(matrix, 8, 8, 7);
  for (const rklt::InstructionSet set : supported_sets()) {
    std::vector<std::int16_t> words(x.values.begin(), x.values.end());
    rklt::forward_block(words.data(), 8, words.data(), transform, set);
    CHECK(distance(words, y.values) == 0);
    rklt::inverse_block(words.data(), words.data(), 8, transform, set);
    CHECK(distance(words, narrowed_product(transposed(matrix), y, 7).values) == 0);
  }
}

TEST_CASE("a nonseparable transform names what it refuses") {
  using rklt::NonseparableTransform;
  constexpr std::int8_t matrix[2][16] = {{1, 2}, {3, 4}};
  for (const auto patch : {std::array{2, 8}, {4, 12}, {16, 32}, {4, 64}, {-4, -4}}) {
    RKLT_CHECK_ERROR("samples, not " + std::to_string(patch[0]) + " x " + std::to_string(patch[1]),
                     NonseparableTransform(matrix, patch[0], patch[1], 7));
  }
  RKLT_CHECK_ERROR("32 columns, not 2 x 16", NonseparableTransform(matrix, 4, 8, 7));
  RKLT_CHECK_ERROR("1 to 64 rows", NonseparableTransform(Grid{65, 16}, 4, 4, 7));
  RKLT_CHECK_ERROR("1 to 64 rows", NonseparableTransform(Grid{0, 16}, 4, 4, 7));
  RKLT_CHECK_ERROR("shift = 0", NonseparableTransform(matrix, 4, 4, 0));
  RKLT_CHECK_ERROR("shift = 16", NonseparableTransform(matrix, 4, 4, 16));
  const auto filled = [](double entry) { return grid_of(1, 16, [=](int, int) { return entry; }); };
  RKLT_CHECK_ERROR("whole numbers", NonseparableTransform(filled(0.25), 4, 4, 7));
  RKLT_CHECK_ERROR("pass 32 bits", NonseparableTransform(filled(4096), 4, 4, 7));

  const NonseparableTransform transform(matrix, 4, 4, 3);
  CHECK((transform.height() == 4 && transform.outputs() == 2 && transform.shift() == 3));
  std::vector<std::int16_t> words(16, 5);
  std::int16_t* const data = words.data();
  RKLT_CHECK_ERROR("count = 3", rklt::inverse_block(data, data, 4, transform, 3));
  RKLT_CHECK_ERROR("count = -1", rklt::inverse_block(data, data, 4, transform, -1));
  RKLT_CHECK_ERROR("stride = 3", rklt::inverse_block(data, data, 3, transform));
  RKLT_CHECK_ERROR("null", rklt::forward_block(data, 4, nullptr, transform));
  CHECK(words == std::vector<std::int16_t>(16, 5));
}
