// The files in data/format1 were printed by the first release, and must be read for good:
//   rklt klt --size 4 --rho 0.5
//   rklt sweep --size 8 --alpha 2 --step 0.1 [--pick 4]
//   rklt design --rho 0.9 --max-additions 16 --max-shifts 0 --largest-entry 1 [--pick 2]
#include <cmath>
#include <fstream>
#include <rklt/text/matrix_text.hpp>
#include <sstream>
#include <string>

#include "support/catch.hpp"
#include "support/eigen.hpp"
#include "support/paper.hpp"

namespace {

std::string format1_file(const std::string& name, const std::string& extension) {
  std::ostringstream text;
  text << std::ifstream(RKLT_TEST_DATA "/format1/" + name + extension, std::ios::binary).rdbuf();
  return text.str();
}

/// T·R·Tᵀ for R = ρ^|i − j|.
Eigen::MatrixXd transformed_markov(const Eigen::MatrixXd& t, double rho) {
  Eigen::MatrixXd r(t.rows(), t.rows());
  for (Eigen::Index k = 0; k < r.size(); ++k)
    r(k) = std::pow(rho, static_cast<int>(std::abs(k % r.rows() - k / r.rows())));
  return t * r * t.transpose();
}

}  // namespace

TEST_CASE("format 1: the KLT diagonalises its covariance") {
  // The eigenvalues of the covariance's even and odd 2×2 halves.
  const double even = std::sqrt(153.0) / 16;
  const double odd = 5.0 / 16;
  const Eigen::Vector4d values{21.0 / 16 + even, 11.0 / 16 + odd, 21.0 / 16 - even,
                               11.0 / 16 - odd};
  for (const char* extension : {".txt", ".csv", ".json"}) {
    const Eigen::MatrixXd klt = rklt::parse_matrix(format1_file("klt", extension));
    CHECK(gap(transformed_markov(klt, 0.5), Eigen::Matrix4d(values.asDiagonal())) <
          (std::string(extension) == ".txt" ? 5e-6 : 1e-14));
    CHECK(klt.col(0).minCoeff() > 0);
  }
}

TEST_CASE("format 1: a sweep holds the paper's matrices") {
  for (const char* extension : {".txt", ".csv", ".json"}) {
    const std::string all = format1_file("sweep", extension);
    int pick = 0;
    for (const auto& matrix : {paper::t1, paper::t2, paper::t3, paper::t4})
      CHECK(gap(rklt::parse_matrix(all, ++pick), rklt::to_eigen(matrix)) == 0);
    RKLT_CHECK_ERROR("pick one of the 4", rklt::parse_matrix(all));
    CHECK(gap(rklt::parse_matrix(format1_file("sweep_pick", extension)),
              rklt::to_eigen(paper::t4)) == 0);
  }
}

TEST_CASE("format 1: each design has the gain that was printed beside it") {
  const auto gain = [](const Eigen::MatrixXd& t) {
    return -10 *
           transformed_markov(t.rowwise().normalized(), 0.9).diagonal().array().log10().mean();
  };
  for (const char* extension : {".csv", ".json"}) {
    int pick = 0;
    for (const double printed : {1.6869, 2.8748, 3.9829, 4.9127, 5.4395}) {
      const double found = gain(rklt::parse_matrix(format1_file("design", extension), ++pick));
      RKLT_CHECK_NEAR(found, printed, 5e-5);
    }
  }
  for (const char* extension : {".txt", ".csv", ".json"})
    RKLT_CHECK_NEAR(gain(rklt::parse_matrix(format1_file("design_pick", extension))), 2.8748, 5e-5);
  RKLT_CHECK_ERROR("holds no matrix", rklt::parse_matrix(format1_file("design", ".txt")));
}
