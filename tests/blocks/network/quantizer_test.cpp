#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"

namespace {

template <class Transform, class Sample, class Coefficient>
void check_quantizer(const rklt::QuantizationTable& table, rklt::LevelShift shift, int bit_depth) {
  const int low = std::is_signed_v<Sample> ? -(1 << (bit_depth - 1)) : 0;
  const int high = low + (1 << bit_depth) - 1;
  const int level = shift == rklt::LevelShift::on ? (low + high + 1) / 2 : 0;
  const Dense t_hat = normalized(dense_of<Transform>());
  Canvas<Sample> canvas = awkward_canvas<Sample>(t_hat, low, high);
  canvas.bit_depth = bit_depth;

  std::vector<long double> indices = blocks_of(canvas.view());
  for (long double& sample : indices) sample -= level;
  indices = sandwich(t_hat, indices);
  std::vector<long double> restored(indices.size());
  for (std::size_t k = 0; k < indices.size(); ++k) {
    indices[k] =
        std::round(indices[k] / table[k % 64] * (1 + 1e-15L));  // Halves go away from zero.
    restored[k] = indices[k] * table[k % 64];
  }
  restored = sandwich(inverted(t_hat), restored);
  for (long double& value : restored) value = std::clamp<long double>(value + level, low, high);

  const rklt::Quantizer<Transform> quantizer(table, shift);
  std::vector<Sample> first;
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", first step " << table[0] << ", level " << level);
    Coefficients<Coefficient> blocks;
    rklt::forward_blocks(canvas.view(), blocks.view(), quantizer, set);
    CHECK(distance(blocks, indices) == 0);
    Canvas<Sample> back;
    back.bit_depth = bit_depth;
    rklt::inverse_blocks(blocks.view(), back.view(), quantizer, set);
    CHECK(distance(blocks_of(back.view()), restored) <= 0.5 + 2e-6 * high);
    if (first.empty()) first = back.samples;
    CHECK(distance(back.samples, first) == 0);
  }
}

rklt::QuantizationTable random_table(unsigned seed, double low, double high) {
  Draw draw(seed);
  rklt::QuantizationTable table{};
  for (double& step : table) step = draw.real(low, high);
  return table;
}

}  // namespace

TEMPLATE_TEST_CASE("the folded quantiser equals the dense one, ties included", "", rklt::T2,
                   rklt::T4) {
  for (const rklt::LevelShift shift : {rklt::LevelShift::off, rklt::LevelShift::on}) {
    for (const int quality : {1, 50, 75, 95, 100}) {
      check_quantizer<TestType, std::uint8_t, std::int16_t>(rklt::jpeg_table(quality), shift, 8);
    }
    check_quantizer<TestType, std::uint8_t, std::int16_t>(random_table(1, 0.6, 90), shift, 8);
    check_quantizer<TestType, std::uint8_t, std::int16_t>(random_table(2, 0.1, 0.6), shift, 8);
  }
}

TEST_CASE("the quantiser takes deep samples and residuals") {
  using rklt::LevelShift;
  check_quantizer<rklt::T3, std::uint16_t, std::int32_t>(rklt::jpeg_table(90), LevelShift::on, 16);
  check_quantizer<rklt::T3, std::uint16_t, std::int32_t>(rklt::jpeg_table(9), LevelShift::off, 10);
  check_quantizer<rklt::T3, std::uint16_t, std::int16_t>(rklt::jpeg_table(75), LevelShift::on, 10);
  check_quantizer<rklt::T1, std::int16_t, std::int16_t>(rklt::jpeg_table(100), LevelShift::on, 12);
}

TEST_CASE("the dequantiser saturates, however large the steps and indices") {
  for (const double step : {255.0, 2e4, 1e9}) {
    rklt::QuantizationTable table{};
    table.fill(step);
    const rklt::Quantizer<rklt::T4> quantizer(table, rklt::LevelShift::on);
    Coefficients<std::int16_t> blocks;
    std::fill_n(blocks.begin(), 64, 32767);
    std::fill_n(blocks.begin() + 64, 64, -32768);
    for (const rklt::InstructionSet set : supported_sets()) {
      Canvas<std::uint8_t> canvas;
      rklt::inverse_blocks(blocks.view(), canvas.view(), quantizer, set);
      // No basis image is negative at the top left corner.
      CHECK(std::array<int, 3>{canvas.samples[0], canvas.samples[8], canvas.samples[16]} ==
            std::array{255, 0, 128});
    }
  }
}

TEST_CASE("JPEG's tables follow libjpeg's scale") {
  CHECK(rklt::jpeg_table(50)[1] == 11);
  CHECK(rklt::jpeg_table(50)[63] == 99);
  CHECK(rklt::jpeg_table(75)[1] == 6);
  CHECK(rklt::jpeg_table(30)[0] == 27);
  CHECK(rklt::jpeg_table(1)[0] == 255);
  CHECK(rklt::jpeg_table(100)[63] == 1);
  CHECK(rklt::jpeg_table(50, rklt::JpegTable::chrominance)[3] == 47);
  RKLT_CHECK_ERROR("quality = 0 is outside the valid range [1, 100]", rklt::jpeg_table(0));
}

TEST_CASE("a table whose results cannot fit is refused") {
  Canvas<std::uint8_t> canvas;
  Coefficients<std::int16_t> blocks;
  rklt::QuantizationTable table = rklt::jpeg_table(50);
  table[0] = 0.05;  // The mean of a white block is then 2040 / 0.05.
  RKLT_CHECK_ERROR("up to 40800", rklt::forward_blocks(canvas.view(), blocks.view(),
                                                       rklt::Quantizer<rklt::T4>(table)));
  table[0] = 0;
  RKLT_CHECK_ERROR("step = 0", rklt::Quantizer<rklt::T4>(table));
  table[0] = std::nan("");
  RKLT_CHECK_ERROR("nan", rklt::Quantizer<rklt::T4>(table));
}
