// The fixed-point inverse of indices that its own forward pass would never give.
#include <cstdint>
#include <numeric>
#include <rklt/blocks.hpp>

#include "blocks/fixed_point_trial.hpp"

namespace {

std::vector<std::int16_t> nearest_indices(const Reals& exact) {
  std::vector<std::int16_t> indices;
  for (const double value : exact) indices.push_back(static_cast<std::int16_t>(std::lround(value)));
  return indices;
}

/// Flat blocks, basis images and noise that pass the range by `overshoot`, among ordinary blocks.
template <class Sample>
Reals overshooting_blocks(const FixedPointTrial<Sample>& trial, int overshoot) {
  Draw draw(25);
  const int size = trial.matrix.size;
  const int low = trial.low - overshoot;
  const int high = 255 + overshoot;
  Reals blocks;
  for (int block = 0; block < 47; ++block) {
    const int u = block < 8 ? 0 : draw.between(0, block < 24 ? 3 : size - 1);
    const int v = block < 8 ? 0 : draw.between(0, block < 24 ? 3 : size - 1);
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        const bool positive = trial.matrix(u, y) * trial.matrix(v, x) > 0;
        const std::array<int, 4> kinds{positive ? high : low, positive ? low : high,
                                       draw.between(0, 1) == 0 ? low : high, draw.between(0, 255)};
        blocks.push_back(kinds[static_cast<std::size_t>(block % 4)]);
      }
    }
  }
  return blocks;
}

/// The samples of IEEE 1180's test, from its own generator: 10,000 blocks from −`below` to `above`.
Reals ieee_blocks(int below, int above, int sign) {
  std::uint32_t state = 1;
  Reals blocks(640000);
  for (double& sample : blocks) {
    state = state * 1103515245U + 12345U;
    const double share = (state & 0x7FFFFFFEU) / static_cast<double>(0x7FFFFFFF);
    sample = sign * (std::floor(share * (below + above + 1)) - below);
  }
  return blocks;
}

}  // namespace

TEMPLATE_TEST_CASE("blocks that overshoot their range come back within 1", "", std::uint8_t,
                   std::int16_t) {
  for (const int size : {4, 8, 16, 32}) {
    std::vector<Reals> tables{same_steps(size, 1), same_steps(size, 11.5)};
    if (size == 8) {
      const rklt::QuantizationTable jpeg = rklt::jpeg_table(75);
      tables.emplace_back(jpeg.begin(), jpeg.end());
    }
    for (const Reals& steps : tables) {
      for (const rklt::LevelShift shift : {rklt::LevelShift::on, rklt::LevelShift::off}) {
        const FixedPointTrial<TestType> trial{cosines(size), steps, shift};
        for (const int overshoot : {5, 64}) {
          INFO("size " << size << ", step " << steps[0] << ", level " << trial.level
                       << ", overshoot " << overshoot);
          auto indices =
              nearest_indices(trial.exact_indices(overshooting_blocks(trial, overshoot)));
          std::vector<TestType> back = trial.invert(indices);
          const auto found = blocks_of(trial.view(back), size);
          CHECK(deviation(found, trial.exact_samples(indices)).largest <= 1);
        }
      }
    }
  }
}

TEMPLATE_TEST_CASE("wild indices saturate in fixed point", "", std::uint8_t, std::int16_t) {
  Draw draw(24);
  for (const int size : {4, 8, 16, 32}) {
    for (const double step : {1.0, 17.3, 255.0, 1e9}) {
      const FixedPointTrial<TestType> trial{cosines(size), same_steps(size, step),
                                            rklt::LevelShift::on};
      const std::size_t area = trial.steps.size();
      std::vector<std::int16_t> indices(9 * area);
      for (std::int16_t& index : indices)
        index = static_cast<std::int16_t>(draw.between(-32768, 32767));
      std::fill_n(indices.begin(), 4 * area, 0);
      std::fill_n(&indices[0], area, 32767);
      std::fill_n(&indices[area], area, -32768);
      indices[2 * area] = 32767;
      indices[3 * area] = -32768;
      const std::vector<TestType> back = trial.invert(indices);
      INFO("size " << size << ", step " << step);
      // No basis image is negative at the top left corner.
      for (std::size_t block = 0; block < 4; ++block)
        CHECK(back[block * static_cast<std::size_t>(size)] == (block % 2 == 0 ? 255 : trial.low));
    }
  }
}

TEST_CASE("the inverse DCT on residuals meets the limits of IEEE 1180", "[slow]") {
  const FixedPointTrial<std::int16_t> trial{cosines(8), same_steps(8, 1), rklt::LevelShift::off};
  for (const auto& [below, above] : {std::pair{256, 255}, {5, 5}, {300, 300}}) {
    for (const int sign : {1, -1}) {
      INFO("samples from -" << below << " to " << above << ", times " << sign);
      auto indices = nearest_indices(trial.exact_indices(ieee_blocks(below, above, sign)));
      for (std::int16_t& index : indices) index = std::clamp<std::int16_t>(index, -2048, 2047);
      const Reals exact = trial.exact_samples(indices);
      std::vector<std::int16_t> back = trial.invert(indices);
      const auto found = blocks_of(trial.view(back));
      std::array<double, 64> means{};
      std::array<double, 64> squares{};
      for (std::size_t k = 0; k < exact.size(); ++k) {
        const double error = static_cast<double>(found[k]) - std::round(exact[k]);
        means[k % 64] += error / 10000;
        squares[k % 64] += error * error / 10000;
      }
      CHECK(deviation(found, exact).largest <= 1);
      for (std::size_t k = 0; k < 64; ++k) {
        CHECK(squares[k] <= 0.06);
        CHECK(std::abs(means[k]) <= 0.015);
      }
      CHECK(std::accumulate(squares.begin(), squares.end(), 0.0) / 64 <= 0.02);
      CHECK(std::abs(std::accumulate(means.begin(), means.end(), 0.0)) / 64 <= 0.0015);
    }
  }
  std::vector<std::int16_t> zeros(64);
  CHECK(trial.invert(zeros) == zeros);
}

TEST_CASE("the fixed-point inverse refuses a depth that it cannot fill") {
  const rklt::FixedPointTransform dct(cosines(8), 1);
  Coefficients<std::int16_t> flat(1);
  flat[0] = 8 * 700;
  std::vector<std::int16_t> samples(64, 3);
  for (const int depth : {10, 11, 15}) {
    const rklt::ImageView<std::int16_t> view{samples.data(), 8, 8, 8, depth};
    RKLT_CHECK_ERROR("bit_depth = " + std::to_string(depth) + " is more than",
                     rklt::inverse_blocks(flat.view(), view, dct));
  }
  CHECK(samples == std::vector<std::int16_t>(64, 3));
  // A view that names no depth is served, as it always was, and its samples are not cut short.
  rklt::inverse_blocks(flat.view(), rklt::ImageView<std::int16_t>{samples.data(), 8, 8, 8}, dct);
  CHECK(samples == std::vector<std::int16_t>(64, 700));
}
