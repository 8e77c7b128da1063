// FastKlt decorrelates a signal far too long for a matrix, which here would take 80 GB. Averaged
// over a band of rows, the variances of its coefficients approach the eigenvalues.
#include <cstdio>
#include <rklt/exact.hpp>

int main() {
  constexpr double rho = 0.95;
  constexpr Eigen::Index length = 100'000;
  constexpr Eigen::Index band = length / 10;
  const Eigen::VectorXd signal = rklt::markov_signal(length, rho, /*seed=*/1);

  const rklt::FastKlt plan(length, rho);
  const Eigen::VectorXd coefficients = plan.forward(signal);

  const Eigen::VectorXd eigenvalues = rklt::markov_spectrum(length, rho).eigenvalues;
  std::printf("first row  variance  eigenvalue\n");
  for (Eigen::Index first = 0; first < length; first += band) {
    std::printf("%9td  %8.4f  %10.4f\n", first,
                coefficients.segment(first, band).cwiseAbs2().mean(),
                eigenvalues.segment(first, band).mean());
  }
  std::printf("Relative error of the round trip: %.1e\n",
              (plan.inverse(coefficients) - signal).norm() / signal.norm());
}
