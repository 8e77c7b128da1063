#include <rklt/exact.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

TEST_CASE("a Markov signal is Gaussian, with the model's covariance") {
  const double rho = GENERATE(-0.5, 0.0, 0.8);
  constexpr int length = 200'000;
  const Eigen::ArrayXd x = rklt::markov_signal(length, rho, 7);
  RKLT_CHECK_NEAR(x.mean(), 0, 0.02);
  RKLT_CHECK_NEAR(x.square().square().mean(), 3, 0.15);
  for (int lag = 0; lag < 4; ++lag) {
    RKLT_CHECK_NEAR((x.head(length - lag) * x.tail(length - lag)).mean(), std::pow(rho, lag), 0.02);
  }
}

TEST_CASE("a seed fixes the values") {
  // From a separate implementation of SplitMix64 and the ratio of uniforms, in Python.
  CHECK(rklt::markov_signal(3, 0, 1) ==
        Eigen::Vector3d(0.7591726902392388, -0.1002791905509255, 1.0355654747942697));
  CHECK(rklt::markov_signal(3, 0, 2) != rklt::markov_signal(3, 0, 1));
  RKLT_CHECK_ERROR("length = 0", rklt::markov_signal(0, 0.5, 1));
  RKLT_CHECK_ERROR("columns = 2000000", rklt::markov_field(2'000'000, 2'000'000, {}, 1));
  RKLT_CHECK_ERROR("rho = 2", rklt::markov_field(2, 2, {0, 2}, 1));
}
