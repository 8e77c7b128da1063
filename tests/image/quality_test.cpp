#include <rklt/image.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

/// Wang's definition, one window at a time.
double plain_mssim(const Eigen::ArrayXXd& a, const Eigen::ArrayXXd& b, double peak, bool gaussian) {
  const int size = gaussian ? 11 : 8;
  const Eigen::VectorXd line =
      (-Eigen::ArrayXd::LinSpaced(size, -5, 5).square() * (gaussian ? 1 / 4.5 : 0)).exp();
  const Eigen::ArrayXXd weights = line * line.transpose() / (line.sum() * line.sum());
  const double bessel = gaussian ? 1 : 64.0 / 63;
  const double c1 = std::pow(0.01 * peak, 2);
  const double c2 = std::pow(0.03 * peak, 2);
  double sum = 0;
  int count = 0;
  for (int y = 0; y + size <= a.rows(); y += gaussian ? 1 : 8) {
    for (int x = 0; x + size <= a.cols(); x += gaussian ? 1 : 8, ++count) {
      Eigen::ArrayXXd p = a.block(y, x, size, size);
      Eigen::ArrayXXd q = b.block(y, x, size, size);
      const double mean_p = (weights * p).sum();
      const double mean_q = (weights * q).sum();
      p -= mean_p;
      q -= mean_q;
      sum += (2 * mean_p * mean_q + c1) * (2 * bessel * (weights * p * q).sum() + c2) /
             ((mean_p * mean_p + mean_q * mean_q + c1) *
              (bessel * (weights * (p * p + q * q)).sum() + c2));
    }
  }
  return sum / count;
}

}  // namespace

TEST_CASE("MSE, PSNR and MSSIM follow their definitions") {
  Draw draw(11);
  for (const auto& [height, width, peak] : {std::array{11, 11, 255}, std::array{25, 122, 255},
                                            std::array{17, 123, 1}, std::array{12, 260, 65535}}) {
    const Eigen::ArrayXXd a = random_matrix(draw, height, width, 0, peak).cast<double>();
    const Eigen::ArrayXXd b =
        0.7 * a + 0.2 * random_matrix(draw, height, width, 0, peak).cast<double>().array();
    const rklt::ImageQuality quality = rklt::image_quality(a, b, peak);
    RKLT_CHECK_NEAR(quality.mse / (a - b).square().mean(), 1, 1e-13);
    RKLT_CHECK_NEAR(quality.psnr, 20 * std::log10(peak / std::sqrt(quality.mse)), 1e-12);
    RKLT_CHECK_NEAR(quality.mssim.value(), plain_mssim(a, b, peak, true), 1e-12);
    RKLT_CHECK_NEAR(rklt::image_quality(a, b, peak, rklt::SsimWindow::blocks).mssim.value(),
                    plain_mssim(a, b, peak, false), 1e-12);
  }
}

TEST_CASE("an exact copy has infinite PSNR, and a small picture no MSSIM") {
  const auto flat = [](int rows, double value) -> Eigen::ArrayXXd {
    return Eigen::ArrayXXd::Constant(rows, 30, value);
  };
  CHECK(std::isinf(rklt::image_quality(flat(11, 3), flat(11, 3)).psnr));
  CHECK(rklt::image_quality(flat(10, 3), flat(10, 3) + 2).mse == 4);
  CHECK_FALSE(rklt::image_quality(flat(10, 3), flat(10, 5)).mssim);
  CHECK_FALSE(rklt::image_quality(flat(7, 3), flat(7, 5), 255, rklt::SsimWindow::blocks).mssim);
  RKLT_CHECK_ERROR("30 x 7 and 30 x 8", rklt::image_quality(flat(7, 3), flat(8, 3)));
  RKLT_CHECK_ERROR("at least 1 x 1", rklt::image_quality(flat(0, 3), flat(0, 3)));
  RKLT_CHECK_ERROR("finite", rklt::image_quality(flat(7, 3), flat(7, std::nan(""))));
  RKLT_CHECK_ERROR("peak = 0", rklt::image_quality(flat(7, 3), flat(7, 3), 0));
}

TEST_CASE("the estimators recover the model of a generated field") {
  for (const rklt::Correlation rho : {rklt::Correlation{0.9, 0.3}, rklt::Correlation{-0.5, 0.7}}) {
    const Eigen::ArrayXXd field = 100 + 3 * rklt::markov_field(300, 400, rho, 12);
    const rklt::Correlation found = rklt::estimate_correlation(field).value();
    RKLT_CHECK_NEAR(found.horizontal, rho.horizontal, 0.015);
    RKLT_CHECK_NEAR(found.vertical, rho.vertical, 0.02);
    const Eigen::MatrixXd mean =
        (rklt::markov_covariance(8, rho.horizontal) + rklt::markov_covariance(8, rho.vertical)) / 2;
    CHECK(gap(rklt::estimate_covariance(field) / 9, mean) < 0.05);
  }
  const Eigen::ArrayXXd flat = Eigen::ArrayXXd::Constant(5, 9, 0.1);
  CHECK_FALSE(rklt::estimate_correlation(flat));
  CHECK_FALSE(rklt::estimate_correlation(rklt::markov_field(1, 9, {}, 1)));
  RKLT_CHECK_ERROR("at least 8 x 8", rklt::estimate_covariance(flat));
}

TEST_CASE("the paper's intervals choose a transform") {
  std::string names;
  for (const double rho : {0.39, 0.4, 0.69, 0.7, 0.79, 0.8}) names += rklt::paper_choice(rho);
  CHECK(names == "T1T2T2T3T3T4");
}
