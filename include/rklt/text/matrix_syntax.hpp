// From lines of entries and punctuation to rows of numbers.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../support/error.hpp"
#include "scalars.hpp"
#include "scanning.hpp"

namespace rklt::detail {

struct TextRow {
  std::size_t line = 0;
  std::vector<double> values;
};

using TextRows = std::vector<TextRow>;

struct Token {
  enum Kind { mark, entry, word, continuation };
  Kind kind = mark;
  std::size_t end = 0;
  double value = 0;
};

/// What begins at `at`: one mark of punctuation, an entry, MATLAB's `...`, or else a word.
inline Token token_at(std::string_view text, std::size_t at) {
  const bool command = text[at] == '\\' && is_letter(char_at(text, at + 1));
  if (among(text[at], punctuation) && !command) return {Token::mark, at + 1};
  ScalarReader reader(text, at);
  const auto value = reader.product(false);
  const std::size_t end = reader.place();
  const bool cut =
      end == text.size() ||
      (among(text[end], punctuation) && (text[end] != '\\' || !is_letter(char_at(text, end + 1))));
  if (value && cut) {
    // 2024/1/2 and 8*8 are titles, not sums to work out.
    const std::string_view spelled = slice(text, at, end);
    const bool bare = skip(spelled, 0, "0123456789/*-") == spelled.size();
    const bool title = bare && spelled.find("//") == nowhere &&
                       (among('*', spelled) || spelled.find('/') != spelled.rfind('/'));
    if (!title) return {Token::entry, end, *value};
  }
  const bool dots = stands_at(text, at, "...") &&
                    (skip(text, at + 3) == text.size() || text[skip(text, at + 3)] == '\n');
  // A word takes all that was read, or each of its factors would be read again.
  return {dots ? Token::continuation : Token::word,
          seek(text, end > at ? end : at + 1, punctuation)};
}

/// What a stretch of text holds.
struct LineContents {
  std::size_t entries = 0;
  Extent first_word;
  std::size_t words_end = 0;     ///< Zero if there is no word.
  std::size_t last_entries = 0;  ///< Those after the last word.

  bool is_row() const { return words_end == 0 && entries > 0; }
};

inline LineContents contents_of(std::string_view text) {
  LineContents found;
  for (std::size_t at = 0; at < text.size();) {
    const Token token = token_at(text, at);
    if (token.kind == Token::entry) {
      ++found.entries;
      ++found.last_entries;
    } else if (token.kind == Token::word) {
      if (found.words_end == 0) found.first_word = {at, token.end};
      found.words_end = token.end;
      found.last_entries = 0;
    }
    at = token.end;
  }
  return found;
}

/// The first word of `text` that is not a number.
inline std::optional<std::string> first_word(const std::string& text) {
  const Extent word = contents_of(text).first_word;
  if (word.end == 0) return std::nullopt;
  return std::string(slice(text, word.begin, word.end).substr(0, 40));
}

/// A user's words as a message shows them.
inline std::string cited(std::string_view words) {
  return std::string("'").append(words.substr(0, seek(words.substr(0, 40), 0, "\n"))).append("'");
}

/// Refuses a word that is no number only because its brackets go too deep.
inline void check_nesting(const TextLine& line) {
  for (std::size_t at = 0; at < line.text.size();) {
    const Token token = token_at(line.text, at);
    if (token.kind == Token::word) {
      ScalarReader reader(line.text, skip(line.text, at, "*/"));
      reader.product(false);
      if (reader.was_too_deep()) {
        fail("line ", line.number, ": ", cited(slice(line.text, at, token.end)),
             " nests brackets deeper than the limit of ", ScalarReader::deepest);
      }
    }
    at = token.end;
  }
}

/// `token` with a point for its decimal comma, which must not look like a mark of thousands.
inline std::string with_decimal_point(std::string token, std::size_t line) {
  const std::size_t comma = token.find(',');
  if (token.size() == comma + 4 && token.rfind(',') == comma &&
      token.find_first_of("123456789") < comma) {
    fail("line ", line, ": ", cited(token),
         " is ambiguous; write it with a decimal point, or without a thousands separator");
  }
  token[comma] = '.';
  return token;
}

/// Commas and semicolons mean different things in different dialects.
struct Dialect {
  bool semicolon_ends_row = true;
  bool decimal_comma = false;

