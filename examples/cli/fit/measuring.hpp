// Coding every picture with every set at every step, and decoding it again.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fit/pictures.hpp"
#include "fit/transform_sets.hpp"
#include "support/threads.hpp"

namespace cli {

/// One picture at one step.
struct CodedPoint {
  std::size_t bytes = 0;
  rklt::CurvePoint figures;
};

/// What one set did. Its times are those of one core, for all pictures and steps together.
struct Measurement {
  std::vector<std::vector<CodedPoint>> points;  ///< By picture, and then by step.
  double encode_seconds = 0;
  double decode_seconds = 0;
  /// The pixels that were coded with each size: with no residual, and then with each transform.
  BySize<std::array<std::int64_t, 1 + most_transforms>> pixels{};

  rklt::Curve curve(std::size_t picture) const;
};

/// One for each set. It fails if a decoder does not show the encoder's picture.
std::vector<Measurement> measure(const std::vector<GraySource>& pictures,
                                 const std::vector<TransformSet>& sets,
                                 const std::vector<double>& steps, int modes_tried,
                                 const Progress& progress);

}  // namespace cli
