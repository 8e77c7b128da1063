// For a build with macros named min and max, no exceptions, no RTTI and -ffast-math.
// clang-format off
#include <Eigen/Dense>  // Eigen's and the standard headers look after themselves.
#include <bits/stdc++.h>
#define min(a, b) ((a) < (b) ? (a) : (b))  // NOLINT(readability-identifier-naming)
#define max(a, b) ((a) < (b) ? (b) : (a))  // NOLINT(readability-identifier-naming)
#include <rklt/rklt.hpp>
// clang-format on

int main(int argc, char** argv) {
  if (argc > 2) {
    rklt::set_error_handler([](const char* message) {
      std::printf("handled: %s\n", message);
      std::exit(0);
    });
  }
  std::printf("%.4f\n", rklt::markov_spectrum(2, std::strtod(argv[1], nullptr)).eigenvalues[0]);
}
