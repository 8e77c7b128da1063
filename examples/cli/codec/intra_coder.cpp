#include "codec/intra_coder.hpp"

#include "codec/original.hpp"
#include "codec/reconstruction.hpp"
#include "codec/search.hpp"

namespace cli {
namespace {

/// The blocks that the search chose for a unit.
struct ChosenBlocks {
  const rklt::Plane& picture;
  const Reconstruction& state;
  const BlockVisitor& visit;
  std::vector<Choice> choices;
  std::size_t taken = 0;

  Choice next() const { return choices[taken]; }

  void take(Square square, const BlockPixels& predicted, Levels& levels) {
    const Choice choice = choices[taken++];
    BlockWords residuals;
    Original(picture, square).residuals(choice.mode, predicted, residuals);
    if (choice.transform >= 0)
      state.quantizer.quantize(residuals, state.transform_of(choice), levels);
    if (visit) visit(choice, residuals);
  }
};

struct UnknownBlocks {
  static Choice next() { return {}; }
  static void take(Square /*square*/, const BlockPixels& /*predicted*/, Levels& /*levels*/) {}
};

}  // namespace

EncodedPicture encode_picture(const rklt::Plane& picture, const TransformBank& bank,
                              EncoderSettings settings, const BlockVisitor& visit) {
  Reconstruction state(picture.rows(), picture.cols(), bank, settings.step);
  Search search(picture, state, settings.step, settings.modes_tried);
  BitWriter writer;
  state.canvas.for_each_unit([&](Square unit) {
    ChosenBlocks blocks{picture, state, visit, search.choose(unit)};
    state.code_tree(writer, unit, blocks);
  });
  return {writer.finish(), state.canvas.take_picture(picture.rows(), picture.cols())};
}

rklt::Plane decode_picture(const std::vector<std::uint8_t>& bytes, Eigen::Index height,
                           Eigen::Index width, const TransformBank& bank, double step) {
  Reconstruction state(height, width, bank, step);
  BitReader reader(bytes);
  UnknownBlocks blocks;
  state.canvas.for_each_unit([&](Square unit) { state.code_tree(reader, unit, blocks); });
  return state.canvas.take_picture(height, width);
}

}  // namespace cli
