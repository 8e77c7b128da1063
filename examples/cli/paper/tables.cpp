#include "paper/tables.hpp"

#include <algorithm>
#include <iomanip>

namespace cli {
namespace {

void add_figures(TableWriter& writer, const char* table, const Cell& image,
                 const std::vector<FigureRow>& rows) {
  for (const FigureRow& row : rows) {
    for (const Figure& figure : row.figures) {
      writer.add({{"table", table},
                  {"image", image},
                  {"transform", row.transform},
                  {"rho", cell_of(row.rho)},
                  {"figure", figure.name},
                  {"computed", figure.computed},
                  {"quoted", figure.quoted},
                  {"reason", figure.reason.empty() ? Cell() : Cell(figure.reason)}});
    }
  }
}

void write_matrices(std::ostream& out, const std::vector<FigureRow>& rows) {
  for (const FigureRow& row : rows) {
    out << '\n' << row.transform << '\n';
    const Cell& matrix = row.figures.at(0).computed;
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      for (const Cell& entry : matrix[i]) out << std::setw(3) << entry.get<int>();
      out << "    1/sqrt(" << row.figures.at(1).computed[0][i].get<int>() << ")\n";
    }
  }
  out << '\n';
}

/// A figure that differs has the quoted one beside it, and the number of a reason below the table.
void write_figures(std::ostream& out, const std::vector<FigureRow>& rows) {
  std::vector<std::string> reasons;
  TableWriter writer(out, Format::table);
  for (const FigureRow& row : rows) {
    Row cells{{"transform", row.transform}};
    if (row.rho) cells["rho"] = with_decimals(*row.rho, 1);
    for (const Figure& figure : row.figures) {
      if (figure.computed.is_array()) continue;
      std::string text = figure.computed.is_null()
                             ? "not defined"
                             : with_decimals(figure.computed.get<double>(), figure.decimals);
      if (!figure.reason.empty()) {
        const auto place = std::find(reasons.begin(), reasons.end(), figure.reason);
        text += " (quoted " + with_decimals(figure.quoted.get<double>(), figure.decimals) + ") [" +
                std::to_string(place - reasons.begin() + 1) + "]";
        if (place == reasons.end()) reasons.push_back(figure.reason);
      }
      cells[figure.name] = text;
    }
    writer.add(cells);
  }
  writer.finish();
  for (std::size_t k = 0; k < reasons.size(); ++k)
    out << '[' << k + 1 << "] " << reasons[k] << '\n';
}

void write_for_people(std::ostream& out, const std::vector<ImageTable>& images) {
  out << quoted::source
      << "\n\nEvery figure is computed. Where the paper prints another, that one is quoted beside "
         "it.\n\nThe rounded KLTs, round(2 K), with the diagonal of S beside each\n";
  const std::vector<FigureRow> transforms = transform_figures();
  write_matrices(out, transforms);
  write_figures(out, transforms);
  out << "\nCoding gain in dB, efficiency in per cent, and the errors against the exact KLT\n";
  write_figures(out, metric_figures());
  for (const ImageTable& table : images) {
    out << "\nThe quality of " << readable(table.image) << " with " << quoted::kept
        << " coefficients of each block: ";
    if (table.known != nullptr) {
      out << "the paper's " << table.known->name << '\n';
    } else {
      out << "not in the paper, so nothing is quoted\n";
    }
    write_figures(out, table.rows);
  }
}

}  // namespace

void write_paper(std::ostream& out, const std::vector<ImageTable>& images, Format format) {
  if (format == Format::table) return write_for_people(out, images);
  TableWriter writer(out, format);
  add_figures(writer, "transforms", nullptr, transform_figures());
  add_figures(writer, "metrics", nullptr, metric_figures());
  for (const ImageTable& table : images) add_figures(writer, "images", table.image, table.rows);
  writer.finish();
}

}  // namespace cli
