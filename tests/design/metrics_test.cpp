#include <rklt/design.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"
#include "support/paper.hpp"

TEST_CASE("the metrics give the paper's table, as corrected") {
  struct Row {
    paper::Matrix<8> matrix;
    double rho, optimum, columns, rows, transpose, efficiency, energy, mse;
  };
  for (const Row& row :
       {Row{paper::t1, 0.3, 0.3584, 0.2829, 0.2829, 0.2829, 80.7088, 1.6751, 0.0659},
        Row{paper::t2, 0.4, 0.6626, 0.0773, 0.1284, 0.5616, 70.2570, 1.7011, 0.0660},
        Row{paper::t3, 0.7, 2.5588, 1.6491, 1.6336, 2.1398, 66.7816, 1.4716, 0.0523},
        Row{paper::t4, 0.8, 3.8824, 3.4058, 3.4058, 3.4058, 74.4747, 1.7715, 0.0362}}) {
    const Eigen::MatrixXd t = rklt::normalize_rows(rklt::to_eigen(row.matrix));
    const Eigen::MatrixXd k = rklt::klt(8, row.rho);
    RKLT_CHECK_NEAR(rklt::coding_gain(k, row.rho), row.optimum, 5e-5);
    RKLT_CHECK_NEAR(rklt::optimal_coding_gain(8, row.rho), row.optimum, 5e-5);
    RKLT_CHECK_NEAR(rklt::coding_gain(t, row.rho), row.columns, 5e-5);
    RKLT_CHECK_NEAR(rklt::coding_gain(t, row.rho, rklt::NoiseWeight::inverse_rows), row.rows, 5e-5);
    RKLT_CHECK_NEAR(rklt::coding_gain(t, row.rho, rklt::NoiseWeight::transpose_rows), row.transpose,
                    5e-5);
    RKLT_CHECK_NEAR(rklt::transform_efficiency(t, row.rho), row.efficiency, 5e-5);
    RKLT_CHECK_NEAR(rklt::transform_efficiency(k, row.rho), 100, 1e-10);
    RKLT_CHECK_NEAR(rklt::total_error_energy(t, k), row.energy, 5e-5);
    RKLT_CHECK_NEAR(rklt::mean_square_error(t, k, row.rho), row.mse, 5e-5);
  }
}

TEST_CASE("coding gains agree with those that Daala publishes") {
  for (const auto& [size, klt, dct] : {std::tuple(4, 7.5825, 7.5701), std::tuple(8, 8.8462, 8.8259),
                                       std::tuple(16, 9.4781, 9.4555)}) {
    RKLT_CHECK_NEAR(rklt::coding_gain(rklt::klt(size, 0.95), 0.95), klt, 5e-5);
    RKLT_CHECK_NEAR(rklt::coding_gain(rklt::dct(size), 0.95), dct, 5e-5);
  }
}

TEST_CASE("scaling the rows or the covariance changes no coding gain, and none beats the KLT") {
  Draw draw(8);
  for (int trial = 0; trial < 30; ++trial) {
    const int size = draw.between(2, 9);
    const double rho = draw.real(-0.99, 0.99);
    const Eigen::MatrixXd t = random_matrix(draw, size, size, -999, 999).cast<double>();
    const Eigen::VectorXd scales = random_matrix(draw, size, 1, 1, 1000).cast<double>();
    const Eigen::MatrixXd covariance = rklt::markov_covariance(size, rho);
    const double gain = rklt::coding_gain(t, rho);
    RKLT_CHECK_NEAR(rklt::coding_gain(scales.asDiagonal() * t, 40 * covariance), gain, 1e-8);
    RKLT_CHECK_NEAR(rklt::transform_efficiency(t, covariance), rklt::transform_efficiency(t, rho),
                    1e-9);
    CHECK(gain < rklt::optimal_coding_gain(size, covariance));
    CHECK(gap(rklt::inverse_matrix(t) * t, Eigen::MatrixXd::Identity(size, size)) < 1e-10);
  }
}

