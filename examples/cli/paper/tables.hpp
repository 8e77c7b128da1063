// The paper's tables for people, and as one figure a row for programs.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "io/format.hpp"
#include "paper/figures.hpp"

namespace cli {

struct ImageTable {
  std::string image;
  const quoted::Picture* known;
  std::vector<FigureRow> rows;
};

void write_paper(std::ostream& out, const std::vector<ImageTable>& images, Format format);

}  // namespace cli
