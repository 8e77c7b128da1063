// One index that rounds the other way moves a whole block. So the pictures here have no coefficient
// near a tie, and the kernels must then choose exactly the indices of double precision.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <rklt/rklt.hpp>
#include <utility>
#include <vector>

#include "plain_jpeg.hpp"
#include "support/catch.hpp"
#include "support/eigen.hpp"
#include "support/paper.hpp"

namespace plain_jpeg {
namespace {

void check_compressed(const rklt::Compressed& result, const Coding& expected) {
  const Planes found = planes_of(result.picture);
  REQUIRE(found.size() == expected.decoded.size());
  // A component may be off by 1, and blue is Y + 1.772·Cb.
  for (std::size_t k = 0; k < found.size(); ++k)
    REQUIRE(gap(found[k], expected.decoded[k]) <= (found.size() == 1 ? 1 : 3));
  if (expected.has_means()) CHECK(mean_square_error(found, expected.decoded) < 0.25);
  const double mse = mean_square_error(found, expected.original);
  RKLT_CHECK_NEAR(result.quality.mse, mse, 1e-9);
  RKLT_CHECK_NEAR(result.quality.psnr, 10 * std::log10(255 * 255 / mse), 1e-9);
  RKLT_CHECK_NEAR(result.bits_per_pixel.value(), rate(expected.indices, found[0].size()), 1e-9);
}

/// Buffers for `jpeg_coefficients`, with a spare block that must stay as it is.
struct Buffers {
  static constexpr std::int16_t unwritten = 12345;

  Eigen::Index down;
  Eigen::Index across;
  std::vector<std::vector<std::int16_t>> components;

  explicit Buffers(const Planes& channels)
      : down((channels[0].rows() + 7) / 8),
        across((channels[0].cols() + 7) / 8),
        components(channels.size(),
                   std::vector(static_cast<std::size_t>(64 * (down * across + 1)), unwritten)) {}

  std::vector<rklt::BlockView<std::int16_t>> views() {
    std::vector<rklt::BlockView<std::int16_t>> result;
    result.reserve(components.size());
    for (auto& component : components) result.push_back({component.data(), down * across + 1});
    return result;
  }

