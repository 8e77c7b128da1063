// The front of a search and its rivals, cut down to one screen.
#pragma once

#include <vector>

#include "commands/choices.hpp"
#include "io/table.hpp"

namespace cli {

struct FrontEntry {
  int additions = 0;
  int shifts = 0;
  double coding_gain = 0;
  double merit = 0;  ///< What the search raises, in units of the last digit that is printed.
  Row last_column;
};

/// `front` is in order of additions. `size` is N.
void print_front(const std::vector<FrontEntry>& front, const Model& model, Eigen::Index size);

}  // namespace cli
