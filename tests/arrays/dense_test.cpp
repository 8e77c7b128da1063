#include <cstdint>
#include <rklt/image.hpp>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

TEST_CASE("dense blocks are the products with the matrix as it is") {
  Draw draw(31);
  for (const Eigen::Index size : {1, 3, 8}) {
    const Eigen::Index width = draw.between(250, 300);
    const Eigen::Index height = draw.between(9, 20);
    CAPTURE(size, width, height);
    const Eigen::MatrixXd t = random_matrix(draw, size, size, -1, 1).cast<double>() +
                              9 * Eigen::MatrixXd::Identity(size, size);
    const rklt::Plane picture = random_matrix(draw, height, width, 0, 65535).cast<std::uint16_t>();
    const Eigen::Index count = rklt::block_count(width, height, size);
    std::vector<double> blocks(static_cast<std::size_t>(size * size * count));
    rklt::forward_dense(rklt::ImageView<const std::uint16_t>{picture.data(), width, height, width},
                        {blocks.data(), count}, t);
    const Eigen::Index across = (width + size - 1) / size;
    bool exact = true;
    for (Eigen::Index at = 0; at < count * size * size; ++at) {
      const Eigen::Index block = at / (size * size);
      double sum = 0;
      for (Eigen::Index k = 0; k < size * size; ++k) {
        sum += t(at / size % size, k / size) * t(at % size, k % size) *
               picture(std::min(block / across * size + k / size, height - 1),
                       std::min(block % across * size + k % size, width - 1));
      }
      exact = exact && blocks.data()[at] == sum;
    }
    CHECK(exact);
    std::vector<double> back(static_cast<std::size_t>(picture.size()));
    rklt::inverse_dense({blocks.data(), count}, {back.data(), width, height, width}, t);
    std::vector<double> again(back.size());
    rklt::inverse_dense(rklt::BlockView<double>{blocks.data(), count},
                        {again.data(), width, height, width}, t);
    CHECK(again == back);
    double error = 0;
    for (Eigen::Index k = 0; k < picture.size(); ++k)
      error += std::abs(back.data()[k] - picture(k));
    CHECK(error < 1e-6);
  }
}

TEST_CASE("lifting many columns at once gives the bits of each alone") {
  Draw draw(32);
  const auto network = rklt::LiftingNetwork::of<rklt::L30>();
  for (const Eigen::Index count : {0, 1, 128, 300}) {
    const Eigen::MatrixXi x = random_matrix(draw, 8, count, -100000, 100000);
    Eigen::MatrixXi y(8, count);
    rklt::forward_columns(network, x, y);
    bool same = true;
    for (Eigen::Index k = 0; k < count; ++k) {
      std::array<int, 8> column{};
      std::copy_n(x.col(k).begin(), 8, column.begin());
      column = rklt::L30::forward(column);
      same = same && std::equal(column.begin(), column.end(), y.col(k).begin());
    }
    CHECK(same);
    rklt::inverse_columns(network, y, y);
    CHECK(y == x);
  }
  Eigen::MatrixXi narrow(7, 2);
  RKLT_CHECK_ERROR("with 8 rows", rklt::forward_columns(network, narrow, narrow));
}
