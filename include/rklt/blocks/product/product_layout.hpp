// How the constants of a product lie in memory, in one way for every instruction set.
//
// A product is a vertical pass and a horizontal one. Each multiplies words, two terms at a time,
// and sums in 32 bits. The sums of eight neighbouring words need twice the room, so the first four
// and the last four of every eight go to separate registers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "../../support/compiler.hpp"
#include "../../support/symmetry.hpp"

namespace rklt::detail {

enum class Direction { forward, inverse };

/// A pass is *folded*, and takes half the products for the same sums, if its matrix has symmetric
/// and antisymmetric rows in turn. Either kind may come first. An inverse's horizontal pass then
/// needs its columns `parted`, with two symmetric and two antisymmetric ones in turn. It parts them
/// itself unless they come like that.
enum class Mirror : std::uint8_t { none, symmetric_first, antisymmetric_first, parted };

struct ProductShape {
  std::ptrdiff_t height = 0;
  std::ptrdiff_t width = 0;
  Mirror vertical = Mirror::none;
  Mirror horizontal = Mirror::none;
};

/// The top left part of a block.
struct Corner {
  int rows;
  int columns;
};

/// The products between which a transform chooses, by the shape of its blocks.
enum class BlockKind {
  four_by_four,
  eight_by_eight,
  four_wide,
  eight_wide,
  sixteen_by_four,
  sixteen_wide,
  wide
};

inline namespace RKLT_FLAVOR {

constexpr BlockKind kind_of(std::ptrdiff_t height, std::ptrdiff_t width) {
  if (width == 4) return height == 4 ? BlockKind::four_by_four : BlockKind::four_wide;
  if (width == 8) return height == 8 ? BlockKind::eight_by_eight : BlockKind::eight_wide;
  if (width == 16) return height == 4 ? BlockKind::sixteen_by_four : BlockKind::sixteen_wide;
  return BlockKind::wide;
}

inline constexpr std::ptrdiff_t longest_side = 64;

/// The words from one row to the next in a matrix whose entries are broadcast. It is the same at
/// every size, so that a kernel reaches eight rows from one pointer.
inline constexpr std::ptrdiff_t pitch = longest_side;

/// Up to this width, a register holds several rows of a block.
inline constexpr std::ptrdiff_t narrow_width = 8;

/// The place of entry `at` among `count`, if the first four of every eight come before all others.
constexpr std::ptrdiff_t summed_place(std::ptrdiff_t at, std::ptrdiff_t count) {
  return at % 8 / 4 * (count / 2) + at / 8 * 4 + at % 4;
}

/// The columns that a wide block's horizontal pass must give, if the first `kept` are needed.
constexpr std::ptrdiff_t laid_out_columns(std::ptrdiff_t kept) {
  return kept <= 16 ? 16 : (kept <= 32 ? 32 : 64);
}

/// The horizontal constants come first. A narrow block has each vertical one four times.
constexpr std::ptrdiff_t constant_count(std::ptrdiff_t height, std::ptrdiff_t width) {
  return width * width + height * (width <= narrow_width ? 4 * height : pitch);
}

/// The matrix of one pass. `constant(frequency, sample)` gives its words in either direction.
template <class Constant>
struct PassMatrix {
  Direction direction;
  std::ptrdiff_t size;
  Constant constant;

  std::int16_t operator()(std::ptrdiff_t output, std::ptrdiff_t term) const {
    return direction == Direction::forward ? constant(output, term) : constant(term, output);
  }

  /// With half as many terms if it is folded. Forwards, symmetric rows then take the sums of
  /// mirrored samples, and the others their differences. Back, outputs 2j and 2j + 1 are what the
  /// symmetric and the antisymmetric rows add to sample j.
  std::int16_t entry(Mirror mirror, std::ptrdiff_t output, std::ptrdiff_t term) const {
    if (mirror == Mirror::none || direction == Direction::forward) return (*this)(output, term);
    const std::ptrdiff_t parity = (output + (mirror == Mirror::symmetric_first ? 0 : 1)) % 2;
    return constant(2 * term + parity, output / 2);
  }

  std::ptrdiff_t terms(Mirror mirror) const { return mirror == Mirror::none ? size : size / 2; }

  Mirror mirror() const {
    const auto points = static_cast<std::size_t>(size);
    const auto word = [this](std::size_t u, std::size_t j) {
      return constant(static_cast<std::ptrdiff_t>(u), static_cast<std::ptrdiff_t>(j));
    };
    if (rows_alternate(points, word)) return Mirror::symmetric_first;
    return rows_alternate(points, word, 1) ? Mirror::antisymmetric_first : Mirror::none;
  }
};

template <class Constant>
PassMatrix(Direction, std::ptrdiff_t, Constant) -> PassMatrix<Constant>;

/// Each pair of terms has a line with two constants for each of the first `outputs` outputs.
template <class Matrix>
void lay_out_horizontal(const Matrix& matrix, Mirror mirror, std::ptrdiff_t outputs,
                        std::int16_t* constants) {
  for (std::ptrdiff_t x = 0; x < outputs; ++x) {
    const std::ptrdiff_t place = summed_place(x, outputs);
    for (std::ptrdiff_t term = 0; term < matrix.terms(mirror); ++term)
      constants[2 * (term / 2 * outputs + place) + term % 2] = matrix.entry(mirror, x, term);
  }
}

/// For a wide block, the matrix in row-major order.
template <class Matrix>
void lay_out_vertical(const Matrix& matrix, Mirror mirror, std::int16_t* constants) {
  for (std::ptrdiff_t y = 0; y < matrix.size; ++y) {
    for (std::ptrdiff_t term = 0; term < matrix.terms(mirror); ++term)
      constants[y * pitch + term] = matrix.entry(mirror, y, term);
  }
}

/// Each pair of terms has a line, in which an output row has two constants for each of four sums.
template <class Matrix>
void lay_out_narrow(const Matrix& matrix, std::ptrdiff_t width, std::int16_t* constants) {
  const std::ptrdiff_t sums = 4 * matrix.size;
  for (std::ptrdiff_t at = 0; at < sums; ++at) {
    const std::ptrdiff_t place = width == 4 ? summed_place(at, sums) : at;
    for (std::ptrdiff_t term = 0; term < matrix.size; ++term)
      constants[2 * (term / 2 * sums + place) + term % 2] = matrix(at / 4, term);
  }
}

/// Fills `constant_count` constants, for a product that gives the first `columns` columns of a
/// block. Forwards, a folded pass reads the first half of the terms, so it can run unfolded too.
template <class Vertical, class Horizontal>
ProductShape lay_out_product(const Vertical& vertical, const Horizontal& horizontal,
                             std::ptrdiff_t columns, std::int16_t* constants) {
  const std::ptrdiff_t width = horizontal.size;
  const bool wide = width > narrow_width;
  const ProductShape shape{vertical.size, width, wide ? vertical.mirror() : Mirror::none,
                           wide ? horizontal.mirror() : Mirror::none};
  const bool forward = vertical.direction == Direction::forward;
  lay_out_horizontal(horizontal, forward ? Mirror::none : shape.horizontal, columns, constants);
  if (wide) {
    lay_out_vertical(vertical, forward ? Mirror::none : shape.vertical, constants + width * width);
  } else {
    lay_out_narrow(vertical, width, constants + width * width);
  }
  return shape;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
