#include <algorithm>
#include <array>
#include <cmath>
#include <rklt/banks.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

using ResidualBlocks = std::vector<Eigen::MatrixXd>;

/// Stripes that are nearly constant along the `angle`, as a sum of three waves.
Eigen::MatrixXd stripes(int height, int width, double angle, Draw& draw) {
  Eigen::MatrixXd block = Eigen::MatrixXd::Zero(height, width);
  for (int wave = 0; wave < 3; ++wave) {
    const double frequency = draw.real(0, 1.6);
    const double phase = draw.real(0, 6.3);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x)
        block(y, x) +=
            25 * std::cos(phase + frequency * (y * std::cos(angle) - x * std::sin(angle)));
    }
  }
  return block;
}

template <class Make>
ResidualBlocks blocks_from(int count, const Make& make) {
  ResidualBlocks blocks;
  blocks.reserve(static_cast<std::size_t>(count));
  for (int k = 0; k < count; ++k) blocks.push_back(make(k));
  return blocks;
}

rklt::BankOptions unpredicted(int pairs, int kernels) {
  rklt::BankOptions options{pairs, kernels};
  options.predictor = rklt::no_predictor();
  return options;
}

}  // namespace

TEST_CASE("the kernels of a bank follow the directions of the blocks") {
  Draw draw(344);
  constexpr std::array<double, 2> angles{0.6, 2.1};
  ResidualBlocks blocks =
      blocks_from(400, [&](int k) { return stripes(4, 8, angles.data()[k % 2], draw); });
  blocks.emplace_back(Eigen::MatrixXd::Zero(4, 8));
  std::vector<double> shares;
  rklt::BankOptions options = unpredicted(1, 2);
  options.progress = [&shares](double share) { shares.push_back(share); };
  const auto [entries, choices, gain] = rklt::fit_bank(blocks, 4, 8, options);

  REQUIRE(entries.size() == 4);
  REQUIRE(choices.size() == 401);
  CHECK(entries[0].horizontal == rklt::standard_dct(8));
  CHECK(!entries[1].secondary);
  CHECK(choices.back() == 0);
  for (std::size_t k = 2; k < 4; ++k) {
    const rklt::SecondaryKernel kernel = entries[k].secondary.value_or(rklt::SecondaryKernel());
    CHECK((kernel.height == 4 && kernel.width == 8 && kernel.matrix.rows() == 32));
    const double angle = kernel.model.value_or(rklt::DirectionalModel()).angle;
    const std::size_t kind = angle < 1.3 ? 0 : 1;
    RKLT_CHECK_NEAR(angle, angles[kind], 0.1);
    int taken = 0;
    for (std::size_t block = kind; block < 400; block += 2)
      taken += choices[block] == static_cast<int>(k);
    CHECK(taken > 190);
  }
  CHECK(gain.value_or(0) > 25);
  CHECK(std::is_sorted(shares.begin(), shares.end()));
  CHECK((shares.size() > 50 && shares.back() == 1));
  CHECK(rklt::fit_bank(blocks, 4, 8, unpredicted(1, 2))
            .entries[3]
            .secondary.value_or(rklt::SecondaryKernel())
            .matrix == entries[3].secondary.value_or(rklt::SecondaryKernel()).matrix);
}

TEST_CASE("a kernel is refined only if the blocks that were set aside gain by it") {
  Draw draw(345);
  const auto pattern = [&draw] {
    return Eigen::MatrixXd(random_matrix(draw, 4, 4, -40, 40).cast<double>());
  };
  const Eigen::MatrixXd usual = pattern();
  const auto is_refined = [](const ResidualBlocks& blocks) {
    const rklt::FittedBank bank = rklt::fit_bank(blocks, 4, 4, unpredicted(0, 1));
    return std::pair(bank.entries[1].secondary.value_or(rklt::SecondaryKernel()).refined,
                     bank.gain.value_or(0));
  };
  const auto [alike, alike_gain] =
      is_refined(blocks_from(1000, [&](int) { return Eigen::MatrixXd(draw.real(-2, 2) * usual); }));
  CHECK((alike && alike_gain > 50));
  // The third of every five stretches is set aside, and there the pattern is missing.
  const auto [unlike, unlike_gain] = is_refined(blocks_from(1000, [&](int k) {
    return k / 50 % 5 == 2 ? pattern() : Eigen::MatrixXd(draw.real(-2, 2) * usual);
  }));
  CHECK((!unlike && unlike_gain < 10));
}

