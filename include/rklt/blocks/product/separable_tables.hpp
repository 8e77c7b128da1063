// The constants of a `SeparableTransform`. docs/separable.md states this arithmetic for other
// decoders.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../../support/heap_array.hpp"
#include "../common/word_scaling.hpp"
#include "invertible_matrix.hpp"
#include "product_layout.hpp"

namespace rklt::detail {

struct SeparableTables {
  struct Passes {
    ProductShape shape;
    HeapArray<std::int16_t> constants;
    int shift = 0;   ///< Forwards it follows the first pass, and back the second.
    float unit = 0;  ///< 2^shift over the scales of both passes.
  };

  Passes forward;
  Passes inverse;
  BlockKind kind = BlockKind::wide;
  int bit_depth = 0;
  float finest_step = 0;
};

struct UniformSteps {
  float step;
  float reciprocal;
  float rounding;
};

inline namespace RKLT_FLAVOR {

/// One matrix of a pass, times the largest whole scale at which no input overflows its sums.
struct ScaledMatrix {
  Direction direction;
  const InvertibleMatrix& k;
  double scale = 0;

  ScaledMatrix(Direction way, const InvertibleMatrix& matrix) : direction(way), k(matrix) {
    // Forwards the words have a bit to spare, so their constants may sum to twice as much.
    const double room = direction == Direction::forward ? 130800 : 65400;
    double fitting = 1e9;
    for (std::size_t i = 0; i < k.size; ++i) {
      const InvertibleMatrix::Line& row = (direction == Direction::forward ? k.rows : k.inverse)[i];
      fitting = least(fitting, least(largest_word / k.peak(row), room / k.gain(row)));
    }
    scale = std::floor(on_grid(fitting));
  }

  auto pass() const {
    const auto constant = [this](std::ptrdiff_t u, std::ptrdiff_t j) {
      const double entry = direction == Direction::forward ? k.rows.data()[u].data()[j]
                                                           : k.inverse.data()[j].data()[u];
      return to_word(on_grid(entry * scale));
    };
    return PassMatrix{direction, static_cast<std::ptrdiff_t>(k.size), constant};
  }
};

inline void prepare(const ScaledMatrix& vertical, const ScaledMatrix& horizontal, int bit_depth,
                    SeparableTables::Passes& passes) {
  const auto down = vertical.pass();
  const auto across = horizontal.pass();
  passes.constants =
      HeapArray<std::int16_t>(static_cast<std::size_t>(constant_count(down.size, across.size)));
  passes.shape = lay_out_product(down, across, across.size, passes.constants.data());
  // Between the passes of the inverse there is room for twice what residuals give.
  const double square = horizontal.scale * horizontal.scale / static_cast<double>(across.size);
  passes.shift = vertical.direction == Direction::forward ? bit_depth + 3
                                                          : std::ilogb(square) / 2 + 14 - bit_depth;
  passes.unit =
      static_cast<float>(settled((1 << passes.shift) / settled(vertical.scale * horizontal.scale)));
}

template <class Vertical, class Horizontal>
void prepare_separable(const Vertical& vertical, const Horizontal& horizontal, int bit_depth,
                       SeparableTables& tables) {
  check_range("bit_depth", bit_depth, 8, 12);
  // Each is too large for a small stack.
  const HeapArray<InvertibleMatrix> first(1);
  const HeapArray<InvertibleMatrix> second(1);
  InvertibleMatrix& down = *first.data();
  InvertibleMatrix& across = *second.data();
  down.take(vertical, "the vertical matrix");
  across.take(horizontal, "the horizontal matrix");
  prepare({Direction::forward, down}, {Direction::forward, across}, bit_depth, tables.forward);
  prepare({Direction::inverse, down}, {Direction::inverse, across}, bit_depth, tables.inverse);
  tables.kind = kind_of(tables.forward.shape.height, tables.forward.shape.width);
  tables.bit_depth = bit_depth;
  // At 64×64, the index of a finer step could leave 16 bits.
  tables.finest_step = static_cast<float>(1 << bit_depth) / 512;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
