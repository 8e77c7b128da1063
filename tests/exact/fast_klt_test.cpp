#include <array>
#include <rklt/exact.hpp>
#include <thread>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

/// The largest relative error of a column.
double worst_column(const Eigen::MatrixXd& found, const Eigen::MatrixXd& expected) {
  REQUIRE(found.rows() == expected.rows());
  REQUIRE(found.cols() == expected.cols());
  return ((found - expected).colwise().norm().array() / expected.colwise().norm().array())
      .maxCoeff<Eigen::PropagateNaN>();
}

/// Noise, an impulse at each end, where the window is weakest, and a constant.
Eigen::MatrixXd trying_signals(Draw& draw, Eigen::Index size) {
  Eigen::MatrixXd signals = Eigen::MatrixXd::Zero(size, 4);
  for (double& sample : signals.col(0)) sample = draw.real(-1, 1);
  signals(0, 1) = 1;
  signals(size - 1, 2) = 1;
  signals.col(3).setOnes();
  return signals;
}

void check_against_matrix(Draw& draw, Eigen::Index size, double rho) {
  CAPTURE(size, rho);
  const rklt::FastKlt plan(size, rho);
  const Eigen::MatrixXd k = rklt::klt(size, rho);
  const Eigen::MatrixXd x = trying_signals(draw, size);
  CHECK(plan.size() == size);
  CHECK(worst_column(plan.forward(x), k * x) <= 1e-13);
  CHECK(worst_column(plan.inverse(x), k.transpose() * x) <= 1e-13);
}

/// R·x, by a recursion in each direction.
Eigen::VectorXd times_markov_covariance(const Eigen::VectorXd& x, double rho) {
  Eigen::VectorXd result = -x;
  double ahead = 0;
  double behind = 0;
  for (Eigen::Index j = 0, mirror = x.size() - 1; j < x.size(); ++j, --mirror) {
    result[j] += ahead = rho * ahead + x[j];
    result[mirror] += behind = rho * behind + x[mirror];
  }
  return result;
}

}  // namespace

TEST_CASE("FastKlt is the KLT's matrix at every small size") {
  Draw draw(21);
  for (Eigen::Index size = 1; size <= 200; ++size)
    check_against_matrix(draw, size, draw.real(-1, 1));
}

TEST_CASE("FastKlt is the KLT's matrix at awkward sizes and correlations") {
  Draw draw(22);
  for (const Eigen::Index size : {1, 2, 65, 128, 257}) {
    for (const double rho : {0.0, 1e-12, 0.95, 1 - 1e-12, 1.0}) {
      check_against_matrix(draw, size, rho);
      check_against_matrix(draw, size, -rho);
    }
  }
  for (const Eigen::Index size : {1024, 1031, 1944}) check_against_matrix(draw, size, 0.95);
}

TEST_CASE("FastKlt diagonalises the covariance of a long signal") {
  Draw draw(23);
  for (const auto& [size, rho] : {std::pair(65536, 0.9), std::pair(65537, -0.6)}) {
    CAPTURE(size, rho);
    const rklt::FastKlt plan(size, rho);
    const Eigen::MatrixXd x = trying_signals(draw, size).leftCols(2);
    const Eigen::MatrixXd y = plan.forward(x);
    CHECK(worst_column(plan.inverse(y), x) <= 1e-13);
    CHECK(worst_column(plan.forward(times_markov_covariance(x.col(0), rho)),
                       y.col(0).cwiseProduct(rklt::markov_spectrum(size, rho).eigenvalues)) <=
          1e-13);
  }
}

TEST_CASE("FastKlt of a million samples agrees with sums in high precision", "[slow]") {
  // From `coefficient` in bench/accuracy.py, which uses mpmath.
  const std::vector<std::pair<Eigen::Index, double>> rows{
      {0, 8.9272092414476847},       {1, 0.0010616453137225848},      {2, 89.74709790136029},
      {333333, -87.757738901976662}, {500000, -16.898692170971104},   {714285, -42.348678652630954},
      {999998, 122.50121477775325},  {999999, 0.00053809091322242503}};
  constexpr Eigen::Index size = 1'000'000;
  Eigen::VectorXd x(size);
  for (Eigen::Index j = 0; j < size; ++j)
    x[j] = static_cast<double>(1LL * j * j % 1'000'003 % 255 - 127);
  const rklt::FastKlt plan(size, 0.95);
  const Eigen::VectorXd y = plan.forward(x);
  const double typical = x.norm() / std::sqrt(size);
  for (const auto& [row, expected] : rows) RKLT_CHECK_NEAR(y[row], expected, 1e-12 * typical);
  CHECK(worst_column(plan.inverse(y), x) <= 1e-12);
}

