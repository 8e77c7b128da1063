// From the bytes of a text file, in the encodings that editors and spreadsheets save, to ASCII
// lines.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "../support/error.hpp"
#include "scanning.hpp"

namespace rklt::detail {

/// A byte that is not UTF-8 is taken from Windows-1252, of which only the dashes differ from
/// Latin-1 here.
inline std::u32string decode_utf8(std::string_view bytes) {
  std::u32string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const std::size_t extra = first >= 0xF0 ? 3 : (first >= 0xE0 ? 2 : (first >= 0xC2 ? 1 : 0));
    char32_t code = first & (0x3FU >> extra);
    std::size_t taken = 0;
    while (taken < extra && at + taken + 1 < bytes.size() &&
           (bytes[at + taken + 1] & 0xC0) == 0x80) {
      code = code << 6U | (static_cast<unsigned char>(bytes[at + ++taken]) & 0x3FU);
    }
    const bool valid = extra > 0 && taken == extra;
    text.push_back(valid ? code : (first == 0x96 || first == 0x97 ? U'-' : first));
    at += valid ? extra + 1 : 1;
  }
  return text;
}

/// UTF-16 and UTF-32 are known by their byte-order marks, or by the zero bytes of their first
/// character.
inline std::u32string decode_text(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = bytes.substr(0, 4);
  const bool wide = start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv;
  const bool little =
      start.substr(0, 2) == "\xFF\xFE" || (start.size() > 1 && start[0] != 0 && start[1] == 0);
  const bool big = start.substr(0, 2) == "\xFE\xFF" || (start.size() > 1 && start[0] == 0);
  if (!little && !big) return decode_utf8(bytes);
  const std::size_t unit = wide ? 4 : 2;
  if (bytes.size() % unit != 0) fail("the text is cut off in the middle of a character");
  std::u32string text(bytes.size() / unit, 0);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const std::size_t place = little ? at % unit : unit - 1 - at % unit;
    text[at / unit] |= char32_t{static_cast<unsigned char>(bytes[at])} << (8 * place);
  }
  return text;
}

/// What a character means in a matrix. Anything that has no meaning there becomes '?'.
inline std::string to_ascii(char32_t code) {
  const auto is_among = [code](std::u32string_view codes) {
    return codes.find(code) != std::u32string_view::npos;
  };
  if (code >= 0xFF01 && code <= 0xFF5E) code -= 0xFEE0;  // Full-width forms.
  if (code == '\t' || (code >= ' ' && code < 0x7F)) return {static_cast<char>(code)};
  if (is_among(U"\u2212\u2010\u2011\u2012\u2013\u2014\uFE63")) return "-";
  if (is_among(U"\uFEFF\u200B\u200E\u200F\u2060\x1A")) return "";
  if (is_among(U"\u00A0\u202F\u3000\f") || (code >= 0x2000 && code <= 0x200A)) return " ";
  if (code >= 0x239B && code <= 0x23AD) return " ";  // Pieces of tall brackets.
  if (is_among(U"\u2044\u2215")) return "/";
  if (is_among(U"\u201C\u201D")) return "\"";
  if (is_among(U"\u00B7\u22C5\u2217")) return "*";
  if (is_among(U"\u2032\u2019")) return "'";
  if (is_among(U"\u1D40\u22A4")) return "^T";
  if (code == 0x207B) return "^-";
  if (code == 0xD7) return " x ";
  if (code == 0x221A) return "sqrt";
  // The dot keeps "1½" from reading as 11/2.
  if (code >= 0xBC && code <= 0xBE) return code == 0xBC ? ".25" : (code == 0xBD ? ".5" : ".75");
  return "?";
}

/// The lines of a text file, in ASCII.
inline Passage numbered_lines(std::string_view bytes) {
  const std::u32string text = decode_text(bytes);
  Passage lines{{1, ""}};
  for (std::size_t at = 0; at < text.size(); ++at) {
    TextLine& line = lines.back();
    if (text[at] == 0)
      fail("line ", line.number, ": this is not a text file; it holds a zero byte");
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    if (text[at] != '\n' && text[at] != '\r' && text[at] != 0x2028) {
      line.text += to_ascii(text[at]);
    } else if (lines.size() > 1 && is_blank(line) && is_blank(lines[lines.size() - 2])) {
      line = {line.number + 1, ""};
    } else {
      lines.push_back({line.number + 1, ""});
    }
  }
  return lines;
}

}  // namespace rklt::detail
