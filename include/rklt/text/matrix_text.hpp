/// \file
/// Reads a transform's matrix from text, as people type and paste it.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include "../exact/linear_algebra.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "matrix_body.hpp"
#include "program_output.hpp"
#include "text_decoding.hpp"

namespace rklt {
namespace detail {

/// Names the first row that the rows above it span.
template <class Matrix>
[[noreturn]] void fail_dependent(Matrix matrix, const TextRows& rows) {
  const auto norms = row_norms(matrix);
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

template <class Matrix>
Matrix invertible_matrix(const TextRows& rows) {
  Matrix matrix(rows.size(), rows.size());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const double* const values = rows[static_cast<std::size_t>(i)].values.data();
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) matrix(i, j) = values[j];
  }
  if (is_singular(matrix)) fail_dependent(matrix, rows);
  return matrix;
}

inline TextRows picked_rows(std::string_view bytes, std::optional<int> pick) {
  auto lines = numbered_lines(bytes);
  auto found = json_matrices(lines, "matrix");
  if (!found.empty()) check_no_scale(lines);
  if (found.empty()) found = csv_matrices(lines, "matrix");
  if (found.empty()) found = table_matrices(lines);
  if (found.empty()) found.push_back(std::move(lines));
  if (!pick && found.size() > 1) {
    fail("line ", found[1][0].number,
         ": a second matrix begins, so the text is ambiguous; pick one of the ", found.size());
  }
  check_range("pick", pick.value_or(1), 1, static_cast<int>(found.size()));
  return MatrixReader(found[static_cast<std::size_t>(pick.value_or(1) - 1)]).read();
}

}  // namespace detail

/// The square, invertible matrix in `bytes`, the contents of a text file in UTF-8, UTF-16 or
/// Windows-1252: a table, with or without labels, or a literal of a programming language or LaTeX.
/// Comments and titles are passed over, and scalar factors are applied. Anything else that could
/// change the matrix, such as `inv(...)`, is an error.
///
/// The output of the `rklt` program may hold several matrices: `pick` then chooses one,
/// counting from 1. An error names the line and the cause.
inline Eigen::MatrixXd parse_matrix(std::string_view bytes, std::optional<int> pick = std::nullopt);

// The reader is plain code. This last step waits for its use, because it compiles Eigen's LU.
template <class = detail::OnUse>
class MatrixTextDefinitions {
  friend Eigen::MatrixXd parse_matrix(std::string_view bytes, std::optional<int> pick) {
    return detail::invertible_matrix<Eigen::MatrixXd>(detail::picked_rows(bytes, pick));
  }
};
static_assert(detail::defines<MatrixTextDefinitions<>>);

}  // namespace rklt
