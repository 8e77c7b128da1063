#include "codec/intra_coder.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "codec/syntax.hpp"

namespace cli {
namespace {

constexpr double dead_zone_rounding = 0.36;
constexpr double error_for_a_bit = 0.09;  ///< In squared steps.
constexpr std::size_t modes_tried = 3;

using BlockPixels = std::array<std::uint16_t, largest_block * largest_block>;
using BlockResiduals = std::array<std::int16_t, largest_block * largest_block>;

/// All that the decoder does, and so what the encoder must do in step with it.
class Reconstruction {
 public:
  const TransformBank& bank;
  const int size;
  const rklt::UniformQuantizer quantizer;
  Syntax syntax;
  Predictor predictor;
  int left_mode = 0;
  int above_mode = 0;

  Reconstruction(const TransformBank& transforms, double step)
      : bank(transforms),
        size(static_cast<int>(bank[0][0].width())),
        quantizer(step, dead_zone_rounding),
        syntax(size, static_cast<int>(bank[0].size())),
        predictor(size) {}

  /// `choose(top, left)` gives a block for a writer, or an empty one for a reader.
  template <class Coder, class Choose>
  rklt::Plane run(Eigen::Index height, Eigen::Index width, Coder& coder, const Choose& choose) {
    const Eigen::Index columns = (width + size - 1) / size;
    rklt::Plane decoded((height + size - 1) / size * size, columns * size);
    std::vector<int> modes(static_cast<std::size_t>(columns));
    for (Eigen::Index top = 0; top < height; top += size) {
      for (Eigen::Index left = 0; left < width; left += size) {
        int& mode = modes.data()[left / size];
        above_mode = mode;
        left_mode = left == 0 ? mode : modes.data()[left / size - 1];
        predictor.look_around(decoded, top, left, 1 << (bank[0][0].bit_depth() - 1));
        CodedBlock block = choose(top, left);
        mode = block.mode = syntax.code_mode(coder, block.mode, left_mode, above_mode);
        syntax.code_residual(coder, block);
        BlockPixels pixels;
        predictor.predict(block.mode, pixels.data());
        add_residual(block, pixels);
        decoded.block(top, left, size, size) = rklt::Plane::Map(pixels.data(), size, size);
      }
    }
    return decoded.topLeftCorner(height, width);
  }

  const rklt::SeparableTransform& transform_of(const CodedBlock& block) const {
    return bank.data()[group_of(block.mode)].data()[block.transform];
  }

  void add_residual(const CodedBlock& block, BlockPixels& pixels) const {
    rklt::add_inverse_block(block.indices.data(), pixels.data(), size, transform_of(block),
                            quantizer);
  }
};

/// Finds the mode, the transform and the indices of one block.
class BlockSearch {
 public:
  BlockSearch(Reconstruction& state, const BlockPixels& original, double step)
      : state_(state),
        original_(original),
        area_(static_cast<std::size_t>(state.size * state.size)),
        bit_price_(error_for_a_bit * step * step) {}

  CodedBlock run(const ResidualVisitor& visit) {
    // A quick measure that favours no transform picks a few modes, and each tries every transform.
    std::array<std::pair<double, int>, mode_count> ranked;
    for (int mode = 0; mode < mode_count; ++mode) {
      predict(mode);
      int difference = 0;
      for (std::size_t at = 0; at < area_; ++at) difference += std::abs(residuals_[at]);
      ranked.data()[mode] = {difference + std::sqrt(bit_price_) * mode_bits(mode), mode};
    }
    std::partial_sort(ranked.begin(), ranked.begin() + modes_tried, ranked.end());
    for (std::size_t k = 0; k < modes_tried; ++k) try_mode(ranked[k].second);
    if (visit && best_.indices != CodedBlock{}.indices) {
      predict(best_.mode);
      visit(best_.mode, residuals_.data());
    }
    return best_;
  }

 private:
  void predict(int mode) {
    state_.predictor.predict(mode, predicted_.data());
    for (std::size_t at = 0; at < area_; ++at)
      residuals_[at] = static_cast<std::int16_t>(original_[at] - predicted_[at]);
  }

  double mode_bits(int mode) {
    BitCounter counter;
    state_.syntax.code_mode(counter, mode, state_.left_mode, state_.above_mode);
    return counter.bits;
  }

  void try_mode(int mode) {
    predict(mode);
    CodedBlock block{mode};
    consider(block);  // With no indices at all.
    for (; block.transform < static_cast<int>(state_.bank[0].size()); ++block.transform) {
      const int nonzero = rklt::forward_block(residuals_.data(), state_.size, block.indices.data(),
                                              state_.transform_of(block), state_.quantizer);
      if (nonzero > 0) consider(block);
    }
  }

  void consider(CodedBlock& block) {
    BlockPixels pixels;
    std::copy_n(predicted_.begin(), area_, pixels.begin());
    state_.add_residual(block, pixels);
    std::int64_t error = 0;
    for (std::size_t at = 0; at < area_; ++at)
      error += (pixels[at] - original_[at]) * (pixels[at] - original_[at]);
    BitCounter counter;
    state_.syntax.code_residual(counter, block);
    const double cost =
        static_cast<double>(error) + bit_price_ * (mode_bits(block.mode) + counter.bits);
    if (cost >= least_cost_) return;
    least_cost_ = cost;
    best_ = block;
  }

  Reconstruction& state_;
  const BlockPixels& original_;
  std::size_t area_;
  double bit_price_;
  BlockPixels predicted_;
  BlockResiduals residuals_;
  CodedBlock best_;
  double least_cost_ = std::numeric_limits<double>::max();
};

}  // namespace

EncodedPicture encode_picture(const rklt::Plane& picture, const TransformBank& bank, double step,
                              const ResidualVisitor& visit) {
  Reconstruction state(bank, step);
  const auto choose = [&](Eigen::Index top, Eigen::Index left) {
    BlockPixels original;  // A block at an edge repeats the last row and column.
    for (int y = 0; y < state.size; ++y) {
      for (int x = 0; x < state.size; ++x) {
        original.data()[y * state.size + x] =
            picture(std::min(top + y, picture.rows() - 1), std::min(left + x, picture.cols() - 1));
      }
    }
    return BlockSearch(state, original, step).run(visit);
  };
  BitWriter writer;
  rklt::Plane decoded = state.run(picture.rows(), picture.cols(), writer, choose);
  return {writer.finish(), std::move(decoded)};
}

rklt::Plane decode_picture(const std::vector<std::uint8_t>& bytes, Eigen::Index height,
                           Eigen::Index width, const TransformBank& bank, double step) {
  BitReader reader(bytes);
  const auto empty = [](Eigen::Index /*top*/, Eigen::Index /*left*/) { return CodedBlock{}; };
  return Reconstruction(bank, step).run(height, width, reader, empty);
}

}  // namespace cli