  void check(const Planes& indices) const {
    for (std::size_t k = 0; k < components.size(); ++k) {
      int wrong = 0;
      auto found = components[k].begin();
      for (Eigen::Index top = 0; top < 8 * down; top += 8) {
        for (Eigen::Index left = 0; left < 8 * across; left += 8) {
          for (int at = 0; at < 64; ++at)
            wrong += *found++ != indices[k](top + at / 8, left + at % 8);
        }
      }
      INFO("component " << k);
      CHECK(wrong == 0);
      CHECK(std::count(found, components[k].end(), unwritten) == 64);
    }
  }
};

void check_figures(const rklt::CurvePoint& point, const Coding& expected) {
  const double mse = mean_square_error(expected.decoded, expected.original);
  if (expected.has_means())
    RKLT_CHECK_NEAR(point.quality.psnr, 10 * std::log10(255 * 255 / mse), 0.02);
  RKLT_CHECK_NEAR(point.bits_per_pixel.value(), rate(expected.indices, expected.original[0].size()),
                  1e-9);
}

struct Shape {
  std::size_t channels;
  int height;
  int width;
  int quality;
};

/// Rows are converted in runs of 32 samples, so one width is beyond that.
constexpr std::array<Shape, 4> shapes{
    {{1, 19, 37, 30}, {3, 11, 37, 10}, {1, 8, 16, 20}, {3, 1, 3, 15}}};

/// `matrix` is that of `transform`.
template <class Transform>
void check_fixed_point(const Transform& transform, const Eigen::MatrixXd& matrix) {
  for (const auto& [channels, height, width, quality] : shapes) {
    for (const rklt::LevelShift shift : {rklt::LevelShift::off, rklt::LevelShift::on}) {
      const Codec codec{matrix, quality, shift};
      INFO(channels << " channels of " << width << " x " << height << ", level " << codec.level());
      const Coding expected = code_noise(codec, codec, channels, height, width);
      check_compressed(
          rklt::compress_fixed_point(picture_of(expected.original), transform, quality, shift),
          expected);
    }
  }
}

/// `matrix` has the rows of `transform` in the order and with the signs of the DCT's.
template <class Transform>
void check_coefficients(const Transform& transform, const Eigen::MatrixXd& matrix) {
  for (const auto& [channels, height, width, quality] : shapes) {
    INFO(channels << " channels of " << width << " x " << height);
    const Coding expected =
        code_noise({matrix, quality}, {dct(), quality}, channels, height, width);
    Buffers buffers(expected.original);
    const rklt::CurvePoint point =
        rklt::jpeg_coefficients(picture_of(expected.original), transform, quality, buffers.views());
    buffers.check(expected.indices);
    CHECK(point.setting == quality);
    check_figures(point, expected);
  }
}

Eigen::MatrixXd printed(const paper::Matrix<8>& matrix) {
  return rklt::to_eigen(matrix).cast<double>();
}

/// Its rows are not mirrored, so no kernel serves it.
Eigen::MatrixXd skewed_dct() { return dct() + 0.05 * Eigen::MatrixXd::Identity(8, 8); }

/// Not its own inverse, so that a permutation in the wrong direction shows.
constexpr std::array<int, 8> shuffle{3, 0, 6, 1, 7, 2, 4, 5};

Eigen::MatrixXd shuffled_and_scaled(const Eigen::MatrixXd& matrix) {
  constexpr std::array<double, 8> scales{3, -1, -0.5, 2, 1, -7, 1, -1};
  Eigen::MatrixXd result(8, 8);
  for (std::size_t i = 0; i < 8; ++i)
    result.row(static_cast<Eigen::Index>(i)) = scales[i] * matrix.row(shuffle[i]);
  return result;
}

TEST_CASE("a picture in fixed point is that of double precision") {
  SECTION("the DCT") { check_fixed_point(dct(), dct()); }
  SECTION("T4") { check_fixed_point(printed(paper::t4), printed(paper::t4)); }
  SECTION("T3, which is not orthogonal") {
    check_fixed_point(printed(paper::t3), printed(paper::t3));
  }
  SECTION("L30") {
    const auto network = rklt::LiftingNetwork::of<rklt::L30>();
    check_fixed_point(network, network.matrix());
  }
}

TEST_CASE("the indices for JPEG are those of double precision") {
  SECTION("the DCT") { check_coefficients(dct(), dct()); }
  SECTION("T4") { check_coefficients(printed(paper::t4), printed(paper::t4)); }
  SECTION("L30") {
    const auto network = rklt::LiftingNetwork::of<rklt::L30>();
    check_coefficients(network, network.matrix());
  }
}

TEST_CASE("the bare matrix of L30 runs its lifting steps") {
  const auto network = rklt::LiftingNetwork::of<rklt::L30>();
  const Eigen::MatrixXd matrix = network.matrix();
  check_fixed_point(matrix, matrix);
  // With steps of 1, any other kernel would round some index differently.
  const Planes original = noise({matrix, 10}, 1, 19, 37);
  const rklt::Picture picture = picture_of(original);
  CHECK(gap(rklt::compress_fixed_point(picture, matrix, 100).picture.channels[0],
            rklt::compress_fixed_point(picture, network, 100).picture.channels[0]) == 0);
  Buffers bare(original);
  Buffers lifted(original);
  rklt::jpeg_coefficients(picture, matrix, 100, bare.views());
  rklt::jpeg_coefficients(picture, network, 100, lifted.views());
  CHECK(bare.components == lifted.components);
}

TEST_CASE("rows are matched to the DCT's in order, sign and length for JPEG") {
  SECTION("the DCT") { check_coefficients(shuffled_and_scaled(dct()), dct()); }
  SECTION("T4") { check_coefficients(shuffled_and_scaled(printed(paper::t4)), printed(paper::t4)); }
  SECTION("signs alone") {
    Eigen::MatrixXd negated = dct();
    negated.row(0) *= -1;
    negated.row(5) *= -1;
    check_coefficients(negated, dct());
  }
  SECTION("lifting steps") {
    const auto network = rklt::LiftingNetwork::of<rklt::L30>();
    std::vector<int> outputs(8);
    for (std::size_t i = 0; i < 8; ++i)
      outputs[i] = network.outputs()[static_cast<std::size_t>(shuffle[i])];
    check_coefficients(rklt::LiftingNetwork(network.steps(), outputs), network.matrix());
  }
}

TEST_CASE("a matrix with no kernel is refused in fixed point, and runs in double for JPEG") {
  const rklt::Picture picture{{rklt::Plane::Zero(8, 8)}};
  RKLT_CHECK_ERROR("no fixed-point kernel for this transform: row 0 is not mirrored",
                   rklt::compress_fixed_point(picture, skewed_dct(), 50));
  check_coefficients(shuffled_and_scaled(skewed_dct()), skewed_dct());
  const Eigen::MatrixXd oblique = shuffled_and_scaled(printed(paper::t3));
  RKLT_CHECK_ERROR("no fixed-point kernel for this transform: the matrix is not orthogonal",
                   rklt::compress_fixed_point(picture, oblique, 50));
  check_coefficients(oblique, printed(paper::t3));
}

TEST_CASE("the corners of the colour cube neither wrap nor leave baseline JPEG") {
  Planes corners(3, Eigen::MatrixXd(8, 64));
  for (std::size_t k = 0; k < 3; ++k) {
    for (int x = 0; x < 64; ++x) corners[k].col(x).setConstant((x / 8 >> k) % 2 * 255);
  }
  const rklt::Picture picture = picture_of(corners);
  const Planes found = planes_of(rklt::compress_fixed_point(picture, dct(), 100).picture);
  for (std::size_t k = 0; k < 3; ++k) CHECK(gap(found[k], corners[k]) <= 1);
  Buffers buffers(corners);
  rklt::jpeg_coefficients(picture, dct(), 100, buffers.views());
  // The first index is 8·(sample − 128). Block 0 is black, 1 red, 4 blue and 7 white.
  CHECK(buffers.components[0][0] == -1024);
  CHECK(buffers.components[0][64 * 7] == 1016);
  CHECK(buffers.components[1][64 * 4] == 1016);
  CHECK(buffers.components[2][64 * 1] == 1016);
}

TEST_CASE("the kernels code a picture of several tiles in any order") {
  const Codec codec{dct(), 10};
  const Coding part = code_noise(codec, codec, 3, 27, 43);
  // 275 × 2067, which repeats after 24 and 40 samples: out of step with tiles of 256 × 2048.
  const auto whole = [](const Planes& planes) { return enlarged(planes, 31, 253); };
  const Coding expected{whole(part.original), whole(part.indices), whole(part.decoded)};
  const rklt::Picture picture = picture_of(expected.original);
  std::size_t tasks = 0;
  const auto reversed = [&tasks](std::size_t count, const std::function<void(std::size_t)>& task) {
    for (; count > 0; ++tasks) task(--count);
  };

  const rklt::Compressed result =
      rklt::compress_fixed_point(picture, codec.matrix, codec.quality, codec.shift, reversed);
  CHECK(std::exchange(tasks, 0) >= 4);
  check_compressed(result, expected);
  double mssim = 0;
  for (std::size_t k = 0; k < 3; ++k)
    mssim += rklt::image_quality(picture.channels[k], result.picture.channels[k]).mssim.value() / 3;
  RKLT_CHECK_NEAR(result.quality.mssim.value(), mssim, 1e-12);

  Buffers buffers(expected.original);
  const rklt::CurvePoint point =
      rklt::jpeg_coefficients(picture, codec.matrix, codec.quality, buffers.views(), reversed);
  CHECK(tasks >= 4);
  buffers.check(expected.indices);
  check_figures(point, expected);
  RKLT_CHECK_NEAR(point.quality.mssim.value(), mssim, 1e-12);
}

TEST_CASE("fixed point carries the alpha along") {
  rklt::Picture picture = picture_of(noise({dct(), 10}, 1, 5, 9));
  picture.alpha = picture.channels[0];
  CHECK(gap(rklt::compress_fixed_point(picture, dct(), 10).picture.alpha, picture.alpha) == 0);
}

TEST_CASE("what the kernels cannot code is refused") {
  const Planes black(3, Eigen::MatrixXd::Zero(9, 17));
  const rklt::Picture picture = picture_of(black);
  Buffers buffers(black);
  const auto both_refuse = [&](const char* words, const rklt::Picture& input, const auto& transform,
                               int quality) {
    RKLT_CHECK_ERROR(words, rklt::compress_fixed_point(input, transform, quality));
    RKLT_CHECK_ERROR(words, rklt::jpeg_coefficients(input, transform, quality, buffers.views()));
  };
  both_refuse("the peak 1023", {picture.channels, 1023}, dct(), 50);
  both_refuse("1 or 3 channels, not 0", {}, dct(), 50);
  rklt::Picture bright = picture;
  bright.channels[2](8, 16) = 256;
  both_refuse("a sample = 256", bright, dct(), 50);
  both_refuse("quality = 0", picture, dct(), 0);
  both_refuse("quality = 101", picture, dct(), 101);
  both_refuse("size 8, not 4", picture, Eigen::MatrixXd(Eigen::MatrixXd::Identity(4, 4)), 50);
  both_refuse("must be square", picture, Eigen::MatrixXd(dct().topRows(7)), 50);
  both_refuse("singular", picture, Eigen::MatrixXd(Eigen::MatrixXd::Ones(8, 8)), 50);
  both_refuse("size 8, not 2", picture, rklt::LiftingNetwork({{0, 1, 1}}, {0, 1}), 50);
  both_refuse("beyond 32 bits", picture,
              rklt::LiftingNetwork({{0, 1, 4096}}, {0, 1, 2, 3, 4, 5, 6, 7}), 50);

  std::vector<rklt::BlockView<std::int16_t>> views = buffers.views();
  views[2].count = 5;
  RKLT_CHECK_ERROR("holds 5 blocks, but a picture of 17 x 9 needs at least 6",
                   rklt::jpeg_coefficients(picture, dct(), 50, views));
  views[2] = {nullptr, 6};
  RKLT_CHECK_ERROR("null", rklt::jpeg_coefficients(picture, dct(), 50, views));
  views.pop_back();
  RKLT_CHECK_ERROR("3 channels, but there are 2 buffers",
                   rklt::jpeg_coefficients(picture, dct(), 50, views));
  CHECK(buffers.components == Buffers(black).components);
}

}  // namespace
}  // namespace plain_jpeg
