#include <cmath>
#include <iostream>

#include "commands/choices.hpp"
#include "commands/design_tables.hpp"
#include "io/table.hpp"
#include "support/progress.hpp"

namespace cli {
namespace {

void design_orthogonal(const DesignOptions& options) {
  const Model model = chosen_model(options.model, 8);
  const rklt::SearchLimits limits{options.max_additions.value_or(36),
                                  options.max_shifts.value_or(64), options.largest_entry};
  const auto front =
      std::visit([&](const auto& signal) { return rklt::search_front(signal, limits); }, model);
  if (options.pick)
    return write_matrix(std::cout, picked(front, *options.pick).matrix.cast<double>(),
                        options.format);
  if (options.format == Format::table) {
    std::vector<FrontEntry> entries;
    entries.reserve(front.size());
    for (const rklt::Design& design : front) {
      entries.push_back({design.additions,
                         design.shifts,
                         design.coding_gain,
                         1e4 * design.coding_gain,
                         {{"largest_entry", design.matrix.cwiseAbs().maxCoeff()}}});
    }
    print_front(entries, model, 8);
    std::cout << "\nSearched: every orthogonal matrix with four symmetric and four antisymmetric\n"
                 "rows and whole entries up to "
              << limits.largest_entry
              << ", at the cost of the adder network that rklt\n"
                 "derives for it. --lifting searches other networks.\n";
    return;
  }
  TableWriter table(std::cout, options.format);
  for (const rklt::Design& design : front) {
    table.add({{"additions", design.additions},
               {"shifts", design.shifts},
               {"coding_gain", design.coding_gain},
               {"matrix", cell_of(design.matrix)}});
  }
  table.finish();
}

Row record_of(const rklt::LiftingDesign& design) {
  const rklt::LiftingNetwork& network = design.network;
  const Eigen::MatrixXd matrix = network.matrix();
  Cell rows = Cell::array();
  for (const auto& row : matrix.rowwise())
    rows.push_back(std::vector<double>(row.begin(), row.end()));
  Cell steps = Cell::array();
  for (const auto& [target, source, factor] : network.steps())
    steps.push_back(
        {target, source, std::abs(factor) < 1 ? Cell(factor) : Cell(std::lround(factor))});
  return {{"additions", network.additions()},
          {"shifts", network.shifts()},
          {"coding_gain", design.coding_gain},
          {"matrix", rows},
          {"steps", steps},
          {"outputs", network.outputs()}};
}

/// Only a search for the gain of a covariance may order its outputs by variance.
std::string order_of_outputs(const rklt::LiftingNetwork& network, const Model& model,
                             const DesignOptions& options) {
  const auto* const covariance = std::get_if<Eigen::MatrixXd>(&model);
  if (covariance == nullptr || options.objective == "dct") return "by frequency";
  const Eigen::MatrixXd rows = rklt::normalize_rows(network.matrix());
  const Eigen::VectorXd variances =
      rows.lazyProduct(*covariance).cwiseProduct(rows).rowwise().sum();
  const auto falls_from = [&variances](Eigen::Index first) {
    for (Eigen::Index k = first + 1; k < variances.size(); ++k) {
      if (variances[k] > variances[k - 1] + 1e-6 * variances.maxCoeff()) return false;
    }
    return true;
  };
  if (falls_from(0)) return "by decreasing variance";
  return options.constant_row.value_or(false) && falls_from(1)
             ? "by decreasing variance after the mean"
             : "by frequency";
}

/// The steps stand in comments, so that any program can read the matrix.
void print_with_steps(const rklt::LiftingDesign& design, const std::string& order) {
  const Row record = record_of(design);
  std::cout << "# " << record["additions"] << " additions, " << record["shifts"] << " shifts, "
            << readable(design.coding_gain) << " dB; found by a heuristic search\n";
  write_matrix(std::cout, design.network.matrix(), Format::table);
  std::cout << "# Each step [i,j,p] is x[i] += p * x[j], and the outputs go " << order
            << ".\n# \"steps\": [";
  for (std::size_t k = 0; k < record["steps"].size(); ++k)
    std::cout << (k == 0 ? "" : ",") << (k % 4 == 0 ? "\n#   " : " ") << record["steps"][k];
  std::cout << "]\n# \"outputs\": " << record["outputs"] << '\n';
}

std::vector<rklt::LiftingDesign> lifting_front(const DesignOptions& options, const Model& model,
                                               Eigen::Index size) {
  ProgressBar bar;
  rklt::LiftingOptions search;
  search.objective =
      options.objective == "dct" ? rklt::LiftingObjective::dct : rklt::LiftingObjective::gain;
  search.constant_row = options.constant_row.value_or(!options.model.image_file.empty());
  search.max_additions = options.max_additions;
  search.max_shifts = options.max_shifts;
  search.progress = [&bar](double share) { bar.show(share); };
  auto front = std::visit(
      [&](const auto& signal) { return rklt::search_lifting(size, signal, search); }, model);
  bar.clear();
  return front;
}

void design_lifting(const DesignOptions& options) {
  const Model model = chosen_model(options.model, options.size.value_or(8));
  const auto* const covariance = std::get_if<Eigen::MatrixXd>(&model);
  const Eigen::Index size = options.size.value_or(covariance != nullptr ? covariance->rows() : 8);
  std::vector<rklt::LiftingDesign> front = lifting_front(options, model, size);
  if (options.pick) front = {picked(front, *options.pick)};
  if (options.format != Format::table) {
    TableWriter table(std::cout, options.format);
    for (const rklt::LiftingDesign& design : front) table.add(record_of(design));
    return table.finish();
  }
  if (options.pick)
    return print_with_steps(front[0], order_of_outputs(front[0].network, model, options));
  std::vector<FrontEntry> entries;
  entries.reserve(front.size());
  for (const auto& [network, gain, distance] : front) {
    entries.push_back({network.additions(),
                       network.shifts(),
                       gain,
                       options.objective == "dct" ? -1e6 * distance : 1e4 * gain,
                       {{"dct_distance", with_decimals(distance, 6)}}});
  }
  print_front(entries, model, size);
  std::cout << "\nSearched: lifting networks, by a heuristic, so better ones may exist.\n";
}

}  // namespace

void run(const DesignOptions& options) {
  options.lifting ? design_lifting(options) : design_orthogonal(options);
}

}  // namespace cli
