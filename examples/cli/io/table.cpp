#include "io/table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <iomanip>

namespace cli {
namespace {

std::string valid_utf8(const Cell& text) { return Cell::parse(to_json(text)).get<std::string>(); }

std::string matrix_text(const Cell& matrix) {
  std::string text;
  for (const Cell& row : matrix) {
    if (!text.empty()) text += ";";
    for (const Cell& entry : row) text += (text.empty() ? "" : " ") + entry.dump();
  }
  return text;
}

std::string csv_field(const Cell& cell) {
  if (cell.is_null()) return "";
  if (cell.is_number_float() && std::isinf(cell.get<double>())) return "inf";
  if (cell.is_array()) return '"' + matrix_text(cell) + '"';
  if (!cell.is_string()) return cell.dump();
  std::string text = valid_utf8(cell);
  // A spreadsheet would run such a field as a formula.
  if (text.find_first_of("=+-@\t\r\n ") == 0) text.insert(0, "'");
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::size_t characters(const std::string& text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
}

}  // namespace

Cell cell_of(const Eigen::MatrixXi& matrix) {
  Cell rows = Cell::array();
  for (const auto& row : matrix.rowwise()) rows.push_back(std::vector<int>(row.begin(), row.end()));
  return rows;
}

std::string with_decimals(double value, int decimals) {
  std::array<char, 400> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
  const std::string result = text.data();
  const bool negative_zero =
      result.find_first_not_of("-0.") == std::string::npos && result[0] == '-';
  return negative_zero ? result.substr(1) : result;
}

std::string readable(const Cell& cell) {
  if (cell.is_null()) return "-";
  if (cell.is_boolean()) return cell.get<bool>() ? "yes" : "no";
  if (cell.is_number_float()) return with_decimals(cell.get<double>(), 4);
  if (cell.is_array()) return matrix_text(cell);
  if (!cell.is_string()) return cell.dump();
  std::string text = valid_utf8(cell);
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return text;
}

std::string to_json(const Cell& cell) {
  return cell.dump(-1, ' ', false, Cell::error_handler_t::replace);
}

void TableWriter::add(const Row& row) {
  if (format_ == Format::json) {
    out_ << (started_ ? ",\n  " : "[\n  ") << to_json(row);
  } else if (format_ == Format::csv) {
    std::string header;
    std::string line;
    for (const auto& column : row.items()) {
      header += "," + csv_field(column.key());
      line += "," + csv_field(column.value());
    }
    out_ << (started_ ? "" : header.substr(1) + '\n') << line.substr(1) << '\n';
  } else {
    lines_.resize(lines_.size() + (started_ ? 1 : 2));
    for (const auto& column : row.items()) {
      const Cell& cell = column.value();
      if (!started_) {
        lines_.front().push_back(readable(column.key()));
        is_text_.push_back(cell.is_string() || cell.is_array());
      }
      lines_.back().push_back(cell.is_null() && column.key() == "mssim" ? "not defined"
                                                                        : readable(cell));
    }
  }
  started_ = true;
}

void TableWriter::finish() {
  if (format_ == Format::json) out_ << (started_ ? "\n]\n" : "[]\n");
  std::vector<std::size_t> widths(is_text_.size());
  for (const auto& line : lines_) {
    for (std::size_t k = 0; k < widths.size(); ++k)
      widths[k] = std::max(widths[k], characters(line[k]));
  }
  for (const auto& line : lines_) {
    std::string text;
    for (std::size_t k = 0; k < widths.size(); ++k) {
      const std::string padding(widths[k] - characters(line[k]), ' ');
      text += (is_text_[k] ? line[k] + padding : padding + line[k]) + "  ";
    }
    out_ << text.substr(0, text.find_last_not_of(' ') + 1) << '\n';
  }
}

void write_table(std::ostream& out, const std::vector<Row>& rows, Format format) {
  TableWriter writer(out, format);
  for (const Row& row : rows) writer.add(row);
  writer.finish();
}

void write_matrix(std::ostream& out, const Eigen::MatrixXd& matrix, Format format) {
  const bool whole = (matrix.array() == matrix.array().round()).all();
  const int decimals = whole ? 0 : 6;
  const auto width =
      static_cast<int>(with_decimals(matrix.cwiseAbs().maxCoeff(), decimals).size()) + 2;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    if (format == Format::json) out << (i == 0 ? "[[" : " [");
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      if (format == Format::table) {
        out << std::setw(width) << with_decimals(matrix(i, j), decimals);
      } else {
        out << (j == 0 ? "" : ",")
            << (whole ? with_decimals(matrix(i, j), 0) : Cell(matrix(i, j)).dump());
      }
    }
    if (format == Format::json) out << (i + 1 < matrix.rows() ? "]," : "]]");
    out << '\n';
  }
}

}  // namespace cli
