#include <cstdint>
#include <rklt/design.hpp>

#include "support/catch.hpp"
#include "support/draw.hpp"

namespace {

/// Of 200 blocks of noise that go forward and back in double precision.
double measured_psnr(const rklt::IntegerMatrices& whole) {
  const Eigen::Index size = whole.decoder.rows();
  const Eigen::MatrixXd there = whole.encoder.cast<double>() / (64 * std::sqrt(size));
  const Eigen::MatrixXd back = whole.decoder.cast<double>().transpose() / (64 * std::sqrt(size));
  Draw draw(71);
  double error = 0;
  for (int block = 0; block < 200; ++block) {
    Eigen::MatrixXd x(size, size);
    for (double& sample : x.reshaped()) sample = draw.real(-0.5, 0.5);
    x -= back * (there * x * there.transpose()) * back.transpose();
    error += x.squaredNorm() / static_cast<double>(200 * x.size());
  }
  return -10 * std::log10(error);
}

}  // namespace

TEST_CASE("the whole numbers of an orthogonal matrix are its rounded entries, for both ends") {
  // HEVC's DST-VII is plain rounding.
  const Eigen::MatrixXi hevc{
      {29, 55, 74, 84}, {74, 74, 0, -74}, {84, -29, -74, 55}, {55, -84, 74, -29}};
  const rklt::IntegerMatrices sines = rklt::integer_matrices(rklt::boundary_klt(4, 0, 1));
  CHECK((sines.decoder == hevc && sines.encoder == hevc));
  for (int size = 4; size <= 64; size *= 2) {
    const Eigen::MatrixXd k = rklt::boundary_klt(size, 0.3, 0.9);
    const rklt::IntegerMatrices whole = rklt::integer_matrices(Eigen::MatrixXd(-7 * k));
    CHECK(whole.encoder == whole.decoder);
    CHECK((whole.decoder.cast<double>() + 64 * std::sqrt(size) * k).cwiseAbs().maxCoeff() <= 0.5);
    RKLT_CHECK_NEAR(whole.best_psnr, measured_psnr(whole), 0.3);
  }
}

TEST_CASE("the encoder of any other matrix runs the dual, which is near the matrix itself") {
  for (const char* name : {"T2", "T3", "L22", "L30"}) {
    INFO(name);
    const Eigen::MatrixXd t = rklt::find_transform(name).matrix;
    const rklt::IntegerMatrices whole = rklt::integer_matrices(t);
    const Eigen::MatrixXd scaled = 64 * std::sqrt(8) * rklt::normalize_rows(t);
    CHECK((whole.encoder.cast<double>() - scaled).cwiseAbs().maxCoeff() < 2);
    RKLT_CHECK_NEAR(whole.best_psnr, measured_psnr(whole), 0.3);
    CHECK(whole.best_psnr > 45);
    CHECK(whole.best_psnr > measured_psnr({whole.decoder, whole.decoder}));
  }
}

TEST_CASE("an exact pair allows any PSNR, and an unfit matrix is refused") {
  const Eigen::MatrixXd hadamard{{1, 1, 1, 1}, {1, 1, -1, -1}, {1, -1, -1, 1}, {1, -1, 1, -1}};
  CHECK(rklt::integer_matrices(hadamard).best_psnr == HUGE_VAL);
  RKLT_CHECK_ERROR("of size 4, 8, 16, 32 or 64", rklt::integer_matrices(rklt::dct(12)));
  Eigen::MatrixXd skewed = hadamard;
  skewed.row(1) += 9 * skewed.row(0);
  RKLT_CHECK_ERROR("condition number", rklt::integer_matrices(skewed));
  skewed.row(1) = skewed.row(0);
  RKLT_CHECK_ERROR("singular", rklt::integer_matrices(skewed));
}
