// The intra coder of `rklt fit`. It is tested here too so that the sanitizers see it.
#include <algorithm>
#include <array>
#include <cmath>
#include <rklt/design.hpp>
#include <set>
#include <vector>

#include "codec/intra_coder.hpp"
#include "codec/prediction.hpp"
#include "codec/standard_matrices.hpp"
#include "codec/syntax.hpp"
#include "fit/residual_network.hpp"
#include "support/catch.hpp"
#include "support/draw.hpp"

namespace {

/// The DCT; a pair that is not its own transpose and has 16 frequencies at 32 points; a kernel on
/// the DCT, whose outputs fill no whole run; and the same kernel on that other pair.
cli::TransformBank mixed_bank(cli::SizeRange sizes, int bit_depth) {
  static const cli::ByClass<cli::Entries> entries = [] {
    cli::ByClass<cli::Entries> lists;
    for (const int size : cli::block_sizes) {
      const Eigen::MatrixXi sines = cli::standard_dst7(size);
      cli::Entries& list = lists.items[size][0] = rklt::model_bank(size, size, {0, 1, 18, 21});
      list.push_back({sines, sines.rowwise().reverse()});
      list.push_back({sines, sines.rowwise().reverse(), list[1].secondary});
    }
    return lists;
  }();
  return {entries, sizes, bit_depth};
}

/// Waves in some direction, and a patch of pure black and white noise.
rklt::Plane waves_and_noise(int height, int width, int bit_depth, Draw& draw) {
  const int peak = (1 << bit_depth) - 1;
  const double down = draw.real(-0.4, 0.4);
  const double across = draw.real(-0.4, 0.4);
  rklt::Plane picture(height, width);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double wave = 0.5 + 0.4 * std::sin(down * y + across * x);
      const bool noisy = y < height / 3 && x > width / 2;
      picture(y, x) = static_cast<std::uint16_t>(peak * (noisy ? draw.between(0, 1) : wave));
    }
  }
  return picture;
}

}  // namespace

TEST_CASE("the decoder shows the encoder's picture, which is within a step of the original") {
  Draw draw(330);
  std::set<int> quadtree_sizes;
  std::set<int> transforms;
  for (int trial = 0; trial < 40; ++trial) {
    const int size = 4 << trial / 2 % 4;
    const cli::SizeRange sizes = trial % 2 == 0 ? cli::SizeRange{} : cli::SizeRange{size, size};
    const int bit_depth = draw.between(8, 12);
    const int height = trial < 4 ? 1 : draw.between(1, 80);
    const int width = draw.between(1, 80);
    const double step = trial % 10 == 0 ? 256 : draw.real(4, 60);
    CAPTURE(trial, bit_depth, height, width, step);
    const rklt::Plane picture = waves_and_noise(height, width, bit_depth, draw);
    const cli::TransformBank bank = mixed_bank(sizes, bit_depth);
    int area = 0;
    const auto encoded = cli::encode_picture(picture, bank, {step, draw.between(1, 5)},
                                             [&](cli::Choice choice, const cli::BlockWords&) {
                                               area += choice.size * choice.size;
                                               transforms.insert(choice.transform);
                                               if (trial % 2 == 0)
                                                 quadtree_sizes.insert(choice.size);
                                             });
    const int unit = sizes.smallest;
    CHECK(area == ((height - 1) / unit + 1) * ((width - 1) / unit + 1) * unit * unit);
    const rklt::Plane decoded = cli::decode_picture(encoded.bytes, height, width, bank, step);
    REQUIRE((decoded.rows() == height && decoded.cols() == width));
    CHECK((decoded == encoded.decoded).all());
    const double mse = (decoded.cast<double>() - picture.cast<double>()).square().mean();
    CHECK(std::sqrt(mse) < std::ldexp(step, bit_depth - 8));
  }
  CHECK(quadtree_sizes.size() == 4);
  CHECK(transforms == std::set{-1, 0, 1, 2, 3});
}

TEST_CASE("the least step codes the largest coefficients") {
  for (const int size : cli::block_sizes) {
    rklt::Plane picture = rklt::Plane::Constant(64, 64, 4095);
    picture.bottomRightCorner(32, 32) = 0;
    const cli::TransformBank bank = mixed_bank({size, size}, 12);
    const auto bytes = cli::encode_picture(picture, bank, {0.25, 4}).bytes;
    const rklt::Plane decoded = cli::decode_picture(bytes, 64, 64, bank, 0.25);
    CHECK((decoded.cast<int>() - picture.cast<int>()).abs().maxCoeff() < 40);
  }
}

