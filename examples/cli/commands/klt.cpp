#include <iostream>

#include "commands/choices.hpp"
#include "io/table.hpp"

namespace cli {

void run(const KltOptions& options) {
  if (!options.spectrum)
    return write_matrix(std::cout, rklt::klt(options.size, options.rho), options.format);
  const auto spectrum = rklt::markov_spectrum(options.size, options.rho);
  TableWriter table(std::cout, options.format);
  for (Eigen::Index i = 0; i < options.size; ++i) {
    table.add({{"row", i},
               {"frequency", spectrum.frequencies[i]},
               {"eigenvalue", spectrum.eigenvalues[i]}});
  }
  table.finish();
}

}  // namespace cli
