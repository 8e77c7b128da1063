#include <algorithm>
#include <cmath>
#include <cstdint>
#include <rklt/banks.hpp>
#include <rklt/design.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

using WordBlock = Eigen::Matrix<std::int16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// narrow(a·b, shift), as docs/codecs.md states it.
Eigen::MatrixXi narrowed(const Eigen::MatrixXi& a, const Eigen::MatrixXi& b, int shift) {
  const Eigen::MatrixXd sums =
      Eigen::MatrixXd(a.cast<double>()) * Eigen::MatrixXd(b.cast<double>());
  return sums.unaryExpr([shift](double sum) {
    return static_cast<int>(std::clamp(std::floor(std::ldexp(sum, -shift) + 0.5), -32768., 32767.));
  });
}

/// In row-major order.
Eigen::MatrixXi as_column(const Eigen::MatrixXi& block) { return block.transpose().reshaped(); }

Eigen::MatrixXi as_block(const Eigen::MatrixXi& column, int height, int width) {
  return column.reshaped(width, height).transpose();
}

}  // namespace

TEST_CASE("an entry runs its duals forward and its own tables back") {
  Draw draw(343);
  for (int trial = 0; trial < 60; ++trial) {
    const int height = 4 << draw.between(0, 4);
    const int width = 4 << draw.between(0, 4);
    const int depth = draw.between(8, 12);
    const auto table = [&](int rows, int columns) {
      return random_matrix(draw, rows, columns, -90, 90);
    };
    rklt::BankEntry entry{table(height, height), table(width, width)};
    if (trial % 3 == 0) entry.vertical_dual = table(height, height);
    const int high = std::min(height, 4 << trial % 3);
    const int wide = std::min(width, 8);
    const int outputs = draw.between(1, 64);
    if (trial % 4 > 0) entry.secondary = {table(outputs, high * wide), high, wide, 7};
    if (trial % 4 > 1) {
      entry.secondary->dual = table(outputs, high * wide);
      entry.secondary->dual_shift = 9;
    }
    const rklt::EntryTransform transform(entry, depth);
    CAPTURE(trial, height, width, depth);

    const WordBlock padded = random_matrix(draw, height, width + 3, -255, 255).cast<std::int16_t>();
    const Eigen::MatrixXi rows =
        narrowed(padded.leftCols(width).cast<int>(), entry.horizontal.transpose(),
                 std::ilogb(width) + depth - 9);
    Eigen::MatrixXi coefficients = narrowed(trial % 3 == 0 ? entry.vertical_dual : entry.vertical,
                                            rows, std::ilogb(height) + 6);
    const WordBlock primary = coefficients.cast<std::int16_t>();
    Eigen::MatrixXi expected = as_column(coefficients);
    if (const auto& kernel = entry.secondary) {
      expected = narrowed(trial % 4 > 1 ? kernel->dual : kernel->matrix,
                          as_column(coefficients.topLeftCorner(high, wide)), trial % 4 > 1 ? 9 : 7);
      coefficients.setZero();
      coefficients.topLeftCorner(high, wide) =
          as_block(narrowed(kernel->matrix.transpose(), expected, 7), high, wide);
    }
    REQUIRE(transform.outputs() == expected.size());
    WordBlock got(transform.outputs(), 1);
    rklt::forward_secondary(primary.data(), got.data(), transform);
    CHECK(gap(got, expected) == 0);
    got.setZero();
    rklt::forward_block(padded.data(), width + 3, got.data(), transform);
    CHECK(gap(got, expected) == 0);

    const Eigen::MatrixXi residuals = narrowed(
        narrowed(entry.vertical.transpose(), coefficients, 7), entry.horizontal, 20 - depth);
    WordBlock back = padded;
    rklt::inverse_block(got.data(), back.data(), width + 3, transform);
    CHECK(gap(back.leftCols(width), residuals) == 0);
    CHECK(back.rightCols(3) == padded.rightCols(3));
    Eigen::Matrix<std::uint16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> pixels(height,
                                                                                         width);
    rklt::add_inverse_block(got.data(), pixels.setConstant(100).data(), width, transform);
    CHECK(gap(pixels, (residuals.array() + 100).max(0).min((1 << depth) - 1).matrix()) == 0);
  }
}

