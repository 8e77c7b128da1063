#include <rklt/fast.hpp>

#include "support/catch.hpp"
#include "support/paper.hpp"

namespace {

template <class Order, class Even>
paper::Matrix<8> multiply_factors() {
  paper::Matrix<8> halves{};
  for (std::size_t k = 0; k < 16; ++k) {
    halves[k / 4][k % 4] = Even::matrix[k / 4][k % 4];
    halves[4 + k / 4][4 + k % 4] = rklt::B2::matrix[k / 4][k % 4];
  }
  paper::Matrix<8> columns = paper::transpose(rklt::A1::matrix);
  for (auto& column : columns) {
    column = paper::product<int>(Order::matrix, paper::product<int>(halves, column));
  }
  return paper::transpose(columns);
}

}  // namespace

TEST_CASE("the stages are the paper's factors") {
  using Half = paper::Matrix<4>;
  CHECK(rklt::B2::matrix == Half{{{-1, -1, 0, 1}, {-1, 1, -1, 0}, {1, 0, -1, 1}, {0, 1, 1, 1}}});
  CHECK(rklt::B21::matrix == Half{{{1, 1, 0, -1}, {1, -1, 1, 0}, {1, 0, -1, 1}, {0, 1, 1, 1}}});
  CHECK(rklt::B22::matrix == Half{{{1, 1, 0, -1}, {1, -1, -1, 1}, {0, -1, 1, 0}, {0, 1, 1, 1}}});
  CHECK(rklt::B23::matrix == Half{{{1, 1, 1, 1}, {1, -1, -1, 1}, {0, -1, 1, 0}, {1, 1, 0, -1}}});
  CHECK(rklt::B24::matrix == Half{{{1, 1, 1, 1}, {1, -1, -1, 1}, {0, -1, 1, 0}, {1, 0, 0, -1}}});
  using Vector = std::array<int, 8>;
  CHECK(rklt::A1::forward(Vector{1, 2, 4, 8, 16, 32, 64, 128}) ==
        Vector{129, 66, 36, 24, -8, -28, -62, -127});
}

TEST_CASE("the factors multiply to T1 to T4") {
  CHECK(multiply_factors<rklt::P1, rklt::B21>() == paper::t1);
  CHECK(multiply_factors<rklt::P2, rklt::B22>() == paper::t2);
  CHECK(multiply_factors<rklt::P3, rklt::B23>() == paper::t3);
  CHECK(multiply_factors<rklt::P4, rklt::B24>() == paper::t4);
}
