#include <algorithm>
#include <functional>
#include <rklt/design.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

using LiftingFront = std::vector<rklt::LiftingDesign>;

const rklt::LiftingDesign& lifting_within(const LiftingFront& front, int additions) {
  const auto found = std::find_if(front.rbegin(), front.rend(), [additions](const auto& design) {
    return design.network.additions() <= additions;
  });
  REQUIRE(found != front.rend());
  return *found;
}

rklt::LiftingOptions low_effort(rklt::LiftingObjective objective = rklt::LiftingObjective::gain,
                                bool constant_row = false) {
  return {objective, constant_row, {}, {}, 0.01};
}

template <class Transform>
void check_lifting_derivation(const LiftingFront& front) {
  const rklt::LiftingNetwork shipped = rklt::LiftingNetwork::of<Transform>();
  const rklt::LiftingNetwork& found = lifting_within(front, shipped.additions()).network;
  CHECK(found.matrix() == shipped.matrix());
  CHECK(std::pair(found.additions(), found.shifts()) ==
        std::pair(shipped.additions(), shipped.shifts()));
}

double distance_by_least_squares(const Eigen::MatrixXd& t, const Eigen::MatrixXd& covariance) {
  const Eigen::MatrixXd dct = rklt::dct(t.rows());
  const Eigen::VectorXd scales = (t * covariance * dct.transpose())
                                     .diagonal()
                                     .cwiseQuotient((t * covariance * t.transpose()).diagonal());
  const Eigen::MatrixXd error = dct - scales.asDiagonal() * t;
  return (error * covariance * error.transpose()).trace() / covariance.trace();
}

/// A covariance like that of spectral bands: far from Toeplitz, and without mirror symmetry.
Eigen::MatrixXd band_covariance(Draw& draw, Eigen::Index size) {
  Eigen::MatrixXd mixing = random_matrix(draw, size, size + 2, -9, 9).cast<double>();
  mixing.row(0) *= 5;
  return mixing * mixing.transpose() + Eigen::MatrixXd::Identity(size, size);
}

/// Checks the limits, the figures against independent formulas, the constant row and the order.
void check_lifting_front(const Eigen::MatrixXd& covariance, const rklt::LiftingOptions& options) {
  const Eigen::Index size = covariance.rows();
  const bool seeks_dct = options.objective == rklt::LiftingObjective::dct;
  const LiftingFront front = rklt::search_lifting(size, covariance, options);
  REQUIRE_FALSE(front.empty());
  for (std::size_t k = 0; k < front.size(); ++k) {
    const auto& [network, gain, distance] = front[k];
    const Eigen::MatrixXd matrix = network.matrix();
    CHECK((network.additions() <= options.max_additions));
    CHECK((network.shifts() <= options.max_shifts));
    RKLT_CHECK_NEAR(gain, rklt::coding_gain(matrix, covariance), 1e-9);
    RKLT_CHECK_NEAR(distance, distance_by_least_squares(matrix, covariance), 1e-9);
    const Eigen::VectorXd of_flat = matrix.rowwise().sum();
    if (options.constant_row) CHECK((of_flat[0] != 0 && of_flat.tail(size - 1).isZero(0)));
    if (k == 0) continue;
    CHECK(network.additions() > front[k - 1].network.additions());
    CHECK((seeks_dct ? distance < front[k - 1].dct_distance : gain > front[k - 1].coding_gain));
  }
}

}  // namespace

TEST_CASE("the lifting search reaches the gains that are known to exist", "[slow]") {
  const LiftingFront front = rklt::search_lifting(8, 0.95);
  for (const auto& [additions, gain] : {std::pair(14, 8.11), {22, 8.71}, {36, 8.83}})
    CHECK(rklt::coding_gain(lifting_within(front, additions).network.matrix(), 0.95) >= gain);
  CHECK(lifting_within(rklt::search_lifting(16, 0.95, low_effort()), 60).coding_gain >= 9.14);
  CHECK(lifting_within(rklt::search_lifting(32, 0.95, low_effort()), 152).coding_gain >= 9.21);
}

TEST_CASE("the lifting search derives the shipped transforms again", "[slow]") {
  check_lifting_derivation<rklt::L22>(
      rklt::search_lifting(8, 0.95, {rklt::LiftingObjective::gain, true}));
  const LiftingFront closest = rklt::search_lifting(8, 0.9, {rklt::LiftingObjective::dct, true});
  check_lifting_derivation<rklt::L26>(closest);
  check_lifting_derivation<rklt::L30>(closest);
}

TEST_CASE("a lifting front keeps its promises for any size, covariance and limits") {
  Draw draw(5);
  for (int round = 0; round < 4; ++round) {
    for (int size = 1; size <= 9; ++size) {
      const bool seeks_dct = draw.between(0, 1) == 1;
      const bool markov = draw.between(0, 1) == 1;
      const Eigen::MatrixXd covariance = markov
                                             ? rklt::markov_covariance(size, draw.real(-0.99, 0.99))
                                             : band_covariance(draw, size);
      rklt::LiftingOptions options =
          low_effort(seeks_dct ? rklt::LiftingObjective::dct : rklt::LiftingObjective::gain,
                     draw.between(0, 1) == 1);
      options.max_additions = draw.between(size - 1, 3 * size);
      options.max_shifts = draw.between(0, 3 * size);
      INFO("round " << round << ", size " << size);
      check_lifting_front(covariance, options);
    }
  }
}

