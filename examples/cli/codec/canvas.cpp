#include "codec/canvas.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace cli {
namespace {

Eigen::Index rounded_up(Eigen::Index length, int unit) { return (length + unit - 1) / unit * unit; }

/// When a pixel is coded: by its unit, and within that by the interleaved bits of its place.
std::tuple<int, int, int> turn_of(int y, int x) {
  int turn = 0;
  for (int bit = largest_block / 2; bit >= block_sizes.front(); bit /= 2)
    turn = 4 * turn + ((y & bit) != 0 ? 2 : 0) + ((x & bit) != 0 ? 1 : 0);
  return {y / largest_block, x / largest_block, turn};
}

}  // namespace

Canvas::Canvas(Eigen::Index height, Eigen::Index width, SizeRange sizes, int bit_depth)
    : sizes_(sizes),
      gray_(static_cast<std::uint16_t>(1 << (bit_depth - 1))),
      pixels_(rounded_up(height, sizes.smallest), rounded_up(width, sizes.smallest)),
      cells_(static_cast<std::size_t>(pixels_.size() / 16)) {}

Split Canvas::split_rule(Square square) const {
  const auto [top, left, size] = square;
  if (size > sizes_.largest || top + size > pixels_.rows() || left + size > pixels_.cols())
    return Split::always;
  return size == sizes_.smallest ? Split::never : Split::if_better;
}

Border Canvas::border_of(Square square) const {
  const auto [top, left, size] = square;
  const auto turn = turn_of(top, left);
  int above = 0;
  int beside = 0;
  if (top > 0) {
    const int reach = turn_of(top - 1, left + size) < turn ? 2 * size : size;
    above = std::min(reach, static_cast<int>(pixels_.cols()) - left);
  }
  if (left > 0) {
    const int reach = turn_of(top + size, left - 1) < turn ? 2 * size : size;
    beside = std::min(reach, static_cast<int>(pixels_.rows()) - top);
  }
  Border border;
  border.above[0] = border.left[0] =
      top == 0 && left == 0 ? gray_ : pixels_(std::max(top - 1, 0), std::max(left - 1, 0));
  std::uint16_t* const row = border.above.data() + 1;
  std::uint16_t* const column = border.left.data() + 1;
  for (int k = 0; k < 2 * size; ++k) {
    row[k] = k < above ? pixels_(top - 1, left + k) : row[k - 1];
    column[k] = k < beside ? pixels_(top + k, left - 1) : column[k - 1];
  }
  return border;
}

Neighbours Canvas::neighbours_of(Square square) const {
  const auto choice_at = [this](int y, int x) {
    if (y < 0 || x < 0) return Choice{largest_block, planar_mode};
    const Cell cell = cells_[cell_at(y, x)];
    return Choice{cell.size, cell.mode, cell.has_residual ? 0 : -1};
  };
  return {choice_at(square.top, square.left - 1), choice_at(square.top - 1, square.left)};
}

void Canvas::put(Square square, Choice choice, const BlockPixels& pixels) {
  const auto [top, left, size] = square;
  const auto block = rklt::Plane::Map(pixels.data(), size, size);
  if (is_mirrored(choice.mode)) {
    pixels_.block(top, left, size, size) = block.transpose();
  } else {
    pixels_.block(top, left, size, size) = block;
  }
  const Cell cell{static_cast<std::uint8_t>(size), static_cast<std::uint8_t>(choice.mode),
                  choice.transform >= 0};
  for (int y = top; y < top + size; y += 4) std::fill_n(&cells_[cell_at(y, left)], size / 4, cell);
}

rklt::Plane Canvas::take_picture(Eigen::Index height, Eigen::Index width) {
  pixels_.conservativeResize(height, width);
  return std::move(pixels_);
}

}  // namespace cli