TEST_CASE("a kernel is rounded as the paper does it, and its dual undoes it") {
  for (int bits = 3; bits <= 12; ++bits) {
    const Eigen::MatrixXd real = rklt::directional_klt({0.1 * bits, 50, 6}, 16, 8).topRows(24);
    const rklt::SecondaryKernel kernel = rklt::round_kernel(real, 8, 8, bits);
    const int alpha = 1 << (bits - 1);
    CAPTURE(bits);
    CHECK(kernel.shift == bits - 1);
    CHECK(kernel.matrix.cwiseAbs().maxCoeff() < alpha);
    const Eigen::MatrixXd held = (alpha * real).cwiseMin(alpha - 1).cwiseMax(1 - alpha);
    CHECK(gap(kernel.matrix, held) <= 0.5);
    const Eigen::MatrixXd decoder = kernel.matrix.cast<double>() / alpha;
    const Eigen::MatrixXd encoder = kernel.dual.cast<double>() / std::exp2(kernel.dual_shift);
    // A least-squares fit leaves nothing that the decoder's rows could still take away.
    const Eigen::MatrixXd projection = decoder.transpose() * encoder;
    CHECK(gap(Eigen::MatrixXd(decoder * projection), decoder) < 2e-3);
  }
  CHECK(rklt::round_kernel(Eigen::MatrixXd::Identity(16, 16), 4, 4, 8).matrix(3, 3) == 127);
  // Every entry rounds to zero here, and the result must still run.
  rklt::BankEntry entry = rklt::pair_entry(16, 16);
  entry.secondary = rklt::round_kernel(Eigen::MatrixXd::Constant(2, 256, 1 / 16.0), 16, 16, 3);
  CHECK(rklt::EntryTransform(entry).outputs() == 2);
}

TEST_CASE("the standards' DCT is near the cosines at 64 points too") {
  const Eigen::MatrixXi whole = rklt::standard_dct(64);
  CHECK(gap(whole, 512 * rklt::dct(64)) < 1.7);
  CHECK(whole.row(1).head(4) == Eigen::RowVector4i(91, 90, 90, 90));
  CHECK(rklt::pair_entry(4, 64).vertical.row(1) == Eigen::RowVector4i(83, 36, -36, -83));
  CHECK(rklt::pair_entry(4, 8, {{0, 1}, {1, 1}}).vertical.row(0) ==
        Eigen::RowVector4i(29, 55, 74, 84));
}

TEST_CASE("an entry that cannot run is refused") {
  rklt::BankEntry entry = rklt::pair_entry(4, 8);
  entry.secondary = {Eigen::MatrixXi::Identity(16, 64), 8, 8, 7};
  RKLT_CHECK_ERROR("a patch of 8 x 8 does not fit into a block of 4 x 8",
                   rklt::EntryTransform(entry));
  entry.secondary = {Eigen::MatrixXi::Identity(8, 16), 4, 4, 7,
                     Eigen::MatrixXi::Identity(9, 16), 7};
  RKLT_CHECK_ERROR("the outputs of its kernel", rklt::EntryTransform(entry));
  entry.vertical_dual = rklt::standard_dct(8);
  RKLT_CHECK_ERROR("a dual of 8 x 8", rklt::EntryTransform(entry));
  RKLT_CHECK_ERROR("must be 4, 8, 16, 32 or 64, but is 12", rklt::standard_dct(12));
  const Eigen::MatrixXd rows = Eigen::MatrixXd::Identity(16, 16);
  RKLT_CHECK_ERROR("bits = 13", rklt::round_kernel(rows, 4, 4, 13));
  RKLT_CHECK_ERROR("16 columns for 32 samples", rklt::round_kernel(rows, 4, 8, 8));
  RKLT_CHECK_ERROR("not 2 x 8", rklt::round_kernel(rows, 2, 8, 8));
  RKLT_CHECK_ERROR("the length of a row = 2", rklt::round_kernel(2 * rows, 4, 4, 8));
}