TEST_CASE("FastKlt takes any expression, and keeps its shape and precision") {
  Draw draw(24);
  for (const Eigen::Index size : {1, 5, 101}) {
    CAPTURE(size);
    const rklt::FastKlt plan(size, 0.8);
    const Eigen::MatrixXi whole = random_matrix(draw, 3, size, 1, 255);
    const Eigen::MatrixXd rows = whole.cast<double>();
    const Eigen::MatrixXd expected = rklt::klt(size, 0.8) * rows.transpose();
    CHECK(worst_column(plan.forward(whole.transpose()), expected) <= 1e-13);
    CHECK(worst_column(plan.forward(2 * rows.array().transpose()), 2 * expected) <= 1e-13);

    const Eigen::RowVectorXd row = plan.forward(rows.row(1));
    CHECK(worst_column(row.transpose(), expected.col(1)) <= 1e-13);

    Eigen::VectorXf single = plan.forward(whole.row(2).transpose().cast<float>());
    CHECK(worst_column(single.cast<double>(), expected.col(2)) <= 6e-8);
    single = plan.inverse(single);
    CHECK(worst_column(single.cast<double>(), rows.row(2).transpose()) <= 12e-8);

    CHECK(plan.forward(Eigen::MatrixXd(size, 0)).rows() == size);
  }
}

TEST_CASE("FastKlt reads a signal where it lies, in any storage order") {
  Draw draw(25);
  for (const Eigen::Index size : {7, 65, 200}) {
    CAPTURE(size);
    const rklt::FastKlt plan(size, 0.8);
    const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows =
        trying_signals(draw, size);
    const Eigen::MatrixXd expected = rklt::klt(size, 0.8) * by_rows;
    CHECK(worst_column(plan.forward(by_rows), expected) <= 1e-13);
    CHECK(worst_column(plan.forward(by_rows.col(0)), expected.col(0)) <= 1e-13);
    CHECK(worst_column(plan.inverse(expected), by_rows) <= 1e-13);
  }
}

TEST_CASE("one FastKlt serves several threads") {
  Draw draw(25);
  const rklt::FastKlt plan(3001, 0.9);
  const Eigen::MatrixXd x = trying_signals(draw, 3001);
  const Eigen::MatrixXd alone = plan.inverse(plan.forward(x));
  std::array<int, 4> equal{};
  std::vector<std::thread> threads;
  threads.reserve(equal.size());
  for (Eigen::Index column = 0; column < 4; ++column) {
    threads.emplace_back([&, column] {
      for (int round = 0; round < 20; ++round) {
        equal[static_cast<std::size_t>(column)] +=
            plan.inverse(plan.forward(x.col(column))) == alone.col(column) ? 1 : 0;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(equal == std::array{20, 20, 20, 20});
}

TEST_CASE("a FastKlt that is copied or assigned brings its own working memory") {
  const Eigen::VectorXd x = rklt::markov_signal(300, 0.5, 26);
  const Eigen::VectorXd expected = rklt::klt(300, 0.5) * x;
  std::vector<rklt::FastKlt> plans(2, rklt::FastKlt(100, 0.9));
  plans[0] = rklt::FastKlt(300, 0.5);
  plans[1] = plans[0];
  plans.push_back(plans[1]);
  for (const rklt::FastKlt& plan : plans) CHECK(plan.forward(x).isApprox(expected, 1e-13));
}

TEST_CASE("FastKlt refuses a bad size, correlation or length") {
  RKLT_CHECK_ERROR("size = 0 is outside the valid range [1, 10000000]", rklt::FastKlt(0, 0.5));
  RKLT_CHECK_ERROR("size = 10000001", rklt::FastKlt(10'000'001, 0.5));
  RKLT_CHECK_ERROR("rho = 1.5", rklt::FastKlt(100, 1.5));
  RKLT_CHECK_ERROR("rho = nan", rklt::FastKlt(100, std::nan("")));
  RKLT_CHECK_ERROR("length 99, but the plan is for length 100",
                   rklt::FastKlt(100, 0.5).forward(Eigen::VectorXd(99)));
  RKLT_CHECK_ERROR("length 2, but the plan is for length 8",
                   rklt::FastKlt(8, 0.5).inverse(Eigen::MatrixXd(2, 8)));
  RKLT_CHECK_ERROR("length 9, but the plan is for length 8",
                   rklt::FastKlt(8, 0.5).inverse(Eigen::RowVectorXd(9)));
}
