// Line charts in SVG, which scale with the page.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace cli {

struct Line {
  std::string name;
  std::string color;
  std::string dashes{};  ///< As SVG writes them; empty for a solid line.
  std::vector<double> x{};
  std::vector<double> y{};
};

/// An empty line, which looks unlike those of other turns. Each time that the colours run out, its
/// dashes gain a dot.
Line line_in_turn(const std::string& name, std::size_t turn, bool dashed = false);

struct Chart {
  std::string title;
  std::string x_title;
  std::vector<Line> lines;
};

/// A figure with its legend, in which single points are named where they lie; or nothing if there
/// are no points. All values must be finite.
std::string html_chart(const Chart& chart);

}  // namespace cli
