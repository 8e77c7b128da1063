// Finds where the formula around a matrix's rows begins, and what it is called.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "captions.hpp"
#include "scanning.hpp"

namespace rklt::detail {

struct Statement {
  std::size_t formula = 0;  ///< After `=`, `<-` or `:`.
  std::string_view name;
  std::size_t borders = 0;  ///< Of LaTeX's formulas, before a matrix in LaTeX.
};

/// The brackets that open before `body` and close after it, the outermost first.
inline std::vector<std::size_t> enclosing_brackets(std::string_view text, Extent body) {
  std::vector<std::size_t> open;
  for (std::size_t at = 0; at < body.begin; ++at) {
    if (among(text[at], opening)) open.push_back(at);
    if (among(text[at], closing) && !open.empty()) open.pop_back();
  }
  std::size_t depth = 0;
  auto first = open.end();
  for (std::size_t at = body.end; at < text.size() && first != open.begin(); ++at) {
    if (among(text[at], opening)) ++depth;
    if (among(text[at], closing) && depth == 0) --first;
    if (among(text[at], closing) && depth > 0) --depth;
  }
  return std::vector<std::size_t>(first, open.end());
}

/// The name that ends at `at`, or before the brackets there: `T` of `int T[4][4]`.
inline std::string_view name_before(std::string_view text, std::size_t at) {
  at = skip_back(text, at, " \t:&");
  for (std::size_t depth = 0; at > 0 && (depth > 0 || among(text[at - 1], "])")); --at) {
    if (among(text[at - 1], closing)) ++depth;
    if (among(text[at - 1], opening)) --depth;
  }
  std::size_t start = at;
  while (in_name(char_at(text, start - 1))) --start;
  return slice(text, start, at);
}

/// Such as `const double t[4][4]` or `Eigen::Matrix4d t`, which braces may follow with no `=`.
inline bool is_declaration(std::string_view head) {
  head = stripped(head);
  const std::string_view type = slice(head, 0, name_end(head, 0));
  const bool known =
      type.find("::") != nowhere || listed(type, "const constexpr static int short float double");
  return known && type.size() < head.size() && seek(head, 0, "\n*/+-({") == head.size();
}

/// Whether the formula that reaches back to the line at `at` begins on an earlier one.
inline bool begins_earlier(std::string_view text, std::size_t at, bool latex) {
  const std::size_t end = skip_back(text, at, white_space);
  const std::size_t start = line_start(text, end);
  const std::string_view line = stripped(slice(text, start, end));
  if (is_unfinished(line)) return true;
  // LaTeX needs no sign of a product, and ends no formula at the end of a line.
  if (!latex || line.empty() || is_ornament(line) || among(line.back(), ":.") || has_prose(line))
    return false;
  // Outside a formula, "rho = 0.9" and "N = 8" are titles.
  const std::string_view name = slice(line, 0, name_end(line, 0));
  if ((name.size() > 2 || listed(name, "n")) && !among('\\', line) &&
      !among('$', slice(text, 0, end)))
    return false;
  const char above = char_at(text, skip_back(text, start, " \t\n&") - 1);
  return seek(line, 0, "=\\$") < line.size() || among(above, "=$") || contents_of(line).is_row();
}

/// Goes back from `body` to the nearest assignment, or to where its formula begins without one.
inline Statement statement_of(const JoinedText& source, Extent body) {
  const std::string_view text = source.text;
  const auto open = enclosing_brackets(text, body);
  Statement found;
  const bool latex = among(char_at(text, body.begin), opening) &&
                     slice(text, body.begin, body.end).find("\\\\") != nowhere;
  std::size_t colon = 0;
  std::size_t at = body.begin;
  bool assigned = false;
  for (std::size_t depth = 0; at > 0; --at) {
    const char c = text[at - 1];
    if (among(c, closing)) ++depth;
    if (among(c, opening) && depth == 0 && colon > 0) break;
    if (among(c, opening) && depth > 0) --depth;
    if (depth > 0) continue;
    assigned = c == '=' || ends_with(slice(text, 0, at), "<-");
    if (assigned || c == ';') break;
    if (c == '$' && char_at(text, skip_back(text, skip_back(text, at, "$")) - 1) != '$') break;
    if (c == ':' && colon == 0 && char_at(text, at) != ':' && char_at(text, at - 2) != ':')
      colon = at;
    if (c != '\n') continue;
    if (colon > 0 || ((open.empty() || open[0] >= at) && !begins_earlier(text, at, latex))) break;
    at = skip_back(text, at, white_space) + 1;
  }
  found.formula = assigned || colon == 0 ? at : colon;
  if (assigned || colon > 0) {
    const std::size_t sign = found.formula - (text[found.formula - 1] == '-' ? 2 : 1);
    if (assigned && among(char_at(text, sign - 1), "+-*/\\^@<>!~=|%"))
      fail_operation(source, sign, slice(text, sign - 1, at));
    found.name = name_before(text, sign);
  } else if (char_at(text, body.begin) == '{' && is_declaration(slice(text, at, body.begin))) {
    found.formula = body.begin;
    found.name = name_before(text, body.begin);
  }
  // Only a block or a JSON object may hold the whole statement.
  for (const std::size_t bracket : open) {
    const bool object =
        text[bracket] == '{' ||
        (text[bracket] == '[' && char_at(text, skip(text, bracket + 1, white_space)) == '{');
    if (bracket < found.formula && !object)
      fail_operation(source, bracket,
                     stripped(slice(text, line_start(text, bracket), bracket + 1)));
  }
  for (std::size_t k = 0; latex && k < found.formula; ++k)
    found.borders += text[k] == '$' && char_at(text, k - 1) != '$' ? 1U : 0U;
  return found;
}

}  // namespace rklt::detail
