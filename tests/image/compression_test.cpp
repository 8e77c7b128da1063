#include <cstdint>
#include <rklt/rklt.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

Eigen::ArrayXXd plain_retention(const Eigen::ArrayXXd& image, const Eigen::MatrixXd& t, int keep,
                                bool separable) {
  const Eigen::Index n = t.rows();
  const Eigen::MatrixXd left = t.rowwise().normalized();
  const Eigen::MatrixXd right =
      separable ? Eigen::MatrixXd(left.transpose()) : Eigen::MatrixXd(left.inverse());
  Eigen::ArrayXXd result(image.rows() + n, image.cols() + n);
  for (Eigen::Index y = 0; y < image.rows(); y += n) {
    for (Eigen::Index x = 0; x < image.cols(); x += n) {
      Eigen::MatrixXd block(n, n);
      for (Eigen::Index k = 0; k < n * n; ++k) {
        block(k % n, k / n) =
            image(std::min(y + k % n, image.rows() - 1), std::min(x + k / n, image.cols() - 1));
      }
      block = left * block * right;
      block = (rklt::zigzag_order(n).array() < keep).select(block, 0);
      result.block(y, x, n, n) = Eigen::MatrixXd(left.inverse() * block * right.inverse());
    }
  }
  return result.topLeftCorner(image.rows(), image.cols());
}

rklt::Picture noise_picture(int channels, int peak, int height = 19, int width = 27) {
  Draw draw(13);
  rklt::Picture picture{{}, peak};
  for (int k = 0; k < channels; ++k) {
    picture.channels.emplace_back(
        random_matrix(draw, height, width, 0, peak).cast<std::uint16_t>());
  }
  return picture;
}

Eigen::MatrixXd named(const char* name, int size = 8) {
  return rklt::find_transform(name, size).matrix;
}

}  // namespace

TEST_CASE("the zig-zag order is JPEG's") {
  const Eigen::MatrixXi order = rklt::zigzag_order(8);
  using Line = Eigen::RowVector<int, 8>;
  CHECK(order.row(0) == Line(0, 1, 5, 6, 14, 15, 27, 28));
  CHECK(order.row(3) == Line(9, 11, 18, 24, 31, 40, 44, 53));
  CHECK(order.row(7) == Line(35, 36, 48, 49, 57, 58, 62, 63));
}

TEST_CASE("retention equals the dense computation, for bytes and for doubles") {
  Draw draw(14);
  for (const auto& [name, size] :
       {std::pair("T1", 8), std::pair("T2", 8), std::pair("T3", 8), std::pair("T4", 8),
        std::pair("klt:0.7", 5), std::pair("dct", 16), std::pair("dct", 1)}) {
    const Eigen::MatrixXd t = named(name, size);
    const Eigen::ArrayXXd image = random_matrix(draw, 11, 259, 0, 255).cast<double>();
    const Eigen::ArrayXX<std::uint8_t> bytes = image.cast<std::uint8_t>();
    const int keep = draw.between(1, size * size);
    INFO(name << ", keep " << keep);
    CHECK(gap(rklt::keep_coefficients(bytes, t, keep), plain_retention(image, t, keep, true)) <
          1e-10);
    CHECK(gap(rklt::keep_coefficients(image, t, keep), plain_retention(image, t, keep, true)) <
          1e-10);
    CHECK(gap(rklt::keep_coefficients(bytes, t, keep, rklt::BlockForm::similarity),
              plain_retention(image, t, keep, false)) < 1e-10);
  }
}

TEST_CASE("keeping everything returns any picture, with its alpha") {
  for (const int peak : {1, 100, 255, 65535}) {
    rklt::Picture picture = noise_picture(3, peak);
    picture.alpha = picture.channels[1];
    const rklt::Compressed result = rklt::compress_keeping(
        picture, named("T2"), 64, {rklt::Conventions::standard, rklt::LevelShift::on});
    for (std::size_t k = 0; k < 3; ++k)
      CHECK(gap(result.picture.channels[k], picture.channels[k]) == 0);
    CHECK(gap(result.picture.alpha, picture.alpha) == 0);
    CHECK((std::isinf(result.quality.psnr) && result.quality.mssim == 1 && !result.bits_per_pixel));
  }
}

TEST_CASE("the figures describe the written picture, or the paper's unrounded one") {
  const rklt::Picture picture = noise_picture(1, 255);
  const Eigen::ArrayXXd samples = picture.channels[0].cast<double>();
  const Eigen::ArrayXXd shifted = plain_retention(samples - 128, named("T1"), 40, true) + 128;
  const auto standard = rklt::compress_keeping(picture, named("T1"), 40,
                                               {rklt::Conventions::standard, rklt::LevelShift::on});
  const Eigen::ArrayXXd written = standard.picture.channels[0].cast<double>();
  CHECK(gap(written, shifted.max(0).min(255)) < 0.5 + 1e-9);
  RKLT_CHECK_NEAR(standard.quality.mse, (written - samples).square().mean(), 1e-9);
  const auto paper = rklt::compress_keeping(picture, named("T1"), 40, {rklt::Conventions::paper});
  RKLT_CHECK_NEAR(paper.quality.mse,
                  (plain_retention(samples, named("T1"), 40, true) - samples).square().mean(),
                  1e-9);
}

