#include <cstdint>
#include <rklt/fast.hpp>
#include <rklt/fast/shipped.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/draw.hpp"
#include "support/own_transforms.hpp"
#include "support/paper.hpp"

namespace {

struct Tally {
  int additions = 0;
  int products = 0;
};

struct Counted {
  Tally* tally;

  Counted operator+(const Counted& /*other*/) const {
    ++tally->additions;
    return *this;
  }
  Counted operator-(const Counted& other) const { return *this + other; }
  Counted operator*(int factor) const {
    CHECK((factor == 2 || factor == 4 || factor == 8));
    ++tally->products;
    return *this;
  }
};

template <class Transform>
std::pair<int, int> count_operations() {
  Tally tally;
  std::array<Counted, 8> x{};
  x.fill({&tally});
  Transform::forward(x);
  return {tally.additions, tally.products};
}

/// Sixteen fractional bits, and no conversion to or from a number.
struct Fixed {
  long long raw;

  Fixed operator+(Fixed other) const { return {raw + other.raw}; }
  Fixed operator-(Fixed other) const { return {raw - other.raw}; }
  Fixed operator*(int factor) const { return {raw * factor}; }
  Fixed operator/(int divisor) const { return {raw / divisor}; }
};

/// Impulses, every pattern of the two extremes, and random vectors.
template <class Value, std::size_t N>
std::vector<std::array<Value, N>> awkward_vectors(int low, int high) {
  std::vector<std::array<Value, N>> vectors(N);
  for (std::size_t k = 0; k < N; ++k) vectors[k][k] = 1;
  Draw draw(1);
  for (unsigned pattern = 0; pattern < (2U << N); ++pattern) {
    auto& x = vectors.emplace_back();
    for (std::size_t k = 0; k < N; ++k) {
      const int extreme = (pattern >> k & 1U) != 0 ? high : low;
      x[k] = static_cast<Value>(pattern < (1U << N) ? extreme : draw.between(low, high));
    }
  }
  return vectors;
}

template <class Transform, class Value>
void check_against_dense(int low, int high) {
  using Wide =
      typename decltype(Transform::forward(std::array<Value, Transform::size>{}))::value_type;
  int wrong = 0;
  for (const auto& x : awkward_vectors<Value, Transform::size>(low, high)) {
    const auto y = Transform::forward(x);
    wrong += y != paper::product<Wide>(Transform::matrix, x);
    wrong +=
        Transform::transposed(x) != paper::product<Wide>(paper::transpose(Transform::matrix), x);
    const auto back = Transform::inverse(y);
    for (std::size_t k = 0; k < x.size(); ++k) wrong += back[k] != static_cast<Wide>(x[k]);
  }
  CHECK(wrong == 0);
}

/// Lifting transforms round, so they have a suite of their own.
template <class Check>
void for_each_shipped_butterfly(const Check& check) {
  rklt::detail::for_each_shipped([&](auto shipped, const rklt::detail::Provenance& provenance) {
    INFO(provenance.name);
    if constexpr (!rklt::detail::is_lifting<decltype(shipped)>) check(shipped);
  });
}

}  // namespace

static_assert(rklt::T4::forward(std::array<int, 8>{1, 2, 3, 4, 5, 6, 7, 8})[1] == -15);
static_assert(rklt::T2::inverse(rklt::T2::forward(std::array<int, 8>{9, 0, 0, 0, 0, 0, 0,
                                                                     -4}))[7] == -4);

TEST_CASE("the fast transforms have the paper's matrices") {
  CHECK(rklt::T1::matrix == paper::t1);
  CHECK(rklt::T2::matrix == paper::t2);
  CHECK(rklt::T3::matrix == paper::t3);
  CHECK(rklt::T4::matrix == paper::t4);
  CHECK(rklt::PaperT2::matrix == paper::t2);
  CHECK(rklt::PaperT3::matrix == paper::t3);
  CHECK((rklt::T1::orthogonal && rklt::T4::orthogonal));
  CHECK((rklt::W24::orthogonal && rklt::W27::orthogonal && rklt::W36::orthogonal));
  CHECK_FALSE((rklt::T2::orthogonal || rklt::T3::orthogonal));
}

