#include <limits>
#include <rklt/image.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"

namespace {

rklt::Curve curve_of(const std::vector<std::pair<double, double>>& rates_and_psnrs) {
  rklt::Curve curve;
  for (const auto& [rate, psnr] : rates_and_psnrs) {
    curve.push_back({static_cast<int>(curve.size()), {std::pow(10, -psnr / 10), psnr, {}}, rate});
  }
  return curve;
}

constexpr double infinite = std::numeric_limits<double>::infinity();

}  // namespace

TEST_CASE("BD-rate is the mean excess of bits at equal PSNR") {
  const rklt::Curve anchor = curve_of({{0.25, 28}, {0.5, 31.5}, {1, 34}, {2, 39}});
  rklt::Curve dearer = anchor;
  for (rklt::CurvePoint& point : dearer) *point.bits_per_pixel *= 1.25;
  RKLT_CHECK_NEAR(rklt::bd_rate(dearer, anchor).value(), 25, 1e-10);
  // From SciPy's PchipInterpolator. The exact point and the dominated one are left out.
  const rklt::Curve other =
      curve_of({{0.3, 27}, {0.45, 30}, {0.5, 29}, {1.2, 35}, {1.9, 37}, {3, 41}, {8, infinite}});
  RKLT_CHECK_NEAR(rklt::bd_rate(other, anchor).value(), 13.65053511894086, 1e-9);
  CHECK_FALSE(rklt::bd_rate(curve_of({{1, 30}, {2, 35}}), anchor));
  CHECK_FALSE(rklt::bd_rate(curve_of({{1, 50}, {2, 55}, {3, 56}, {4, 57}}), anchor));
}

TEST_CASE("means hold an infinite PSNR to the cap, and pass over a missing MSSIM") {
  std::vector<rklt::Curve> curves{curve_of({{1, infinite}, {1, 20}}), curve_of({{3, 30}, {2, 40}})};
  curves[1][0].quality.mssim = 0.5;
  const rklt::Curve mean = rklt::mean_curve(curves);
  CHECK(
      (mean[0].quality.psnr == 65 && mean[0].bits_per_pixel == 2 && mean[0].quality.mssim == 0.5));
  RKLT_CHECK_NEAR(mean[1].quality.mse, 0.00505, 1e-15);
  CHECK_FALSE(mean[1].quality.mssim);
  CHECK(rklt::mean_psnr(curves[0]) == 60);
  curves[1].pop_back();
  RKLT_CHECK_ERROR("same settings", rklt::mean_curve(curves));
  RKLT_CHECK_ERROR("at least 1 curve", rklt::mean_curve({}));
  RKLT_CHECK_ERROR("at least 1 point", rklt::mean_psnr({}));
}

TEST_CASE("the overlap is the shared range of PSNR over the whole range") {
  const auto line = [](double lowest) {
    rklt::Curve curve;
    for (int k = 0; k < 4; ++k) curve.push_back({k, {1, lowest + 3 * k, {}}, 1 + k});
    return curve;
  };
  CHECK(rklt::bd_overlap(line(30), line(36)) == 3.0 / 15);
  CHECK(rklt::bd_overlap(line(30), line(30)) == 1);
  CHECK(rklt::bd_overlap(line(30), line(50)) == 0);
  CHECK(rklt::bd_overlap(line(30), {}) == 0);
}

TEST_CASE("a BD-rate is doubtful if its curves share little, or if one falls") {
  using Sentences = std::vector<std::string>;
  const rklt::Curve anchor = curve_of({{1, 30}, {2, 33}, {3, 36}, {4, 39}});
  CHECK(rklt::bd_warnings(anchor, anchor).empty());
  CHECK(rklt::bd_warnings(curve_of({{1, 38.99}, {2, 42}, {3, 45}, {4, 48}}), anchor) ==
        Sentences{"the BD-rate rests on curves that overlap by as little as 0 % of their range of "
                  "PSNR"});
  const rklt::Curve falling = curve_of({{1, 30}, {2, 33}, {3, 36}, {4, 39}, {5, 34}});
  CHECK(rklt::bd_warnings(falling, anchor) ==
        Sentences{"the BD-rate leaves out a point at which the curve falls by 5 dB as its rate "
                  "rises"});
  CHECK(rklt::bd_warnings(anchor, falling).at(0).find("the reference falls") != std::string::npos);
  const rklt::Curve level =
      curve_of({{1, 30}, {2, 33}, {3, 36}, {4, 39}, {5, 38.95}, {9, infinite}});
  CHECK(rklt::bd_warnings(level, anchor).empty());
}
