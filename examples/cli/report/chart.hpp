// Line charts in SVG, which scale with the page.
#pragma once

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

struct Chart {
  std::string title;
  std::string x_title;
  std::vector<Line> lines;
};

/// A figure with its legend, in which single points are named where they lie; or nothing if there
/// are no points. All values must be finite.
std::string html_chart(const Chart& chart);

}  // namespace cli