TEST_CASE("scaling, orthogonality and inverses are as the paper has them") {
  const Eigen::MatrixXi t2 = rklt::to_eigen(paper::t2);
  Eigen::ArrayXd squares(8);
  squares << 6, 6, 6, 6, 8, 6, 4, 6;
  CHECK(gap(rklt::row_scaling(t2), squares.rsqrt().matrix()) < 1e-15);
  CHECK_FALSE(rklt::is_orthogonal(t2));
  CHECK_FALSE(rklt::is_orthogonal(Eigen::MatrixXi(0 * t2)));
  CHECK(rklt::is_orthogonal(rklt::to_eigen(paper::t1)));
  CHECK(rklt::is_orthogonal(rklt::klt<float>(8, 0.5)));
  const Eigen::ArrayXXd whole = 42 * rklt::inverse_matrix(t2);
  CHECK(gap(whole, whole.round()) < 1e-13);
}

TEST_CASE("a bad matrix or model is refused") {
  const Eigen::MatrixXd dct = rklt::dct(4);
  const auto filled = [](int rows, double value) -> Eigen::MatrixXd {
    return Eigen::MatrixXd::Constant(rows, 4, value);
  };
  RKLT_CHECK_ERROR("3 x 4; it must be square", rklt::coding_gain(filled(3, 1), 0.5));
  RKLT_CHECK_ERROR("singular", rklt::coding_gain(filled(4, 1), 0.5));
  RKLT_CHECK_ERROR("singular", rklt::transform_efficiency(filled(4, 1), 0.5));
  RKLT_CHECK_ERROR("row 0 is zero", rklt::normalize_rows(filled(4, 0)));
  RKLT_CHECK_ERROR("must be finite", rklt::inverse_matrix(filled(4, std::nan(""))));
  RKLT_CHECK_ERROR("is 8 x 8, but must be 4 x 4", rklt::total_error_energy(dct, rklt::dct(8)));
  RKLT_CHECK_ERROR("covariance is 8 x 8", rklt::coding_gain(dct, rklt::markov_covariance(8, 0.5)));
  RKLT_CHECK_ERROR("symmetric", rklt::coding_gain(dct, dct));
  RKLT_CHECK_ERROR("positive definite", rklt::coding_gain(dct, filled(4, -1)));
  RKLT_CHECK_ERROR("infinite", rklt::coding_gain(dct, 1.0));
}

TEST_CASE("the metrics follow their definitions at sizes that are worked in pieces") {
  using rklt::NoiseWeight;
  Draw draw(9);
  for (const int size : {1, 5, 9, 17, 40, 131}) {
    const double rho = draw.real(-0.99, 0.99);
    const Eigen::MatrixXd r = rklt::markov_covariance(size, rho);
    const Eigen::MatrixXd k = rklt::klt(size, rho);
    const Eigen::VectorXd scales = random_matrix(draw, size, 1, 1, 9).cast<double>();
    const Eigen::MatrixXd orthogonal = scales.asDiagonal() * rklt::dct(size);
    Eigen::MatrixXd nearly = orthogonal;  // Only the last two rows meet at an angle.
    if (size > 1) nearly.row(size - 1) += nearly.row(size - 2);
    CHECK(rklt::is_orthogonal(orthogonal));
    CHECK(rklt::is_orthogonal(nearly) == (size == 1));
    const Eigen::MatrixXd random = random_matrix(draw, size, size, -99, 99).cast<double>();
    for (const Eigen::MatrixXd& t : {orthogonal, nearly, random}) {
      CAPTURE(size, rho);
      const Eigen::MatrixXd inverse = t.inverse();
      const Eigen::MatrixXd c = t * r * t.transpose();
      const auto gain = [&c](const Eigen::MatrixXd& noise) {
        return -10 * (c.diagonal().array() * noise.rowwise().squaredNorm().array()).log10().mean();
      };
      CHECK(gap(rklt::inverse_matrix(t), inverse) < 1e-11);
      RKLT_CHECK_NEAR(rklt::coding_gain(t, rho), gain(inverse.transpose()), 1e-9);
      RKLT_CHECK_NEAR(rklt::coding_gain(t, r, NoiseWeight::inverse_rows), gain(inverse), 1e-9);
      RKLT_CHECK_NEAR(rklt::coding_gain(t, rho, NoiseWeight::transpose_rows), gain(t.transpose()),
                      1e-9);
      RKLT_CHECK_NEAR(rklt::transform_efficiency(t, rho), 100 * c.trace() / c.cwiseAbs().sum(),
                      1e-9);
      const double mse = ((k - t) * r * (k - t).transpose()).trace() / size;
      RKLT_CHECK_NEAR(rklt::mean_square_error(t, k, rho), mse, 1e-12 * mse + 1e-20);
    }
  }
}

