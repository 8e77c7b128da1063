// Computes the paper's two tables: the rounded KLTs, and their figures of merit.
#include <array>
#include <cstddef>
#include <iomanip>
#include <iostream>
#include <rklt/design.hpp>

int main() {
  const auto found = rklt::sweep(8, 2.0, 0.1);
  for (std::size_t k = 0; k < found.size(); ++k) {
    std::cout << "T" << k + 1 << ", for rho from " << found[k].rho_begin << " to "
              << found[k].rho_end << '\n'
              << found[k].matrix
              << "\n1/S^2: " << rklt::row_scaling(found[k].matrix).array().pow(-2).transpose()
              << "\n\n";
  }

  const std::array rhos{0.3, 0.4, 0.7, 0.8};
  std::cout << "    rho  Cg of K       Cg as paper      eta    error      MSE\n" << std::fixed;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const double rho = rhos.at(k);
    const Eigen::MatrixXd exact = rklt::klt(8, rho);
    const Eigen::MatrixXd t_hat = rklt::normalize_rows(found[k].matrix);
    std::cout << "T" << k + 1 << "  " << std::setprecision(1) << rho << std::setprecision(4);
    for (const double figure :
         {rklt::coding_gain(exact, rho), rklt::coding_gain(t_hat, rho),
          rklt::coding_gain(t_hat, rho, rklt::NoiseWeight::transpose_rows),
          rklt::transform_efficiency(t_hat, rho), rklt::total_error_energy(t_hat, exact),
          rklt::mean_square_error(t_hat, exact, rho)}) {
      std::cout << std::setw(9) << figure;
    }
    std::cout << '\n';
  }
}
