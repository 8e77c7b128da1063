#include "fit/ends.hpp"

#include <array>
#include <utility>

namespace cli {
namespace {

struct PrintedGroup {
  const char* name;
  int mode;  ///< One of its modes.
};

constexpr std::array<PrintedGroup, 7> printed_groups{
    {{"smooth", planar_mode},
     {"mean", dc_mode},
     {"from the bottom left (modes 2 to 6)", 2},
     {"from the left (7 to 14)", 10},
     {"from the top left (18 to 21; for 15 to 17, swap vertical and horizontal)", 18},
     {"from the top (22 to 29)", 26},
     {"from the top right (30 to 34)", 34}}};

/// For the block as it lies in the picture.
std::vector<rklt::KltPair> pairs_of(const FittedEnds& ends, int size, int mode) {
  std::vector<rklt::KltPair> pairs = ends[size][group_of(mode)];
  if (!is_mirrored(mode)) return pairs;
  for (rklt::KltPair& pair : pairs) std::swap(pair.vertical, pair.horizontal);
  return pairs;
}

}  // namespace

Cell cell_of_ends(const FittedEnds& ends, SizeRange sizes) {
  Cell rows = Cell::array();
  for (const int size : sizes.all()) {
    for (std::size_t group = 0; group < printed_groups.size(); ++group) {
      for (const auto& [vertical, horizontal] : pairs_of(ends, size, printed_groups[group].mode)) {
        rows.push_back({group, vertical.first, vertical.last, horizontal.first, horizontal.last});
        if (sizes.smallest < sizes.largest) rows.back().push_back(size);
      }
    }
  }
  return rows;
}

void write_ends(std::ostream& out, const FittedEnds& ends, SizeRange sizes) {
  for (const int size : sizes.all()) {
    out << "\n// {{vertical first, last}, {horizontal first, last}} for rklt::boundary_klt(" << size
        << ", first, last)\nconst rklt::KltPair fitted"
        << (sizes.smallest < sizes.largest ? "_" + std::to_string(size) : "") << "["
        << printed_groups.size() << "][" << ends[size][0].size() << "] = {\n";
    for (const PrintedGroup& group : printed_groups) {
      out << "    // Prediction: " << group.name << "\n    {";
      std::size_t k = 0;
      for (const auto& [vertical, horizontal] : pairs_of(ends, size, group.mode)) {
        out << (k == 0 ? "" : (k % 3 == 0 ? ",\n     " : ", ")) << "{{" << vertical.first << ", "
            << vertical.last << "}, {" << horizontal.first << ", " << horizontal.last << "}}";
        ++k;
      }
      out << "},\n";
    }
    out << "};\n";
  }
}

}  // namespace cli
