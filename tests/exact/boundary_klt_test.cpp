#include <algorithm>
#include <fstream>
#include <rklt/exact.hpp>
#include <sstream>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

/// Rows of unit length, where entry (i, j) is `wave(π·(i + a)·(j + b)/(size + c))`.
Eigen::MatrixX<long double> sampled_waves(int size, long double (*wave)(long double), double a,
                                          double b, double c) {
  Eigen::MatrixX<long double> matrix(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j)
      matrix(i, j) = wave(std::acos(-1.0L) * (i + a) * (j + b) / (size + c));
    matrix.row(i).normalize();
  }
  return matrix;
}

}  // namespace

TEST_CASE("the KLT with two ends equals a 60-digit eigendecomposition") {
  std::ifstream file(RKLT_TEST_DATA "/boundary_klt.csv");
  int rows = 0;
  for (std::string line; std::getline(file, line);) {
    if (line[0] == '#') continue;
    INFO(line);
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream fields(line);
    int size = 0;
    int row = 0;
    double first = 0;
    double last = 0;
    fields >> size >> first >> last >> row;
    Eigen::RowVectorX<long double> expected(size);
    for (long double& entry : expected) fields >> entry;
    CHECK(gap(rklt::boundary_klt(size, first, last).row(row), expected) < 1e-15);
    ++rows;
  }
  CHECK(rows == 47);
}

TEST_CASE("eight pairs of ends give known transforms") {
  const int size = GENERATE(1, 2, 7, 8, 100);
  using rklt::boundary_klt;
  CHECK(gap(boundary_klt(size, 1, 1), sampled_waves(size, cosl, 0, 0.5, 0)) < 1e-15);    // DCT-II
  CHECK(gap(boundary_klt(size, 0, 1), sampled_waves(size, sinl, 0.5, 1, 0.5)) < 1e-15);  // DST-VII
  CHECK(gap(boundary_klt(size, 1, 0), sampled_waves(size, cosl, 0.5, 0.5, 0.5)) <
        1e-15);  // DCT-VIII
  CHECK(gap(boundary_klt(size, -1, 1), sampled_waves(size, sinl, 0.5, 0.5, 0)) < 1e-15);  // DST-IV
  CHECK(gap(boundary_klt(size, 1, -1), sampled_waves(size, cosl, 0.5, 0.5, 0)) < 1e-15);  // DCT-IV
  CHECK(gap(boundary_klt(size, 0, 0), sampled_waves(size, sinl, 1, 1, 1)) < 1e-15);       // DST-I
  CHECK(gap(boundary_klt(size, -1, -1), sampled_waves(size, sinl, 1, 0.5, 0)) < 1e-15);   // DST-II
  CHECK(gap(boundary_klt(size, 0.6, 0.6), rklt::klt<long double>(size, 0.6)) < 1e-15);
}

TEST_CASE("the ends 0 and rho diagonalise what prediction leaves of a Markov signal") {
  Draw draw(51);
  for (int round = 0; round < 20; ++round) {
    const int size = draw.between(2, 40);
    const double rho = draw.real(0, 1);
    Eigen::MatrixXd covariance(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j)
        covariance(i, j) = std::pow(rho, std::abs(i - j)) - std::pow(rho, i + j + 2);
    }
    const Eigen::MatrixXd k = rklt::boundary_klt(size, 0, rho);
    const Eigen::MatrixXd spread = k * covariance * k.transpose();
    const Eigen::VectorXd variances = spread.diagonal();
    CHECK(gap(spread, Eigen::MatrixXd(variances.asDiagonal())) < 1e-13);
    CHECK(std::is_sorted(variances.begin(), variances.end(), std::greater<>()));
  }
}

TEST_CASE("an end beyond 1 is refused") {
  RKLT_CHECK_ERROR("first = 1.5 is outside the valid range [-1, 1]", rklt::boundary_klt(8, 1.5, 0));
  RKLT_CHECK_ERROR("last = nan", rklt::boundary_klt(8, 0, std::nan("")));
  RKLT_CHECK_ERROR("size = 0", rklt::boundary_klt(0, 0, 0));
}
