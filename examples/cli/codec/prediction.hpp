// Predicts a block from the decoded pixels above it and to its left.
#pragma once

#include "codec/block.hpp"
#include "codec/canvas.hpp"

namespace cli {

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
