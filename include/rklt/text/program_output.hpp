// Finds the lists in the JSON, CSV and tables that the rklt program writes.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../support/error.hpp"
#include "scanning.hpp"

namespace rklt::detail {

/// The value that follows each `"key":`, with its brackets.
inline std::vector<Passage> json_matrices(const Passage& lines, std::string_view key) {
  const std::string mark = '"' + std::string(key) + "\":";
  std::vector<Passage> found;
  bool inside = false;
  int depth = 0;
  for (const TextLine& line : lines) {
    inside = inside && (depth > 0 || stripped(found.back().back().text).empty());
    if (inside) found.back().push_back({line.number, ""});
    for (std::size_t at = 0; at < line.text.size(); ++at) {
      const char c = line.text[at];
      if (inside) {
        inside = depth > 0 || !among(c, ",}");
        if (inside) found.back().back().text += c;
        if (inside) depth += (among(c, opening) ? 1 : 0) - (among(c, closing) ? 1 : 0);
      } else if (c == '"' && line.text.compare(at, mark.size(), mark) == 0) {
        found.push_back({{line.number, ""}});
        inside = true;
        depth = 0;
        at += mark.size() - 1;
      }
    }
  }
  return found;
}

/// The cells of a line in lower case, without their quotes.
inline std::vector<std::string> csv_cells(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    quoted = quoted != (c == '"');
    if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += lower_case(c);
    }
  }
  for (std::string& cell : cells) cell = trimmed(cell, " \t\"");
  return cells;
}

/// The filled cells of the column `name` in a table from `rklt sweep` or `rklt design`, also after
/// a spreadsheet has changed its separators or moved its columns.
inline std::vector<Passage> csv_matrices(const Passage& lines, std::string_view name) {
  std::vector<Passage> found;
  for (auto header = lines.begin(); header != lines.end(); ++header) {
    if (seek(header->text, 0, "_sS") == header->text.size()) continue;  // It has neither name.
    for (const char separator : {',', ';', '\t'}) {
      const auto names = csv_cells(header->text, separator);
      const auto place = [&names](std::string_view wanted) {
        std::size_t k = 0;
        while (k < names.size() && names[k] != wanted) ++k;
        return k;
      };
      const std::size_t column = place(name);
      const bool ours = place("rho_end") < names.size() || place("shifts") < names.size();
      if (column == names.size() || !ours) continue;
      for (auto line = header + 1; line != lines.end(); ++line) {
        const auto cells = csv_cells(line->text, separator);
        if (column < cells.size() && !cells[column].empty())
          found.push_back({{line->number, cells[column]}});
      }
      return found;
    }
  }
  return found;
}

/// The matrices in the table of `rklt sweep`, each under its heading. That of `rklt design` has
/// none, though its figures may happen to form a square.
inline std::vector<Passage> table_matrices(const Passage& lines) {
  std::vector<Passage> found;
  for (const TextLine& line : lines) {
    if (stands_at(line.text, 0, "The front, in dB"))
      fail("line ", line.number, ": this table holds no matrix; design --pick N prints one");
    if (stands_at(line.text, 0, "Matrix ") && line.text.find(": rho from ") != nowhere)
      found.emplace_back();
    if (!found.empty()) found.back().push_back(line);
  }
  if (found.size() == 1) found.clear();  // What stands above a single one still counts.
  return found;
}

}  // namespace rklt::detail
