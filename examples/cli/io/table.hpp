// Rows of results as an aligned table, CSV or JSON.
#pragma once

#include <Eigen/Core>
#include <nlohmann/json.hpp>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "io/format.hpp"

namespace cli {

using Cell = nlohmann::ordered_json;

/// An object whose keys are the columns. A null cell is not defined, and an array is a matrix.
using Row = nlohmann::ordered_json;

template <class Value>
Cell cell_of(const std::optional<Value>& value) {
  return value ? Cell(*value) : Cell();
}

Cell cell_of(const Eigen::MatrixXi& matrix);

/// For people: numbers have four decimals, and text has no control characters.
std::string readable(const Cell& cell);

std::string with_decimals(double value, int decimals);

/// On one line. An infinite number becomes null, and bytes that are not UTF-8 become U+FFFD.
std::string to_json(const Cell& cell);

/// CSV and JSON are written row by row, so that a long sweep is never held as text.
class TableWriter {
 public:
  TableWriter(std::ostream& out, Format format) : out_(out), format_(format) {}

  void add(const Row& row);
  void finish();

 private:
  std::ostream& out_;
  Format format_;
  bool started_ = false;
  std::vector<std::vector<std::string>> lines_;
  std::vector<bool> is_text_;
};

void write_table(std::ostream& out, const std::vector<Row>& rows, Format format);

/// A matrix alone, with no heading.
void write_matrix(std::ostream& out, const Eigen::MatrixXd& matrix, Format format);

}  // namespace cli
