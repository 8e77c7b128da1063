// A small coder of grey pictures, which shows how a codec uses rklt's transforms.
//
// A quadtree cuts the picture into blocks. Each is predicted from its decoded neighbours, and its
// residual takes whichever transform of a bank costs least in bits and error together.
#pragma once

#include <cstdint>
#include <functional>
#include <rklt/image.hpp>
#include <vector>

#include "codec/block.hpp"
#include "codec/transform_bank.hpp"

namespace cli {

/// Receives each block as it is written. Its residuals are transposed if its mode is mirrored.
using BlockVisitor = std::function<void(Choice choice, const BlockWords& residuals)>;

struct EncoderSettings {
  double step;      ///< As a `Quantizer` takes it.
  int modes_tried;  ///< From 1 to `mode_count`.
};

struct EncodedPicture {
  std::vector<std::uint8_t> bytes;
  rklt::Plane decoded;  ///< What the encoder takes the decoder to show.
};

EncodedPicture encode_picture(const rklt::Plane& picture, const TransformBank& bank,
                              EncoderSettings settings, const BlockVisitor& visit = {});

/// The bytes have no header, so the decoder is told the size, the bank and the step. Damaged bytes
/// give some other picture, or a `std::runtime_error`.
rklt::Plane decode_picture(const std::vector<std::uint8_t>& bytes, Eigen::Index height,
                           Eigen::Index width, const TransformBank& bank, double step);

}  // namespace cli
