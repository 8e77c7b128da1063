// What a formula may do to rows of numbers: scale them, arrange them, and give them a type.
#pragma once

#include <cmath>
#include <cstddef>
#include <string_view>

#include "../support/error.hpp"
#include "captions.hpp"
#include "matrix_syntax.hpp"
#include "scalars.hpp"

namespace rklt::detail {

/// Dividing last keeps 49 / 49 exact.
inline void scale_rows(TextRows& rows, double factor, double divisor = 1) {
  for (auto& row : rows) {
    for (double& value : row.values) {
      value = value * factor / divisor;
      if (!is_finite(value)) fail("line ", row.line, ": an entry is too large once it is scaled");
    }
  }
}

/// Refuses the conversion at `at` unless it leaves every entry as it is.
inline void check_conversion(const TextRows& rows, const JoinedText& source, std::size_t at,
                             std::string_view name) {
  const auto type = number_type(name);
  if (!type) fail_operation(source, at, name);
  for (const auto& row : rows) {
    for (const double value : row.values) {
      if (!type->holds(value))
        fail("line ", source.line_at(at), ": ", cited(name), " would change the entry ", value);
    }
  }
}

/// The side of the square that the entries fill, which every number in `sizes` must equal.
inline std::size_t square_side(const TextRows& rows, const JoinedText& source, std::size_t at,
                               std::string_view sizes = "") {
  std::size_t count = 0;
  for (const auto& row : rows) count += row.values.size();
  const auto side = static_cast<std::size_t>(std::lround(std::sqrt(static_cast<double>(count))));
  if (side * side != count)
    fail("line ", source.line_at(at), ": ", count, " entries do not fill a square matrix");
  for (std::size_t from = 0; from < sizes.size();) {
    const Token token = token_at(sizes, from);
    if (token.kind == Token::word) fail_operation(source, at, slice(sizes, from, token.end));
    if (token.kind == Token::entry && token.value != static_cast<double>(side) && token.value != -1)
      fail("line ", source.line_at(at), ": the shape ", cited(sizes), " is not ", side, " by ",
           side);
    from = token.end;
  }
  return side;
}

enum class FillOrder { rows, columns };

/// The entries, in the order in which they were written, as a square.
inline TextRows arranged(const TextRows& rows, std::size_t side, FillOrder order) {
  TextRows square(side, {rows[0].line, std::vector<double>(side)});
  std::size_t k = 0;
  for (const auto& row : rows) {
    for (const double value : row.values) {
      (order == FillOrder::rows ? square[k / side].values[k % side]
                                : square[k % side].values[k / side]) = value;
      ++k;
    }
  }
  return square;
}

/// Whether a literal is one list. In MATLAB's brackets, a line that is not continued ends a row.
inline bool is_flat(std::string_view literal) {
  const std::size_t first = skip(literal, 1, white_space);
  for (std::size_t at = first; at + 1 < literal.size(); at = token_at(literal, at).end) {
    const bool broken = literal[at] == '\n' && literal[0] != '(' &&
                        !among(literal[skip_back(literal, at, white_space) - 1], "&.");
    if (broken || among(literal[at], ";[({")) return false;
  }
  return true;
}

}  // namespace rklt::detail
