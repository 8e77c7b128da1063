#include <cstdint>
#include <rklt/design.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

int derived_additions(const char* name) {
  return rklt::AdderNetwork(rklt::find_transform(name).matrix).additions();
}

bool multiplies_by(const rklt::AdderNetwork& network, const Eigen::MatrixXi& matrix, Draw& draw) {
  const Eigen::VectorXi x = random_matrix(draw, matrix.cols(), 1, -99, 99);
  const std::vector<int> y = network.evaluate(std::vector<int>(x.begin(), x.end()));
  return Eigen::VectorXi::Map(y.data(), matrix.rows()) == matrix * x;
}

}  // namespace

TEST_CASE("derived networks reach the published counts") {
  for (const auto& [name, additions] :
       {std::pair("T1", 24), std::pair("T2", 23), std::pair("T3", 23), std::pair("T4", 22),
        std::pair("MRDCT", 14), std::pair("Potluri-2014", 14), std::pair("BAS-2008", 18),
        std::pair("WHT", 24), std::pair("Oliveira-2019", 24), std::pair("binDCT-C7", 28),
        std::pair("H.264", 32), std::pair("Bink-B2", 36), std::pair("HEVC", 50)}) {
    INFO(name);
    CHECK(derived_additions(name) <= additions);
  }
  CHECK(rklt::AdderNetwork(rklt::rounded_klt(16, 0.9)).additions() <= 70);
  CHECK(rklt::AdderNetwork(rklt::rounded_klt(32, 0.9)).additions() <= 203);
}

TEST_CASE("a network multiplies by its matrix, and its transpose by the transpose") {
  Draw draw(9);
  for (int trial = 0; trial < 60; ++trial) {
    const int largest = std::array{1, 3, 200}[static_cast<std::size_t>(trial % 3)];
    const int rows = draw.between(1, 5);
    Eigen::MatrixXi matrix = random_matrix(draw, rows, draw.between(1, 5), -largest, largest);
    for (int i = 0; i < rows && trial % 2 == 0; ++i) {
      matrix.row(i) += (i % 2 == 0 ? 1 : -1) * matrix.row(i).reverse().eval();
    }
    INFO(matrix);
    const rklt::AdderNetwork network(matrix);
    CHECK(multiplies_by(network, matrix, draw));
    CHECK(multiplies_by(network.transposed(), matrix.transpose(), draw));
  }
}

TEST_CASE("elimination saves additions, and never costs an addition or a shift") {
  Draw draw(10);
  int saved = 0;
  for (int trial = 0; trial < 12; ++trial) {
    const Eigen::MatrixXi matrix = random_matrix(draw, 3, draw.between(2, 4), -40, 40);
    const rklt::detail::Netlist shared = rklt::detail::factor(matrix, 200);
    const rklt::AdderNetwork network(matrix);
    INFO(matrix);
    CHECK(network.additions() <= static_cast<int>(shared.sums.size()));
    CHECK(network.shifts() <= shared.shifts());
    saved += static_cast<int>(shared.sums.size()) - network.additions();
  }
  CHECK(saved > 0);
  // The product of the four steps x0 += 4·x1, x1 -= 2·x0, x0 += 8·x1 and x1 += 4·x0.
  CHECK(rklt::AdderNetwork(Eigen::Matrix2i{{-15, -52}, {-62, -215}}).additions() <= 4);
}

TEST_CASE("a network states its costs") {
  const auto t4 = rklt::AdderNetwork::of<rklt::T4>();
  CHECK(std::array{t4.additions(), t4.shifts(), t4.depth(), t4.bit_growth()} ==
        std::array{22, 0, 3, 3});
  CHECK(t4.transposed().additions() == 22);
  CHECK(t4.evaluate(std::vector<std::uint8_t>(8, 255))[0] == 2040);
  CHECK(rklt::AdderNetwork::of<rklt::PaperT2>().additions() == 24);
  CHECK(rklt::AdderNetwork::of<rklt::W27>().shifts() == 8);
  const rklt::AdderNetwork seven(Eigen::MatrixXi::Constant(1, 1, 7));
  CHECK(std::array{seven.additions(), seven.shifts(), seven.bit_growth()} == std::array{1, 1, 3});
  CHECK(rklt::AdderNetwork(Eigen::MatrixXi::Constant(1, 1, -1)).bit_growth() == 1);
}

TEST_CASE("a matrix that has no network is refused") {
  RKLT_CHECK_ERROR("whole numbers", rklt::AdderNetwork(rklt::dct(4)));
  RKLT_CHECK_ERROR("rows = 65", rklt::AdderNetwork(Eigen::MatrixXi::Constant(65, 1, 1)));
  RKLT_CHECK_ERROR("entry = 40000", rklt::AdderNetwork(Eigen::MatrixXi::Constant(1, 1, 40000)));
  RKLT_CHECK_ERROR("has 3 values",
                   rklt::AdderNetwork::of<rklt::T4>().evaluate(std::vector<int>(3)));
}

TEST_CASE("fast transforms run on batches in Eigen arrays") {
  using Batch = Eigen::Array<std::uint8_t, 3, 1>;
  std::array<Batch, 8> x;
  x.fill(Batch(255, 1, 0));
  const std::array<Eigen::Array3i, 8> y = rklt::T3::forward(x);
  CHECK(gap(y[0], Eigen::Array3i(2040, 8, 0)) == 0);
  CHECK(gap(rklt::T3::inverse(y)[5], x[5]) == 0);
}
