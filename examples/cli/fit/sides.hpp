// Which pictures are fitted to, and which are measured on.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "fit/pictures.hpp"

namespace cli {

/// The pictures are too small or too plain to fit to.
struct TooFewBlocks : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct PictureSet {
  std::string description;
  std::vector<GraySource> pictures;
};

struct Sides {
  PictureSet training;  ///< Empty if nothing is fitted.
  PictureSet test;
};

/// The left half of a picture to fit to, and the right half to measure on.
Sides halves_of(const GraySource& picture);

/// Without `tests`, every second file is held out, or the second half of an only file. It warns of
/// a held-out picture that is a copy of one that is fitted to.
Sides sides_of(const std::vector<Path>& files, const std::vector<Path>& tests,
               const Reading& reading);

/// With nothing to fit, no picture needs to be held out.
Sides all_measured(const std::vector<Path>& files, const Reading& reading);

}  // namespace cli
