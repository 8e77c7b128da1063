#include <rklt/design.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"
#include "support/paper.hpp"

namespace {

/// The points of a grid at which plain rounding disagrees with the exact sweep.
int disagreements(int size, double alpha, rklt::RoundingRule rule, int points) {
  const auto intervals = rklt::exact_sweep(size, alpha, rule);
  const auto plain = [&](double x) {
    switch (rule.function) {
      case rklt::Rounding::sign:
        return x > 0 ? 1.0 : -1.0;
      case rklt::Rounding::truncate:
        return std::trunc(x);
      case rklt::Rounding::floor:
        return std::floor(x);
      case rklt::Rounding::ceiling:
        return std::ceil(x);
      default:
        return std::floor(x + 0.5);
    }
  };
  const auto differs = [&](const rklt::SweepInterval& interval, double rho) {
    return gap((alpha * rklt::klt(size, rho)).unaryExpr(plain), interval.matrix) != 0;
  };
  int wrong = 0;
  double end = 0;
  for (const rklt::SweepInterval& interval : intervals) {
    wrong += interval.rho_begin != end || interval.rho_end - interval.rho_begin < 1e-9;
    end = interval.rho_end;
    wrong += differs(interval, interval.rho_begin + 1e-10) + differs(interval, end - 1e-10);
    for (int k = static_cast<int>(interval.rho_begin * points) + 1; k < end * points; ++k) {
      wrong += differs(interval, static_cast<double>(k) / points);
    }
  }
  return wrong + (end != 1);
}

}  // namespace

TEST_CASE("the paper's sweep derives the matrices of the fast transforms") {
  const auto found = rklt::sweep(8, 2.0, 0.1);
  REQUIRE(found.size() == 4);
  const std::array matrices{rklt::T1::matrix, rklt::T2::matrix, rklt::T3::matrix, rklt::T4::matrix};
  const std::array begins{0.1, 0.4, 0.7, 0.8, 1.0};
  for (std::size_t k = 0; k < 4; ++k) {
    CHECK(found[k].matrix == rklt::to_eigen(matrices[k]));
    RKLT_CHECK_NEAR(found[k].rho_begin, begins[k], 1e-15);
    RKLT_CHECK_NEAR(found[k].rho_end, begins[k + 1], 1e-15);
  }
  CHECK(rklt::rounded_klt(8, 0.5) == rklt::to_eigen(paper::t2));
  CHECK(rklt::sweep(8, 2.0, 0.2).back().rho_begin == 0.8);
}

TEST_CASE("the exact sweep finds the fifth matrix") {
  const auto found = rklt::exact_sweep(8);
  REQUIRE(found.size() == 5);
  const std::array begins{0.0, 0.389063848859, 0.390239965161, 0.602200903713, 0.797257626091};
  for (std::size_t k = 0; k < 5; ++k) RKLT_CHECK_NEAR(found[k].rho_begin, begins[k], 1e-12);
  Eigen::MatrixXi fifth = rklt::to_eigen(paper::t1);
  fifth(6, 0) = fifth(6, 7) = 0;
  CHECK(found[1].matrix == fifth);
}

TEST_CASE("a fine grid finds nothing that the exact sweep missed", "[slow]") {
  for (const int size : {4, 7, 16, 32}) {
    INFO("size " << size);
    CHECK(disagreements(size, rklt::default_alpha(size), {}, 400'000 / size) == 0);
  }
  for (const auto function :
       {rklt::Rounding::nearest, rklt::Rounding::sign, rklt::Rounding::truncate,
        rklt::Rounding::floor, rklt::Rounding::ceiling}) {
    INFO("function " << static_cast<int>(function));
    CHECK(disagreements(8, 3.9, {function, 2}, 3000) == 0);
  }
}

TEST_CASE("an entry that only just crosses a threshold and turns back is found") {
  // By NumPy's eigensolver, K(2, 0) peaks at about 0.4741858 near ρ = 0.7527.
  double width = 0;
  for (const auto& interval : rklt::exact_sweep(8, 1.5 / 0.4741857, {rklt::Rounding::nearest, 2})) {
    if (interval.matrix(2, 0) != 2) continue;
    RKLT_CHECK_NEAR(interval.rho_begin, 0.7527, 0.002);
    width += interval.rho_end - interval.rho_begin;
  }
  CHECK((width > 0 && width < 0.003));
}

TEST_CASE("alpha works inside its range and nowhere else") {
  RKLT_CHECK_NEAR(rklt::alpha_range(8, 0.9).upper, 3.07, 0.005);
  for (const auto function : {rklt::Rounding::nearest, rklt::Rounding::truncate,
                              rklt::Rounding::floor, rklt::Rounding::ceiling}) {
    const rklt::RoundingRule rule{function, 3};
    const rklt::AlphaRange range = rklt::alpha_range(8, 0.9, rule);
    CHECK(rklt::rounded_klt(8, 0.9, range.upper - 1e-9, rule).cwiseAbs().maxCoeff() == 3);
    RKLT_CHECK_ERROR("beyond the alphabet", rklt::rounded_klt(8, 0.9, range.upper + 1e-9, rule));
    if (range.lower == 0) continue;
    RKLT_CHECK_ERROR("zero matrix", rklt::rounded_klt(8, 0.9, range.lower - 1e-9, rule));
    RKLT_CHECK_ERROR("gives a singular matrix",
                     rklt::rounded_klt(8, 0.9, range.lower + 1e-9, rule));
  }
  CHECK(rklt::alpha_range(8, 0.9, {rklt::Rounding::sign}).upper > 1e300);
}

TEST_CASE("halves round upwards") {
  // The even rows of the 4-point DCT are ±½ exactly.
  const Eigen::MatrixXi t = rklt::rounded_klt(4, 1.0, 3.0, {rklt::Rounding::nearest, 2});
  CHECK(t.row(2) == Eigen::RowVector4i(2, -1, -1, 2));
}

TEST_CASE("a bad sweep is refused at once") {
  RKLT_CHECK_ERROR("step = 1e-12 is outside the valid range [1e-07, 0.5]",
                   rklt::sweep(8, 2, 1e-12));
  RKLT_CHECK_ERROR("step = nan", rklt::sweep(8, 2, std::nan("")));
  RKLT_CHECK_ERROR("alpha = -2", rklt::sweep(8, -2, 0.1));
  RKLT_CHECK_ERROR("zero matrix", rklt::sweep(32, 1.9, 0.1));
  RKLT_CHECK_ERROR("beyond the alphabet", rklt::exact_sweep(8, 1e300));
  RKLT_CHECK_ERROR("size = 257", rklt::exact_sweep(257));
  RKLT_CHECK_ERROR("largest_entry = 0", rklt::exact_sweep(8, 2, {rklt::Rounding::nearest, 0}));
}
