#include "fit/bases.hpp"

#include <algorithm>
#include <cmath>

#include "codec/levels.hpp"
#include "report/html.hpp"

namespace cli {
namespace {

constexpr int functions_shown = 8;

/// A row for each transform, with what the decoder makes of each of its first levels alone.
rklt::Picture mosaic_of(const TransformBank::Choices& transforms, int size) {
  using Words = Eigen::Array<std::int16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const int pitch = size + 1;
  const auto rows = static_cast<int>(transforms.size());
  rklt::Plane mosaic = rklt::Plane::Constant(rows * pitch - 1, functions_shown * pitch - 1, 255);
  for (int row = 0; row < rows; ++row) {
    const BlockTransform& transform = transforms.data()[row];
    for (int k = 0; k < std::min(functions_shown, transform.most_levels()); ++k) {
      const auto [y, x] = scan_of(transform.kept).data()[k];
      BlockWords outputs{};
      outputs.data()[transform.entry.has_kernel() ? k : y * size + x] = 16384;
      Words samples(size, size);
      rklt::inverse_block(outputs.data(), samples.data(), size, transform.entry);
      const Eigen::ArrayXXd function = samples.cast<double>();
      mosaic.block(row * pitch, k * pitch, size, size) =
          (128 + 127 * function / std::max(function.abs().maxCoeff(), 1.0)).cast<std::uint16_t>();
    }
  }
  return {{mosaic}};
}

std::string name_of_mode(int mode) {
  if (mode <= dc_mode) return mode == planar_mode ? "planar" : "DC";
  return "mode " + std::to_string(mode);
}

}  // namespace

std::string bases_section(const TransformSet& set) {
  const TransformBank bank(set.lists, set.sizes, 8);
  std::string html =
      "<h2>The basis functions of " + escaped(set.name) + "</h2>\n" +
      html_paragraphs(
          {"Each row is an entry, with its first eight functions. Mode 18 predicts from "
           "the top left, 26 from above and 34 from the top right. Modes 2 to 17 are "
           "their mirror images, and are not shown."});
  const std::vector<int> sizes = set.sizes.all();
  const int open_size = std::clamp(8, set.sizes.smallest, set.sizes.largest);
  std::string folded;
  for (const int size : sizes) {
    std::string grid = "<div class=\"pictures bases\">";
    for (int mode = 0; mode < mode_count; ++mode) {
      if (is_mirrored(mode)) continue;
      grid += html_figure(mosaic_of(bank.lists.at(size, mode), size), name_of_mode(mode));
    }
    const std::string title = "Blocks of " + std::to_string(size) + " × " + std::to_string(size);
    grid += "</div>\n";
    if (size == open_size) {
      html += html_paragraphs({title + ":"}).append(grid);
    } else {
      folded += html_details(title, grid);
    }
  }
  return html + folded;
}

}  // namespace cli
