// What goes wrong in a spreadsheet's table: brackets for a minus sign, empty cells, and too many
// rows.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../support/error.hpp"
#include "matrix_syntax.hpp"
#include "scanning.hpp"
#include "tables.hpp"

namespace rklt::detail {

/// Refuses a cell such as `(0.8)`, which is negative to an accountant and positive to a program.
/// `(1,2)` is such a cell only beside a bare number, and otherwise a row.
inline void check_no_bracketed_cell(const TextLine& line) {
  const std::string_view text = line.text;
  std::string_view with_comma;
  std::string_view found;
  bool bare = false;
  for (std::size_t at = 0; at < text.size() && found.empty();) {
    if (!among(text[at], opening)) {
      const Token token = token_at(text, at);
      bare = bare || token.kind == Token::entry;
      at = token.end;
      continue;
    }
    const std::string_view group = slice(text, at, group_end(text, at));
    const std::string_view inside = stripped(slice(group, 1, group.size() - 1));
    at += group.size();
    if (group[0] != '(' || inside.empty() || among(inside[0], "+-") ||
        skip(inside, 0, "0123456789.,/eE+-") < inside.size())
      continue;
    (among(',', inside) ? with_comma : found) = group;
  }
  if (found.empty() && bare) found = with_comma;
  if (found.empty()) return;
  fail("line ", line.number, ": ", cited(found),
       " is in brackets, as a spreadsheet may write a negative number; write it with a minus sign, "
       "or without the brackets");
}

/// Which cells of a line are filled.
struct FilledCells {
  std::size_t line;
  std::vector<bool> cells{};
};

/// Empty unless all lines have the same number of cells, as those of a spreadsheet do.
inline std::vector<FilledCells> filled_cells(const Passage& lines) {
  const std::string_view top = lines[0].text;
  const char* const separator = among(';', top) ? ";" : (among('\t', top) ? "\t" : ",");
  std::vector<FilledCells> table;
  for (const auto& [number, text] : lines) {
    if (stripped(text, " ").empty()) continue;
    std::vector<bool>& cells = table.emplace_back(FilledCells{number}).cells;
    for (std::size_t at = 0; at <= text.size(); at = seek(text, at, separator) + 1)
      cells.push_back(!stripped(slice(text, at, seek(text, at, separator))).empty());
    if (cells.size() != table[0].cells.size()) return {};
  }
  return table;
}

/// Names the empty cell or column of a table that is not square. The corner is left alone, since a
/// table with labels has nothing there, and so is a first column from which labels were cleared.
inline void check_no_empty_cell(const Passage& lines, bool named_rows) {
  const std::vector<FilledCells> table = filled_cells(lines);
  const std::size_t width = table.empty() ? 0 : table[0].cells.size();
  for (std::size_t column = named_rows ? 1 : 0; column < width; ++column) {
    std::vector<std::size_t> gaps;
    for (const FilledCells& row : table) {
      if (!row.cells[column]) gaps.push_back(row.line);
    }
    if (gaps.size() == table.size()) {
      if (width == table.size() + (named_rows ? 1 : 0))
        fail("line ", gaps[0], ": column ", column + 1, " is empty");
      continue;
    }
    const std::size_t corner = column == 0 && !table[0].cells[0] ? 1 : 0;
    if (gaps.size() > corner) fail("line ", gaps[corner], ": entry ", column + 1, " is empty");
  }
}

/// Refuses a plain table of too many rows, or any text of far too many cells, before time and
/// memory go into the entries. One more row than the `limit` may hold labels.
inline void check_text_size(const JoinedText& source, std::size_t limit) {
  const std::size_t most_cells = 3 * limit * limit;  // A decimal comma makes two of an entry.
  const std::string_view text = source.text;
  std::size_t all_cells = 0;
  std::size_t rows = 0;
  std::size_t width = 0;
  std::ptrdiff_t depth = 0;
  for (std::size_t at = 0; at < text.size(); at = seek(text, at, "\n") + 1) {
    const std::string_view line = slice(text, at, seek(text, at, "\n"));
    const std::size_t cells = seek(line, 0, "0123456789") < line.size() ? cell_count(line) : 0;
    if (skip(line, 0, "0123456789.,; \t-+eE") < line.size() || depth > 0) {
      for (const char c : line) depth += (among(c, opening) ? 1 : 0) - (among(c, closing) ? 1 : 0);
      depth = depth < 0 ? 0 : depth;
      rows = 0;
    } else if (cells > 0) {
      rows = cells == width ? rows + 1 : 1;
      width = cells;
    }
    all_cells += cells;
    if (rows > limit + 1 || all_cells > most_cells) {
      fail("line ", source.line_at(at), ": there are too many ", rows > limit ? "rows" : "entries",
           "; the matrix must be square, and the limit is ", limit, " rows");
    }
  }
}

}  // namespace rklt::detail