  explicit Dialect(const Passage& lines) {
    bool brackets = false;
    bool semicolons = false;
    bool blanks = false;  // Between two numbers, with no comma.
    bool loose_commas = false;
    std::size_t filled = 0;
    for (const TextLine& line : lines) {
      const std::string_view text = stripped(line.text, " \t,;");
      if (!text.empty()) ++filled;
      brackets = brackets || text.find_first_of(opening) != nowhere;
      semicolons = semicolons || among(';', text);
      for (std::size_t at = 1; at + 1 < text.size(); ++at) {
        if (text[at] == ',' && !(is_digit(text[at - 1]) && is_digit(text[at + 1])))
          loose_commas = true;
        if (among(text[at], " \t") && is_digit(text[at - 1]))
          blanks = blanks || !among(text[skip(text, at)], punctuation);
      }
    }
    semicolon_ends_row = brackets || filled < 2 || !semicolons;
    decimal_comma = !brackets && !loose_commas && (!semicolon_ends_row || blanks);
  }
};

/// Splits lines that hold only entries and punctuation into rows.
class RowSplitter {
 public:
  /// `doubt` names a line that was passed over, and may have taken a bracket with it.
  RowSplitter(const Passage& lines, std::string doubt) : dialect_(lines), doubt_(std::move(doubt)) {
    for (const TextLine& line : lines) split(line);
    if (depth_ > 0)
      fail("line ", lines.back().number, ": a bracket is not closed; the text may be cut off",
           doubt_);
    end_row();
  }

  TextRows rows() && { return std::move(rows_); }

 private:
  void split(const TextLine& line) {
    const std::string_view text = line.text;
    for (std::size_t at = 0; at < text.size();) {
      Token token = token_at(text, at);
      if (token.kind == Token::continuation) return;
      if (token.kind == Token::mark) {
        punctuate(text[at], line.number);
      } else {
        if (dialect_.decimal_comma && is_digit(char_at(text, token.end + 1)) &&
            text[token.end] == ',')
          token = with_comma(line, at);
        if (token.kind == Token::word)
          fail("line ", line.number, ": ", cited(slice(text, at, token.end)), " is not a number");
        take(token.value, line.number);
      }
      at = token.end;
    }
    // NumPy and JSON wrap a long row inside its own brackets.
    if (lists_ < 2) end_row();
  }

  static Token with_comma(const TextLine& line, std::size_t at) {
    const std::size_t end = seek(line.text, at, " \t;&|\\");
    const std::string token = trimmed(slice(line.text, at, end), ",");
    const auto value =
        among(',', token) ? to_number(with_decimal_point(token, line.number)) : std::nullopt;
    if (!value) {
      fail("line ", line.number, ": ", cited(token),
           " is not a number; it has a thousands separator, or commas and other separators are "
           "mixed");
    }
    return {Token::entry, end, *value};
  }

  void punctuate(char mark, std::size_t line) {
    if (among(mark, opening)) {
      ++depth_;
      if (mark != '(') ++lists_;
    } else if (among(mark, closing)) {
      if (--depth_ < 0) fail("line ", line, ": a bracket is closed that was not opened", doubt_);
      if (mark != ')') --lists_;
      end_row();
    } else if (mark == '\\' || (mark == ';' && dialect_.semicolon_ends_row)) {
      end_row();
    } else if (mark != ' ' && mark != '\t') {
      ++separators_;
    }
  }

  void take(double value, std::size_t line) {
    if (separators_ > 1 && !row_.values.empty())
      fail("line ", line, ": entry ", row_.values.size() + 1, " is empty");
    if (row_.values.empty()) row_.line = line;
    row_.values.push_back(value);
    separators_ = 0;
  }

  void end_row() {
    if (!row_.values.empty()) rows_.push_back(row_);
    row_.values.clear();
  }

  Dialect dialect_;
  std::string doubt_;
  TextRows rows_;
  TextRow row_;
  int depth_ = 0;
  int lists_ = 0;
  int separators_ = 0;
};

}  // namespace rklt::detail
