#include <iostream>
#include <map>

#include "commands/choices.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

std::vector<rklt::SweepInterval> sweep_of(const SweepOptions& options) {
  using rklt::Rounding;
  static const std::map<std::string, Rounding> functions{{"nearest", Rounding::nearest},
                                                         {"sign", Rounding::sign},
                                                         {"truncate", Rounding::truncate},
                                                         {"floor", Rounding::floor},
                                                         {"ceiling", Rounding::ceiling}};
  const rklt::RoundingRule rule{functions.at(options.rounding), options.largest_entry};
  const double alpha = options.alpha.value_or(rklt::default_alpha(options.size));
  return options.step ? rklt::sweep(options.size, alpha, *options.step, rule)
                      : rklt::exact_sweep(options.size, alpha, rule);
}

std::optional<std::string> catalogue_name(const Eigen::MatrixXi& matrix) {
  static const std::vector<rklt::NamedTransform> known = rklt::catalogue();
  for (const rklt::NamedTransform& entry : known) {
    if (entry.matrix.rows() == matrix.rows() && entry.matrix == matrix.cast<double>())
      return entry.name;
  }
  return std::nullopt;
}

}  // namespace

void run(const SweepOptions& options) {
  const std::vector<rklt::SweepInterval> intervals = sweep_of(options);
  if (options.pick)
    return write_matrix(std::cout, picked(intervals, *options.pick).matrix.cast<double>(),
                        options.format);
  TableWriter table(std::cout, options.format);
  int number = 0;
  for (const rklt::SweepInterval& interval : intervals) {
    const std::optional<std::string> name = catalogue_name(interval.matrix);
    const bool orthogonal = rklt::is_orthogonal(interval.matrix);
    if (options.format != Format::table) {
      table.add({{"rho_begin", interval.rho_begin},
                 {"rho_end", interval.rho_end},
                 {"name", cell_of(name)},
                 {"orthogonal", orthogonal},
                 {"singular", interval.singular},
                 {"matrix", cell_of(interval.matrix)}});
      continue;
    }
    const int decimals = options.step ? 7 : 12;
    std::cout << (number == 0 ? "" : "\n") << "Matrix " << number + 1
              << (name ? " (" + *name + ")" : "") << ": rho from "
              << with_decimals(interval.rho_begin, decimals) << " to "
              << with_decimals(interval.rho_end, decimals) << ", "
              << (interval.singular ? "singular" : (orthogonal ? "orthogonal" : "not orthogonal"))
              << '\n';
    write_matrix(std::cout, interval.matrix.cast<double>(), options.format);
    ++number;
  }
  table.finish();
}

}  // namespace cli
