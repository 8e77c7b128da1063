// Fitting pairs of KLTs to what the coder leaves for the DCT.
#pragma once

#include <set>
#include <string>

#include "codec/intra_coder.hpp"
#include "fit/sides.hpp"
#include "fit/transform_sets.hpp"
#include "support/threads.hpp"

namespace cli {

struct Training {
  FittedEnds ends;
  std::set<std::string> warnings;
};

/// `count` pairs for each group of modes, at each size of the set `dct`.
Training train(const PictureSet& pictures, const TransformSet& dct, EncoderSettings settings,
               int count, const Progress& progress);

}  // namespace cli
