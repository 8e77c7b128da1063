// Bar charts of figures in per cent.
#pragma once

#include <string>
#include <vector>

namespace cli {

struct Bar {
  std::string name;
  double percent = 0;
};

struct BarChart {
  std::string title;
  std::string color;
  std::vector<Bar> bars{};
};

/// A figure for each chart, all on one scale. The values must be finite.
std::string html_bars(const std::vector<BarChart>& charts);

}  // namespace cli
