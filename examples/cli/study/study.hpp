// The image study: every transform at every setting on every picture, and the means.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "study/transform.hpp"

namespace cli {

struct Plan {
  std::vector<Transform> transforms;
  std::vector<int> keeps;
  std::vector<int> qualities;
  rklt::CompressionOptions coding;
  unsigned threads = 1;
};

/// What one transform did.
struct Outcome {
  rklt::Curve by_keep;
  rklt::Curve by_quality;
  std::optional<double> bd_rate;  ///< Against the DCT, in per cent.
};

/// The results for one picture, or their means.
struct Findings {
  std::string image;
  int peak = 255;
  std::optional<rklt::Correlation> correlation;
  std::vector<Outcome> outcomes;  ///< In the order of the plan's transforms.
  rklt::Picture detail;           ///< A small piece of the picture, for the report to enlarge.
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

/// If the pictures differ in depth, each MSE is first rescaled to a peak of 255.
Findings mean_findings(const std::vector<Findings>& pictures);

}  // namespace cli
