/// \file
/// Reads the steps of a lifting network from what `rklt design --lifting` prints.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "matrix_syntax.hpp"
#include "matrix_text.hpp"
#include "program_output.hpp"

namespace rklt {
namespace detail {

template <class Matrix>
class LiftingReader {
 public:
  static std::optional<LiftingNetwork> read(std::string_view bytes, std::optional<int> pick) {
    const Passage lines = numbered_lines(bytes);
    std::vector<Passage> steps = lists(lines, "steps");
    const std::vector<Passage> outputs = lists(lines, "outputs");
    if (steps.empty() && outputs.empty()) return std::nullopt;
    if (steps.empty() && outputs.size() == 1) steps.emplace_back();  // CSV leaves no steps blank.
    const std::size_t matrices = lists(lines, "matrix").size();
    if (steps.size() != outputs.size() || (matrices > 0 && matrices != steps.size())) {
      fail("each design needs one matrix, one list of steps and one of outputs, but there are ",
           matrices, ", ", steps.size(), " and ", outputs.size());
    }
    if (!pick && steps.size() > 1) {
      fail("line ", steps[1][0].number,
           ": a second design begins, so the text is ambiguous; pick one of the ", steps.size());
    }
    check_range("pick", pick.value_or(1), 1, static_cast<int>(steps.size()));
    const auto chosen = static_cast<std::size_t>(pick.value_or(1) - 1);
    LiftingNetwork network(steps_in(steps[chosen]), outputs_in(outputs[chosen]));
    const bool below_bare_matrix = is_comment(line_numbered(lines, outputs[0][0].number));
    if (matrices > 0 || below_bare_matrix) check_agreement(network, bytes, pick);
    return network;
  }

 private:
  static std::vector<Passage> lists(const Passage& lines, std::string_view name) {
    std::vector<Passage> found = json_matrices(lines, name);
    return found.empty() ? csv_matrices(lines, name) : found;
  }

  static const std::string& line_numbered(const Passage& lines, std::size_t number) {
    auto line = lines.begin();
    while (line->number < number) ++line;
    return line->text;
  }

  static bool is_comment(const std::string& text) { return trimmed(text).rfind('#', 0) == 0; }

  static std::vector<TextRow> rows_in(Passage list, const char* name) {
    for (auto& line : list) {
      if (is_comment(line.text)) line.text.erase(line.text.find('#'), 1);
      if (const auto word = first_word(line.text))
        fail("line ", line.number, ": the ", name, " must be numbers, but '", *word, "' is none");
    }
    return RowSplitter(list, "").rows();
  }

  static int signal_at(const TextRow& row, std::size_t place) {
    const double value = row.values[place];
    if (value < 0 || value > 63 || value != std::floor(value))
      fail("line ", row.line, ": a signal is a whole number from 0 to 63, but ", value, " is not");
    return static_cast<int>(value);
  }

  static std::vector<LiftingStep> steps_in(const Passage& list) {
    std::vector<LiftingStep> steps;
    for (const TextRow& row : rows_in(list, "steps")) {
      if (row.values.size() != 3) {
        fail("line ", row.line, ": step ", steps.size() + 1, " has ", row.values.size(),
             " entries, but must be [target, source, factor]");
      }
      steps.push_back({signal_at(row, 0), signal_at(row, 1), row.values[2]});
    }
    return steps;
  }

  static std::vector<int> outputs_in(const Passage& list) {
    std::vector<int> outputs;
    for (const TextRow& row : rows_in(list, "outputs")) {
      for (std::size_t k = 0; k < row.values.size(); ++k) outputs.push_back(signal_at(row, k));
    }
    return outputs;
  }

  static void check_agreement(const LiftingNetwork& network, std::string_view bytes,
                              std::optional<int> pick) {
    const Matrix computed = network.matrix();
    const Matrix stated = parse_matrix(bytes, pick);
    if (stated.rows() != computed.rows()) {
      fail("the steps disagree with the matrix: they have ", computed.rows(),
           " outputs, and it has ", stated.rows(), " rows");
    }
    for (Eigen::Index i = 0; i < stated.rows(); ++i) {
      // The program's table has six decimals.
      if ((stated.row(i).stableNormalized() - computed.row(i).stableNormalized())
              .cwiseAbs()
              .maxCoeff() < 4e-6)
        continue;
      fail("the steps disagree with the matrix: its row ", i + 1,
           " is no positive multiple of what they compute");
    }
  }
};

}  // namespace detail

/// The lifting network in `bytes`, the table, CSV or JSON of `rklt design --lifting`. Empty if the
/// text has no steps, and is therefore one for `parse_matrix`. `pick` chooses among several
/// designs, counting from 1.
///
/// Bad steps or outputs are an error. So is a matrix beside them whose rows are not positive
/// multiples of what the steps compute.
inline std::optional<LiftingNetwork> parse_lifting(std::string_view bytes,
                                                   std::optional<int> pick = std::nullopt);

template <class = detail::OnUse>
class LiftingTextDefinitions {
  friend std::optional<LiftingNetwork> parse_lifting(std::string_view bytes,
                                                     std::optional<int> pick) {
    return detail::LiftingReader<Eigen::MatrixXd>::read(bytes, pick);
  }
};
static_assert(detail::defines<LiftingTextDefinitions<>>);

}  // namespace rklt
