#include "report/html.hpp"

#include <map>

#include "io/codecs.hpp"
#include "io/picture_file.hpp"

namespace cli {
namespace {

std::string base64(const std::string& bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    std::uint32_t group = 0;
    for (std::size_t k = at; k < at + 3; ++k)
      group = group << 8U | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U);
    for (std::size_t k = 0; k < 4; ++k)
      text += at + k <= bytes.size() ? digits[group >> (18 - 6 * k) & 63U] : '=';
  }
  return text;
}

std::string heading_of(const std::string& column) {
  static const std::map<std::string, std::string> headings{
      {"image", "Picture"},
      {"rho_horizontal", "ρ across"},
      {"rho_vertical", "ρ down"},
      {"paper_choice", "Paper’s choice"},
      {"best", "Best"},
      {"best_multiplierless", "Best multiplierless"},
      {"transform", "Transform"},
      {"mean_psnr", "Mean PSNR, dB"},
      {"bd_rate", "BD-rate, %"},
      {"keep", "r"},
      {"quality", "Quality"},
      {"bd_pictures", "Pictures"},
      {"bd_overlap", "Least overlap"},
      {"bd_mark", "Caveat"},
      {"additions", "Additions"},
      {"shifts", "Shifts"},
      {"multiplications", "Multiplications"}};
  const auto found = headings.find(column);
  return found == headings.end() ? column : found->second;
}

}  // namespace

std::string escaped(const std::string& text) {
  std::string html;
  for (const char c : readable(text)) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    html += special ? "&#" + std::to_string(static_cast<int>(c)) + ";" : std::string(1, c);
  }
  return html;
}

std::string html_table(const std::vector<Row>& rows) {
  std::string html = "<div class=\"scroll\"><table><tr>";
  for (const auto& column : rows.at(0).items())
    html += "<th>" + escaped(heading_of(column.key())) + "</th>";
  for (const Row& row : rows) {
    html += "</tr>\n<tr>";
    for (const auto& column : row.items()) {
      const Cell& cell = column.value();
      const bool coarse = cell.is_number_float() &&
                          (column.key() == "bd_rate" || std::abs(cell.get<double>()) >= 10);
      html += "<td>" + (coarse ? with_decimals(cell.get<double>(), 2) : escaped(readable(cell))) +
              "</td>";
    }
  }
  return html + "</tr></table></div>\n";
}

std::string html_figure(const rklt::Picture& gray, const std::string& caption) {
  rklt::Picture storable = gray;
  fit_to_format(storable, "figure.png");
  return "<figure><img alt=\"" + escaped(caption) + "\" src=\"data:image/png;base64," +
         base64(encode_png(storable, {})) + "\"><figcaption>" + escaped(caption) +
         "</figcaption></figure>\n";
}

std::string html_details(const std::string& summary, const std::string& html) {
  return "<details><summary>" + escaped(summary) + "</summary>\n" + html + "</details>\n";
}

}  // namespace cli