TEST_CASE("grey follows BT.601, or the paper with halves to even") {
  rklt::Picture picture = noise_picture(3, 255, 1, 3);
  picture.channels[0] << 5, 15, 0;
  picture.channels[1] << 0, 0, 255;
  picture.channels[2] << 0, 0, 255;
  CHECK(gap(rklt::to_gray(picture).channels[0], Eigen::RowVector3i(1, 4, 179)) == 0);
  CHECK(gap(rklt::to_gray(picture, rklt::Conventions::paper).channels[0],
            Eigen::RowVector3i(2, 4, 178)) == 0);
  CHECK(rklt::compress_keeping(picture, named("dct"), 3, {rklt::Conventions::paper})
            .picture.channels.size() == 1);
}

TEST_CASE("quantising a picture is what the block kernels do") {
  const rklt::Picture picture = noise_picture(1, 255);
  Eigen::Array<std::uint8_t, 19, 27, Eigen::RowMajor> bytes =
      picture.channels[0].cast<std::uint8_t>();
  const rklt::ImageView<std::uint8_t> view{bytes.data(), 27, 19, 27};
  Eigen::Array<std::int16_t, 64, 12, Eigen::ColMajor> indices;
  const rklt::Quantizer<rklt::T2> quantizer(rklt::jpeg_table(96), rklt::LevelShift::on);
  rklt::forward_blocks(view, rklt::BlockView<std::int16_t>{indices.data(), 12}, quantizer);
  rklt::inverse_blocks(rklt::BlockView<std::int16_t>{indices.data(), 12}, view, quantizer);
  double bits = 0;
  for (const auto& position : indices.rowwise()) {
    for (const std::int16_t index : position)
      bits += std::log2(12.0 / static_cast<double>((position == index).count()));
  }
  const auto result = rklt::compress_at_quality(
      picture, named("T2"), 96, {rklt::Conventions::standard, rklt::LevelShift::on});
  CHECK(gap(result.picture.channels[0], bytes) <= 1);  // Single precision decides a few halves.
  RKLT_CHECK_NEAR(result.bits_per_pixel.value(), bits / (19 * 27), 1e-12);
}

TEST_CASE("the steps grow with the depth") {
  const rklt::Picture bytes = noise_picture(1, 255);
  const rklt::Picture words{{bytes.channels[0] * 257}, 65535};
  const auto shallow = rklt::compress_at_quality(bytes, named("T4"), 30);
  const auto deep = rklt::compress_at_quality(words, named("T4"), 30);
  CHECK(deep.bits_per_pixel.value() == shallow.bits_per_pixel.value());
  RKLT_CHECK_NEAR(deep.quality.psnr, shallow.quality.psnr, 0.01);
}

TEST_CASE("colour is quantised as YCbCr") {
  // A flat block of pure red has Y, Cb, Cr = 76.245, −43.03, 127.5. Its mean is coded in steps of
  // 16/8 and 17/8, which leaves 76, −42.5, 127.5.
  rklt::Picture red = noise_picture(3, 255, 8, 8);
  for (std::size_t k = 0; k < 3; ++k) red.channels[k].setConstant(k == 0 ? 255 : 0);
  const rklt::Picture coded = rklt::compress_at_quality(red, named("dct"), 50).picture;
  CHECK(std::array<int, 3>{coded.channels[0](9), coded.channels[1](9), coded.channels[2](9)} ==
        std::array{255, 0, 1});
  CHECK(rklt::compress_at_quality(noise_picture(3, 65535), named("T4"), 100).quality.psnr > 50);
}

TEST_CASE("a bad picture or setting is refused") {
  rklt::Picture picture = noise_picture(3, 255);
  RKLT_CHECK_ERROR("keep = 65 is outside the valid range [0, 64]",
                   rklt::compress_keeping(picture, named("T4"), 65));
  RKLT_CHECK_ERROR("keep = -1", rklt::compress_keeping(picture, named("T4"), -1));
  RKLT_CHECK_ERROR("size 8, not 4", rklt::compress_at_quality(picture, named("dct", 4), 50));
  picture.peak = 100;
  RKLT_CHECK_ERROR("a sample = 255", rklt::to_gray(picture));
  picture.channels[0].setZero(2, 2);
  RKLT_CHECK_ERROR("same size", rklt::to_gray(picture));
  picture.channels.pop_back();
  RKLT_CHECK_ERROR("1 or 3 channels", rklt::to_gray(picture));
}
