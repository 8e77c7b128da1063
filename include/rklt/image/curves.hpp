/// \file
/// Quality against the number of coefficients or against the rate, and comparisons of such curves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "../support/error.hpp"
#include "../support/interval.hpp"
#include "../support/on_use.hpp"
#include "quality.hpp"

namespace rklt {

/// An exact copy has an infinite PSNR. In a mean, it and anything above count as this many
/// decibels.
inline constexpr double psnr_cap = 100;

/// Below this `bd_overlap`, `bd_warnings` distrusts a BD-rate.
inline constexpr double least_bd_overlap = 0.5;

/// One result of compressing a picture, or the mean of the results for several.
struct CurvePoint {
  int setting = 0;                       ///< The coefficients kept, or the JPEG quality.
  ImageQuality quality;                  ///< As `Compressed` has it.
  std::optional<double> bits_per_pixel;  ///< As `Compressed` has it.
};

/// The results for one transform at several settings.
using Curve = std::vector<CurvePoint>;

/// The mean, point by point, of curves that have the same settings. Each PSNR is first held to
/// `psnr_cap`. MSSIM and rate are means over the curves that have them.
inline Curve mean_curve(const std::vector<Curve>& curves);

/// The mean PSNR over the points of `curve`, each held to `psnr_cap`: one figure to rank curves by.
inline double mean_psnr(const Curve& curve) {
  if (curve.empty()) detail::fail("a mean needs at least 1 point, but there are 0");
  double sum = 0;
  for (const CurvePoint& point : curve) sum += std::min<double>(point.quality.psnr, psnr_cap);
  return sum / static_cast<double>(curve.size());
}

namespace detail {

/// The logarithm of the rate as a function of PSNR: Fritsch and Butland's monotone cubic.
template <class = OnUse>
class LogRate {
 public:
  /// Points that are exact, cost nothing, or cost more than a better one are left out.
  LogRate(Curve curve, const char* name) {
    for (std::size_t k = 0; k < curve.size(); ++k) {
      const double rate = curve[k].bits_per_pixel.value_or(0);
      const ImageQuality& quality = curve[k].quality;
      const bool exact = quality.mse == 0 && quality.psnr > 0;
      if (!is_finite(rate) || rate < 0 || (!is_finite(quality.psnr) && !exact)) {
        fail("point ", k, " of the ", name, ", counted from 0, has the rate ", rate,
             " and the PSNR ", quality.psnr, "; a rate must be finite and not negative, and only ",
             "an exact copy has a PSNR that is not finite");
      }
    }
    const auto useless = [](const CurvePoint& point) {
      return point.quality.mse == 0 || point.bits_per_pixel.value_or(0) <= 0;
    };
    curve.erase(std::remove_if(curve.begin(), curve.end(), useless), curve.end());
    std::sort(curve.begin(), curve.end(), [](const CurvePoint& a, const CurvePoint& b) {
      return std::pair(*a.bits_per_pixel, b.quality.psnr) <
             std::pair(*b.bits_per_pixel, a.quality.psnr);
    });
    for (const CurvePoint& point : curve) {
      if (!x_.empty() && point.quality.psnr <= x_.back()) {
        fall_ = most(fall_, x_.back() - point.quality.psnr);
        continue;
      }
      x_.push_back(point.quality.psnr);
      y_.push_back(std::log(*point.bits_per_pixel));
    }
  }

  bool usable() const { return x_.size() >= 4; }
  Interval range() const { return {x_.front(), x_.back()}; }

  /// The most decibels by which a point is worse than a cheaper one.
  double fall() const { return fall_; }

  /// The PSNR that both cover. Its width is not positive if there is none.
  Interval common_range(const LogRate& other) const {
    return {most(x_.front(), other.x_.front()), least(x_.back(), other.x_.back())};
  }

  /// Simpson's rule, which is exact on each cubic piece.
  double integral(double from, double to) const {
    double sum = 0;
    for (std::size_t k = 0; k + 1 < x_.size(); ++k) {
      const double a = std::clamp(from, x_[k], x_[k + 1]);
      const double b = std::clamp(to, x_[k], x_[k + 1]);
      sum += (b - a) / 6 * (value(k, a) + 4 * value(k, (a + b) / 2) + value(k, b));
    }
    return sum;
  }

 private:
  double width(std::size_t k) const { return x_[k + 1] - x_[k]; }
  double secant(std::size_t k) const { return (y_[k + 1] - y_[k]) / width(k); }

  double slope(std::size_t k) const {
    if (k == 0 || k + 1 == x_.size()) {
      const std::size_t outer = k == 0 ? 0 : k - 1;
      const std::size_t inner = k == 0 ? 1 : k - 2;
      const double share = width(outer) / (width(outer) + width(inner));
      return std::max<double>(0, secant(outer) + share * (secant(outer) - secant(inner)));
    }
    const double before = 2 * width(k) + width(k - 1);
    const double after = width(k) + 2 * width(k - 1);
    return (before + after) / (before / secant(k - 1) + after / secant(k));
  }

