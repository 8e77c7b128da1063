// The encoder's choices: sizes, modes and transforms, by the least sum of error and priced bits.
#pragma once

#include <optional>
#include <rklt/image.hpp>
#include <vector>

#include "codec/reconstruction.hpp"

namespace cli {

class Search {
 public:
  /// The `modes_tried` modes that look best after a DCT try the first transform of their list.
  /// Twice as many and one more estimate all other transforms. The best estimates are tried too:
  /// two for each tried mode, or one for every four transforms if that is more.
  Search(const rklt::Plane& picture, Reconstruction& state, double step, int modes_tried);

  /// The blocks of a unit, in the order of coding. It prices bits by the models as they stand, and
  /// changes nothing but the unit's own part of the canvas.
  std::vector<Choice> choose(Square unit);

 private:
  class BlockSearch;

  /// Appends the best blocks for the square, puts them on the canvas, and returns their cost.
  double search_tree(Square square, std::vector<Choice>& choices);

  const rklt::Plane& picture_;
  Reconstruction& state_;
  double bit_price_;
  int modes_tried_;
  BySize<std::optional<rklt::IntegerTransform>> dct_;
};

}  // namespace cli
