#include "report/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "report/html.hpp"

namespace cli {
namespace {

/// A range of values that ends on round numbers, laid between two places of the drawing.
class Axis {
 public:
  Axis(const std::vector<double>& values, double from, double to) : from_(from), to_(to) {
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const double rough = std::max(*high - *low, 1e-3 * std::max(std::abs(*high), 1.0)) / 7;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    step_ = decade * (rough > 5 * decade ? 10 : (rough > 2 * decade ? 5 : 2));
    first_ = std::floor(*low / step_);
    steps_ = std::max(1, static_cast<int>(std::ceil(*high / step_ - 1e-9) - first_));
  }

  int steps() const { return steps_; }
  double tick(int k) const { return (first_ + k) * step_; }
  double position(double value) const {
    return from_ + (to_ - from_) * (value / step_ - first_) / steps_;
  }
  std::string place(double value) const { return with_decimals(position(value), 1); }
  std::string label(int k) const {
    const bool thousands = step_ >= 1000 && tick(k) != 0;
    return thousands
               ? with_decimals(tick(k) / 1000, 0) + "k"
               : with_decimals(tick(k),
                               std::max(0, static_cast<int>(std::ceil(-std::log10(step_) - 1e-9))));
  }

 private:
  double from_;
  double to_;
  double step_ = 1;
  double first_ = 0;
  int steps_ = 1;
};

std::string stroke_of(const Line& line) {
  return " stroke=\"" + line.color + "\"" +
         (line.dashes.empty() ? "" : " stroke-dasharray=\"" + line.dashes + "\"");
}

std::string grid_lines(const Axis& x, const Axis& y) {
  std::string svg;
  for (int k = 0; k <= x.steps(); ++k) {
    const std::string at = x.place(x.tick(k));
    svg.append("<path class=\"grid\" d=\"M")
        .append(at)
        .append(" 8V250\"/><text text-anchor=\"middle\" y=\"268\" x=\"")
        .append(at)
        .append("\">")
        .append(x.label(k))
        .append("</text>");
  }
  for (int k = 0; k <= y.steps(); ++k) {
    const std::string at = y.place(y.tick(k));
    svg.append("<path class=\"grid\" d=\"M52 ")
        .append(at)
        .append("H404\"/><text text-anchor=\"end\" x=\"46\" dy=\"4\" y=\"")
        .append(at)
        .append("\">")
        .append(y.label(k))
        .append("</text>");
  }
  return svg;
}

/// The names of single points, each towards the middle of the chart, and clear of those before it.
class Labels {
 public:
  void keep_clear(double x, double y) { boxes_.push_back({x - 5, 10, y}); }

  std::string add(const std::string& name, double x, double y) {
    const double width = 7.5 * static_cast<double>(name.size());
    Box box{x > 228 ? x - 7 - width : x + 7, width, y};
    const auto covers = [&box](const Box& other) {
      return std::abs(other.y - box.y) < 12 && other.left < box.left + box.width &&
             box.left < other.left + other.width;
    };
    while (std::any_of(boxes_.begin(), boxes_.end(), covers)) box.y += y > 130 ? -3 : 3;
    boxes_.push_back(box);
    const std::string end = with_decimals(x > 228 ? x - 7 : x + 7, 1);
    return "<path stroke=\"#aab\" d=\"M" + with_decimals(x, 1) + " " + with_decimals(y, 1) + "L" +
           end + " " + with_decimals(box.y, 1) + "\"/><text dy=\"4\" text-anchor=\"" +
           (x > 228 ? "end" : "start") + "\" x=\"" + end + "\" y=\"" + with_decimals(box.y, 1) +
           "\">" + escaped(name) + "</text>";
  }

 private:
  struct Box {
    double left;
    double width;
    double y;
  };

  std::vector<Box> boxes_;
};

}  // namespace

Line line_in_turn(const std::string& name, std::size_t turn, bool dashed) {
  // Readers who are colour-blind can tell most of these apart.
  constexpr std::array colors{"#d55e00", "#009e73", "#cc79a7", "#0072b2",
                              "#e69f00", "#56b4e9", "#7a5195", "#7f7f7f"};
  Line line{name, colors[turn % colors.size()],
            dashed ? "4 4" : (turn < colors.size() ? "" : "12 4")};
  for (std::size_t round = 0; round < turn / colors.size(); ++round) line.dashes += " 0.1 4";
  return line;
}

std::string html_chart(const Chart& chart) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Line& line : chart.lines) {
    xs.insert(xs.end(), line.x.begin(), line.x.end());
    ys.insert(ys.end(), line.y.begin(), line.y.end());
  }
  if (xs.empty()) return "";
  const Axis x(xs, 52, 404);
  const Axis y(ys, 250, 8);
  std::string svg = grid_lines(x, y);
  std::string legend;
  Labels labels;
  for (const Line& line : chart.lines) {
    if (line.x.size() == 1) labels.keep_clear(x.position(line.x[0]), y.position(line.y[0]));
  }
  for (const Line& line : chart.lines) {
    if (line.x.empty()) continue;
    const bool dot = line.x.size() == 1;
    svg += "\n<path class=\"" + std::string(dot ? "line dot" : "line") + "\"" + stroke_of(line) +
           " d=\"M";
    for (std::size_t k = 0; k < line.x.size(); ++k)
      svg += x.place(line.x[k]) + "," + y.place(line.y[k]) + " ";
    svg += "h.01\"><title>" + escaped(line.name) + "</title></path>";
    if (dot) {
      svg += labels.add(line.name, x.position(line.x[0]), y.position(line.y[0]));
      continue;
    }
    legend += R"(<span><svg viewBox="0 0 40 8"><path class="line" d="M1 4H39")" + stroke_of(line) +
              "/></svg>" + escaped(line.name) + "</span> ";
  }
  return "<figure><figcaption>" + escaped(chart.title) +
         R"(</figcaption><svg role="img" viewBox="0 0 420 292" aria-label=")" +
         escaped(chart.title) + "\">" + svg + R"(<text text-anchor="middle" x="228" y="287">)" +
         escaped(chart.x_title) + "</text></svg><div class=\"legend\">" + legend +
         "</div></figure>\n";
}

}  // namespace cli
