#include "report/html.hpp"

#include <map>

#include "io/codecs.hpp"
#include "io/picture_file.hpp"

namespace cli {
namespace {

constexpr const char* page_style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 62rem;
       margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
h1 { line-height: 1.2 } h2 { margin-top: 2.2rem; border-bottom: 1px solid #d5dae1 }
p, ul { max-width: 46rem } figure { margin: 0 } summary { cursor: pointer; padding: .3rem 0 }
.scroll { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .6rem; text-align: right; white-space: nowrap; font-size: .9rem }
th:first-child, td:first-child { text-align: left } tr:nth-child(even) { background: #f2f4f7 }
.charts { display: grid; gap: 1.6rem; margin: 1rem 0;
          grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
.charts figcaption { font-weight: 600 } text { font-size: 13px; fill: #4a5565 }
.grid { stroke: #e1e5ea } .dot.line { stroke-width: 8 }
.line { fill: none; stroke-width: 1.7; stroke-linejoin: round; stroke-linecap: round }
.legend { font-size: .85rem } .legend span { display: inline-block; margin-right: .6rem }
.legend svg { width: 40px; margin-right: .25rem }
.pictures { display: grid; gap: .8rem; margin: .6rem 0 1rem; font-size: .85rem;
            grid-template-columns: repeat(auto-fill, minmax(9.6rem, 1fr)) }
.bases { grid-template-columns: repeat(auto-fill, minmax(min(17rem, 100%), 1fr)) }
img { width: 100%; image-rendering: pixelated; display: block }
.bars { display: grid; grid-template-columns: 9.5rem 1fr 3.6rem; gap: .1rem .5rem; margin-top: .3rem;
        align-items: center; font-size: .85rem; line-height: 1.25 }
.bars div { background: linear-gradient(#4a5565, #4a5565) var(--zero) / 1px 100% no-repeat #f2f4f7 }
.bars i { display: block; height: .7rem; margin-block: .15rem; background: var(--color) }
.bars data { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
)";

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
      {"transforms", "Transforms"},
      {"pairs", "Pairs"},
      {"kernels", "Kernels"},
      {"bd_rate_min", "Least"},
      {"bd_rate_max", "Most"},
      {"encode_seconds", "Encoder, s"},
      {"decode_seconds", "Decoder, s"},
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

std::string html_page(const std::string& title, const std::string& body) {
  return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>" +
         escaped(title) + "</title>\n<style>" + page_style + "</style></head><body>\n<h1>" +
         escaped(title) + "</h1>\n" + body + "</body></html>\n";
}

std::string html_paragraphs(const std::vector<std::string>& texts) {
  std::string html;
  for (const std::string& text : texts) html += "<p>" + escaped(text) + "</p>\n";
  return html;
}

std::string html_grid(const std::string& figures) {
  return "<div class=\"charts\">" + figures + "</div>\n";
}

std::string html_table(const std::vector<Row>& rows) {
  std::string html = "<div class=\"scroll\"><table><tr>";
  for (const auto& column : rows.at(0).items())
    html += "<th>" + escaped(heading_of(column.key())) + "</th>";
  for (const Row& row : rows) {
    html += "</tr>\n<tr>";
    for (const auto& column : row.items()) {
      const Cell& cell = column.value();
      const bool coarse = cell.is_number_float() && (column.key().rfind("bd_rate", 0) == 0 ||
                                                     std::abs(cell.get<double>()) >= 10);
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
