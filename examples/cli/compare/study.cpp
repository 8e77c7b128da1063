#include "compare/study.hpp"

#include <algorithm>

#include "support/threads.hpp"

namespace cli {
namespace {

/// The square of whole blocks with the most contrast between neighbours.
rklt::Picture busiest_piece(const rklt::Picture& gray, Eigen::Index block) {
  const rklt::Plane& plane = gray.channels[0];
  const Eigen::Index side = std::max<Eigen::Index>(48 / block, 1) * block;
  const Eigen::Index height = std::min(side, plane.rows());
  const Eigen::Index width = std::min(side, plane.cols());
  rklt::Picture best{{}, gray.peak};
  double most = -1;
  for (Eigen::Index y = 0; y + height <= plane.rows(); y += side) {
    for (Eigen::Index x = 0; x + width <= plane.cols(); x += side) {
      const Eigen::ArrayXXd piece = plane.block(y, x, height, width).cast<double>();
      const double contrast = (piece.topLeftCorner(height - 1, width - 1) -
                               piece.bottomRightCorner(height - 1, width - 1))
                                  .square()
                                  .sum();
      if (contrast <= most) continue;
      most = contrast;
      best.channels = {plane.block(y, x, height, width)};
    }
  }
  return best;
}

/// The pictures on which every transform has a BD-rate. One that has none on any picture cannot be
/// ranked, and does not count.
std::vector<const Findings*> rated_by_all(const std::vector<Findings>& pictures) {
  std::vector<const Findings*> rated;
  for (const Findings& picture : pictures) {
    bool complete = true;
    for (std::size_t t = 0; t < picture.outcomes.size(); ++t) {
      const auto has_rate = [t](const Findings& any) {
        return any.outcomes[t].extra_bits.has_value();
      };
      complete = complete &&
                 (has_rate(picture) || std::none_of(pictures.begin(), pictures.end(), has_rate));
    }
    if (complete) rated.push_back(&picture);
  }
  return rated;
}

std::optional<ExtraBits> mean_extra_bits(const std::vector<const Findings*>& rated, std::size_t t) {
  if (rated.empty() || !rated[0]->outcomes[t].extra_bits) return std::nullopt;
  ExtraBits mean{0, 1, static_cast<int>(rated.size())};
  for (const Findings* picture : rated) {
    const ExtraBits& bits = *picture->outcomes[t].extra_bits;
    if (!bits.warnings.empty() && (mean.warnings.empty() || bits.overlap < mean.overlap)) {
      mean.warnings = bits.warnings;
      mean.warned_on = bits.warned_on;
    }
    mean.bd_rate += bits.bd_rate;
    mean.overlap = std::min(mean.overlap, bits.overlap);
  }
  mean.bd_rate /= mean.pictures;
  return mean;
}

}  // namespace

Findings study_picture(const Plan& plan, const std::string& name, const rklt::Picture& picture,
                       const std::function<void(double)>& progress) {
  rklt::Picture gray = rklt::to_gray(picture, plan.coding.options.conventions);
  gray.alpha.resize(0, 0);
  // The DCT anchors the BD-rates. If the plan lacks it, it runs after the others and is dropped.
  std::vector<rklt::NamedTransform> transforms = plan.transforms;
  const Eigen::Index size = transforms[0].matrix.rows();
  const rklt::NamedTransform dct = rklt::find_transform("dct", size);
  const auto is_dct = [&dct](const rklt::NamedTransform& transform) {
    return transform.matrix == dct.matrix;
  };
  const auto anchor = static_cast<std::size_t>(
      std::find_if(transforms.begin(), transforms.end(), is_dct) - transforms.begin());
  if (anchor == transforms.size()) transforms.push_back(dct);

  const std::size_t keeps = plan.keeps.size();
  const std::size_t settings = keeps + plan.rates();
  std::vector<Outcome> outcomes(transforms.size(), {rklt::Curve(keeps), rklt::Curve(plan.rates())});
  const auto measure = [&](std::size_t index) {
    const std::size_t t = index / settings;
    const std::size_t k = index % settings;
    if (k >= keeps && !plan.steps.empty()) {
      const rklt::Compressed result =
          quantize_uniformly(gray, transforms[t], plan.steps[k - keeps], plan.coding);
      outcomes[t].by_quality[k - keeps] = {static_cast<int>(k - keeps), result.quality,
                                           result.bits_per_pixel};
    } else if (k >= keeps) {
      outcomes[t].by_quality[k - keeps] =
          quality_point(gray, transforms[t], plan.qualities[k - keeps], plan.coding);
    } else if (t < plan.transforms.size()) {
      outcomes[t].by_keep[k] = {
          plan.keeps[k], keep_first(gray, transforms[t], plan.keeps[k], plan.coding).quality, {}};
    }
  };
  share_out(transforms.size() * settings, plan.threads, measure, progress);
  for (Outcome& outcome : outcomes) {
    const rklt::Curve& reference = outcomes[anchor].by_quality;
    if (const std::optional<double> rate = rklt::bd_rate(outcome.by_quality, reference)) {
      outcome.extra_bits = {*rate, rklt::bd_overlap(outcome.by_quality, reference), 1,
                            rklt::bd_warnings(outcome.by_quality, reference), name};
    }
  }
  outcomes.resize(plan.transforms.size());
  const rklt::Plane& plane = gray.channels[0];
  return {name,
          gray.peak,
          plane.size(),
          rklt::estimate_correlation(plane),
          outcomes,
          busiest_piece(gray, size),
          1,
          outcomes[0].by_keep[0].quality.mssim ? 1 : 0};
}

Findings mean_findings(const std::vector<Findings>& pictures) {
  Findings mean;
  const auto has_first_peak = [&pictures](const Findings& picture) {
    return picture.peak == pictures[0].peak;
  };
  if (std::all_of(pictures.begin(), pictures.end(), has_first_peak))
    mean.peak = pictures.at(0).peak;
  const auto mean_of = [&](std::size_t t, rklt::Curve Outcome::* member) {
    std::vector<rklt::Curve> curves;
    for (const Findings& picture : pictures) {
      for (rklt::CurvePoint& point : curves.emplace_back(picture.outcomes[t].*member)) {
        point.quality.mse *= std::pow(static_cast<double>(mean.peak) / picture.peak, 2);
      }
    }
    return rklt::mean_curve(curves);
  };
  const std::vector<const Findings*> rated = rated_by_all(pictures);
  for (std::size_t t = 0; t < pictures[0].outcomes.size(); ++t) {
    mean.outcomes.push_back({mean_of(t, &Outcome::by_keep), mean_of(t, &Outcome::by_quality),
                             mean_extra_bits(rated, t)});
  }
  for (const Findings& picture : pictures) {
    mean.pictures += picture.pictures;
    mean.mssim_pictures += picture.mssim_pictures;
  }
  return mean;
}

}  // namespace cli
