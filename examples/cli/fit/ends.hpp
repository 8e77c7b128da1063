// The fitted ends, for the seven groups of modes that a coder with no mirroring would have.
#pragma once

#include <ostream>

#include "fit/transform_sets.hpp"
#include "io/table.hpp"

namespace cli {

/// A row for each pair: its group, its vertical and horizontal ends, and among several sizes its
/// own.
Cell cell_of_ends(const FittedEnds& ends, SizeRange sizes);

/// As C++, ready to paste.
void write_ends(std::ostream& out, const FittedEnds& ends, SizeRange sizes);

}  // namespace cli