TEST_CASE("bands are ordered by variance, and approach their KLT") {
  Draw draw(6);
  const Eigen::MatrixXd covariance = band_covariance(draw, 5);
  const LiftingFront front = rklt::search_lifting(5, covariance, low_effort());
  for (const rklt::LiftingDesign& design : front) {
    const Eigen::MatrixXd t = rklt::normalize_rows(design.network.matrix());
    const Eigen::VectorXd variances = (t * covariance * t.transpose()).diagonal();
    CHECK(std::is_sorted(variances.begin(), variances.end(), std::greater<>()));
  }
  CHECK(front.back().coding_gain > rklt::optimal_coding_gain(5, covariance) - 0.05);
}

TEST_CASE("a long network is balanced, with the order and the signs of the DCT") {
  const auto [size, objective] = GENERATE(std::pair(8, rklt::LiftingObjective::gain),
                                          std::pair(12, rklt::LiftingObjective::dct));
  const rklt::LiftingDesign design =
      rklt::search_lifting(size, 0.9, low_effort(objective, true)).back();
  const Eigen::MatrixXd matrix = design.network.matrix();
  CHECK(matrix.rowwise().norm().minCoeff() > 0.5);
  CHECK(matrix.rowwise().norm().maxCoeff() < 2);
  const Eigen::ArrayXd cosines =
      (rklt::normalize_rows(matrix) * rklt::dct(size).transpose()).diagonal();
  CHECK(cosines.abs().minCoeff() > 0.9);
  // Halving 12 points twice leaves 3. The last of those rows comes from no butterfly, so balancing
  // cannot change its sign.
  CHECK((cosines < 0).count() <= (size == 12 ? 1 : 0));
}

TEST_CASE("white noise needs no step, and a nearly singular model breaks nothing") {
  const LiftingFront white = rklt::search_lifting(8, 0.0, {{}, false, {}, {}, 0.1});
  REQUIRE(white.size() == 1);
  CHECK(white[0].network.matrix().isUnitary());
  CHECK(white[0].network.additions() == 0);
  const double rho = 1 - 1e-12;
  CHECK(rklt::search_lifting(8, rho, low_effort()).back().coding_gain >
        rklt::optimal_coding_gain(8, rho) - 2);
}

TEST_CASE("balancing ends and only scales the rows, even with interleaved butterflies") {
  Draw draw(7);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<rklt::LiftingStep> steps;
    for (int k = 0; k < 12; ++k) {
      const int target = draw.between(0, 3);
      steps.push_back(
          {target, (target + draw.between(1, 3)) % 4, draw.between(0, 1) == 0 ? -1 : 0.5});
    }
    rklt::detail::lifting_search::Balancer<> balancer(steps, {1, 1, 1, 1}, 12);
    const std::vector<rklt::LiftingStep> balanced = balancer.balance(30);
    std::vector<int> places(4);
    for (std::size_t k = 0; k < 4; ++k) places[k] = static_cast<int>(balancer.place(k));
    const Eigen::MatrixXd before =
        rklt::normalize_rows(rklt::LiftingNetwork(steps, {0, 1, 2, 3}).matrix());
    const Eigen::MatrixXd after =
        rklt::normalize_rows(rklt::LiftingNetwork(balanced, places).matrix());
    REQUIRE(balanced.size() == steps.size());
    REQUIRE(gap(before.cwiseProduct(after).rowwise().sum().cwiseAbs(), Eigen::Vector4d::Ones()) <
            1e-14);
  }
}

TEST_CASE("the lifting search reports its progress, and names a bad option") {
  std::vector<double> shares;
  rklt::LiftingOptions options = low_effort(rklt::LiftingObjective::dct);
  options.progress = [&shares](double share) { shares.push_back(share); };
  rklt::search_lifting(6, 0.9, options);
  REQUIRE(shares.size() > 10);
  CHECK(std::is_sorted(shares.begin(), shares.end()));
  CHECK((shares.front() < 0.01 && shares.back() == 1));
  RKLT_CHECK_ERROR("size = 65", rklt::search_lifting(65, 0.9));
  RKLT_CHECK_ERROR("max_additions = 1001", rklt::search_lifting(8, 0.9, {{}, false, 1001}));
  RKLT_CHECK_ERROR("takes 7 additions", rklt::search_lifting(8, 0.9, {{}, true, 6}));
  RKLT_CHECK_ERROR("max_shifts = -1", rklt::search_lifting(8, 0.9, {{}, false, 9, -1}));
  RKLT_CHECK_ERROR("effort = -1", rklt::search_lifting(8, 0.9, {{}, false, 9, 9, -1}));
}