TEST_CASE("damaged bytes give a picture or an error") {
  Draw draw(331);
  const cli::TransformBank bank = mixed_bank({}, 10);
  const auto whole = cli::encode_picture(waves_and_noise(45, 70, 10, draw), bank, {12, 2}).bytes;
  int refused = 0;
  int shown = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    std::vector<std::uint8_t> bytes = whole;
    const auto place = bytes.begin() + draw.between(0, static_cast<int>(bytes.size()) - 1);
    const auto any = [&draw] { return static_cast<std::uint8_t>(draw.between(0, 255)); };
    if (trial % 4 == 0) *place = any();
    if (trial % 4 == 1) bytes.erase(place, bytes.end());
    if (trial % 4 == 2) std::generate(place, bytes.end(), any);
    if (trial % 4 == 3) std::fill(place, bytes.end(), any());
    try {
      shown += cli::decode_picture(bytes, 45, 70, bank, 256).maxCoeff() <= 1023 ? 1 : 0;
    } catch (const cli::DamagedBytes&) {
      ++refused;
    }
  }
  CHECK(shown + refused == 1500);
  CHECK(shown > 20);
  CHECK(refused > 20);
}

TEST_CASE("every mode is decoded as itself, whatever its neighbours") {
  const auto code_all = [](auto& coder, bool knows) {
    cli::Syntax syntax;
    int wrong = 0;
    for (int left = 0; left < cli::mode_count; ++left) {
      for (int above = 0; above < cli::mode_count; ++above) {
        for (int mode = 0; mode < cli::mode_count; ++mode)
          wrong += syntax.code_mode(coder, 8, {{8, left}, {8, above}}, knows ? mode : 0) != mode;
      }
    }
    return wrong;
  };
  cli::BitWriter writer;
  CHECK(code_all(writer, true) == 0);
  const std::vector<std::uint8_t> bytes = writer.finish();
  cli::BitReader reader(bytes);
  CHECK(code_all(reader, false) == 0);
}

TEST_CASE("each direction predicts a ramp that is level along it") {
  // The standard's angles for the modes from 2 to 34.
  constexpr std::array<int, 33> angles{32, 26,  21,  17,  13,  9,   5,   2,   0,   -2,  -5,
                                       -9, -13, -17, -21, -26, -32, -26, -21, -17, -13, -9,
                                       -5, -2,  0,   2,   5,   9,   13,  17,  21,  26,  32};
  for (const int size : cli::block_sizes) {
    for (int mode = 2; mode < cli::mode_count; ++mode) {
      const double slope = angles.data()[mode - 2] / 32.0;
      const auto ramp = [&](int y, int x) {
        return 2000 + 8 * (mode < 18 ? y + slope * x : x + slope * y);
      };
      cli::Border border{};
      for (int k = -1; k < 2 * size; ++k) {
        border.above.data()[k + 1] = static_cast<std::uint16_t>(std::lround(ramp(-1, k)));
        border.left.data()[k + 1] = static_cast<std::uint16_t>(std::lround(ramp(k, -1)));
      }
      cli::BlockPixels block;
      cli::Predictor(border, size).predict(mode, block);
      double worst = 0;
      for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) {
          const int predicted = block.data()[mode < 18 ? x * size + y : y * size + x];
          worst = std::max(worst, std::abs(predicted - ramp(y, x)));
        }
      }
      CAPTURE(size, mode);
      // A ray that meets the other side takes its nearest pixel, up to half a pixel away.
      CHECK(worst <= (slope < 0 ? 5 : 1));
    }
  }
}

TEST_CASE("the standards' integers are near the sines, and nearly orthogonal") {
  for (const int size : cli::block_sizes) {
    for (const bool sines : {false, true}) {
      const Eigen::MatrixXd whole =
          (sines ? cli::standard_dst7(size) : rklt::standard_dct(size)).cast<double>();
      const Eigen::Index rows = sines && size == 32 ? 16 : size;
      REQUIRE(whole.rows() == rows);
      const Eigen::MatrixXd exact = rklt::find_transform(sines ? "dst7" : "dct", size).matrix;
      CHECK((whole - 64 * std::sqrt(size) * exact.topRows(rows)).cwiseAbs().maxCoeff() < 1.7);
      const Eigen::MatrixXd products = whole.lazyProduct(whole.transpose()) / (64.0 * 64 * size);
      CHECK((products - Eigen::MatrixXd::Identity(rows, rows)).cwiseAbs().maxCoeff() < 0.005);
    }
  }
}

TEST_CASE("the stored network for residuals is what the search finds", "[slow]") {
  constexpr double rho = 0.95;
  Eigen::MatrixXd covariance = rklt::markov_covariance(8, rho);
  for (int i = 0; i < 8; ++i) {
    for (int j = 0; j < 8; ++j) covariance(i, j) -= std::pow(rho, i + j + 2);
  }
  rklt::LiftingOptions options;
  options.max_additions = 36;
  CHECK(rklt::search_lifting(8, covariance, options).back().network.matrix() ==
        cli::residual_network().matrix());
}
