#include <cstdint>
#include <limits>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"
#include "support/own_transforms.hpp"

namespace {

template <class Transform, class Sample, class Coefficient>
void check_round_trip(int low, int high, int bit_depth = 8 * sizeof(Sample)) {
  Canvas<Sample> canvas = awkward_canvas<Sample>(dense_of<Transform>(), low, high);
  canvas.bit_depth = bit_depth;
  const auto expected = sandwich(dense_of<Transform>(), blocks_of(canvas.view()));
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", " << bit_depth << " bits");
    Coefficients<Coefficient> blocks;
    rklt::forward_blocks<Transform>(canvas.view(), blocks.view(), set);
    CHECK(distance(blocks, expected) == 0);
    Canvas<Sample> back;
    back.bit_depth = bit_depth;
    rklt::inverse_blocks<Transform>(blocks.view(), back.view(), set);
    CHECK(distance(back.samples, canvas.samples) <= (std::is_integral_v<Sample> ? 0 : 1e-6 * high));
  }
}

/// Coefficients that no encoder would write.
template <class Coefficient>
Coefficients<Coefficient> wild_coefficients(int low, int high) {
  Coefficients<Coefficient> blocks;
  Draw draw(3);
  for (std::size_t at = 0; at < blocks.size(); ++at) {
    const std::size_t block = at / 64;
    int value = draw.between(low >> block % 8, high >> block % 8);
    if (block < 64) value = at % 64 == block ? -2048 : 0;
    if (block >= 64 && block < 96) value = draw.between(0, 1) == 0 ? low : high;
    if (block == 96 || block == 97) value = block == 96 ? low : high;
    blocks[at] = static_cast<Coefficient>(value);
  }
  return blocks;
}

/// `slack` is the error of single precision in sums of that size.
template <class Transform, class Sample, class Coefficient>
void check_saturation(int low, int high, int bit_depth, double slack) {
  auto blocks = wild_coefficients<Coefficient>(std::numeric_limits<Coefficient>::min(),
                                               std::numeric_limits<Coefficient>::max());
  auto expected = sandwich(inverted(dense_of<Transform>()), {blocks.begin(), blocks.end()});
  for (long double& value : expected) value = std::clamp<long double>(value, low, high);
  std::vector<Sample> first;
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set));
    Canvas<Sample> canvas;
    canvas.bit_depth = bit_depth;
    rklt::inverse_blocks<Transform>(blocks.view(), canvas.view(), set);
    CHECK(distance(blocks_of(canvas.view()), expected) <= 0.5 + slack);
    if (first.empty()) first = canvas.samples;
    CHECK(distance(canvas.samples, first) == 0);
  }
}

}  // namespace

TEMPLATE_TEST_CASE("8-bit blocks equal the dense product and come back bit for bit", "", rklt::T1,
                   rklt::T2, rklt::T3, rklt::T4, Lifting, Haar) {
  check_round_trip<TestType, std::uint8_t, std::int16_t>(0, 255);
  check_saturation<TestType, std::uint8_t, std::int16_t>(0, 255, 8, 0.01);
}

TEST_CASE("residuals, deep samples, floats and larger gains come back too") {
  check_round_trip<rklt::T2, std::int16_t, std::int16_t>(-512, 511, 10);
  check_round_trip<rklt::T3, std::int16_t, std::int32_t>(-32768, 32767);
  check_round_trip<rklt::T2, std::uint16_t, std::int32_t>(0, 1023, 10);
  check_round_trip<rklt::T2, std::uint16_t, std::int32_t>(0, 65535);
  check_round_trip<rklt::T4, float, float>(-1000, 1000);
  check_round_trip<rklt::W27, std::uint8_t, std::int32_t>(0, 255);
}

TEST_CASE("the inverse saturates to the bit depth") {
  check_saturation<rklt::T2, std::int16_t, std::int16_t>(-256, 255, 9, 1e-3);
  check_saturation<rklt::T2, std::uint16_t, std::int32_t>(0, 65535, 16, 256);
  check_saturation<Haar, std::uint16_t, std::int16_t>(0, 1023, 10, 1e-9);
}

TEMPLATE_TEST_CASE("the inverse to bytes rounds exactly, with halves upwards", "", rklt::T1,
                   rklt::T2, rklt::T3, rklt::T4) {
  Coefficients<std::int16_t> blocks;
  rklt::forward_blocks<TestType>(awkward_canvas<std::uint8_t>(dense_of<TestType>(), 0, 255).view(),
                                 blocks.view());
  Draw draw(15);
  for (std::int16_t& value : blocks) value = static_cast<std::int16_t>(value + draw.between(-9, 9));
  auto expected = sandwich(inverted(dense_of<TestType>()), {blocks.begin(), blocks.end()});
  for (long double& value : expected)
    value = std::clamp(std::floor(value + 0.5L + 1e-9L), 0.0L, 255.0L);
  for (const rklt::InstructionSet set : supported_sets()) {
    Canvas<std::uint8_t> canvas;
    rklt::inverse_blocks<TestType>(blocks.view(), canvas.view(), set);
    CHECK(distance(blocks_of(canvas.view()), expected) == 0);
  }
}

TEST_CASE("the inverse to bytes divides every sum exactly") {
  // T1's rows are orthogonal with the squared length 6, and the first is 1 away from its ends. So a
  // block with only its first coefficient has that coefficient over 36 in its middle.
  constexpr int count = 257 * 36;
  Coefficients<std::int16_t> blocks(count);
  for (int sum = 0; sum < count; ++sum)
    blocks.view().data[64 * sum] = static_cast<std::int16_t>(sum);
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set));
    std::vector<std::uint8_t> samples(blocks.size());
    const rklt::ImageView<std::uint8_t> image{samples.data(), 8 * count, 8, 8 * count};
    rklt::inverse_blocks<rklt::T1>(blocks.view(), image, set);
    const std::uint8_t* const middle = image.data + 4 * image.stride + 4;
    int wrong = 0;
    for (int sum = 0; sum < count; ++sum)
      wrong += middle[8 * sum] != std::min((sum + 18) / 36, 255);
    CHECK(wrong == 0);
  }
}

TEST_CASE("a sample that would overflow is named") {
  for (const rklt::InstructionSet set : supported_sets()) {
    for (const std::size_t at : {3U, 50U, 56U * 191U + 55U}) {
      Canvas<std::int16_t> residuals;
      Coefficients<std::int16_t> narrow;
      residuals.samples[at] = 512;
      RKLT_CHECK_ERROR("the sample 512 in row " + std::to_string(at / 56),
                       rklt::forward_blocks<rklt::T2>(residuals.view(), narrow.view(), set));
      residuals.samples[at] = -513;
      RKLT_CHECK_ERROR("[-512, 511]",
                       rklt::forward_blocks<rklt::T2>(residuals.view(), narrow.view(), set));
      Canvas<std::uint16_t> deep;
      Coefficients<std::int32_t> wide;
      deep.bit_depth = 10;
      deep.samples[at] = 1024;
      RKLT_CHECK_ERROR("[0, 1023] of the view's bit_depth",
                       rklt::forward_blocks<rklt::T2>(deep.view(), wide.view(), set));
    }
  }
}
