// From the options of `rklt fit` to what it compares, and how.
#pragma once

#include <optional>
#include <vector>

#include "commands/commands.hpp"
#include "fit/transform_sets.hpp"

namespace cli {

struct FitPlan {
  SizeRange sizes;
  std::vector<double> steps;  ///< Rising.
  int modes_tried = 0;
  std::vector<TransformSet> sets{};         ///< The DCT is the first.
  std::optional<int> count{};               ///< The pairs to fit, if any.
  std::optional<rklt::BankOptions> bank{};  ///< The directional KLTs to fit, if any.

  bool fits() const { return count || bank; }
};

/// It fails for a bad option before any picture is read.
FitPlan fit_plan_of(const FitOptions& options);

}  // namespace cli
