// The picture as far as it is decoded, and what a block may know of its neighbours.
#pragma once

#include <array>
#include <cstdint>
#include <rklt/image.hpp>
#include <vector>

#include "codec/block.hpp"

namespace cli {

/// The corner pixel, and then twice a block's size of pixels along one side.
using BorderSide = std::array<std::uint16_t, 2 * largest_block + 1>;

struct Border {
  BorderSide above;
  BorderSide left;
};

/// The blocks beside a block's top left pixel.
struct Neighbours {
  Choice left;
  Choice above;
};

/// Whether a square of the quadtree is split into quarters.
enum class Split { never, if_better, always };

/// The picture is coded in units of 32 × 32, row by row, and each unit as a quadtree. A block reads
/// only what comes before it in that order. So a search can leave its trials here, and undoes one
/// by putting the better block in its place.
class Canvas {
 public:
  /// The picture is enlarged to a multiple of the smallest size.
  Canvas(Eigen::Index height, Eigen::Index width, SizeRange sizes, int bit_depth);

  template <class Visit>
  void for_each_unit(const Visit& visit) const {
    for (int top = 0; top < pixels_.rows(); top += largest_block) {
      for (int left = 0; left < pixels_.cols(); left += largest_block)
        visit(Square{top, left, largest_block});
    }
  }

  bool is_outside(Square square) const {
    return square.top >= pixels_.rows() || square.left >= pixels_.cols();
  }

  /// A square that crosses an edge of the picture is always split.
  Split split_rule(Square square) const;

  /// Where nothing is decoded yet, the nearest decoded pixel stands in, or else a middle grey.
  Border border_of(Square square) const;

  Neighbours neighbours_of(Square square) const;

  /// The `pixels` are transposed if the mode is mirrored.
  void put(Square square, Choice choice, const BlockPixels& pixels);

  /// It leaves the canvas empty.
  rklt::Plane take_picture(Eigen::Index height, Eigen::Index width);

 private:
  /// What later blocks need of a `Choice`, for each 4 × 4 pixels.
  struct Cell {
    std::uint8_t size;
    std::uint8_t mode;
    bool has_residual;
  };

  std::size_t cell_at(int y, int x) const {
    return static_cast<std::size_t>(y / 4 * (pixels_.cols() / 4) + x / 4);
  }

  SizeRange sizes_;
  std::uint16_t gray_;
  rklt::Plane pixels_;
  std::vector<Cell> cells_;
};

}  // namespace cli
