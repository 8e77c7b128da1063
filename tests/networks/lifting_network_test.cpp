#include <algorithm>
#include <array>
#include <cstdint>
#include <rklt/design.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

TEST_CASE("a lifting network rounds down before it adds or subtracts") {
  const rklt::LiftingNetwork network({{1, 0, -0.5}, {0, 1, 4}}, {1, 0});
  // 5 - (-3 >> 1) = 7, and -3 + 4·7 = 25.
  CHECK(network.forward(std::vector{-3, 5}) == std::vector{7, 25});
  CHECK(network.inverse(std::vector{7, 25}) == std::vector{-3, 5});
  CHECK(network.forward(std::vector{-3.0, 5.0}) == std::vector{6.5, 23.0});
  CHECK(network.forward(std::vector<std::uint8_t>{255, 0}) == std::vector{-127, -253});
  CHECK(network.bit_growth() == 3);
  RKLT_CHECK_ERROR("has 3 values", network.forward(std::vector<int>(3)));
  RKLT_CHECK_ERROR("has 1 values", network.inverse(std::vector<int>(1)));
}

TEST_CASE("a lifting network gives the bits of its lifting transform") {
  const auto network = rklt::LiftingNetwork::of<rklt::L30>();
  CHECK(network.bit_growth() == rklt::L30::bit_growth);
  Draw draw(11);
  for (int trial = 0; trial < 200; ++trial) {
    std::array<int, 8> x{};
    for (int& value : x) value = draw.between(-30000, 30000);
    const std::vector<int> input(x.begin(), x.end());
    const std::vector<int> y = network.forward(input);
    CHECK(std::equal(y.begin(), y.end(), rklt::L30::forward(x).begin()));
    CHECK(network.inverse(y) == input);
  }
}
