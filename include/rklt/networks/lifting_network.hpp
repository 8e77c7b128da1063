/// \file
/// A list of lifting steps that is known only at run time.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include "../fast/lifting.hpp"
#include "../fast/lifting_bounds.hpp"
#include "../fast/lifting_step.hpp"
#include "../fast/values.hpp"
#include "../support/error.hpp"

namespace rklt {

/// Lifting steps and the order of their outputs, for up to 64 signals.
class LiftingNetwork {
 public:
  /// `outputs` lists every signal once, in the order of the coefficients. A bad step is an error.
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
    const auto size = static_cast<Eigen::Index>(outputs_.size());
    Eigen::MatrixXd result(size, size);
    for (std::size_t column = 0; column < outputs_.size(); ++column) {
      std::vector<double> impulse(outputs_.size());
      impulse[column] = 1;
      const std::vector<double> response = detail::run_steps(steps_, outputs_, impulse);
      for (std::size_t row = 0; row < response.size(); ++row)
        result(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(column)) = response[row];
    }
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

  /// The bits that any signal may have beyond a signed input of 8 bits or more.
  int bit_growth() const {
    std::vector<detail::SignalBound> bounds(steps_.size());
    detail::find_bounds<most_signals>(steps_, bounds.data());
    return detail::lifting_growth(bounds);
  }

  /// The coefficients of `x`, as a `LiftingTransform` of these steps gives them: integers are
  /// widened and their shifts round down, and floating point is not rounded.
  template <class Value>
  std::vector<detail::Wide<Value>> forward(const std::vector<Value>& x) const {
    return detail::run_steps(steps_, outputs_, widened(x));
  }

  /// The `x` that `forward` was given, bit for bit if it is an integer.
  template <class Value>
  std::vector<detail::Wide<Value>> inverse(const std::vector<Value>& y) const {
    return detail::undo_steps(steps_, outputs_, widened(y));
  }

 private:
  static constexpr std::size_t most_signals = 64;

  template <class Value>
  std::vector<detail::Wide<Value>> widened(const std::vector<Value>& x) const {
    static_assert(std::is_arithmetic_v<Value>, "rklt: a LiftingNetwork runs on built-in numbers");
    if (x.size() != outputs_.size())
      detail::fail("the vector has ", x.size(), " values, but the network takes ", outputs_.size());
    return {x.begin(), x.end()};
  }

  std::vector<LiftingStep> steps_;
  std::vector<int> outputs_;
};

}  // namespace rklt
