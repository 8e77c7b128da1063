// Letters and numbers in ASCII text, read in the same way whatever the locale.
#pragma once

#include <optional>
#include <sstream>  // It brings std::locale too, and <locale> is slow to compile.
#include <string>

#include "error.hpp"

namespace rklt::detail {

inline char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// A decimal number or a quotient of two.
inline std::optional<double> to_number(const std::string& token) {
  if (token.find_first_not_of("0123456789+-.eE/") != std::string::npos) return std::nullopt;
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

}  // namespace rklt::detail
