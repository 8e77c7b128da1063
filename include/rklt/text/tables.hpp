// Matrices that are printed as tables: wrapped columns, and labels of rows and columns.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../support/error.hpp"
#include "matrix_syntax.hpp"
#include "scanning.hpp"

namespace rklt::detail {

/// The number of cells in a line: between its separators, or between blanks if it has none.
inline std::size_t cell_count(std::string_view line, std::string_view separators = ",;\t&|") {
  if (seek(line, 0, separators) == line.size()) separators = " \t";
  std::size_t count = 0;
  for (std::size_t at = 0; at < line.size(); at = seek(line, at, separators) + 1)
    count += stripped(slice(line, at, seek(line, at, separators)), " \t\\").empty() ? 0U : 1U;
  return count;
}

inline std::string_view first_cell(std::string_view line) {
  return slice(line, skip(line, 0), seek(line, skip(line, 0), " \t"));
}

/// Whether line `k` is the one between the header and the rows on which pandas names its index.
inline bool names_index(const Passage& lines, std::size_t k) {
  const std::string_view text = lines[k].text;
  if (k == 0 || k + 1 == lines.size() || name_end(text, 0) == 0 ||
      skip(text, name_end(text, 0), " &\\") < text.size())
    return false;
  if (among('&', text)) return stands_at(lines[k - 1].text, 0, "{} &");
  const std::string_view row = lines[k + 1].text;
  return stands_at(lines[k - 1].text, 0, " ") && seek(row, 0, "&[({") == row.size() &&
         cell_count(row, "") == cell_count(lines[k - 1].text, "") + 1;
}

/// Turns R's `[,1]` and `[1,]` into words, and clears Markdown's rules and an index's name.
inline void simplify_labels(Passage& lines) {
  for (std::size_t k = 0; k < lines.size(); ++k) {
    auto& text = lines[k].text;
    const std::string_view first = first_cell(text);
    const bool columns = stands_at(first, 0, "[,") && skip_digits(first, 2) + 1 == first.size();
    const bool row = stands_at(first, 0, "[") && ends_with(first, ",]") && first.size() > 3 &&
                     skip_digits(first, 1) + 2 == first.size() && cell_count(text, "") > 1;
    const std::size_t end = columns ? text.size() : (row ? skip(text, 0) + first.size() : 0);
    for (std::size_t at = 0; at < end; ++at) text[at] = among(text[at], "[,]") ? 'R' : text[at];
    const bool rule = skip(text, 0, " \t|:+-") == text.size() && text.find("--") != nowhere;
    if (rule || names_index(lines, k)) text.clear();
  }
}

inline std::vector<TextLine*> filled_lines(Passage& lines) {
  std::vector<TextLine*> filled;
  for (auto& line : lines) {
    if (!is_blank(line)) filled.push_back(&line);
  }
  return filled;
}

/// The first and last column that "Columns 4 through 7" announces; zeros for another line.
inline Extent announced_columns(std::string_view line) {
  Extent columns;
  if (!listed(first_cell(line), "column columns")) return {};
  line = stripped(line, " \t:");
  for (std::size_t at = seek(line, 0, " \t"); at < line.size();
       at = seek(line, skip(line, at), " \t")) {
    const std::string_view word = first_cell(line.substr(at));
    if (listed(word, "through and to")) continue;
    if (word.size() > 6 || skip_digits(word, 0) < word.size()) return {};
    columns.end = 0;
    for (const char c : word) columns.end = 10 * columns.end + static_cast<std::size_t>(c - '0');
    if (columns.begin == 0) columns.begin = columns.end;
  }
  return columns;
}

/// MATLAB and Octave print a wide matrix in blocks of columns. Appends them to the first.
inline void join_announced_blocks(Passage& lines) {
  const auto filled = filled_lines(lines);
  const auto next_heading = [&filled](std::size_t k) {
    while (k < filled.size() && announced_columns(filled[k]->text).begin == 0) ++k;
    return k;
  };
  const std::size_t first = next_heading(0);
  const std::size_t second = next_heading(first + 1);
  if (second >= filled.size()) return;
  const std::size_t height = second - first - 1;
  if (height == 0) return;
  std::size_t done = 0;
  for (std::size_t k = first; k < filled.size(); k = next_heading(k + 1)) {
    const Extent columns = announced_columns(filled[k]->text);
    if (columns.begin != done + 1) {
      fail("line ", filled[k]->number, ": column ", columns.begin, " begins here, but column ",
           done + 1, " is due");
    }
    for (std::size_t row = 1; row <= height; ++row) {
      if (k + row >= filled.size() || !contents_of(filled[k + row]->text).is_row() ||
          cell_count(filled[k + row]->text, "") != columns.end - done) {
        fail("line ", filled[k + row < filled.size() ? k + row : k]->number, ": the block ",
             cited(stripped(filled[k]->text)), " must have ", height, " rows of ",
             columns.end - done, " numbers");
      }
      if (k == first) continue;
      filled[first + row]->text += ' ' + filled[k + row]->text;
      filled[k + row]->text.clear();
    }
    filled[k]->text.clear();
    done = columns.end;
  }
}

/// R and pandas print a wide table in blocks, each with a header and the same labels of rows.
/// Appends them to the first.
inline void join_labelled_blocks(Passage& lines) {
  const auto filled = filled_lines(lines);
  std::vector<std::size_t> cells;
  std::vector<std::string> labels;
  for (const TextLine* line : filled) {
    cells.push_back(cell_count(line->text, ""));
    labels.emplace_back(first_cell(line->text));
  }
  // Whether the block under `header` continues the one under `first`.
  const auto continues = [&](std::size_t first, std::size_t header, std::size_t height) {
    if (header + height >= filled.size() || labels[header] == labels[first]) return false;
    for (std::size_t row = 1; row <= height; ++row) {
      const std::string_view text = filled[header + row]->text;
      if (labels[header + row] != labels[first + row] || cells[header + row] != cells[header] + 1 ||
          seek(text, 0, "[](){},;") < text.size())
        return false;
    }
    return true;
  };
  constexpr std::size_t most_titles = 100;
  for (std::size_t first = 0; first + 1 < filled.size() && first < most_titles; ++first) {
    if (cells[first + 1] != cells[first] + 1) continue;
    std::size_t height = 2;
    const auto repeats = [&](std::size_t k) {
      return labels[k] == labels[first + 1] && cells[k] == cells[k - 1] + 1;
    };
    while (first + height + 2 < filled.size() && !repeats(first + height + 2)) ++height;
    std::size_t header = first + height + 1;
    if (!continues(first, header, height)) continue;
    for (; continues(first, header, height); header += height + 1) {
      for (std::size_t row = 0; row <= height; ++row) {
        auto& target = filled[first + row]->text;
        auto& text = filled[header + row]->text;
        target.resize(skip_back(target, target.size(), " \t\\"));
        target += ' ' + text.substr(row == 0 ? 0 : seek(text, skip(text, 0), " \t"));
        text.clear();
      }
    }
    return;
  }
}

/// Where the entries begin in a line such as `dc,1,1` or `Row 1: [1 1]`; zero if it is no such
/// line.
inline std::size_t label_end(std::string_view line, const LineContents& found) {
  if (found.last_entries == 0 || found.words_end == 0) return 0;
  const std::size_t start = skip(line, 0, " \t,;|");
  const std::string_view label = slice(line, start, found.words_end);
  if (among(label.back(), ":=")) {
    const bool columns = label.find("(:") != nowhere || label.find("[:") != nowhere ||
                         listed(slice(label, 0, skip(label, 0, "CcOoLlUuMmNn")), "col column");
    return columns || among(char_at(label, label.size() - 2), "+-*/^@<>!~=") ? 0 : found.words_end;
  }
  const bool plain = seek(label, 0, "*/^=+[](){},;\\") == label.size() &&
                     seek(line, found.words_end, opening) == line.size();
  const bool missing = listed(label, "nan inf na null none");
  return is_letter(label[0]) && plain && !missing ? found.words_end : 0;
}

/// Whether `size` values count up from 0 or from 1.
template <class Value>
bool counts_up(std::size_t size, const Value& value) {
  for (std::size_t k = 0; k < size; ++k) {
    if (value(k) != value(0) + static_cast<double>(k)) return false;
  }
  return size > 0 && (value(0) == 0 || value(0) == 1);
}

/// The number of cells in a header; zero if it is rather a row of numbers with one mistake.
inline std::size_t header_size(std::string_view header) {
  std::vector<double> numbers;
  for (std::size_t at = 0; at < header.size();) {
    const Token token = token_at(header, at);
    if (token.kind == Token::entry) numbers.push_back(token.value);
    at = token.end;
  }
  const std::size_t cells = cell_count(header);
  const bool mistyped = !numbers.empty() && numbers.size() + 1 == cells &&
                        !counts_up(numbers.size(), [&](std::size_t k) { return numbers[k]; });
  return mistyped ? 0 : cells;
}

/// What the words around a table's numbers tell of its labels.
struct LabelSigns {
  std::string_view header;  ///< The line above the first row.
  std::string_view first_row;
  bool named_rows = false;  ///< The last row began with a word.
};

/// Removes a first row and column that are certainly labels. Returns a remark for a refusal if
/// they only may be.
inline std::string remove_numeric_labels(TextRows& rows, const LabelSigns& signs) {
  if (rows.size() < 2) return "";
  const auto& top = rows[0].values;
  const std::size_t width = rows[1].values.size();
  const bool short_top = top.size() + 1 == width;
  const std::size_t from = short_top ? 1 : 0;
  const bool top_counts = counts_up(top.size(), [&](std::size_t k) { return top[k]; });
  const bool side_counts =
      counts_up(rows.size() - from, [&](std::size_t k) { return rows[from + k].values[0]; });
  // A covariance may have the same labels, of any value, on both sides.
  bool mirrored = short_top && rows.size() == width && width > 2;
  for (std::size_t k = 1; mirrored && k < width; ++k)
    mirrored = top[k - 1] == rows[k].values[0] && (k == 1 || top[k - 1] > top[k - 2]);
  const std::size_t names = header_size(signs.header);
  const auto indented = [](std::string_view line) {
    return among(char_at(line, skip(line, 0, " ")), ",;\t");
  };
  const bool corner = indented(signs.header) && !indented(signs.first_row);
  const bool wide = top.size() == width && width == rows.size() + 1;
  const bool tall = top.size() == width && rows.size() == width + 1;

  const bool both = short_top && (mirrored || (top_counts && side_counts));
  const bool headed = names == width || names + 1 == width;
  const bool side =
      wide ? (side_counts && (signs.named_rows || headed)) || (corner && names + 1 == width)
           : !short_top && side_counts && corner && headed;
  if (both || (tall && top_counts && signs.named_rows)) {
    rows.erase(rows.begin());
  } else if (!side) {
    if (short_top && rows.size() == width && indented(signs.first_row))
      return "; its first cell is empty: fill it, or if the first row holds labels, remove it";
    if (tall || (short_top && rows.size() == width))
      return "; if the first row holds labels, remove it";
    return wide ? "; if the first column holds labels, remove it" : "";
  }
  if (both || side) {
    for (auto& row : rows) row.values.erase(row.values.begin());
  }
  return "";
}

}  // namespace rklt::detail
