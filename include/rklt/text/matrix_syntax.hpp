// From lines of text to rows of numbers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../support/error.hpp"

namespace rklt::detail {

struct TextLine {
  std::size_t number = 0;
  std::string text;
};

struct TextRow {
  std::size_t line = 0;
  std::vector<double> values;
};

inline constexpr std::size_t nowhere = std::string::npos;
inline constexpr std::string_view opening = "[({";
inline constexpr std::string_view closing = "])}";
inline constexpr std::string_view punctuation = " \t,;&|\\[](){}";

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}
inline bool among(char c, std::string_view set) { return set.find(c) != nowhere; }

inline std::string trimmed(std::string_view text, std::string_view blanks = " \t") {
  const std::size_t first = text.find_first_not_of(blanks);
  return first == nowhere
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(blanks) - first + 1));
}

/// A decimal number or a quotient of two, whatever the locale.
inline std::optional<double> to_number(const std::string& token) {
  if (token.find_first_not_of("0123456789+-.eE/") != nowhere) return std::nullopt;
  std::istringstream stream(token);
  stream.imbue(std::locale::classic());
  double value = 0;
  double divisor = 1;
  if (!(stream >> value)) return std::nullopt;
  if (!stream.eof() && (stream.get() != '/' || !(stream >> divisor) || !stream.eof()))
    return std::nullopt;
  if (divisor == 0 || !is_finite(value / divisor)) return std::nullopt;
  return value / divisor;
}

/// Removes a comment, quotes, and what surrounds a literal in code: `T = np.array(` and
/// `dtype=int`.
inline std::string strip_decoration(std::string text) {
  for (const char* start : {"#", "%", "//"})
    text.erase(std::min<std::size_t>(text.find(start), text.size()));
  if (const std::size_t type = text.find("dtype"); type != nowhere)
    text.erase(type, text.find(')', type) - type);
  std::replace(text.begin(), text.end(), '"', ' ');
  const std::size_t assignment = text.find_first_of("=:");
  const std::size_t bracket = text.find_first_of(opening, assignment == nowhere ? 0 : assignment);
  if (bracket == nowhere) return text;
  const std::size_t from = assignment == nowhere ? 0 : assignment + 1;
  const std::string between = trimmed(std::string_view(text).substr(from, bracket - from));
  const bool call = text[bracket] == '(' && text.find('[', bracket) != nowhere &&
                    between.find_first_of(" 0123456789") == nowhere;
  return (assignment != nowhere && between.empty()) || call ? text.substr(bracket) : text;
}

/// The first word of `text` that is not a number.
inline std::optional<std::string> first_word(const std::string& text) {
  for (std::size_t at = text.find_first_not_of(punctuation); at != nowhere;) {
    const std::size_t end = text.find_first_of(punctuation, at);
    const std::string token = text.substr(at, end - at);
    const bool continuation = token == "..." && text.find_first_not_of(" \t", end) == nowhere;
    if (!continuation && !to_number(token)) return token.substr(0, 40);
    at = text.find_first_not_of(punctuation, end);
  }
  return std::nullopt;
}

/// Commas and semicolons mean different things in different dialects.
struct Dialect {
  bool semicolon_ends_row = true;
  bool decimal_comma = false;

  explicit Dialect(const std::vector<TextLine>& lines) {
    bool brackets = false;
    bool semicolons = false;
    bool blanks = false;  // Between two numbers, with no comma.
    bool loose_commas = false;
    std::size_t filled = 0;
    for (const TextLine& line : lines) {
      const std::string text = trimmed(line.text, " \t,;");
      if (!text.empty()) ++filled;
      brackets = brackets || text.find_first_of(opening) != nowhere;
      semicolons = semicolons || text.find(';') != nowhere;
      for (std::size_t at = 1; at + 1 < text.size(); ++at) {
        if (text[at] == ',' && !(is_digit(text[at - 1]) && is_digit(text[at + 1])))
          loose_commas = true;
        if (among(text[at], " \t") && is_digit(text[at - 1])) {
          blanks = blanks || !among(text[text.find_first_not_of(" \t", at)], punctuation);
        }
      }
    }
    semicolon_ends_row = brackets || filled < 2 || !semicolons;
    decimal_comma = !brackets && !loose_commas && (!semicolon_ends_row || blanks);
  }
};

/// Splits lines that hold only numbers and punctuation into rows.
class RowSplitter {
 public:
  /// `doubt` names a line that was passed over, and may have taken a bracket with it.
  RowSplitter(const std::vector<TextLine>& lines, std::string doubt)
      : dialect_(lines), doubt_(std::move(doubt)) {
    for (const TextLine& line : lines) split(line);
    if (depth_ > 0)
      fail("line ", lines.back().number, ": a bracket is not closed; the text may be cut off",
           doubt_);
    end_row();
  }

  const std::vector<TextRow>& rows() const { return rows_; }

 private:
  void split(const TextLine& line) {
    const std::string& text = line.text;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (among(text[at], punctuation)) {
        punctuate(text[at], line.number);
        continue;
      }
      std::size_t end = at;
      while (end < text.size() &&
             (!among(text[end], punctuation) || (text[end] == ',' && dialect_.decimal_comma)))
        ++end;
      const std::string token = trimmed(text.substr(at, end - at), ",");
      if (token == "...") return;  // MATLAB continues the row on the next line.
      take(token, line.number);
      at = end - 1;
    }
    // NumPy and JSON wrap a long row inside its own brackets.
    if (lists_ < 2) end_row();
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

  void take(std::string token, std::size_t line) {
    if (separators_ > 1 && !row_.values.empty())
      fail("line ", line, ": entry ", row_.values.size() + 1, " is empty");
    if (const std::size_t comma = token.find(','); comma != nowhere) {
      if (token.size() == comma + 4 && token.rfind(',') == comma &&
          token.find_first_of("123456789") < comma) {
        fail("line ", line, ": '", token.substr(0, 40),
             "' is ambiguous; write it with a decimal point, or without the comma");
      }
      token[comma] = '.';
    }
    const std::optional<double> value = to_number(token);
    if (!value)
      fail("line ", line, ": '", token.substr(0, 40),
           "' is not a number; commas and other separators are mixed");
    if (row_.values.empty()) row_.line = line;
    row_.values.push_back(*value);
    separators_ = 0;
  }

  void end_row() {
    if (!row_.values.empty()) rows_.push_back(row_);
    row_.values.clear();
  }

  Dialect dialect_;
  std::string doubt_;
  std::vector<TextRow> rows_;
  TextRow row_;
  int depth_ = 0;
  int lists_ = 0;
  int separators_ = 0;
};

}  // namespace rklt::detail
