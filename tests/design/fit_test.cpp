#include <algorithm>
#include <rklt/design.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

/// Blocks of 4 × 8 that have three low frequencies each of the pair that is theirs in turn.
std::vector<Eigen::MatrixXd> blocks_made_by(const std::vector<rklt::KltPair>& pairs, Draw draw) {
  std::vector<Eigen::MatrixXd> blocks;
  for (std::size_t k = 0; k < 150; ++k) {
    const auto& [vertical, horizontal] = pairs[k % pairs.size()];
    Eigen::MatrixXd coefficients = Eigen::MatrixXd::Zero(4, 8);
    for (int n = 0; n < 3; ++n) {
      const int place = draw.between(0, 7);
      coefficients(place / 4, place % 4) = draw.real(-200, 200);
    }
    const Eigen::MatrixXd up = rklt::boundary_klt(4, vertical.first, vertical.last).transpose();
    const Eigen::MatrixXd half = up * coefficients;
    blocks.emplace_back(half * rklt::boundary_klt(8, horizontal.first, horizontal.last));
  }
  return blocks;
}

std::vector<std::array<double, 4>> sorted_ends(const std::vector<rklt::KltPair>& pairs) {
  std::vector<std::array<double, 4>> ends;
  ends.reserve(pairs.size());
  for (const auto& [vertical, horizontal] : pairs)
    ends.push_back({vertical.first, vertical.last, horizontal.first, horizontal.last});
  std::sort(ends.begin(), ends.end());
  return ends;
}

}  // namespace

TEST_CASE("the fit finds the pairs that made the blocks") {
  const std::vector<rklt::KltPair> pairs{
      {{0.25, 0.9}, {1, 1}}, {{1, 0}, {-0.5, 0.75}}, {{-1, 1}, {0.5, -1}}};
  std::vector<Eigen::MatrixXd> blocks = blocks_made_by(pairs, Draw(GENERATE(52U, 53U, 54U, 55U)));
  blocks.insert(blocks.begin() + 5, 20, Eigen::MatrixXd::Zero(4, 8));
  std::vector<double> shares;
  const auto note = [&shares](double share) { shares.push_back(share); };
  CHECK(sorted_ends(rklt::fit_klts(blocks, 3, 10, note)) == sorted_ends(pairs));
  CHECK((shares.size() > 36 && shares.front() == 0 && shares.back() == 1));
  CHECK(std::is_sorted(shares.begin(), shares.end()));
}

TEST_CASE("a fit to too few blocks, or with a pair to spare, gets a warning") {
  const std::vector<rklt::KltPair> pairs{{{0, 1}, {1, 1}}, {{1, -1}, {-1, 1}}};
  const std::vector<Eigen::MatrixXd> blocks = blocks_made_by(pairs, Draw(56));
  CHECK(rklt::fit_warnings(blocks, pairs, 10).empty());

  const auto few = rklt::fit_warnings({blocks.begin(), blocks.begin() + 20}, pairs, 10);
  REQUIRE(few.size() == 1);
  CHECK(few[0].find("takes 50 different blocks") != std::string::npos);

  const auto copies = rklt::fit_warnings(std::vector(50, blocks[0]), pairs, 10);
  REQUIRE(copies.size() == 2);
  CHECK(copies[0].find("and there are 1") != std::string::npos);
  CHECK(copies[1] == "the blocks use only 1 of the 2 pairs");
  RKLT_CHECK_ERROR("the number of pairs = 0", rklt::fit_warnings(blocks, {}, 10));
}

TEST_CASE("of very many blocks, the fit takes some of every kind and from every part") {
  // The kinds take turns, with a period that divides the length of a stretch.
  const std::vector<rklt::KltPair> pairs{{{0, 1}, {1, 1}}, {{1, -1}, {-1, 1}}, {{1, 0}, {0, 1}}};
  const std::vector<Eigen::MatrixXd> early = blocks_made_by({pairs[0], pairs[1]}, Draw(57));
  const std::vector<Eigen::MatrixXd> late = blocks_made_by({pairs[2]}, Draw(58));
  std::vector<Eigen::MatrixXd> blocks;
  blocks.reserve(20000);
  for (std::size_t k = 0; k < 20000; ++k) blocks.push_back((k < 15000 ? early : late)[k % 150]);
  CHECK(sorted_ends(rklt::fit_klts(blocks, 3, 10)) == sorted_ends(pairs));
}

TEST_CASE("blocks that cannot be fitted to are refused with the cause") {
  std::vector<Eigen::MatrixXd> blocks(3, Eigen::MatrixXd::Zero(4, 8));
  RKLT_CHECK_ERROR("there are no blocks", rklt::fit_klts({}, 1, 8));
  RKLT_CHECK_ERROR("every block is zero", rklt::fit_klts(blocks, 1, 8));
  blocks[1](2, 2) = 9;
  CHECK(rklt::fit_klts(blocks, 1, 8).size() == 1);
  RKLT_CHECK_ERROR("not zero, but there are 1", rklt::fit_klts(blocks, 2, 8));
  RKLT_CHECK_ERROR("count = 0", rklt::fit_klts(blocks, 0, 8));
  RKLT_CHECK_ERROR("step = 0", rklt::fit_klts(blocks, 1, 0));
  blocks[2](0, 0) = std::nan("");
  RKLT_CHECK_ERROR("a residual = nan", rklt::fit_klts(blocks, 1, 8));
  blocks[2] = Eigen::MatrixXd::Ones(8, 4);
  RKLT_CHECK_ERROR("one shape, 4 x 8, but block 2 is 8 x 4", rklt::fit_klts(blocks, 1, 8));
}

TEST_CASE("a KLT with two ends has a name") {
  CHECK(gap(rklt::find_transform("KLT:0:1", 16).matrix, rklt::find_transform("dst7", 16).matrix) <
        1e-15);
  CHECK(rklt::find_transform("klt:-1:0.5").name == "klt:-1:0.5");
  RKLT_CHECK_ERROR("last = '1:1' is not a number", rklt::find_transform("klt:0:1:1"));
  RKLT_CHECK_ERROR("first = '' is not a number", rklt::find_transform("klt::1"));
}
