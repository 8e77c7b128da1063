/// \file
/// Three reversible 8-point transforms for pictures, which `search_lifting` finds.
///
/// Each is named for its additions. A flat signal gives one non-zero coefficient, the first, and
/// the rows have the order and the signs of the DCT's, with norms from 0.7 to 1.6.
#pragma once

#include <array>

#include "lifting.hpp"
#include "lifting_step.hpp"

namespace rklt {
namespace detail {

// clang-format off
struct L22Network {
  static constexpr std::array<LiftingStep, 22> steps{{
      {7, 0, 1},        {0, 7, -0.5},     {6, 1, -1},       {1, 6, 0.5},
      {5, 2, -1},       {2, 5, 0.5},      {4, 3, -1},       {3, 4, 0.5},
      {3, 7, 0.5},      {7, 3, -1},       {2, 1, -1},       {1, 2, 0.5},
      {1, 3, 0.5},      {3, 1, -1},       {2, 7, 0.5},      {7, 2, -0.5},
      {4, 5, -0.25},    {5, 0, 1},        {6, 0, -0.25},    {0, 5, -0.25},
      {0, 6, -0.5},     {6, 0, 1},
  }};
  static constexpr std::array<int, 8> outputs{1, 0, 7, 5, 3, 6, 2, 4};
};

struct L26Network {
  static constexpr std::array<LiftingStep, 26> steps{{
      {0, 7, -1},       {7, 0, 0.5},      {1, 6, 1},        {6, 1, -0.5},
      {5, 2, -1},       {2, 5, 0.5},      {4, 3, -1},       {3, 4, 0.5},
      {7, 3, -1},       {3, 7, 0.5},      {2, 1, -0.5},     {1, 2, 1},
      {3, 1, -0.5},     {1, 3, 1},        {2, 7, 0.5},      {7, 2, -0.25},
      {5, 4, 0.5},      {4, 0, -0.0625},  {0, 5, -0.5},     {6, 0, 0.25},
      {0, 6, -1},       {4, 6, 1},        {5, 6, 0.5},      {6, 4, -0.25},
      {4, 5, -0.5},     {5, 0, 0.5},
  }};
  static constexpr std::array<int, 8> outputs{1, 0, 7, 5, 3, 6, 2, 4};
};

struct L30Network {
  static constexpr std::array<LiftingStep, 30> steps{{
      {0, 7, -1},       {7, 0, 0.5},      {6, 1, -1},       {1, 6, 0.5},
      {2, 5, 1},        {5, 2, -0.5},     {4, 3, -1},       {3, 4, 0.5},
      {7, 3, -1},       {3, 7, 0.5},      {1, 2, 0.5},      {2, 1, -1},
      {3, 1, -0.5},     {1, 3, 1},        {2, 7, -0.25},    {7, 2, -0.5},
      {2, 7, 0.5},      {5, 4, 0.25},     {0, 5, -1},       {4, 6, 0.125},
      {0, 6, -0.125},   {6, 0, 0.5},      {0, 6, -0.5},     {4, 6, 0.5},
      {6, 5, 0.125},    {5, 6, 0.25},     {6, 4, -0.5},     {5, 6, -0.03125},
      {4, 5, -1},       {5, 0, 0.25},
  }};
  static constexpr std::array<int, 8> outputs{1, 0, 7, 5, 3, 6, 2, 4};
};
// clang-format on

}  // namespace detail

/// The most coding gain at ρ = 0.95 with a constant row: 22 additions and 13 shifts.
struct L22 : LiftingTransform<detail::L22Network> {};

/// The closest to the DCT at ρ = 0.9 with a constant row: 26 additions and 17 shifts.
struct L26 : LiftingTransform<detail::L26Network> {};

/// The closest to the DCT at ρ = 0.9 with a constant row: 30 additions and 21 shifts. It is close
/// enough for any JPEG reader to decode its normalised coefficients.
struct L30 : LiftingTransform<detail::L30Network> {};

}  // namespace rklt
