// The figures of the paper's tables, computed, each beside the one that the paper prints.
#pragma once

#include <optional>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "io/table.hpp"
#include "paper/quoted.hpp"

namespace cli {

struct Figure {
  std::string name;
  Cell computed;
  int decimals = 0;  ///< As many as the paper prints.
  Cell quoted{};
  std::string reason{};  ///< Empty unless the two differ in those decimals.
};

/// One row of a table.
struct FigureRow {
  std::string transform;
  std::optional<double> rho;
  std::vector<Figure> figures;
};

/// T1 to T4, as the sweep finds them. The first two figures are the matrix and its rows' squared
/// lengths.
std::vector<FigureRow> transform_figures();

/// The four metrics of each, below those of its exact KLT.
std::vector<FigureRow> metric_figures();

/// Which of the paper's pictures `gray` is, or null. It must be in the paper's grey.
const quoted::Picture* recognize(const rklt::Picture& gray);

std::vector<FigureRow> image_figures(const rklt::Picture& gray);

}  // namespace cli
