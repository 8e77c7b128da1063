/// \file
/// A list of lifting steps that is known only at run time.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "../fast/lifting.hpp"
#include "../fast/lifting_step.hpp"
#include "../support/error.hpp"

namespace rklt {

/// Lifting steps and the order of their outputs, for up to 64 signals.
class LiftingNetwork {
 public:
  /// `outputs` lists every signal once, in order of frequency. A bad step is an error.
  LiftingNetwork(std::vector<LiftingStep> steps, std::vector<int> outputs)
      : steps_(std::move(steps)), outputs_(std::move(outputs)) {
    detail::check_range("the number of outputs", outputs_.size(), 1U, most_signals);
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      if (detail::place_of(outputs_, k) == outputs_.size())
        detail::fail("the outputs must list each signal once, but signal ", k, " is missing");
    }
    for (const LiftingStep& step : steps_) {
      if (detail::is_lifting_step(step, outputs_.size())) continue;
      detail::fail("the step [", step.target, ", ", step.source, ", ", step.factor,
                   "] needs two different signals from 0 to ", outputs_.size() - 1,
                   ", and a factor of plus or minus 2^k with k from -14 to 14");
    }
  }

  /// The steps of a `LiftingTransform`, such as `L30`.
  template <class Transform>
  static LiftingNetwork of() {
    return {{Transform::steps.begin(), Transform::steps.end()},
            {Transform::outputs.begin(), Transform::outputs.end()}};
  }

  /// The steps, in the order in which they are taken.
  const std::vector<LiftingStep>& steps() const { return steps_; }

  /// For each frequency, the signal that holds it after the last step.
  const std::vector<int>& outputs() const { return outputs_; }

  /// The matrix of the steps without their rounding. Its rows are not normalised.
  Eigen::MatrixXd matrix() const {
    const auto rows = detail::lifting_matrix<most_signals>(steps_, outputs_);
    const std::size_t size = outputs_.size();
    Eigen::MatrixXd result(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
    for (std::size_t k = 0; k < size * size; ++k) result.data()[k] = rows[k % size][k / size];
    return result;
  }

  /// One for each step: the shifts round down, so no offset is added.
  int additions() const { return static_cast<int>(steps_.size()); }

  /// The steps whose factor is not ±1.
  int shifts() const {
    int count = 0;
    for (const LiftingStep& step : steps_) count += step.factor * step.factor != 1 ? 1 : 0;
    return count;
  }

 private:
  static constexpr std::size_t most_signals = 64;

  std::vector<LiftingStep> steps_;
  std::vector<int> outputs_;
};

}  // namespace rklt
