// Removes what says nothing about a matrix's value: comments, quotes and LaTeX's layout. Every
// line keeps its number.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "../support/error.hpp"
#include "matrix_syntax.hpp"
#include "scanning.hpp"

namespace rklt::detail {

/// What to write in place of the text up to `end`. With an `end` of zero, nothing is replaced.
struct Replacement {
  std::size_t end = 0;
  std::string_view text = " ";
};

/// Applies `rule(at)` from left to right.
template <class Rule>
void rewrite(JoinedText& source, Rule rule) {
  std::string result;
  for (std::size_t at = 0; at < source.text.size();) {
    const Replacement found = rule(at);
    if (found.end == 0) {
      result += source.text[at++];
      continue;
    }
    result += found.text;
    for (; at < found.end; ++at) result.append(source.text[at] == '\n' ? 1 : 0, '\n');
  }
  source.text = result;
}

/// Whether the `#`, `%`, `!` or `//` at `at` belongs to an entry or an operation.
inline bool is_no_comment(std::string_view text, std::size_t at) {
  const char before = char_at(text, at - 1);
  const std::size_t from = at + (text[at] == '/' ? 2 : 1);
  if (text[at] == '#') {
    const std::string_view cell = slice(text, from, seek(text, from, " \t\n,;\""));
    return (cell == "N/A" || listed(cell, "div/0! ref! name? value! num! null! spill! calc!")) ||
           (before == '.' && is_letter(char_at(cell, 0)));  // 1.#INF
  }
  if (text[at] == '!')
    return (!among(before, " \t\n,&") && at > 0) || among(char_at(text, from), "[=");
  if (text[at] == '/' && is_digit(before) && is_digit(char_at(text, from))) return true;
  if (text[at] == '%') {
    const char next = char_at(text, skip(text, from));
    // LaTeX's authors end a line with an empty comment.
    const bool percentage = is_digit(before) && !is_letter(next) && next != '%' &&
                            !among('&', slice(text, line_start(text, at), at));
    const std::size_t sign_end = skip(text, from, "*/>ox");  // R's %*% and %>%.
    if (percentage || before == '\\') return !ends_with(slice(text, 0, at), "\\\\");
    if (sign_end > from && char_at(text, sign_end) == '%') return true;

    if (before == '[' && next == ']') return true;  // Mathematica's last result.
  }
  // After a nested list, Python has `% 2` and `// 2`, and Mathematica has `// Inverse`.
  const std::string_view operand = stripped(slice(text, from, seek(text, from, "\n#")), " \t;%");
  const std::size_t last =
      skip_back(text, at, listed(operand, "inverse transpose") ? white_space : " \t") - 1;
  if (!among(char_at(text, last), closing) ||
      !among(char_at(text, skip_back(text, last, " \t\n,") - 1), closing))
    return false;
  if (!operand.empty() && skip(operand, 0, "0123456789.") == operand.size()) return true;
  const std::size_t name = name_end(operand, 0);
  return text[at] == '/' && text[last] == '}' && name > 0 && operand[0] != lower_case(operand[0]) &&
         (name == operand.size() || among(char_at(operand, skip(operand, name)), "/["));
}

/// Octave and Matrix Market say in a comment that their lines are not the matrix's rows.
inline void check_saved_layout(const JoinedText& source, std::size_t at) {
  const std::string_view text = source.text;
  const std::string_view line = stripped(slice(text, at, seek(text, at, "\n")));
  const bool octave = stands_at(line, 0, "# type: ") && ends_with(line, " matrix") &&
                      stands_at(text, line_start(text, at - (at > 0 ? 1 : 0)), "# name: ") &&
                      !listed(line.substr(8, line.find(' ', 8) - 8), "matrix float global");
  if (octave || stands_at(line, 0, "%%MatrixMarket")) {
    fail("line ", source.line_at(at), ": ", cited(line),
         " is not stored row by row; save the full matrix as CSV");
  }
}

inline void remove_comments(JoinedText& source) {
  const std::string_view text = source.text;
  constexpr std::string_view blocks[][2] = {
      {"/*", "*/"}, {"(*", "*)"}, {"#=", "=#"}, {"%{\n", "%}"}, {"#{\n", "#}"}};
  bool unclosed[5] = {};
  std::size_t kept = 0;  // No comment that runs to the end of the line begins before this.
  rewrite(source, [&](std::size_t at) -> Replacement {
    if (!among(text[at], "/(#%!")) return {};
    for (std::size_t k = 0; k < 5; ++k) {
      // A line of #==== is a rule.
      if (unclosed[k] || !stands_at(text, at, blocks[k][0]) || stands_at(text, at, "#==")) continue;
      const std::size_t end = text.find(blocks[k][1], at + 2);
      if (end != nowhere) return {end + 2};
      unclosed[k] = true;
    }
    if (at < kept || (!among(text[at], "#%!") && !stands_at(text, at, "//"))) return {};
    if (is_no_comment(text, at)) {
      const bool rational = text[at] == '/' && is_digit(text[at - 1]);
      kept = rational ? at + 2 : seek(text, at, "\n");
      return {};
    }
    check_saved_layout(source, at);
    return {seek(text, at, "\n")};
  });
}

/// The end of the arguments in braces and square brackets that follow a LaTeX command.
inline std::size_t arguments_end(std::string_view text, std::size_t at) {
  while (among(char_at(text, at), "[{")) at = group_end(text, at);
  return at;
}

/// A matrix environment becomes square brackets, `\left` and `\right` round ones, and any other
/// border of a formula `$`.
inline Replacement latex_replacement(std::string_view text, std::size_t at) {
  const char next = char_at(text, at + 1);
  if (next == '\\') {
    const std::size_t gap = skip(text, at + 3, "0123456789.-");
    const bool spaced = char_at(text, at + 2) == '[' && is_letter(char_at(text, gap)) &&
                        char_at(text, gap + 2) == ']';
    return {spaced ? gap + 3 : at + 2, "\\\\"};
  }
  if (among(next, ",;:!")) return {at + 2};
  const bool operand = is_digit(char_at(text, skip_back(text, at) - 1)) && next == '[';
  if (among(next, "[]()") && !operand) return {at + 2, " $ "};
  std::size_t end = at + 1;
  while (is_letter(char_at(text, end))) ++end;
  const std::string_view command = slice(text, at + 1, end);
  if (listed(command, "begin end") && char_at(text, end) == '{') {
    const std::size_t after = group_end(text, end);
    const std::string_view name = stripped(slice(text, end, after), "{}*");
    const bool matrix = ends_with(name, "matrix") || name == "array";
    if (command == "end") return {after, matrix ? "]" : " $ "};
    const bool plain = ends_with(slice(text, end, after), "matrix}") ||
                       listed(name, "equation displaymath align gather");
    return {plain ? after : arguments_end(text, skip(text, after)), matrix ? " [" : " $ "};
  }
  if (listed(command, "left right bigl bigr biggl biggr")) {
    end = skip(text, end);
    if (stands_at(text, end, "\\{") || stands_at(text, end, "\\}")) ++end;
    if (!among(char_at(text, end), "[](){}|.")) return {};
    return {end + 1, command == "left" || command.back() == 'l' ? " (" : ")"};
  }
  if (listed(command,
             "hline toprule midrule bottomrule quad qquad displaystyle textstyle nonumber notag "
             "centering small footnotesize scriptsize noindent newpage maketitle"))
    return {end};
  if (listed(command, "phantom hphantom")) return {arguments_end(text, end), ""};
  const bool heading = listed(command, "textbf textit emph") && is_letter(char_at(text, end + 1)) &&
                       group_end(text, end) > end + 4;
  if (heading) return {group_end(text, end), "title"};
  if (listed(command,
             "label tag caption cline hspace vspace section subsection documentclass usepackage "
             "setlength renewcommand"))
    return {arguments_end(text, skip(text, end, "*"))};
  return {};
}

/// Calls that only make a list of what they are given.
inline bool makes_list(std::string_view name, char first) {
  return name == "c" || name == "rbind" ||
         (first == '[' && listed(unqualified(name), "array matrix tensor vector"));
}

/// Refuses what a spreadsheet quotes at `at`, if it is a number like 1,250.5 or 1,250,000.
inline void refuse_thousands(const JoinedText& source, std::size_t at) {
  const std::string_view text = source.text;
  const std::size_t start = at + (char_at(text, at + 1) == '-' ? 2 : 1);
  const std::size_t first = skip_digits(text, start);
  std::size_t end = first;
  while (char_at(text, end) == ',' && skip_digits(text, end + 1) == end + 4) end += 4;
  if (first == start || first > start + 3 || end == first) return;
  if (char_at(text, end) == '.') end = skip_digits(text, end + 1);
  // With one comma and no point, the comma may be a decimal one.
  if (char_at(text, end) != '"' || end == first + 4) return;
  fail("line ", source.line_at(at), ": ", cited(slice(text, at + 1, end)),
       " has a thousands separator; save the numbers without it");
}

inline void remove_markup(JoinedText& source) {
  remove_comments(source);
  const std::string_view text = source.text;
  bool fortran = false;
  std::string number;
  rewrite(source, [&](std::size_t at) -> Replacement {
    const char before = char_at(text, at - 1);
    if (text[at] == '\\') return latex_replacement(text, at);
    if (text[at] == '"') {
      refuse_thousands(source, at);
      // A spreadsheet quotes a decimal comma where commas separate.
      const std::size_t comma = skip_digits(text, at + (char_at(text, at + 1) == '-' ? 2 : 1));
      const std::size_t end = skip(text, comma + 1, "0123456789eE+-");
      if (!is_digit(text[comma - 1]) || char_at(text, comma) != ',' || end == comma + 1 ||
          char_at(text, end) != '"' || (before != ',' && char_at(text, end + 1) != ','))
        return {at + 1};
      number = slice(text, at + 1, end);
      const bool thousands =
          number.size() == number.find(',') + 4 && number[number[0] == '-'] != '0';
      number = with_decimal_point(number, thousands ? source.line_at(at) : 0);
      return {end + 1, number};
    }
    if (stands_at(text, at, fortran ? "/)" : "(/") && !is_letter(char_at(text, at + 2))) {
      fortran = !fortran;
      return {at + 2, fortran ? " [" : "]"};
    }
    if (in_name(before) || among(before, ".:")) return {};
    const std::size_t end = name_end(text, at);
    const std::string_view name = slice(text, at, end);
    if (name == "data" && before == '(' && char_at(text, skip(text, end)) == '=')
      return {skip(text, end) + 1};
    const bool list = char_at(text, end) == '(' && makes_list(name, char_at(text, end + 1));
    return list ? Replacement{end} : Replacement{};
  });
}

}  // namespace rklt::detail
