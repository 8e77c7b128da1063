#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"
#include "support/own_transforms.hpp"

namespace {

/// HEVC's matrix, whose sums are large and whose inverse is not whole, with its odd rows times
/// `Scale`. At 280 the sums only just fit.
template <int Scale>
struct LargeSums {
  template <class V>
  static constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    const V a = x[0] - x[7], b = x[1] - x[6], c = x[2] - x[5], d = x[3] - x[4];
    const V outer = x[0] + x[7] + x[3] + x[4], inner = x[1] + x[6] + x[2] + x[5];
    const V e = x[0] + x[7] - x[3] - x[4], f = x[1] + x[6] - x[2] - x[5];
    return {(outer + inner) * 64, (a * 89 + b * 75 + c * 50 + d * 18) * Scale,
            e * 83 + f * 36,      (a * 75 - b * 18 - c * 89 - d * 50) * Scale,
            (outer - inner) * 64, (a * 50 - b * 89 + c * 18 + d * 75) * Scale,
            e * 36 - f * 83,      (a * 18 - b * 50 + c * 75 - d * 89) * Scale};
  }
};

template <class Transform>
Dense unit_rows_of() {
  if constexpr (rklt::detail::is_lifting<Transform>) {
    Dense matrix{};
    for (std::size_t k = 0; k < 64; ++k) matrix[k / 8][k % 8] = Transform::matrix[k / 8][k % 8];
    return normalized(matrix);
  } else {
    return normalized(dense_of<Transform>());
  }
}

std::array<int, 64> random_steps(Draw& draw, int low, int high) {
  std::array<int, 64> steps{};
  for (int& step : steps) step = draw.between(low, high);
  return steps;
}

/// The samples that the indices stand for, saturated but not rounded.
std::vector<long double> exact_samples(const Dense& inverse, const std::array<int, 64>& steps,
                                       const std::vector<std::int16_t>& indices) {
  std::vector<long double> block;
  for (std::size_t k = 0; k < 64; ++k) {
    const int limit = 2047 / steps[k];
    block.push_back(std::clamp<int>(indices[k], -limit, limit) * steps[k]);
  }
  block = sandwich(inverse, block);
  for (long double& sample : block) sample = std::clamp(sample + 128, 0.0L, 255.0L);
  return block;
}

}  // namespace

TEMPLATE_TEST_CASE("A compact quantiser follows the normalised transform", "", rklt::L22, rklt::L30,
                   rklt::T1, rklt::T2, rklt::T4, rklt::W36, Lifting, Haar, LargeSums<1>,
                   LargeSums<280>) {
  const Dense matrix = unit_rows_of<TestType>();
  const Dense inverse = inverted(matrix);
  auto canvas = awkward_canvas<std::uint8_t>(matrix, 0, 255);
  std::vector<long double> centred = blocks_of(canvas.view());
  for (long double& sample : centred) sample -= 128;
  const std::vector<long double> coefficients = sandwich(matrix, centred);
  Draw draw(5);
  for (const auto& [low, high] : {std::pair{1, 1}, {2, 30}, {1, 255}, {255, 255}}) {
    const std::array<int, 64> steps = random_steps(draw, low, high);
    const rklt::CompactQuantizer<TestType> quantizer(steps);
    long double forward_error = 0;
    long double inverse_error = 0;
    for (std::ptrdiff_t block = 0; block < canvas.blocks; ++block) {
      std::vector<std::int16_t> indices(64);
      const std::uint8_t* const corner = canvas.view().data + block / 7 * 8 * 56 + block % 7 * 8;
      rklt::forward_block(corner, canvas.width, indices.data(), quantizer);
      for (std::size_t k = 0; k < 64; ++k) {
        // Beyond the half of rounding, a coefficient may be off by 2, or by a quarter of a step.
        const long double exact = coefficients[static_cast<std::size_t>(64 * block) + k] / steps[k];
        const long double excess = std::abs(indices[k] - exact) - 0.5L;
        forward_error = std::max(forward_error, excess / (0.25L + 2.0L / steps[k]));
      }
      std::vector<std::uint8_t> samples(64);
      rklt::inverse_block(indices.data(), samples.data(), 8, quantizer);
      inverse_error =
          std::max(inverse_error, distance(samples, exact_samples(inverse, steps, indices)));
    }
    CHECK(forward_error < 1);
    CHECK(inverse_error < 1.5);
  }
}

