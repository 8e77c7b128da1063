#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"

namespace {

/// The steps on each column and then on each row, with or without rounding down.
template <class Transform>
std::vector<long double> lifted(std::vector<long double> blocks, bool rounded) {
  for (std::size_t first = 0; first < blocks.size(); first += 64) {
    for (int pass = 0; pass < 2; ++pass) {
      Dense columns{};
      for (std::size_t k = 0; k < 64; ++k) columns[k % 8][k / 8] = blocks[first + k];
      for (std::size_t j = 0; j < 8; ++j) {
        long double* const x = columns[j].data();
        for (const rklt::LiftingStep& step : Transform::steps) {
          const long double term = std::abs(step.factor) * x[step.source];
          x[step.target] += (step.factor < 0 ? -1 : 1) * (rounded ? std::floor(term) : term);
        }
        for (std::size_t i = 0; i < 8; ++i) blocks[first + 8 * j + i] = x[Transform::outputs[i]];
      }
    }
  }
  return blocks;
}

template <class Transform>
Dense ideal_matrix() {
  Dense matrix{};
  for (std::size_t k = 0; k < 64; ++k) matrix[k / 8][k % 8] = Transform::matrix[k / 8][k % 8];
  return matrix;
}

template <class Transform, class Sample, class Coefficient>
void check_reversible(int low, int high, int bit_depth) {
  constexpr bool whole = std::is_integral_v<Coefficient>;
  Canvas<Sample> canvas = awkward_canvas<Sample>(ideal_matrix<Transform>(), low, high);
  canvas.bit_depth = bit_depth;
  const auto expected = lifted<Transform>(blocks_of(canvas.view()), whole);
  Coefficients<Coefficient> wild;
  Draw draw(25);
  for (Coefficient& value : wild) value = static_cast<Coefficient>(draw.between(-32768, 32767));
  std::vector<Sample> first;
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", " << bit_depth << " bits");
    Coefficients<Coefficient> blocks;
    rklt::forward_blocks<Transform>(canvas.view(), blocks.view(), set);
    CHECK(distance(blocks, expected) <= (whole ? 0 : 1e-3));
    Canvas<Sample> back;
    back.bit_depth = bit_depth;
    rklt::inverse_blocks<Transform>(blocks.view(), back.view(), set);
    CHECK(distance(back.samples, canvas.samples) == 0);
    rklt::inverse_blocks<Transform>(wild.view(), back.view(), set);
    if (first.empty()) first = back.samples;
    CHECK(distance(back.samples, first) == 0);
    CHECK(*std::max_element(first.begin(), first.end()) == high);
  }
}

template <class Transform, class Sample, class Coefficient>
void check_lifted_quantizer(const rklt::QuantizationTable& table, rklt::LevelShift shift,
                            int bit_depth) {
  const int high = (1 << bit_depth) - 1;
  const int level = shift == rklt::LevelShift::on ? (high + 1) / 2 : 0;
  const Dense t_hat = normalized(ideal_matrix<Transform>());
  Canvas<Sample> canvas = awkward_canvas<Sample>(t_hat, 0, high);
  canvas.bit_depth = bit_depth;
  std::vector<long double> exact = blocks_of(canvas.view());
  for (long double& sample : exact) sample -= level;
  exact = sandwich(t_hat, exact);

  const rklt::Quantizer<Transform> quantizer(table, shift);
  Coefficients<Coefficient> first(0);
  std::vector<Sample> first_back;
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", first step " << table[0] << ", level " << level);
    Coefficients<Coefficient> blocks;
    rklt::forward_blocks(canvas.view(), blocks.view(), quantizer, set);
    Canvas<Sample> back;
    back.bit_depth = bit_depth;
    rklt::inverse_blocks(blocks.view(), back.view(), quantizer, set);
    if (!first.empty()) {
      CHECK(distance(blocks, first) + distance(back.samples, first_back) == 0);
      continue;
    }
    first = blocks;
    first_back = back.samples;
    // The shifts may move a coefficient or a sample by less than 2; a wrap would by hundreds.
    std::vector<long double> restored(exact.size());
    long double beyond_half_a_step = 0;
    for (std::size_t k = 0; k < exact.size(); ++k) {
      restored[k] = blocks[k] * table[k % 64];
      beyond_half_a_step =
          std::max(beyond_half_a_step, std::abs(restored[k] - exact[k]) - table[k % 64] / 2);
    }
    CHECK(beyond_half_a_step < 2);
    restored = sandwich(inverted(t_hat), restored);
    for (long double& value : restored) value = std::clamp<long double>(value + level, 0, high);
    CHECK(distance(blocks_of(back.view()), restored) < 2);
  }
}

}  // namespace

TEMPLATE_TEST_CASE("lifted blocks are the integer steps, and come back bit for bit", "", rklt::L22,
                   rklt::L30) {
  check_reversible<TestType, std::uint8_t, std::int16_t>(0, 255, 8);
}

TEST_CASE("lifting serves residuals, deep samples and floats") {
  check_reversible<rklt::L26, std::int16_t, std::int16_t>(-512, 511, 10);
  check_reversible<rklt::L26, std::uint16_t, std::int32_t>(0, 65535, 16);
  check_reversible<rklt::L26, std::uint8_t, float>(0, 255, 8);
}

TEST_CASE("lifting takes the quantiser, and no picture makes it wrap") {
  for (const rklt::LevelShift shift : {rklt::LevelShift::off, rklt::LevelShift::on}) {
    for (const int quality : {1, 50, 90, 100})
      check_lifted_quantizer<rklt::L30, std::uint8_t, std::int16_t>(rklt::jpeg_table(quality),
                                                                    shift, 8);
    rklt::QuantizationTable coarse{};
    coarse.fill(1500);
    check_lifted_quantizer<rklt::L30, std::uint8_t, std::int16_t>(coarse, shift, 8);
    check_lifted_quantizer<rklt::L30, std::uint16_t, std::int16_t>(rklt::jpeg_table(75), shift, 12);
  }
}
