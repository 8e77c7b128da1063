// The exact KLT turns a Markov signal into uncorrelated coefficients whose variances are the
// eigenvalues.
#include <iostream>
#include <rklt/exact.hpp>

int main() {
  constexpr double rho = 0.9;
  constexpr Eigen::Index count = 100'000;
  const Eigen::VectorXd signal = rklt::markov_signal(8 * count, rho, /*seed=*/1);
  const Eigen::MatrixXd coefficients = rklt::klt<8>(rho).lazyProduct(signal.reshaped(8, count));

  std::cout.precision(3);
  std::cout << std::fixed << "Measured covariance of the coefficients:\n"
            << coefficients.lazyProduct(coefficients.transpose()) / count << "\nEigenvalues:\n"
            << rklt::markov_spectrum(8, rho).eigenvalues.transpose() << '\n';
}
