#include <cstdlib>
#include <initializer_list>
#include <rklt/text/matrix_text.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

template <class Choice>
Choice one_of(Draw& draw, std::initializer_list<Choice> choices) {
  return choices.begin()[draw.between(0, static_cast<int>(choices.size()) - 1)];
}

/// `pattern` with `text` in place of its `~`.
std::string filled_in(std::string pattern, const std::string& text) {
  return pattern.replace(pattern.find('~'), 1, text);
}

Eigen::MatrixXi regular_matrix(Draw& draw) {
  const int size = draw.between(2, 7);
  Eigen::MatrixXi matrix = random_matrix(draw, size, size, -9, 9);
  matrix.diagonal().array() += 70;
  return matrix;
}

/// Patterns for the whole, for a row and for an entry, and what stands between rows and entries.
struct TextForm {
  const char* whole;
  const char* row;
  const char* entry;
  const char* between_rows;
  const char* between_entries;
  bool by_columns = false;
};

std::string written_as(const TextForm& form, Eigen::MatrixXi matrix, Draw& draw) {
  if (form.by_columns) matrix.transposeInPlace();
  std::string rows;
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    std::string row;
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      row += j > 0 ? form.between_entries : "";
      row += matrix(i, j) < 0 ? one_of<std::string>(draw, {"-", "\u2212"}) : "";
      row += filled_in(form.entry, std::to_string(std::abs(matrix(i, j))));
    }
    rows += (i > 0 ? form.between_rows : "") + filled_in(form.row, row);
  }
  std::string text = filled_in(form.whole, rows);
  const std::size_t side = text.find("SIDE");
  return side == std::string::npos ? text : text.replace(side, 4, std::to_string(matrix.rows()));
}

std::string some_literal(const Eigen::MatrixXi& matrix, Draw& draw) {
  const auto form = one_of<TextForm>(
      draw, {{"[~]", "~", "~", "; ", " "},
             {"[~]", "~", "~.0", "\n", ", "},
             {"[\n~\n]", "~", "~//1", "\n", " "},
             {"[~]", "[~]", "np.int64(~)", ", ", ", "},
             {"np.array([~], dtype=float)", "[~]", "~.", ",\n ", ", "},
             {"tensor([~], device='cpu')", "[~]", "~e0", ",\n", ","},
             {"{\n~\n}", "{~}", "~.0f", ", /* a row */\n", ", "},
             {"{~}", "{~}", "~0.*^-1", ", ", ", "},
             {"rbind(~)", "c(~)", "~L", ",\n", ", "},
             {"matrix(c(~), SIDE)", "~", "~", ",\n", ", ", true},
             {"matrix(c(~), ncol=SIDE, byrow=TRUE)", "~", "~", ", ", ", "},
             {"reshape([~], shape(T))", "~", "~.0D0", ", &\n", ", ", true},
             {"\\begin{bmatrix}~\\end{bmatrix}", "~", "\\frac{~0}{10}", " \\\\ ", "&"},
             {"\\left[\n\\begin{array}{c}\n~\n\\end{array}\n\\right]", "~", "~", "\\\\\n", " & "}});
  return written_as(form, matrix, draw);
}

std::string some_plain_table(const Eigen::MatrixXi& matrix, Draw& draw) {
  const TextForm form{"~", "~",
                      one_of<const char*>(draw, {"~", "~.0", "~.", "~/1", "~e0", "~D+00"}),
                      one_of<const char*>(draw, {"\n", "\r\n", "\r", "\n\n", " # note\n"}),
                      one_of<const char*>(draw, {" ", ",", ", ", "\t", "  ", ";"})};
  return written_as(form, matrix, draw);
}

/// In blocks of columns, as MATLAB, R and pandas print it, or in one, as they save it.
std::string some_labelled_table(const Eigen::MatrixXi& matrix, Draw& draw) {
  struct Labels {
    const char* row;
    const char* column;
    int first;
  };
  const bool matlab = draw.between(0, 3) == 0;
  const bool saved = !matlab && draw.between(0, 1) == 0;
  const auto labels =
      one_of<Labels>(draw, {{saved ? "\"~\"" : "[~,]", saved ? "\"V~\"" : "[,~]", 1},
                            {"~", "~", 0},
                            {"~", "V~", 1},
                            {"r~", "~", 0},
                            {"r~", "c~", 1}});
  const std::string gap = saved ? one_of<const char*>(draw, {",", ";", "\t"}) : "  ";
  const int size = static_cast<int>(matrix.rows());
  const int width = saved ? size : draw.between(1, size);
  std::string text;
  for (int from = 0; from < size; from += width) {
    const int to = std::min(from + width, size);
    if (matlab) text += "Columns " + std::to_string(from + 1) + " through " + std::to_string(to);
    for (int j = from; j < to && !matlab; ++j)
      text += gap + filled_in(labels.column, std::to_string(j + labels.first));
    for (int i = 0; i < size; ++i) {
      text += "\n" + (matlab ? "" : filled_in(labels.row, std::to_string(i + labels.first)));
      for (int j = from; j < to; ++j) text += gap + std::to_string(matrix(i, j));
    }
    text += one_of<const char*>(draw, {"\n", "\n\n"});
  }
  return text;
}

