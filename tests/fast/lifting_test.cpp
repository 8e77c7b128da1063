#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <rklt/fast.hpp>
#include <rklt/fast/shipped.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/draw.hpp"

namespace {

/// An odd size, with left shifts and the widest right shift.
struct LopsidedNetwork {
  static constexpr std::array<rklt::LiftingStep, 5> steps{
      {{0, 2, -1}, {2, 0, 0.5}, {1, 2, -4}, {0, 1, 0x1p-14}, {2, 1, -0.125}}};
  static constexpr std::array<int, 3> outputs{2, 0, 1};
};

template <class Check>
void for_each_lifting(const Check& check) {
  rklt::detail::for_each_shipped([&](auto shipped, const rklt::detail::Provenance& provenance) {
    INFO(provenance.name);
    if constexpr (rklt::detail::is_lifting<decltype(shipped)>) check(shipped);
  });
  check(rklt::LiftingTransform<LopsidedNetwork>{});
}

/// Every pattern of the two extremes, and random vectors.
template <class Value, std::size_t N>
std::vector<std::array<Value, N>> lifting_inputs(int low, int high) {
  std::vector<std::array<Value, N>> vectors(1000);
  Draw draw(2);
  for (std::size_t pattern = 0; pattern < vectors.size(); ++pattern) {
    for (std::size_t k = 0; k < N; ++k) {
      const int extreme = (pattern >> k & 1U) != 0 ? high : low;
      vectors[pattern][k] =
          static_cast<Value>(pattern >> N == 0 ? extreme : draw.between(low, high));
    }
  }
  return vectors;
}

/// The steps in doubles, with `floor` for a shift. `reach` grows to hold every signal.
template <class Transform, class Value>
std::array<double, Transform::size> lifted_by_floor(const std::array<Value, Transform::size>& input,
                                                    double& reach) {
  std::vector<double> x(input.begin(), input.end());
  for (const auto& [target, source, factor] : Transform::steps) {
    double& signal = x[static_cast<std::size_t>(target)];
    signal += std::copysign(1, factor) *
              std::floor(std::abs(factor) * x[static_cast<std::size_t>(source)]);
    reach = std::max({reach, signal + 1, -signal});
  }
  std::array<double, Transform::size> y{};
  for (std::size_t k = 0; k < y.size(); ++k)
    y[k] = x[static_cast<std::size_t>(Transform::outputs[k])];
  return y;
}

/// Returns the reach of the signals.
template <class Transform, class Value>
double check_integer_lifting(int low, int high) {
  int wrong = 0;
  double reach = 0;
  for (const auto& x : lifting_inputs<Value, Transform::size>(low, high)) {
    const auto expected = lifted_by_floor<Transform>(x, reach);
    const auto y = Transform::forward(x);
    const auto back = Transform::inverse(y);
    for (std::size_t k = 0; k < x.size(); ++k)
      wrong += static_cast<double>(y[k]) != expected[k] || back[k] != x[k];
  }
  CHECK(wrong == 0);
  return reach;
}

struct LiftingCount {
  std::array<int, 2>* additions_and_shifts;

  LiftingCount count(std::size_t kind) const {
    ++(*additions_and_shifts)[kind];
    return *this;
  }
  LiftingCount operator+(LiftingCount /*other*/) const { return count(0); }
  LiftingCount operator-(LiftingCount /*other*/) const { return count(0); }
  LiftingCount operator*(int /*power*/) const { return count(1); }
  LiftingCount operator>>(int /*bits*/) const { return count(1); }
};

template <class Transform>
void check_lifting_cost(int additions, int shifts) {
  std::array<int, 2> counts{};
  std::array<LiftingCount, 8> x{};
  x.fill({&counts});
  Transform::forward(x);
  CHECK(counts == std::array{additions, shifts});
  Transform::inverse(x);
  CHECK(counts == std::array{2 * additions, 2 * shifts});
}

}  // namespace

static_assert(rklt::L30::inverse(rklt::L30::forward(std::array{9, 0, 0, 1, 0, 0, 0, -4}))[7] == -4);

TEST_CASE("lifting rounds down, and integers of every type come back exactly") {
  for_each_lifting([](auto transform) {
    using Transform = decltype(transform);
    check_integer_lifting<Transform, int>(-2, 2);
    check_integer_lifting<Transform, std::uint8_t>(0, 255);
    check_integer_lifting<Transform, std::uint16_t>(0, 65535);
    check_integer_lifting<Transform, long long>(INT32_MIN, INT32_MAX);
    const int limit = 1 << (31 - Transform::bit_growth);
    check_integer_lifting<Transform, int>(-limit, limit - 1);
  });
}

TEST_CASE("the bit growth of lifting is needed and is enough, for every signal on the way") {
  for_each_lifting([](auto transform) {
    using Transform = decltype(transform);
    const double narrow = check_integer_lifting<Transform, std::int8_t>(-128, 127);
    const double wide = check_integer_lifting<Transform, std::int16_t>(-32768, 32767);
    CHECK(narrow <= 128 << Transform::bit_growth);
    CHECK(wide <= 32768 << Transform::bit_growth);
    CHECK(wide > 16384 << Transform::bit_growth);
  });
}

TEST_CASE("on floating point, lifting is the product with its matrix") {
  for_each_lifting([](auto transform) {
    using Transform = decltype(transform);
    int wrong = 0;
    for (const auto& x : lifting_inputs<double, Transform::size>(-1000, 1000)) {
      std::array<double, Transform::size> product{};
      for (std::size_t i = 0; i < x.size(); ++i) {
        for (std::size_t j = 0; j < x.size(); ++j) product[i] += Transform::matrix[i][j] * x[j];
      }
      wrong += Transform::forward(x) != product || Transform::inverse(product) != x;
    }
    CHECK(wrong == 0);
  });
}

TEST_CASE("a counting type finds the stated cost of the lifting transforms") {
  check_lifting_cost<rklt::L22>(22, 13);
  check_lifting_cost<rklt::L26>(26, 17);
  check_lifting_cost<rklt::L30>(30, 21);
}

TEMPLATE_TEST_CASE("the lifting transforms suit pictures", "", rklt::L22, rklt::L26, rklt::L30) {
  for (int level = -300; level <= 300; ++level) {
    std::array<int, 8> flat{};
    flat.fill(level);
    const std::array<int, 8> y = TestType::forward(flat);
    REQUIRE(y == std::array<int, 8>{y[0]});
  }
  for (std::size_t k = 0; k < 8; ++k) {
    double energy = 0;
    double agreement = 0;
    for (std::size_t j = 0; j < 8; ++j) {
      const double angle = std::acos(-1.0) * static_cast<double>(k * (2 * j + 1)) / 16;
      energy += TestType::matrix[k][j] * TestType::matrix[k][j];
      agreement += TestType::matrix[k][j] * std::cos(angle) / std::sqrt(k == 0 ? 8 : 4);
    }
    CHECK((energy > 0.7 * 0.7 && energy < 1.6 * 1.6));
    CHECK(agreement > std::sqrt(energy / 2));  // More than all other rows of the DCT together.
  }
}
