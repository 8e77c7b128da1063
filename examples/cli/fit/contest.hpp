// Sets of transforms against each other in the intra coder, one of them fitted to some pictures.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <ostream>
#include <rklt/design.hpp>
#include <rklt/image.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "codec/prediction.hpp"
#include "io/format.hpp"

namespace cli {

/// Grey pictures of 8 to 12 bits. Each is loaded when it is needed, so one is in memory at a time.
struct PictureSet {
  std::string description;
  std::vector<std::function<rklt::Picture()>> loaders;
};

/// The pictures are too small or too plain to fit to.
struct TooFewBlocks : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The left half of `picture` to fit to, and the right half to measure on.
std::array<PictureSet, 2> halves_of(const rklt::Picture& picture, const std::string& name);

struct Entrant {
  std::string name;
  std::size_t pairs = 0;
  double bd_rate_sum = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;
  std::size_t bytes = 0;
};

struct Contest {
  int size = 0;
  std::string fitted_on;
  std::string measured_on;
  std::array<std::vector<rklt::KltPair>, group_count> ends;
  std::vector<Entrant> entrants;  ///< The DCT is the first, and the fitted pairs are the last.
  int pictures = 0;
  int rated_pictures = 0;  ///< Those on which every entrant has a BD-rate.
};

/// Fits `count` pairs for each group of modes, and codes the `test` pictures with every set.
Contest hold_contest(const PictureSet& training, const PictureSet& test, int size, int count,
                     const std::function<void(double)>& progress);

void write_contest(std::ostream& out, const Contest& contest, Format format);

/// As C++, ready to paste.
void write_ends(std::ostream& out, const Contest& contest);

}  // namespace cli