std::string with_titles(const std::string& text, Draw& draw) {
  return one_of<const char*>(draw, {"", "\xEF\xBB\xBF", "My 8-point transform\n", "% 1 2 3\n"}) +
         text + one_of<const char*>(draw, {"", "\n", "\nTable 2: the matrix (rho = 0.9)\n"});
}

/// A `factor` of zero marks what no scalar describes, and must be refused.
struct TextOperation {
  const char* pattern;
  double factor = 0;
};

void check_right_or_refused(const TextOperation& operation, const std::string& form,
                            const Eigen::MatrixXi& matrix, Draw& draw) {
  const std::string text = with_titles(filled_in(operation.pattern, form), draw);
  INFO(text);
  if (operation.factor == 0) {
    RKLT_CHECK_ERROR("could change the matrix", rklt::parse_matrix(text));
  } else {
    CHECK(gap(rklt::parse_matrix(text), operation.factor * matrix.cast<double>()) == 0);
  }
}

}  // namespace

TEST_CASE("a random matrix in a random form reads back") {
  Draw draw(10);
  for (int trial = 0; trial < 900; ++trial) {
    const Eigen::MatrixXi matrix = regular_matrix(draw);
    const auto write = one_of(draw, {&some_literal, &some_plain_table, &some_labelled_table});
    check_right_or_refused({"~", 1}, write(matrix, draw), matrix, draw);
  }
}

TEST_CASE("a random operation around a literal is applied or refused") {
  Draw draw(11);
  for (int trial = 0; trial < 1500; ++trial) {
    const Eigen::MatrixXi matrix = regular_matrix(draw);
    const auto operation = one_of<TextOperation>(draw, {{"T = 3 * ~;", 3},
                                                        {"T = ~ / 4", 0.25},
                                                        {"T = -~", -1},
                                                        {"T = 1/2*(~)*8", 4},
                                                        {"T = sqrt(16) * ...\n~", 4},
                                                        {"T = double(~)", 1},
                                                        {"T = (\n~\n/ 2)", 0.5},
                                                        {"T = \\frac{3}{2} \\cdot ~", 1.5},
                                                        {"T = inv(~)"},
                                                        {"np.sign(\n~\n)"},
                                                        {"Inverse[~]"},
                                                        {"~'"},
                                                        {"~.T"},
                                                        {"~^{-1}"},
                                                        {"~ .^ 2"},
                                                        {"~ + 1"},
                                                        {"1 - ~"},
                                                        {"2 / ~"},
                                                        {"T = D * ~"},
                                                        {"T = D * ...\n~"},
                                                        {"~ @ D"},
                                                        {"~[::-1]"},
                                                        {"(~\n + 1)"},
                                                        {"~\n^T"},
                                                        {"round(2 * ~, 1)"},
                                                        {"T = ~;\nT = T';"},
                                                        {"T = ~\n\nT /= 2"},
                                                        {"T <- ~\nU <- t(T)"},
                                                        {"T += ~"}});
    check_right_or_refused(operation, some_literal(matrix, draw), matrix, draw);
  }
}

TEST_CASE("a random operation around a table is applied or refused") {
  Draw draw(12);
  for (int trial = 0; trial < 400; ++trial) {
    const Eigen::MatrixXi matrix = regular_matrix(draw);
    const auto operation = one_of<TextOperation>(draw, {{"R =\n\n   1.0e+03 *\n\n~", 1000},
                                                        {"~\n/ 8", 0.125},
                                                        {"D *\n~"},
                                                        {"inv(\n~\n)"},
                                                        {"~\n^-1"},
                                                        {"~\nans'"},
                                                        {"Scale factor: 4\n~"},
                                                        {"~\ntimes 1e-3"}});
    check_right_or_refused(operation, some_plain_table(matrix, draw), matrix, draw);
  }
}