TEST_CASE("a counting type finds the stated additions and shifts") {
  CHECK(count_operations<rklt::T1>() == std::pair(24, 0));
  CHECK(count_operations<rklt::T2>() == std::pair(23, 0));
  CHECK(count_operations<rklt::T3>() == std::pair(23, 0));
  CHECK(count_operations<rklt::T4>() == std::pair(22, 0));
  CHECK(count_operations<rklt::PaperT2>() == std::pair(24, 0));
  CHECK(count_operations<rklt::PaperT3>() == std::pair(24, 0));
  CHECK(count_operations<rklt::W24>() == std::pair(24, 7));
  CHECK(count_operations<rklt::W27>() == std::pair(27, 8));
  CHECK(count_operations<rklt::W36>() == std::pair(36, 18));
}

TEST_CASE("each shipped fast path equals the dense product, and its inverse undoes it") {
  for_each_shipped_butterfly([](auto shipped) {
    check_against_dense<decltype(shipped), std::int16_t>(-32768, 32767);
    check_against_dense<decltype(shipped), double>(-1000, 1000);
  });
}

TEMPLATE_TEST_CASE("so do the paper's factors and a user's own transform", "", rklt::PaperT2,
                   rklt::PaperT3, rklt::A1, rklt::B2, rklt::B21, rklt::B22, rklt::B23, rklt::B24,
                   rklt::P1, rklt::P2, rklt::P4, Haar) {
  check_against_dense<TestType, std::int16_t>(-32768, 32767);
  check_against_dense<TestType, double>(-1000, 1000);
}

TEMPLATE_TEST_CASE("narrow and unsigned inputs do not wrap", "", rklt::T2, rklt::T4) {
  check_against_dense<TestType, std::uint8_t>(0, 255);
  check_against_dense<TestType, std::int8_t>(-128, 127);
  check_against_dense<TestType, std::uint16_t>(0, 65535);
  check_against_dense<TestType, std::uint32_t>(0, INT32_MAX);
  check_against_dense<TestType, int>(-(1 << 28), (1 << 28) - 1);
  check_against_dense<TestType, float>(-100, 100);
}

TEST_CASE("the stated bit growth is needed and is enough") {
  for_each_shipped_butterfly([](auto shipped) {
    using Transform = decltype(shipped);
    int largest = 0;
    for (const auto& x : awkward_vectors<int, 8>(-128, 127)) {
      for (const int y : Transform::forward(x)) largest = std::max(largest, y < 0 ? -y - 1 : y);
    }
    CHECK(largest < 128 << Transform::bit_growth);
    CHECK(largest >= 64 << Transform::bit_growth);
  });
}

TEST_CASE("a fixed-point type needs only its arithmetic") {
  const std::array<Fixed, 8> x{{{3}, {-70000}, {5}, {1 << 20}, {0}, {-1}, {99}, {12345}}};
  const std::array<Fixed, 8> y = rklt::T3::forward(x);
  CHECK(y[6].raw == 70000 + 5 - 1 - 99);
  const std::array<Fixed, 8> back = rklt::T3::inverse(y);
  for (std::size_t k = 0; k < 8; ++k) CHECK(back[k].raw == x[k].raw);
}

TEST_CASE("the integer inverse rounds halves away from zero") {
  using Vector = std::array<int, 8>;
  CHECK(rklt::T4::inverse(Vector{4})[0] == 1);
  CHECK(rklt::T4::inverse(Vector{-4})[0] == -1);
  CHECK(rklt::T4::inverse(Vector{3})[0] == 0);
  CHECK(rklt::T4::unscaled_inverse(Vector{3}) == Vector{3, 3, 3, 3, 3, 3, 3, 3});
}
