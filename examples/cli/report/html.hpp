// Pieces of a page that refers to nothing outside itself.
#pragma once

#include <algorithm>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "io/table.hpp"

namespace cli {

/// Any text, safe in an element or a quoted attribute.
std::string escaped(const std::string& text);

/// The whole document, with the `title` as its heading.
std::string html_page(const std::string& title, const std::string& body);

std::string html_paragraphs(const std::vector<std::string>& texts);

/// Charts side by side, as many as fit.
std::string html_grid(const std::string& figures);

std::string html_table(const std::vector<Row>& rows);

/// A grey picture, enlarged without smoothing, over its `caption`.
std::string html_figure(const rklt::Picture& gray, const std::string& caption);

/// Folded away under the text `summary`.
std::string html_details(const std::string& summary, const std::string& html);

/// The folder that all pictures share says nothing to whoever gets the page.
template <class Picture>
void drop_common_folder(std::vector<Picture>& pictures, std::string Picture::* name) {
  std::string folder = pictures.at(0).*name;
  const auto is_elsewhere = [&](const Picture& picture) {
    return (picture.*name).rfind(folder, 0) != 0;
  };
  do {
    if (!folder.empty()) folder.pop_back();
    folder.erase(folder.rfind('/') + 1);
  } while (std::any_of(pictures.begin(), pictures.end(), is_elsewhere));
  for (Picture& picture : pictures) (picture.*name).erase(0, folder.size());
}

}  // namespace cli
