// Line charts in SVG, which scale with the page.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace cli {

/// Readers who are colour-blind can tell most of these apart.
inline constexpr std::array line_colors{"#d55e00", "#009e73", "#cc79a7", "#0072b2",
                                        "#e69f00", "#56b4e9", "#7a5195", "#7f7f7f"};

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
