// The image study: every transform at every setting on every picture, and the means.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "compress/coding.hpp"

namespace cli {

struct Plan {
  std::vector<rklt::NamedTransform> transforms;
  std::vector<int> keeps;
  std::vector<int> qualities;
  Coding coding;
  unsigned threads = 1;
  std::vector<rklt::TransformCost> costs{};  ///< Of each transform.
  /// Whether the last transform is the DCT, added as a yardstick. CSV and JSON leave it out.
  bool has_yardstick = false;
  /// Uniform steps, in place of the qualities. The setting of a point is then its place here.
  std::vector<double> steps{};

  std::size_t rates() const { return qualities.size() + steps.size(); }
};

/// A BD-rate against the DCT, or a mean of them, and what it rests on.
struct ExtraBits {
  double bd_rate = 0;  ///< In per cent.
  double overlap = 0;  ///< The least `bd_overlap`.
  int pictures = 0;
  /// The `bd_warnings` of one picture, which is the worst if its curves overlap too little.
  std::vector<std::string> warnings{};
  std::string warned_on{};
};

/// What one transform did.
struct Outcome {
  rklt::Curve by_keep;
  rklt::Curve by_quality;
  std::optional<ExtraBits> extra_bits{};
};

/// The results for one picture, or their means.
struct Findings {
  std::string image;
  int peak = 255;
  Eigen::Index pixels = 0;  ///< 0 in a mean.
  std::optional<rklt::Correlation> correlation;
  std::vector<Outcome> outcomes;  ///< In the order of the plan's transforms.
  rklt::Picture detail;           ///< A small piece of the picture, for the report to enlarge.
  int pictures = 0;
  int mssim_pictures = 0;  ///< Those that are large enough for the window.
};

struct Study {
  Plan plan;
  std::vector<Findings> pictures;
  Findings mean;
  std::vector<std::string> skipped;  ///< For each unreadable file, its name and the cause.
};

/// Studies `picture` in grey, on all threads of the plan. `progress` gets the share that is done.
Findings study_picture(const Plan& plan, const std::string& name, const rklt::Picture& picture,
                       const std::function<void(double)>& progress);

/// If the pictures differ in depth, each MSE is first rescaled to a peak of 255. BD-rates are
/// averaged over the same pictures for all transforms.
Findings mean_findings(const std::vector<Findings>& pictures);

}  // namespace cli
