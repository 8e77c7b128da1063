// Fitting a bank of directional KLTs for each size and direction of the coder.
#pragma once

#include "codec/intra_coder.hpp"
#include "fit/sides.hpp"
#include "fit/transform_sets.hpp"
#include "support/threads.hpp"

namespace cli {

inline constexpr const char* directional_name = "directional KLTs";
inline constexpr const char* directional_short_name = "directional";

inline constexpr const char* model_name = "directional KLTs, unfitted";
inline constexpr const char* model_short_name = "model";

/// From the model alone. The `options` give the pairs, the kernels and the bits.
TransformSet model_set(SizeRange sizes, const rklt::BankOptions& options);

/// The fit is to the residuals that the coder leaves with the `model_set`. Those of the DCT would
/// save less, because other sizes and modes win there.
TransformSet train_bank(const PictureSet& pictures, SizeRange sizes, EncoderSettings settings,
                        rklt::BankOptions options, const Progress& progress);

}  // namespace cli
