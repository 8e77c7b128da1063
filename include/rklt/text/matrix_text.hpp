/// \file
/// Reads a transform's matrix from text, as people type and paste it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../support/error.hpp"
#include "../exact/matrices.hpp"
#include "matrix_syntax.hpp"
#include "program_output.hpp"

namespace rklt {

/// The most rows and columns that `parse_matrix` reads.
inline constexpr std::size_t max_parsed_size = 1024;

namespace detail {

/// Names the first row that the rows above it span.
[[noreturn]] inline void fail_dependent(Eigen::MatrixXd matrix, const std::vector<TextRow>& rows) {
  const Eigen::VectorXd norms = row_norms(matrix);
  matrix.transposeInPlace();
  Eigen::Index weakest = 0;
  double least = 2;
  for (Eigen::Index i = 0; i < matrix.cols() && least > singular_below; ++i) {
    if (norms[i] > 0) matrix.col(i) /= norms[i];
    for (Eigen::Index k = 0; k < i; ++k)
      matrix.col(i) -= matrix.col(k).dot(matrix.col(i)) * matrix.col(k);
    if (matrix.col(i).norm() < least) {
      least = matrix.col(i).norm();
      weakest = i;
    }
    matrix.col(i).normalize();
  }
  fail("line ", rows[static_cast<std::size_t>(weakest)].line, ": the matrix is singular; its row ",
       weakest + 1, norms[weakest] == 0 ? " is zero" : " is a combination of the rows above");
}

/// `doubt` names a line that was passed over as a title, and may have been a mistyped row.
inline Eigen::MatrixXd to_matrix(const std::vector<TextRow>& rows, const std::string& doubt) {
  if (rows.empty()) fail("there is no row of numbers", doubt);
  const std::size_t size = rows[0].values.size();
  if (size > max_parsed_size)
    fail("line ", rows[0].line, ": the row has ", size, " entries, and the limit is ",
         max_parsed_size);
  for (const TextRow& row : rows) {
    if (row.values.size() != size) {
      fail("line ", row.line, ": the row has ", row.values.size(), " entries, but the row on line ",
           rows[0].line, " has ", size);
    }
  }
  if (rows.size() != size) {
    fail("line ", rows[std::min<std::size_t>(size, rows.size() - 1)].line, ": the matrix has ",
         rows.size(), " rows of ", size, " entries, and must be square", doubt);
  }
  const auto n = static_cast<Eigen::Index>(size);
  Eigen::MatrixXd matrix(n, n);
  for (Eigen::Index i = 0; i < n; ++i)
    matrix.row(i) = Eigen::RowVectorXd::Map(rows[static_cast<std::size_t>(i)].values.data(), n);
  if (is_singular(matrix)) fail_dependent(matrix, rows);
  return matrix;
}

/// Lines with words are titles or captions if they stand above or below all the rows.
inline Eigen::MatrixXd parse_passage(const Passage& passage) {
  Passage data;
  std::string doubt;
  std::string interruption;
  bool started = false;
  for (const TextLine& line : passage) {
    const std::string text = strip_decoration(line.text);
    const bool digits = std::any_of(text.begin(), text.end(), is_digit);
    if (const std::optional<std::string> word = first_word(text)) {
      const std::string complaint =
          "line " + std::to_string(line.number) + ": '" + *word + "' is not a number";
      // What follows a closing bracket, such as MATLAB's transpose, would change the matrix.
      if (started && among(trimmed(text)[0], closing)) fail(complaint);
      if (started && interruption.empty()) interruption = complaint;
      if (digits || doubt.empty()) doubt = " (" + complaint + ")";
      continue;
    }
    if (digits && !interruption.empty()) fail(interruption);
    started = started || digits;
    data.push_back({line.number, text});
  }
  if (!started) return to_matrix({}, doubt);
  return to_matrix(RowSplitter(data, doubt).rows(), doubt);
}

}  // namespace detail

/// The square, invertible matrix in `bytes`, the contents of a text file in UTF-8, UTF-16 or
/// Windows-1252. Entries may be separated by commas, semicolons, tabs or spaces, be fractions, and
/// stand in the brackets of MATLAB, NumPy or C. Comments and titles are passed over.
///
/// The CSV and JSON of the `rklt` program may hold several matrices: `pick` then chooses one,
/// counting from 1. An error names the line and the cause.
inline Eigen::MatrixXd parse_matrix(std::string_view bytes,
                                    std::optional<int> pick = std::nullopt) {
  detail::Passage lines = detail::numbered_lines(bytes);
  std::vector<detail::Passage> found = detail::json_matrices(lines, "matrix");
  if (found.empty()) found = detail::csv_matrices(lines, "matrix");
  if (found.empty()) found.push_back(std::move(lines));
  if (!pick && found.size() > 1) {
    detail::fail("line ", found[1][0].number,
                 ": a second matrix begins, so the text is ambiguous; pick one of the ",
                 found.size());
  }
  detail::check_range("pick", pick.value_or(1), 1, static_cast<int>(found.size()));
  return detail::parse_passage(found[static_cast<std::size_t>(pick.value_or(1) - 1)]);
}

}  // namespace rklt
