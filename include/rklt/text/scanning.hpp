// Characters, words and lines of ASCII text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../support/ascii.hpp"

namespace rklt::detail {

struct TextLine {
  std::size_t number = 0;
  std::string text;
};

/// Lines in their order. Of several blank ones in a row, only the first is there.
using Passage = std::vector<TextLine>;

inline constexpr std::size_t nowhere = std::string::npos;
inline constexpr std::string_view opening = "[({";
inline constexpr std::string_view closing = "])}";
inline constexpr std::string_view white_space = " \t\n";
inline constexpr std::string_view punctuation = " \t\n,;&|\\[](){}";

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool among(char c, std::string_view set) { return set.find(c) != nowhere; }

/// The letters of other alphabets have been decoded to '?'.
inline bool is_letter(char c) { return (lower_case(c) >= 'a' && lower_case(c) <= 'z') || c == '?'; }
inline bool in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

/// Zero outside the text, also one place before its start.
inline char char_at(std::string_view text, std::size_t at) {
  return at < text.size() ? text[at] : '\0';
}

inline bool stands_at(std::string_view text, std::size_t at, std::string_view word) {
  return at <= text.size() && text.substr(at, word.size()) == word;
}

inline bool ends_with(std::string_view text, std::string_view word) {
  return stands_at(text, text.size() - word.size(), word);
}

/// The first place from `at` on whose character is not in `set`.
inline std::size_t skip(std::string_view text, std::size_t at, std::string_view set = " \t") {
  while (among(char_at(text, at), set)) ++at;
  return at;
}

inline std::size_t skip_digits(std::string_view text, std::size_t at) {
  while (is_digit(char_at(text, at))) ++at;
  return at;
}

/// The first place from `at` on whose character is in `set`, or the end.
inline std::size_t seek(std::string_view text, std::size_t at, std::string_view set) {
  while (at < text.size() && !among(text[at], set)) ++at;
  return at;
}

/// Where the run of characters from `set` begins that ends just before `at`.
inline std::size_t skip_back(std::string_view text, std::size_t at, std::string_view set = " \t") {
  while (among(char_at(text, at - 1), set)) --at;
  return at;
}

inline std::size_t line_start(std::string_view text, std::size_t at) {
  while (at > 0 && text[at - 1] != '\n') --at;
  return at;
}

inline std::string_view slice(std::string_view text, std::size_t from, std::size_t to) {
  return from < to && from < text.size() ? text.substr(from, to - from) : std::string_view();
}

inline std::string_view stripped(std::string_view text, std::string_view blanks = " \t") {
  return slice(text, skip(text, 0, blanks), skip_back(text, text.size(), blanks));
}

inline bool is_blank(const TextLine& line) { return skip(line.text, 0) == line.text.size(); }

inline std::string trimmed(std::string_view text, std::string_view blanks = " \t") {
  return std::string(stripped(text, blanks));
}

/// The end of a name such as `T4` or `np.linalg.inv`; `at` if none begins there.
inline std::size_t name_end(std::string_view text, std::size_t at) {
  if (!is_letter(char_at(text, at)) && char_at(text, at) != '_') return at;
  while (in_name(char_at(text, at)) ||
         (among(char_at(text, at), ".:") && is_letter(char_at(text, at + 1))) ||
         stands_at(text, at, "::"))
    ++at;
  return at;
}

/// `inv` of `np.linalg.inv`.
inline std::string_view unqualified(std::string_view name) {
  return name.substr(name.find_last_of(".:") + 1);
}

/// Whether `word`, in any case, is in a list of lower-case words with blanks between them.
inline bool listed(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; at < list.size(); at = seek(list, at, " ") + 1) {
    std::size_t k = 0;
    while (k < word.size() && lower_case(word[k]) == char_at(list, at + k)) ++k;
    if (k == word.size() && at + k == seek(list, at, " ")) return true;
  }
  return false;
}

/// Just after the bracket that closes the one at `at`, or the end.
inline std::size_t group_end(std::string_view text, std::size_t at) {
  for (std::size_t depth = 0; at < text.size();) {
    const char c = text[at++];
    if (among(c, opening)) ++depth;
    if (among(c, closing) && --depth == 0) break;
  }
  return at;
}

/// A passage as one string, for what reaches over the ends of lines.
struct JoinedText {
  std::string text;
  std::vector<std::size_t> numbers;  ///< Of each line.

  std::size_t lines_before(std::size_t at) const {
    std::size_t count = 0;
    for (const char c : slice(text, 0, at)) count += c == '\n' ? 1 : 0;
    return count;
  }

  std::size_t line_at(std::size_t at) const { return numbers[lines_before(at)]; }
};

/// A part of a source's text.
struct Extent {
  std::size_t begin = 0;
  std::size_t end = 0;
};

inline JoinedText joined(const Passage& lines) {
  JoinedText source;
  for (const TextLine& line : lines) {
    source.text.append(line.text) += '\n';
    source.numbers.push_back(line.number);
  }
  source.text.pop_back();
  return source;
}

inline Passage lines_of(const JoinedText& source, Extent part) {
  const std::string_view text = slice(source.text, part.begin, part.end);
  Passage lines;
  std::size_t line = source.lines_before(part.begin);
  for (std::size_t at = 0; at <= text.size(); at = seek(text, at, "\n") + 1)
    lines.push_back({source.numbers[line++], std::string(slice(text, at, seek(text, at, "\n")))});
  return lines;
}

}  // namespace rklt::detail
