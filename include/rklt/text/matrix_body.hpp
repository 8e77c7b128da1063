// Finds the rows of a matrix in a passage: as one literal in brackets, or as the lines of a table.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../support/error.hpp"
#include "captions.hpp"
#include "formula.hpp"
#include "markup.hpp"
#include "matrix_syntax.hpp"
#include "scanning.hpp"
#include "spreadsheets.hpp"
#include "tables.hpp"

namespace rklt {

/// The most rows and columns that `parse_matrix` reads.
inline constexpr std::size_t max_parsed_size = 1024;

namespace detail {

/// Brackets that hold only entries and punctuation.
struct Literal {
  Extent extent;
  std::size_t entries = 0;
};

/// Every literal that is not part of a larger one. The brackets of a call do not count.
inline std::vector<Literal> literals_of(std::string_view text) {
  std::vector<Literal> found;
  std::vector<Literal> open;  // With the entries before each, since the last word.
  std::size_t entries = 0;
  if (seek(text, 0, opening) == text.size()) return found;
  for (std::size_t at = 0; at < text.size();) {
    const Token token = token_at(text, at);
    if (token.kind == Token::entry) {
      ++entries;
    } else if (token.kind == Token::word) {
      open.clear();
    } else if (among(text[at], opening)) {
      open.push_back({{at, 0}, entries});
    } else if (among(text[at], closing) && !open.empty()) {
      const Literal literal{{open.back().extent.begin, token.end}, entries - open.back().entries};
      const std::size_t begin = literal.extent.begin;
      open.pop_back();
      const bool call = !found.empty() && found.back().extent.begin > begin && text[begin] != '{' &&
                        is_letter(char_at(text, skip_back(text, begin, "0123456789") - 1));
      if (literal.entries > 0 && !call) {
        while (!found.empty() && found.back().extent.begin > begin) found.pop_back();
        found.push_back(literal);
      }
    }
    at = token.end;
  }
  return found;
}

inline bool is_square(const TextRows& rows) {
  for (const TextRow& row : rows) {  // NOLINT(readability-use-anyofallof)
    if (row.values.size() != rows.size()) return false;
  }
  return true;
}

/// `remark` says what may have caused a wrong shape.
inline void check_shape(const TextRows& rows, const std::string& remark) {
  if (rows.empty() || rows[0].values.empty()) fail("there is no row of numbers", remark);
  const std::size_t size = rows[0].values.size();
  if (size > max_parsed_size)
    fail("line ", rows[0].line, ": the row has ", size, " entries, and the limit is ",
         max_parsed_size);
  for (const auto& row : rows) {
    if (row.values.size() != size) {
      fail("line ", row.line, ": the row has ", row.values.size(), " entries, but the row on line ",
           rows[0].line, " has ", size, remark);
    }
  }
  if (rows.size() != size) {
    fail("line ", rows[size < rows.size() ? size : rows.size() - 1].line, ": the matrix has ",
         rows.size(), " rows of ", size, " entries, and must be square", remark);
  }
}

/// Reads the one matrix of a passage, with everything that stands around it.
class MatrixReader {
 public:
  explicit MatrixReader(const Passage& passage) : source_(joined(passage)) {
    remove_markup(source_);
    check_text_size(source_, max_parsed_size);
    lines_ = lines_of(source_, {0, nowhere});
    simplify_labels(lines_);
    join_announced_blocks(lines_);
    join_labelled_blocks(lines_);
    source_ = joined(lines_);
    for (const auto& line : lines_) {
      contents_.push_back(contents_of(line.text));
      if (contents_.back().words_end > 0) check_nesting(line);
    }
  }

  TextRows read() {
    const auto literals = literals_of(source_.text);
    Literal largest;
    for (const Literal& literal : literals)
      largest = literal.entries >= largest.entries ? literal : largest;
    Extent body = largest.extent;
    const bool table = largest.entries <= entries_outside(body);
    TextRows rows = table ? read_table(body) : RowSplitter(lines_of(source_, body), "").rows();
    const Formula formula(source_, body, rows);
    for (const Literal& other : literals) {
      const Extent extent = other.extent;
      const std::string_view inside = slice(source_.text, extent.begin + 1, extent.end - 1);
      if ((extent.end <= formula.extent().begin || extent.begin >= formula.extent().end) &&
          other.entries >= 4 && seek(inside, 0, ";\n\\[{") < inside.size()) {
        fail("line ", source_.line_at(extent.begin > body.begin ? extent.begin : body.begin),
             ": a second matrix begins, so the text is ambiguous; give one matrix alone");
      }
    }
    check_shape(rows, "");
    check_captions(source_, formula.extent(), formula.name());
    return rows;
  }

 private:
  std::size_t label_of(std::size_t k) const { return label_end(lines_[k].text, contents_[k]); }

  /// The entries after the last word of a line, where `0,5` between other separators is one.
  std::size_t width_of(std::size_t k) const {
    const std::string_view rest =
        stripped(slice(lines_[k].text, contents_[k].words_end, nowhere), " \t,;");
    std::size_t commas = 0;
    for (std::size_t at = 1; at < rest.size(); ++at)
      commas +=
          rest[at] == ',' && is_digit(rest[at - 1]) && is_digit(char_at(rest, at + 1)) ? 1U : 0U;
    return contents_[k].last_entries -
           (commas < contents_[k].last_entries && seek(rest, 0, " \t;") < rest.size() ? commas : 0);
  }

