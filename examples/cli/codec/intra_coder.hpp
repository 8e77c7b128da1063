// A small coder of grey pictures, which shows how a codec uses rklt's transforms.
//
// Each block is predicted from its decoded neighbours, and the residual takes whichever transform
// of a set costs least in bits and error together.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <rklt/blocks.hpp>
#include <rklt/image.hpp>
#include <vector>

#include "codec/prediction.hpp"

namespace cli {

/// The transforms for each group of modes. They are square, of one size and depth, and each group
/// has as many.
using TransformBank = std::array<std::vector<rklt::SeparableTransform>, group_count>;

struct EncodedPicture {
  std::vector<std::uint8_t> bytes;
  rklt::Plane decoded;  ///< What the encoder takes the decoder to show.
};

/// Receives the mode and the residuals of each block that has an index.
using ResidualVisitor = std::function<void(int mode, const std::int16_t* residuals)>;

EncodedPicture encode_picture(const rklt::Plane& picture, const TransformBank& bank, double step,
                              const ResidualVisitor& visit = {});

/// The bytes have no header, so the decoder is told all that the encoder was but the pixels.
rklt::Plane decode_picture(const std::vector<std::uint8_t>& bytes, Eigen::Index height,
                           Eigen::Index width, const TransformBank& bank, double step);

}  // namespace cli
