// Lifting steps as the search uses them, with the signals numbered by `std::size_t`.
#pragma once

#include <cstddef>
#include <vector>

#include "../../fast/lifting_step.hpp"

namespace rklt::detail::lifting_search {

using Steps = std::vector<LiftingStep>;

constexpr std::size_t target_of(const LiftingStep& step) {
  return static_cast<std::size_t>(step.target);
}

constexpr std::size_t source_of(const LiftingStep& step) {
  return static_cast<std::size_t>(step.source);
}

constexpr LiftingStep step_between(std::size_t target, std::size_t source, double factor) {
  return {static_cast<int>(target), static_cast<int>(source), factor};
}

/// The shifts that a step with this factor costs. A factor of 0 stands for no step.
constexpr int shifts_in(double factor) {
  return factor == 0 || factor == 1 || factor == -1 ? 0 : 1;
}

}  // namespace rklt::detail::lifting_search
