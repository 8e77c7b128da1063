#include "study/study.hpp"

#include <algorithm>
#include <atomic>
#include <future>

namespace cli {
namespace {

/// Calls `work` for each index, and `progress` on this thread alone.
void share_out(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& work,
               const std::function<void(double)>& progress) {
  std::atomic<std::size_t> next{0};
  const auto take_turns = [&](bool reports) {
    for (std::size_t index = next++; index < count; index = next++) {
      if (reports) progress(static_cast<double>(index) / static_cast<double>(count));
      work(index);
    }
  };
  std::vector<std::future<void>> others;
  for (unsigned k = 1; k < threads && k < count; ++k)
    others.push_back(std::async(std::launch::async, take_turns, false));
  take_turns(true);
  for (std::future<void>& other : others) other.get();
}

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

}  // namespace

Findings study_picture(const Plan& plan, const std::string& name, const rklt::Picture& picture,
                       const std::function<void(double)>& progress) {
  rklt::Picture gray = rklt::to_gray(picture, plan.coding.conventions);
  gray.alpha.resize(0, 0);
  // The DCT anchors the BD-rates. If the plan lacks it, it runs after the others and is dropped.
  std::vector<Eigen::MatrixXd> matrices;
  for (const Transform& transform : plan.transforms) matrices.push_back(transform.matrix);
  const auto anchor = static_cast<std::size_t>(
      std::find(matrices.begin(), matrices.end(), rklt::dct(matrices[0].rows())) -
      matrices.begin());
  if (anchor == matrices.size()) matrices.push_back(rklt::dct(matrices[0].rows()));

  const std::size_t keeps = plan.keeps.size();
  const std::size_t settings = keeps + plan.qualities.size();
  std::vector<Outcome> outcomes(matrices.size(),
                                {rklt::Curve(keeps), rklt::Curve(plan.qualities.size()), {}});
  const auto measure = [&](std::size_t index) {
    const std::size_t t = index / settings;
    const std::size_t k = index % settings;
    if (k >= keeps) {
      const int quality = plan.qualities[k - keeps];
      const auto result = rklt::compress_at_quality(gray, matrices[t], quality, plan.coding);
      outcomes[t].by_quality[k - keeps] = {quality, result.quality, result.bits_per_pixel};
    } else if (t < plan.transforms.size()) {
      outcomes[t].by_keep[k] = {
          plan.keeps[k],
          rklt::compress_keeping(gray, matrices[t], plan.keeps[k], plan.coding).quality,
          {}};
    }
  };
  share_out(matrices.size() * settings, plan.threads, measure, progress);
  for (Outcome& outcome : outcomes)
    outcome.bd_rate = rklt::bd_rate(outcome.by_quality, outcomes[anchor].by_quality);
  outcomes.resize(plan.transforms.size());
  return {name, gray.peak, rklt::estimate_correlation(gray.channels[0]), outcomes,
          busiest_piece(gray, matrices[0].rows())};
}

Findings mean_findings(const std::vector<Findings>& pictures) {
  Findings mean;
  const auto has_first_peak = [&pictures](const Findings& picture) {
    return picture.peak == pictures[0].peak;
  };
  if (std::all_of(pictures.begin(), pictures.end(), has_first_peak))
    mean.peak = pictures.at(0).peak;
  const auto mean_of = [&](std::size_t t, rklt::Curve Outcome::*member) {
    std::vector<rklt::Curve> curves;
    for (const Findings& picture : pictures) {
      for (rklt::CurvePoint& point : curves.emplace_back(picture.outcomes[t].*member)) {
        point.quality.mse *= std::pow(static_cast<double>(mean.peak) / picture.peak, 2);
      }
    }
    return rklt::mean_curve(curves);
  };
  for (std::size_t t = 0; t < pictures[0].outcomes.size(); ++t) {
    double sum = 0;
    double count = 0;
    for (const Findings& picture : pictures) {
      sum += picture.outcomes[t].bd_rate.value_or(0);
      count += picture.outcomes[t].bd_rate ? 1 : 0;
    }
    mean.outcomes.push_back({mean_of(t, &Outcome::by_keep), mean_of(t, &Outcome::by_quality),
                             count > 0 ? std::optional(sum / count) : std::nullopt});
  }
  return mean;
}

}  // namespace cli