  double value(std::size_t k, double x) const {
    const double t = (x - x_[k]) / width(k);
    const double bend = (1 - t) * (slope(k) - secant(k)) - t * (slope(k + 1) - secant(k));
    return y_[k] + (x - x_[k]) * (secant(k) + (1 - t) * bend);
  }

  std::vector<double> x_;
  std::vector<double> y_;
  double fall_ = 0;
};

template <class = OnUse>
Curve mean_of_curves(const std::vector<Curve>& curves) {
  if (curves.empty()) fail("a mean needs at least 1 curve, but there are 0");
  Curve mean;
  for (const CurvePoint& point : curves[0]) mean.push_back({point.setting, {}, {}});
  const auto same_setting = [](const CurvePoint& a, const CurvePoint& b) {
    return a.setting == b.setting;
  };
  for (const Curve& curve : curves) {
    if (!std::equal(curve.begin(), curve.end(), mean.begin(), mean.end(), same_setting)) {
      fail("the curves of a mean must all have the same settings");
    }
  }
  for (std::size_t k = 0; k < mean.size(); ++k) {
    const auto mean_of = [&](const auto& figure) {
      double sum = 0;
      double count = 0;
      for (const Curve& curve : curves) {
        const std::optional<double> value = figure(curve[k]);
        sum += value.value_or(0);
        count += value ? 1 : 0;
      }
      return count > 0 ? std::optional(sum / count) : std::nullopt;
    };
    mean[k].quality.mse = *mean_of([](const CurvePoint& point) { return point.quality.mse; });
    mean[k].quality.psnr = *mean_of(
        [](const CurvePoint& point) { return std::min<double>(point.quality.psnr, psnr_cap); });
    mean[k].quality.mssim = mean_of([](const CurvePoint& point) { return point.quality.mssim; });
    mean[k].bits_per_pixel = mean_of([](const CurvePoint& point) { return point.bits_per_pixel; });
  }
  return mean;
}

template <class = OnUse>
std::optional<double> delta_rate(const Curve& curve, const Curve& reference) {
  const LogRate<> tested(curve, "curve");
  const LogRate<> anchor(reference, "reference");
  if (!tested.usable() || !anchor.usable()) return std::nullopt;
  const auto [from, to] = tested.common_range(anchor);
  if (from >= to) return std::nullopt;
  return 100 * std::expm1((tested.integral(from, to) - anchor.integral(from, to)) / (to - from));
}

template <class = OnUse>
double shared_range(const Curve& curve, const Curve& reference) {
  const LogRate<> tested(curve, "curve");
  const LogRate<> anchor(reference, "reference");
  if (!tested.usable() || !anchor.usable()) return 0;
  Interval either = tested.range();
  either.include(anchor.range());
  return most(tested.common_range(anchor).width(), 0) / either.width();
}

template <class Points>
std::vector<std::string> doubt_rate(const Points& curve, const Points& reference) {
  std::vector<std::string> doubts;
  if (!delta_rate(curve, reference)) return doubts;
  if (const double overlap = shared_range(curve, reference); overlap < least_bd_overlap) {
    doubts.push_back("the BD-rate rests on curves that overlap by as little as " +
                     std::to_string(std::lround(100 * overlap)) + " % of their range of PSNR");
  }
  for (const auto& [points, name] : {std::pair(&curve, "curve"), {&reference, "reference"}}) {
    const double fall = LogRate<>(*points, name).fall();
    if (fall <= 0.1) continue;
    Message decibels;
    decibels.append(std::round(10 * fall) / 10);
    doubts.push_back(std::string("the BD-rate leaves out a point at which the ") + name +
                     " falls by " + decibels.text() + " dB as its rate rises");
  }
  return doubts;
}

}  // namespace detail

/// The Bjøntegaard delta rate: the per cent more bits that `curve` needs than `reference` for the
/// same PSNR, on average over the range of PSNR that they share. The interpolation is piecewise
/// cubic (PCHIP). Empty if they share no range, or either has fewer than four rising, finite
/// points. A NaN, or a rate that is negative or infinite, is an error.
inline std::optional<double> bd_rate(const Curve& curve, const Curve& reference);

/// What `bd_rate` rests on: the range of PSNR that both curves cover, as a share from 0 to 1 of the
/// range that either covers.
inline double bd_overlap(const Curve& curve, const Curve& reference);

/// A sentence that begins with "the BD-rate" for each reason to distrust it: that the overlap is
/// below `least_bd_overlap`, or that a curve falls by over 0.1 dB as its rate rises.
inline std::vector<std::string> bd_warnings(const Curve& curve, const Curve& reference);

template <class = detail::OnUse>
class CurveDefinitions {
  friend Curve mean_curve(const std::vector<Curve>& curves) {
    return detail::mean_of_curves(curves);
  }

  friend std::optional<double> bd_rate(const Curve& curve, const Curve& reference) {
    return detail::delta_rate(curve, reference);
  }

  friend double bd_overlap(const Curve& curve, const Curve& reference) {
    return detail::shared_range(curve, reference);
  }

  friend std::vector<std::string> bd_warnings(const Curve& curve, const Curve& reference) {
    return detail::doubt_rate(curve, reference);
  }
};
static_assert(detail::defines<CurveDefinitions<>>);

}  // namespace rklt