  /// On lines that could be a table's rows.
  std::size_t entries_outside(Extent literal) const {
    const std::size_t first = source_.line_at(literal.begin);
    const std::size_t last = source_.line_at(literal.end);
    std::size_t count = 0;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      const bool row = contents_[k].is_row() || (label_of(k) > 0 && contents_[k].last_entries > 1);
      const bool shared = lines_[k].number >= first && lines_[k].number <= last;
      if (row && !shared) count += contents_[k].last_entries;
      if (row && shared && first == last && contents_[k].is_row())
        count += contents_[k].entries -
                 contents_of(slice(source_.text, literal.begin, literal.end)).entries;
    }
    return count;
  }

  /// The number of entries in a row that begins with a word, if such rows make up the table.
  std::size_t labelled_width() const {
    std::vector<std::size_t> totals(max_parsed_size + 2);
    std::size_t plain = 0;
    std::size_t best = 0;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      const std::size_t width = width_of(k);
      if (contents_[k].is_row()) plain += width;
      if (width < 2 || width >= totals.size() || label_of(k) == 0) continue;
      totals[width] += width;
      if (totals[width] > totals[best]) best = width;
    }
    return totals[best] > plain && totals[best] > best ? best : 0;
  }

  std::string complaint(std::size_t k) const {
    const Extent word = contents_[k].first_word;
    return "line " + std::to_string(lines_[k].number) + ": " +
           cited(slice(lines_[k].text, word.begin, word.end)) + " is not a number";
  }

  [[noreturn]] void refuse_row(std::size_t k) const {
    check_no_bracketed_cell(lines_[k]);
    fail(complaint(k));
  }

  /// Rows with labels are not known as rows if their widths differ.
  [[noreturn]] void refuse_without_rows() const {
    Passage numeric;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      if (contents_[k].last_entries > 0) numeric.push_back(lines_[k]);
    }
    if (numeric.size() > 1) {
      for (const TextLine& line : numeric) check_no_bracketed_cell(line);
      check_no_empty_cell(numeric, true);
    }
    fail("there is no row of numbers", doubt());
  }

  /// Names the title that looks most like a mistyped row.
  std::string doubt() const {
    std::size_t worst = nowhere;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      if (contents_[k].words_end > 0 &&
          (worst == nowhere || contents_[k].entries > contents_[worst].entries))
        worst = k;
    }
    return worst == nowhere ? "" : " (" + complaint(worst) + ")";
  }

  /// Lines with words are titles or captions if they stand above or below all the rows.
  TextRows read_table(Extent& body) {
    const std::size_t width = labelled_width();
    LabelSigns signs;
    std::size_t first = nowhere;
    std::size_t last = 0;
    std::size_t interruption = nowhere;
    for (std::size_t k = 0, at = 0; k < lines_.size(); at += lines_[k++].text.size() + 1) {
      auto& text = lines_[k].text;
      const std::size_t label = label_of(k);
      const bool assigned = label > 0 && among(text[label - 1], ":=") &&
                            among(char_at(text, skip(text, label)), "[{");
      const bool named = assigned || (label > 0 && width_of(k) == width);
      if (named) {
        text.replace(0, label, label, ' ');
        contents_[k] = contents_of(text);
      }
      if (!contents_[k].is_row()) {
        if (first == nowhere && !stripped(text).empty()) signs.header = text;
        if (first != nowhere && contents_[k].words_end > 0 && interruption == nowhere)
          interruption = k;
        continue;
      }
      if (interruption != nowhere) refuse_row(interruption);
      if (first == nowhere) {
        first = k;
        body.begin = at;
        signs.first_row = text;
      }
      last = k;
      body.end = at + text.size();
      signs.named_rows = named;
    }
    if (first == nowhere) refuse_without_rows();
    return square_rows(Passage(&lines_[first], &lines_[last] + 1), signs);
  }

  TextRows square_rows(const Passage& table, const LabelSigns& signs) const {
    for (const TextLine& line : table) check_no_bracketed_cell(line);
    TextRows rows = RowSplitter(table, doubt()).rows();
    if (rows.empty()) check_shape(rows, doubt());
    if (!is_square(rows)) check_no_empty_cell(table, signs.named_rows);
    const std::string remark = remove_numeric_labels(rows, signs);
    // A line with as many cells as a row is the row that is missing.
    for (std::size_t k = 0; k < lines_.size() && rows.size() < rows[0].values.size(); ++k) {
      if (contents_[k].words_end > 0 && contents_[k].entries > 0 &&
          cell_count(lines_[k].text) == rows[0].values.size())
        refuse_row(k);
    }
    check_shape(rows, remark + doubt());
    return rows;
  }

  JoinedText source_;
  Passage lines_;
  std::vector<LineContents> contents_;  ///< Of each line.
};

}  // namespace detail
}  // namespace rklt