TEMPLATE_TEST_CASE("Any indices are held to their limits, and their samples saturate", "",
                   rklt::L22, rklt::L30, rklt::T1, rklt::T2, rklt::T4, rklt::W36, Haar) {
  const Dense inverse = inverted(unit_rows_of<TestType>());
  Draw draw(6);
  long double error = 0;
  for (std::size_t trial = 0; trial < 400; ++trial) {
    const std::array<int, 64> steps = random_steps(draw, 1, trial % 2 == 0 ? 1 : 255);
    std::vector<std::int16_t> indices(64);
    for (std::size_t k = 0; k < 64; ++k) {
      // The first trials drive each sample as far as it can go, both ways.
      const bool up = inverse[trial / 32 % 8][k / 8] * inverse[trial / 4 % 8][k % 8] > 0;
      const int extreme = up == (trial % 4 < 2) ? INT16_MAX : INT16_MIN;
      const int noise = draw.between(INT16_MIN, INT16_MAX) >> draw.between(0, 20);
      indices[k] = static_cast<std::int16_t>(trial < 256 ? extreme : noise);
    }
    std::vector<std::uint8_t> samples(64);
    rklt::inverse_block(indices.data(), samples.data(), 8, rklt::CompactQuantizer<TestType>(steps));
    error = std::max(error, distance(samples, exact_samples(inverse, steps, indices)));
  }
  CHECK(error < 2);
}

TEST_CASE("A compact quantiser is the same as a constant and at run time, with any stride") {
  static constexpr rklt::CompactQuantizer<rklt::L30> constant(rklt::jpeg_steps(35));
  static_assert(sizeof constant == 512);
  const rklt::QuantizationTable table = rklt::jpeg_table(35);
  const rklt::CompactQuantizer<rklt::L30> built(
      std::vector<std::uint16_t>(table.begin(), table.end()));
  Draw draw(7);
  std::vector<std::uint8_t> upright(64);
  std::vector<std::uint8_t> flipped(8 * 11, 77);
  for (std::size_t k = 0; k < 64; ++k)
    upright[k] = flipped[(7 - k / 8) * 11 + k % 8] =
        static_cast<std::uint8_t>(draw.between(0, 255));
  std::vector<std::int16_t> first(64);
  std::vector<std::int16_t> second(64);
  rklt::forward_block(upright.data(), 8, first.data(), constant);
  rklt::forward_block(&flipped[7 * 11], -11, second.data(), built);
  CHECK(first == second);
  rklt::inverse_block(first.data(), upright.data(), 8, constant);
  rklt::inverse_block(first.data(), &flipped[7 * 11], -11, built);
  for (std::size_t k = 0; k < flipped.size(); ++k)
    CHECK(flipped[k] == (k % 11 < 8 ? upright[(7 - k / 11) * 8 + k % 11] : 77));
}

TEST_CASE("A compact quantiser refuses bad steps and bad blocks") {
  using Quantizer = rklt::CompactQuantizer<rklt::T4>;
  for (const long long bad : {0LL, -1LL, 256LL, (1LL << 32) + 1}) {
    std::vector<long long> steps(64, 1);
    steps[63] = bad;
    RKLT_CHECK_ERROR("outside the valid range [1, 255]", Quantizer(steps));
  }
  RKLT_CHECK_ERROR("64 steps", Quantizer(std::vector<int>(63, 1)));
  RKLT_CHECK_ERROR("[1, 100]", rklt::jpeg_steps(0));
  RKLT_CHECK_ERROR("[1, 100]", rklt::jpeg_steps(101));
  const Quantizer quantizer(rklt::jpeg_steps(50));
  std::array<std::uint8_t, 64> samples{};
  std::array<std::int16_t, 64> indices{};
  RKLT_CHECK_ERROR("overlap", rklt::forward_block(samples.data(), 7, indices.data(), quantizer));
  RKLT_CHECK_ERROR("null", rklt::inverse_block(nullptr, samples.data(), 8, quantizer));
}

TEST_CASE("Long division gives the quotient") {
  Draw draw(8);
  for (int trial = 0; trial < 2000; ++trial) {
    const int dividend = draw.between(0, INT32_MAX) >> draw.between(0, 31);
    const int divisor = draw.between(1, 255);
    REQUIRE(rklt::detail::quotient(dividend, divisor) == dividend / divisor);
  }
}
