#include <algorithm>
#include <fstream>
#include <limits>
#include <rklt/exact.hpp>
#include <sstream>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

constexpr long double half_turn = 3.141592653589793238462643383279502884L;

/// The closed form by plain bisection in long double, which has 11 bits more than double.
Eigen::RowVectorX<long double> bisected_row(int size, long double rho, int row,
                                            long double& eigenvalue) {
  long double low = row * half_turn / size;
  long double high = (row + 1) * half_turn / size;
  for (int step = 0; step < 120; ++step) {
    const long double omega = (low + high) / 2;
    const long double right =
        row * half_turn + 2 * std::atan((1 - rho) / (1 + rho) / std::tan(omega / 2));
    (size * omega < right ? low : high) = omega;
  }
  eigenvalue =
      (1 - rho) * (1 + rho) / ((1 - rho) * (1 - rho) + 4 * rho * std::pow(std::sin(low / 2), 2));
  Eigen::RowVectorX<long double> entries(size);
  for (int j = 0; j < size; ++j) {
    entries[j] = std::sqrt(2 / (size + eigenvalue)) *
                 std::sin(low * (j - (size - 1) / 2.0L) + (row + 1) * half_turn / 2);
  }
  return entries;
}

}  // namespace

TEST_CASE("the KLT equals an 80-digit eigendecomposition, in each precision") {
  std::ifstream file(RKLT_TEST_DATA "/klt.csv");
  int rows = 0;
  for (std::string line; std::getline(file, line);) {
    if (line[0] == '#') continue;
    INFO(line);
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream fields(line);
    int size = 0;
    int row = 0;
    double rho = 0;
    long double eigenvalue = 0;
    fields >> size >> rho >> row >> eigenvalue;
    Eigen::RowVectorX<long double> expected(size);
    for (long double& entry : expected) fields >> entry;
    CHECK(gap(rklt::klt(size, rho).row(row), expected) < 1e-15);
    CHECK(gap(rklt::klt<float>(size, rho).row(row), expected) < 6e-8);
    CHECK(gap(rklt::klt<long double>(size, rho).row(row), expected) <
          8 * std::numeric_limits<long double>::epsilon());
    RKLT_CHECK_NEAR(rklt::markov_spectrum(size, rho).eigenvalues[row] / eigenvalue, 1, 1e-14);
    ++rows;
  }
  CHECK(rows == 130);
}

TEST_CASE("a large KLT keeps its accuracy, its symmetry and its signs") {
  const int size = GENERATE(333, 1024);
  const double rho = GENERATE(1e-12, 0.5, 0.99, 1 - 1e-12);
  const Eigen::MatrixXd k = rklt::klt(size, rho);
  const Eigen::VectorXd eigenvalues = rklt::markov_spectrum(size, rho).eigenvalues;
  for (const int row : {0, 1, 2, 17, size / 2, size - 2, size - 1}) {
    long double eigenvalue = 0;
    CHECK(gap(k.row(row), bisected_row(size, rho, row, eigenvalue)) < 1e-14);
    RKLT_CHECK_NEAR(eigenvalues[row] / eigenvalue, 1, 1e-13);
  }
  int asymmetric = 0;
  for (int i = 0; i < size; ++i)
    asymmetric += k.row(i) != (i % 2 == 0 ? 1 : -1) * k.row(i).reverse();
  CHECK(asymmetric == 0);
  CHECK(k.col(0).minCoeff() > 0);
}

TEST_CASE("the KLT diagonalises the covariance at any size and rho") {
  Draw draw(6);
  for (int trial = 0; trial < 60; ++trial) {
    const int size = trial < 9 ? 1 + trial : draw.between(1, 40);
    const double rho = trial % 4 == 0 ? draw.between(-1, 1) : draw.real(-1, 1);
    INFO("size " << size << ", rho " << rho);
    const Eigen::MatrixXd k = rklt::klt(size, rho);
    const Eigen::MatrixXd covariance = rklt::markov_covariance(size, rho);
    const auto spectrum = rklt::markov_spectrum(size, rho);
    CHECK(gap(k * k.transpose(), Eigen::MatrixXd::Identity(size, size)) < 1e-14);
    CHECK(gap(k * covariance * k.transpose(), Eigen::MatrixXd(spectrum.eigenvalues.asDiagonal())) <
          1e-13);
    CHECK(
        std::is_sorted(spectrum.eigenvalues.begin(), spectrum.eigenvalues.end(), std::greater<>()));
    if (std::abs(rho) == 1) continue;
    // The paper's equation for tan(Nω), multiplied out so that it has no poles.
    const Eigen::ArrayXd omega = spectrum.frequencies;
    const Eigen::ArrayXd residual =
        (size * omega).sin() * ((1 + rho * rho) * omega.cos() - 2 * rho) +
        (size * omega).cos() * (1 - rho * rho) * omega.sin();
    CHECK(residual.abs().maxCoeff() < 1e-12);
  }
}

TEST_CASE("the DCT-II has its textbook entries") {
  const Eigen::MatrixXd dct = rklt::dct(5);
  for (int k = 0; k < 25; ++k) {
    const int row = k / 5;
    RKLT_CHECK_NEAR(
        dct(row, k % 5),
        std::sqrt((row == 0 ? 1 : 2) / 5.0L) * std::cos(half_turn * row * (k % 5 + 0.5L) / 5),
        1e-15);
  }
  CHECK(gap(rklt::dct<5>(), dct) == 0);
  CHECK(gap(rklt::klt<8>(0.9), rklt::klt(8, 0.9)) == 0);
  CHECK(rklt::markov_covariance<3, float>(-0.5)(2, 1) == -0.5F);
}

TEST_CASE("a million eigenvalues sum to the trace") {
  RKLT_CHECK_NEAR(rklt::markov_spectrum(1'000'000, 0.95).eigenvalues.mean(), 1, 1e-12);
}

TEST_CASE("a bad size or rho is named with its range") {
  RKLT_CHECK_ERROR("size = 0 is outside the valid range [1, 8192]", rklt::klt(0, 0.5));
  RKLT_CHECK_ERROR("size = 8193", rklt::markov_covariance(8193, 0.5));
  RKLT_CHECK_ERROR("size = -1", rklt::markov_spectrum(-1, 0.5));
  RKLT_CHECK_ERROR("rho = 1.1 is outside the valid range [-1, 1]", rklt::klt(8, 1.1));
  RKLT_CHECK_ERROR("rho = 1.0000000000000002", rklt::klt(8, std::nextafter(1.0, 2.0)));
  RKLT_CHECK_ERROR("nan", rklt::markov_spectrum(8, std::nan("")));
}
