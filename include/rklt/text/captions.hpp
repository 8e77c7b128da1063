// Tells titles and captions from lines that do something to the matrix.
#pragma once

#include <cstddef>
#include <string_view>

#include "../support/error.hpp"
#include "matrix_syntax.hpp"
#include "scalars.hpp"
#include "scanning.hpp"

namespace rklt::detail {

[[noreturn]] inline void fail_operation(const JoinedText& source, std::size_t at,
                                        std::string_view name) {
  fail("line ", source.line_at(at), ": ", cited(name),
       " could change the matrix, and is not evaluated; give the resulting matrix alone");
}

/// Whether two words follow each other at `at`, as they do in a sentence and not in a formula.
inline bool prose_at(std::string_view line, std::size_t at) {
  const std::size_t end = name_end(line, at);
  return end > at + 1 && char_at(line, end) == ' ' && in_name(char_at(line, end + 1));
}

inline bool has_prose(std::string_view line) {
  for (std::size_t at = 0; at < line.size(); at = skip(line, seek(line, at, " \t"))) {
    if (prose_at(line, at)) return true;
  }
  return false;
}

/// Such as `*** Title ***`, `=====` and `C++`.
inline bool is_ornament(std::string_view line) {
  return line.size() > 1 && among(line.back(), "*-=+/.\\^~_'|") &&
         (line.front() == line.back() ||
          (line[line.size() - 2] == line.back() && line.back() != '.'));
}

/// Whether a line is a number and the sign of a product, such as MATLAB's `1.0e+03 *`.
inline bool is_scale_line(std::string_view line) {
  ScalarReader reader(line, 0);
  if (!reader.product(true)) return false;
  const std::size_t sign = skip(line, reader.place());
  return sign < line.size() && times_end(line, sign) == line.size();
}

/// Whether the expression on a line goes on in the next.
inline bool is_unfinished(std::string_view line) {
  if (line.empty() || is_ornament(line)) return false;
  if (is_scale_line(line) || among(line.back(), "=([{") || ends_with(line, "<-")) return true;
  if (has_prose(line) && !among('=', line))
    return ends_with(line, "&") || ends_with(line, " *") || ends_with(line, " @");
  if (ends_with(line, "...")) return !in_name(char_at(line, line.size() - 4)) || among('=', line);
  return among(line.back(), "*/\\+-^@&") || ends_with(line, "*%") || ends_with(line, " .") ||
         ends_with(line, "\\cdot") || ends_with(line, "\\times");
}

/// Whether a line gives a scale in words or before the rows: "divided by 8", "Scale: 0.5", "x
/// 10^3".
inline bool states_scale(std::string_view line) {
  line = stripped(line, " \t;[]{}\"");
  if (stands_at(line, 0, "(") && ends_with(line, ")")) line = slice(line, 1, line.size() - 1);
  std::size_t at = skip(line, 0, "*/ ");
  bool named = at > 0;
  for (; name_end(line, at) > at; at = skip(line, name_end(line, at), " \t:\"")) {
    const std::string_view word = slice(line, at, name_end(line, at));
    const bool scales =
        listed(word, "x times divided divide multiplied multiply scale factor units");
    if (!scales && !listed(word, "all entries values common by is in of")) break;
    named = named || scales;
  }
  const bool cross = char_at(line, at) == 'x';
  ScalarReader reader(line, cross ? at + 1 : at);
  const auto value = reader.product(true);
  const bool power = cross && line.size() > at + 2;  // "x1" and "x2" are labels.
  return (named || power) && value && *value != 1 && reader.place() == line.size();
}

/// Refuses a scale that is stated apart from the matrix, on a line or between commas.
inline void check_no_scale(const Passage& lines) {
  for (const TextLine& line : lines) {
    for (std::size_t at = 0; at < line.text.size(); at = seek(line.text, at, ",") + 1) {
      const std::string_view part = stripped(slice(line.text, at, seek(line.text, at, ",")));
      if (is_scale_line(part) || states_scale(part))
        fail_operation(JoinedText{"", {line.number}}, 0, part);
    }
  }
}

/// Whether the name from `at` to `end` is an operand, an argument or a target.
inline bool is_used(std::string_view line, std::size_t at, std::size_t end) {
  const char next = char_at(line, end);
  const std::size_t sign = skip(line, end);
  const std::size_t operand = skip(line, sign, "=*/\\^@+-<|%. ");
  if (among(next, "([") || (next == '\'' && char_at(line, end + 1) != 's')) return true;
  const bool prose = has_prose(slice(line, at < 80 ? 0 : at - 80, end + 80));
  const bool hyphen = next == '-' && is_letter(char_at(line, end + 1)) && prose;
  const bool stop = skip(line, sign, ".") == line.size() || stands_at(line, end, ". ");
  if (operand > sign && !hyphen && !stop && !prose_at(line, operand)) return true;
  const std::size_t before = skip_back(line, at);
  const bool call =
      among(char_at(line, before - 1), "([") && (in_name(char_at(line, before - 2)) || !prose);
  const bool listed_last = char_at(line, before - 1) == ',' && among(char_at(line, sign), ",)");
  return call || listed_last || among(char_at(line, before - 1), "=*/\\^@+&") ||
         (char_at(line, before - 1) == '-' && !prose);
}

/// Whether a statement below the matrix `name` goes on with its formula, or computes with it.
inline bool computes(std::string_view line, std::string_view name) {
  line = line.substr(skip(line, 0, "> \t$"));
  if (line.empty() || is_ornament(line)) return false;
  const std::size_t after_sign = skip(line, 0, "*/\\^'.@+-|%>])} \t");
  const bool sign = seek(line, 0, "*/\\^'.@+-%") < after_sign || stands_at(line, 0, "|>");
  const bool path = seek(line, 0, " (") == line.size() && among('/', line) &&
                    (stands_at(line, 0, "./") || line.find('/') != line.rfind('/')) &&
                    is_letter(line.back());
  if (sign && !path && !stands_at(line, 0, "--") && !prose_at(line, after_sign) &&
      !stands_at(line, 0, "\\\\"))
    return true;
  const std::string_view first = slice(line, 0, name_end(line, 0));
  if (listed(unqualified(first),
             "print println printf fprintf disp display assert size save savetxt csvwrite dlmwrite "
             "writematrix csv imshow imagesc plot matrixform shape"))
    return false;
  if (line.find("[%]") != nowhere) return true;
  // Whatever it is called, something that is computed from itself may be the matrix.
  const std::size_t sign_at = skip(line, first.size());
  if (!first.empty() && among(char_at(line, sign_at), "*/+-@") && char_at(line, sign_at + 1) == '=')
    return name.empty() || name == first;
  const bool own =
      name.empty() && (stands_at(line, sign_at, "=") || stands_at(line, sign_at, "<-"));
  for (std::size_t at = 0; at < line.size();) {
    std::size_t end = at;
    while (in_name(char_at(line, end))) ++end;
    const std::string_view word = slice(line, at, end);
    const bool ours = word == name || word == "ans" || (own && at > 0 && word == first);
    if (!word.empty() && ours && is_used(line, at, end)) return true;
    at = end + 1;
  }
  return false;
}

/// Refuses what is no title or caption in the text around the `formula` that gives the matrix.
inline void check_captions(const JoinedText& source, Extent formula, std::string_view name) {
  for (const bool below : {false, true}) {
    const std::string_view text = slice(source.text, 0, below ? nowhere : formula.begin);
    check_no_scale(lines_of(source, {below ? formula.end : 0, text.size()}));
    for (std::size_t at = below ? formula.end : 0; at < text.size();
         at = seek(text, at, "\n") + 1) {
      const std::string_view line = stripped(slice(text, at, seek(text, at, "\n")));
      if (contents_of(line).is_row())
        fail("line ", source.line_at(at), ": ", cited(line), " stands outside the matrix");
      if (stands_at(line, 0, "^") && !is_ornament(line)) fail_operation(source, at, line);
      for (std::size_t from = 0; below && from < line.size(); from = seek(line, from, ";") + 1) {
        const std::string_view part = stripped(slice(line, from, seek(line, from, ";")));
        if (computes(part, name)) fail_operation(source, at, part);
      }
    }
  }
}

}  // namespace rklt::detail