TEST_CASE("the identity is taken for lone samples, and fixed entries stay") {
  Draw draw(346);
  const ResidualBlocks spikes = blocks_from(200, [&](int) {
    Eigen::MatrixXd block = Eigen::MatrixXd::Zero(8, 4);
    block(draw.between(0, 7), draw.between(0, 3)) = 150;
    return block;
  });
  const rklt::FittedBank bank = rklt::fit_bank(spikes, 8, 4, {2, 0});
  CHECK(bank.entries[1].vertical == 181 * Eigen::MatrixXi::Identity(8, 8));
  CHECK(bank.entries[1].horizontal == 128 * Eigen::MatrixXi::Identity(4, 4));
  CHECK(std::count(bank.choices.begin(), bank.choices.end(), 1) == 200);

  // One frequency costs few bits, but what it drops counts too.
  rklt::BankOptions options{1, 0};
  options.fixed = {{rklt::standard_dct(8).topRows(1), rklt::standard_dct(4).topRows(1)},
                   bank.entries[1]};
  const rklt::FittedBank again = rklt::fit_bank(spikes, 8, 4, options);
  REQUIRE(again.entries.size() == 3);
  CHECK(again.entries[0].vertical.rows() == 1);
  CHECK(again.entries[2].ends.has_value());
  CHECK(again.choices == bank.choices);
  options.fixed->clear();
  CHECK(rklt::fit_bank(spikes, 8, 4, options).entries.size() == 1);
}

TEST_CASE("few blocks or none give the bank of the model") {
  Draw draw(347);
  rklt::BankOptions options{32, 32, 18, 64, 5, 2.0};
  const std::vector<rklt::BankEntry> model = rklt::model_bank(4, 4, options);
  REQUIRE(model.size() == 65);
  for (std::size_t k = 1; k < model.size(); ++k) {
    const rklt::SecondaryKernel kernel = model[k].secondary.value_or(rklt::SecondaryKernel());
    CHECK(kernel.matrix.rows() == (k > 32 ? 16 : 0));
    for (std::size_t other = 0; other < k; ++other) {
      const rklt::SecondaryKernel rival = model[other].secondary.value_or(rklt::SecondaryKernel());
      CHECK((model[k].vertical != model[other].vertical ||
             model[k].horizontal != model[other].horizontal ||
             kernel.matrix.size() != rival.matrix.size() || kernel.matrix != rival.matrix));
    }
  }
  const rklt::FittedBank few =
      rklt::fit_bank(blocks_from(31, [&](int) { return stripes(4, 4, 1, draw); }), 4, 4, options);
  CHECK((!few.gain && few.choices.size() == 31));
  CHECK(few.entries[1].vertical == model[1].vertical);

  // With no data, the kernels still suit edges along the prediction.
  options = unpredicted(0, 4);
  options.direction = 0.7;
  const std::vector<int> choices =
      rklt::fit_bank(blocks_from(30, [&](int) { return stripes(8, 8, 0.7, draw); }), 8, 8, options)
          .choices;
  CHECK(std::count(choices.begin(), choices.end(), 0) < 3);
}

TEST_CASE("a bank that cannot be fitted is refused") {
  ResidualBlocks blocks(3, Eigen::MatrixXd::Ones(4, 4));
  RKLT_CHECK_ERROR("8 x 4, but block 0 is 4 x 4", rklt::fit_bank(blocks, 8, 4));
  RKLT_CHECK_ERROR("but is 6", rklt::model_bank(6, 4));
  RKLT_CHECK_ERROR("pairs = 33", rklt::model_bank(4, 4, {33}));
  RKLT_CHECK_ERROR("kernels = -1", rklt::model_bank(4, 4, {1, -1}));
  RKLT_CHECK_ERROR("step = 0", rklt::model_bank(4, 4, {1, 1, 0}));
  RKLT_CHECK_ERROR("outputs = 65", rklt::model_bank(4, 4, {1, 1, 8, 65}));
  RKLT_CHECK_ERROR("bits = 2", rklt::model_bank(4, 4, {1, 0, 8, 16, 2}));
  rklt::BankOptions options{0, 0};
  options.fixed.emplace();
  RKLT_CHECK_ERROR("empty", rklt::model_bank(4, 4, options));
  options.fixed->push_back(rklt::pair_entry(8, 8));
  RKLT_CHECK_ERROR("a fixed entry is for blocks of 8 x 8", rklt::model_bank(4, 4, options));
  blocks[2](1, 1) = std::nan("");
  RKLT_CHECK_ERROR("a residual = nan of block 2", rklt::fit_bank(blocks, 4, 4));
}
