// Predicts a block from the decoded pixels above it and to its left.
#pragma once

#include "codec/block.hpp"
#include "codec/canvas.hpp"

namespace cli {

/// The direction of a mode from 18 to 34, as rklt's models state it.
double angle_of(int mode);

class Predictor {
 public:
  Predictor(const Border& border, int size);

  /// For a mirrored mode, it gives the transpose of the prediction.
  void predict(int mode, BlockPixels& block) const;

 private:
  int size_;
  Border border_;
  Border smoothed_;
};

}  // namespace cli
