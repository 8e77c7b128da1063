#include <iostream>

#include "commands/choices.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

template <class Signal>
void print_beside_catalogue(const std::vector<rklt::Design>& front, const Signal& model) {
  const double dct = rklt::coding_gain(rklt::dct(8), model);
  std::vector<Row> rows;
  rows.reserve(front.size());
  for (const rklt::Design& design : front) {
    rows.push_back({{"pick", rows.size() + 1},
                    {"additions", design.additions},
                    {"shifts", design.shifts},
                    {"coding_gain", design.coding_gain},
                    {"over_dct", design.coding_gain - dct},
                    {"largest_entry", design.matrix.cwiseAbs().maxCoeff()}});
  }
  std::cout << "The front, in dB; --pick N prints a matrix\n";
  write_table(std::cout, rows, Format::table);

  rows.clear();
  const auto add = [&](const std::string& name, const std::optional<rklt::AdderNetwork>& network,
                       double gain) {
    rows.push_back({{"transform", name},
                    {"additions", network ? Cell(network->additions()) : Cell()},
                    {"shifts", network ? Cell(network->shifts()) : Cell()},
                    {"coding_gain", gain},
                    {"over_dct", gain - dct}});
  };
  for (const rklt::NamedTransform& entry : rklt::catalogue())
    add(entry.name, network_of(with_steps(entry)), rklt::coding_gain(entry.matrix, model));
  add("exact KLT", std::nullopt, rklt::optimal_coding_gain(8, model));
  std::cout << "\nFor comparison\n";
  write_table(std::cout, rows, Format::table);
}

}  // namespace

void run(const DesignOptions& options) {
  const Model model = chosen_model(options.model, 8);
  const rklt::SearchLimits limits{options.max_additions.value_or(36),
                                  options.max_shifts.value_or(64), options.largest_entry};
  const auto front =
      std::visit([&](const auto& signal) { return rklt::search_front(signal, limits); }, model);
  if (options.pick)
    return write_matrix(std::cout, picked(front, *options.pick).matrix.cast<double>(),
                        options.format);
  if (options.format == Format::table) {
    std::visit([&](const auto& signal) { print_beside_catalogue(front, signal); }, model);
    std::cout << "\nSearched: every orthogonal matrix with four symmetric and four antisymmetric "
                 "rows and whole\nentries up to "
              << limits.largest_entry
              << ", at the cost of the adder network that rklt derives for it.\n";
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

}  // namespace cli
