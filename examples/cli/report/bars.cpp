#include "report/bars.hpp"

#include <algorithm>
#include <cmath>

#include "report/html.hpp"

namespace cli {

std::string html_bars(const std::vector<BarChart>& charts) {
  double least = 0;
  double most = 0;
  for (const BarChart& chart : charts) {
    for (const Bar& bar : chart.bars) {
      least = std::min(least, bar.percent);
      most = std::max(most, bar.percent);
    }
  }
  const auto length = [span = std::max(most - least, 1.0)](double value) {
    return with_decimals(100 * value / span, 1) + "%";
  };
  std::string html;
  for (const BarChart& chart : charts) {
    html += "<figure><figcaption>" + escaped(chart.title) +
            R"(</figcaption><div class="bars" style="--color:)" + chart.color +
            ";--zero:" + length(-least) + "\">\n";
    for (const Bar& bar : chart.bars) {
      html += "<span>" + escaped(bar.name) + R"(</span><div><i style="margin-left:)" +
              length(std::min(bar.percent, 0.0) - least) +
              ";width:" + length(std::abs(bar.percent)) + R"("></i></div><data value=")" +
              with_decimals(bar.percent, 4) + "\">" + with_decimals(bar.percent, 1) + " %</data>\n";
    }
    html += "</div></figure>\n";
  }
  return html;
}

}  // namespace cli
