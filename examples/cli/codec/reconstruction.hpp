// All that the decoder does, and so what the encoder must do in step with it.
#pragma once

#include "codec/canvas.hpp"
#include "codec/levels.hpp"
#include "codec/prediction.hpp"
#include "codec/syntax.hpp"
#include "codec/transform_bank.hpp"

namespace cli {

struct Reconstruction {
  const TransformBank& bank;
  const Quantizer quantizer;
  Canvas canvas;
  Syntax syntax;

  Reconstruction(Eigen::Index height, Eigen::Index width, const TransformBank& transforms,
                 double step)
      : bank(transforms), quantizer(step), canvas(height, width, bank.sizes, bank.bit_depth) {}

  const BlockTransform& transform_of(Choice choice) const {
    return bank.lists.at(choice.size, choice.mode).data()[choice.transform];
  }

  /// Codes a square of the quadtree, and puts its blocks on the canvas. For a writer,
  /// `source.next()` is the choice for the next block, and `source.take(square, prediction,
  /// levels)` gives its levels and moves on. A reader's source knows nothing.
  template <class Coder, class Source>
  void code_tree(Coder& coder, Square square, Source& source) {
    if (canvas.is_outside(square)) return;
    const Neighbours neighbours = canvas.neighbours_of(square);
    const Split rule = canvas.split_rule(square);
    const bool split =
        rule == Split::if_better
            ? syntax.code_split(coder, square.size, neighbours, source.next().size < square.size)
            : rule == Split::always;
    if (!split) return code_block(coder, square, neighbours, source);
    for (const Square quarter : square.quarters()) code_tree(coder, quarter, source);
  }

 private:
  template <class Coder, class Source>
  void code_block(Coder& coder, Square square, const Neighbours& neighbours, Source& source) {
    const int size = square.size;
    Choice choice = source.next();
    choice.size = size;
    choice.mode = syntax.code_mode(coder, size, neighbours, choice.mode);
    choice.transform =
        syntax.code_transform(coder, neighbours, choice, bank.lists.at(size, choice.mode).size());
    BlockPixels pixels;
    Predictor(canvas.border_of(square), size).predict(choice.mode, pixels);
    Levels levels;
    source.take(square, pixels, levels);
    if (choice.transform >= 0) {
      const BlockTransform& transform = transform_of(choice);
      syntax.code_levels(coder, transform, levels);
      quantizer.add_residual(levels, transform, pixels);
    }
    canvas.put(square, choice, pixels);
  }
};

}  // namespace cli
