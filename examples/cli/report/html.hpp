// Pieces of a page that refers to nothing outside itself.
#pragma once

#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "io/table.hpp"

namespace cli {

/// Any text, safe in an element or a quoted attribute.
std::string escaped(const std::string& text);

std::string html_table(const std::vector<Row>& rows);

/// A grey picture, enlarged without smoothing, over its `caption`.
std::string html_figure(const rklt::Picture& gray, const std::string& caption);

/// Folded away under the text `summary`.
std::string html_details(const std::string& summary, const std::string& html);

}  // namespace cli