TEST_CASE("a matrix is singular by its condition, even if no pivot is small") {
  // With −1 above a unit diagonal, the entries of the inverse reach 2^(N − 2).
  const auto doubling = [](int size) -> Eigen::MatrixXd {
    return Eigen::MatrixXd::NullaryExpr(size, size, [](Eigen::Index i, Eigen::Index j) {
      return i == j ? 1.0 : (i < j ? -1.0 : 0.0);
    });
  };
  RKLT_CHECK_NEAR(rklt::inverse_matrix(doubling(32))(0, 31), 0x1p30, 1e-4);
  RKLT_CHECK_ERROR("singular", rklt::inverse_matrix(doubling(42)));
  RKLT_CHECK_ERROR("singular", rklt::inverse_matrix(doubling(42).transpose()));
  RKLT_CHECK_ERROR("row 0 is zero", rklt::transform_efficiency(Eigen::MatrixXd::Zero(3, 3), 0.5));
}

TEST_CASE("negated and reordered rows are found") {
  Draw draw(10);
  for (int trial = 0; trial < 50; ++trial) {
    const int size = draw.between(1, 24);
    const Eigen::MatrixXd k = rklt::klt(size, draw.real(-1, 1));
    Eigen::VectorXi order = Eigen::VectorXi::LinSpaced(size, 0, size - 1);
    for (int swaps = draw.between(0, 5); swaps > 0; --swaps)
      std::swap(order[draw.between(0, size - 1)], order[draw.between(0, size - 1)]);
    Eigen::MatrixXd t(size, size);
    std::vector<std::tuple<Eigen::Index, Eigen::Index, bool>> expected;
    for (int i = 0; i < size; ++i) {
      const bool negated = draw.between(0, 3) == 0;
      t.row(i) = (k.row(order[i]).array() * (negated ? -100 : 100)).round();
      if (negated || order[i] != i) expected.emplace_back(i, order[i], negated);
    }
    decltype(expected) found;
    for (const auto& [row, reference_row, negated] : rklt::misplaced_rows(t, k))
      found.emplace_back(row, reference_row, negated);
    CHECK(found == expected);
  }
  RKLT_CHECK_ERROR("must be 4 x 4", rklt::misplaced_rows(rklt::dct(4), rklt::dct(8)));
}

TEST_CASE("an approximation of the KLT has no misplaced row") {
  for (int twentieths = -20; twentieths <= 20; ++twentieths) {
    const double rho = twentieths / 20.0;
    CAPTURE(rho);
    for (const auto& t : {paper::t1, paper::t2, paper::t3, paper::t4})
      CHECK(rklt::misplaced_rows(rklt::to_eigen(t), rklt::klt(8, rho)).empty());
    for (const int size : {3, 4, 5, 7, 8, 9, 64})
      CHECK(rklt::misplaced_rows(rklt::dct(size), rklt::klt(size, rho)).empty());
  }
}

TEST_CASE("the figures that are computed together have the values from NumPy") {
  const auto t3 = rklt::transform_metrics(rklt::normalize_rows(rklt::to_eigen(rklt::T3::matrix)),
                                          0.7, rklt::NoiseWeight::inverse_rows);
  RKLT_CHECK_NEAR(t3.coding_gain, 1.6336, 5e-5);
  RKLT_CHECK_NEAR(t3.efficiency, 66.7816, 5e-5);
  CHECK_FALSE(t3.orthogonal);
  CHECK(rklt::transform_metrics(rklt::dct(8), 0.95).orthogonal);
  RKLT_CHECK_ERROR("singular", rklt::transform_metrics(Eigen::MatrixXd::Ones(3, 3), 0.5));
}
