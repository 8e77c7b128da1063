#include <rklt/design.hpp>
#include <tuple>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

rklt::Design best_within(const std::vector<rklt::Design>& front, int additions, int shifts) {
  rklt::Design best;
  for (const rklt::Design& design : front) {
    if (design.additions <= additions && design.shifts <= shifts &&
        design.coding_gain > best.coding_gain)
      best = design;
  }
  return best;
}

template <class Transform>
void check_derivation(double rho, int largest_entry, int additions, int shifts) {
  const rklt::Design best =
      best_within(rklt::search_front(rho, {additions, 64, largest_entry}), additions, 64);
  CHECK(best.matrix == rklt::to_eigen(Transform::matrix));
  CHECK(std::pair(best.additions, best.shifts) == std::pair(additions, shifts));
}

bool beats_dct(const char* name, double rho) {
  return rklt::coding_gain(rklt::find_transform(name).matrix, rho) >
         rklt::coding_gain(rklt::dct(8), rho);
}

}  // namespace

TEST_CASE("the search reaches the gains that are known to exist", "[slow]") {
  // The time grows as the fifth power of the largest entry, so only one search goes up to 12.
  const auto [rho, largest_entry, plain, shifted, larger] = GENERATE(
      std::tuple(0.3, 8, 0.2898, 0.3271, 0.3361), std::tuple(0.7, 8, 2.2004, 2.4206, 2.4505),
      std::tuple(0.95, 12, 8.1827, 8.6337, 8.6337));
  const std::vector<rklt::Design> front = rklt::search_front(rho, {36, 64, largest_entry});
  CHECK(best_within(front, 24, 0).coding_gain > plain - 5e-5);
  CHECK(best_within(front, 24, 64).coding_gain > shifted - 5e-5);
  CHECK(best_within(front, 28, 64).coding_gain > larger - 5e-5);
  for (const rklt::Design& design : front) {
    CHECK(rklt::is_orthogonal(design.matrix));
    RKLT_CHECK_NEAR(rklt::coding_gain(design.matrix, rho), design.coding_gain, 1e-12);
    CHECK(best_within(front, design.additions, design.shifts).matrix == design.matrix);
  }
  for (const rklt::NamedTransform& rival : rklt::catalogue()) {
    const auto whole = rklt::integer_rows(rival.matrix);
    if (!whole || !rklt::is_orthogonal(*whole) || whole->cwiseAbs().maxCoeff() > largest_entry)
      continue;
    const rklt::AdderNetwork network(*whole);
    if (network.additions() > 28) continue;
    INFO(rival.name);
    CHECK(best_within(front, network.additions(), network.shifts()).coding_gain >
          rklt::coding_gain(*whole, rho) - 1e-12);
  }
}

TEST_CASE("the search derives the shipped transforms again", "[slow]") {
  check_derivation<rklt::W24>(0.7, 8, 24, 7);
  check_derivation<rklt::W27>(0.6, 12, 27, 8);
  check_derivation<rklt::W36>(0.9, 12, 36, 18);
}

TEST_CASE("W27 and W36 beat the DCT as far as stated") {
  for (int percent = 1; percent < 100; ++percent) {
    CHECK(beats_dct("W27", percent / 100.0) == (percent <= 68));
    CHECK(beats_dct("W36", percent / 100.0) == (percent <= 90));
  }
}

TEST_CASE("the search keeps its limits, and takes a covariance") {
  const auto front =
      rklt::search_front(Eigen::MatrixXd(9 * rklt::markov_covariance(8, 0.95)), {22, 0, 1});
  RKLT_CHECK_NEAR(front.back().coding_gain, rklt::coding_gain(front.back().matrix, 0.95), 1e-12);
  CHECK(front.back().coding_gain > 8.1827);
  CHECK((front.back().additions <= 22 && front.back().matrix.cwiseAbs().maxCoeff() == 1));
  RKLT_CHECK_ERROR("max_additions = 7", rklt::search_front(0.5, {7, 0, 1}));
  RKLT_CHECK_ERROR("largest_entry = 17", rklt::search_front(0.5, {24, 0, 17}));
}
