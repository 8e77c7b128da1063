#include <cstdint>
#include <map>
#include <rklt/rklt.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

rklt::Picture noisy_picture(Draw& draw, int height, int width) {
  return {{random_matrix(draw, height, width, 0, 255).cast<std::uint16_t>()}};
}

void backwards(std::size_t count, const std::function<void(std::size_t)>& task) {
  while (count > 0) task(--count);
}

}  // namespace

TEST_CASE("patches add up to the whole picture, in any order", "[slow]") {
  Draw draw(26);
  for (const auto& [height, width, size] :
       {std::tuple(261, 2051, 8), std::tuple(270, 2070, 5), std::tuple(33003, 13, 8)}) {
    const rklt::Picture picture = noisy_picture(draw, height, width);
    const rklt::Compressed result =
        rklt::compress_keeping(picture, rklt::dct(size), 3, {}, backwards);
    const Eigen::ArrayXXd whole = rklt::keep_coefficients(picture.channels[0], rklt::dct(size), 3);
    CHECK(gap(result.picture.channels[0], whole.max(0).min(255)) <= 0.5 + 1e-9);
    const rklt::ImageQuality expected =
        rklt::image_quality(picture.channels[0], result.picture.channels[0]);
    RKLT_CHECK_NEAR(result.quality.mse, expected.mse, 1e-9);
    RKLT_CHECK_NEAR(*result.quality.mssim, *expected.mssim, 1e-12);
  }
}

TEST_CASE("the rate counts each block of each patch once") {
  Draw draw(27);
  const rklt::Picture picture = noisy_picture(draw, 8, 65600);
  std::array<std::map<int, double>, 64> counts;
  for (Eigen::Index k = 0; k < picture.channels[0].size(); ++k)
    ++counts[static_cast<std::size_t>(k / 65600 * 8 + k % 8)][picture.channels[0](k)];
  double bits = 0;
  for (const auto& position : counts) {
    for (const auto& [sample, count] : position) bits += count * std::log2(8200 / count);
  }
  // With the identity and steps of 1, the indices are the samples.
  const rklt::Compressed result =
      rklt::compress_at_quality(picture, Eigen::MatrixXd::Identity(8, 8), 100);
  RKLT_CHECK_NEAR(*result.bits_per_pixel, bits / (8 * 65600), 1e-12);
}

TEST_CASE("steps that are known at run time give the bits of the compiled ones") {
  Draw draw(28);
  Eigen::ArrayXX<std::uint8_t> pixels = random_matrix(draw, 43, 8, 0, 255).cast<std::uint8_t>();
  const rklt::ImageView<const std::uint8_t> image{pixels.data(), 43, 8, 43};
  const rklt::QuantizationTable table = rklt::jpeg_table(90);
  const rklt::Quantizer<rklt::L26> compiled(table, rklt::LevelShift::on);
  const rklt::LiftingQuantizer listed(rklt::LiftingNetwork::of<rklt::L26>(), table,
                                      rklt::LevelShift::on);
  std::array<std::array<std::int16_t, 6 * 64>, 2> indices{};
  rklt::forward_blocks(image, rklt::BlockView<std::int16_t>{indices[0].data(), 6}, compiled);
  rklt::forward_blocks(image, rklt::BlockView<std::int16_t>{indices[1].data(), 6}, listed);
  CHECK(indices[0] == indices[1]);
  std::array<std::array<std::uint8_t, 43 * 8>, 2> back{};
  rklt::inverse_blocks(rklt::BlockView<std::int16_t>{indices[0].data(), 6},
                       rklt::ImageView<std::uint8_t>{back[0].data(), 43, 8, 43}, compiled);
  rklt::inverse_blocks(rklt::BlockView<std::int16_t>{indices[0].data(), 6},
                       rklt::ImageView<std::uint8_t>{back[1].data(), 43, 8, 43}, listed);
  CHECK(back[0] == back[1]);
}
