#include <cstdint>
#include <rklt/blocks.hpp>

#include "fixed_point_trial.hpp"

namespace {

PlainMatrix hevc_matrix() {
  constexpr std::array<int, 9> by_angle{64, 89, 83, 75, 64, 50, 36, 18, 0};
  return plain_matrix(8, [&](int i, int j) {
    const int angle = std::abs((i * (2 * j + 1) + 16) % 32 - 16);
    return (angle > 8 ? -1 : 1) * by_angle[static_cast<std::size_t>(std::min(angle, 16 - angle))];
  });
}

PlainMatrix shuffled(const PlainMatrix& matrix, Draw& draw) {
  PlainMatrix result = matrix;
  for (int i = matrix.size - 1; i > 0; --i) {
    const int other = draw.between(0, i);
    for (int j = 0; j < matrix.size; ++j) std::swap(result(i, j), result(other, j));
  }
  return result;
}

/// Sums and differences of mirrored samples: the largest entries that a matrix can have.
PlainMatrix bare_butterflies(int size) {
  return plain_matrix(size, [size](int i, int j) {
    return j == i / 2 ? 1 : (j == size - 1 - i / 2 ? 1 - 2 * (i % 2) : 0);
  });
}

template <class Sample>
void check_within_one(const PlainMatrix& matrix, const Reals& steps, rklt::LevelShift shift) {
  const FixedPointTrial<Sample> trial{matrix, steps, shift};
  INFO("size " << matrix.size << ", first step " << steps[0] << ", level " << trial.level
               << ", low " << trial.low);
  const auto [indices, samples] = trial.deviations(trial.worst_cases());
  CHECK(indices.largest <= 1);
  CHECK(samples.largest <= 1);
}

}  // namespace

TEST_CASE("fixed point seldom differs from exact rounding") {
  for (const PlainMatrix& matrix :
       {cosines(8), sines(8), hevc_matrix(), plain_matrix<rklt::W27>(), upside_down(cosines(8))}) {
    for (const rklt::LevelShift shift : {rklt::LevelShift::on, rklt::LevelShift::off}) {
      const FixedPointTrial<std::uint8_t> trial{matrix, same_steps(8, 1), shift};
      INFO("first entry " << matrix(0, 0) << ", level " << trial.level);
      const auto [indices, samples] = trial.deviations(trial.textures());
      CHECK(indices.share <= 0.03);
      CHECK(samples.share <= 0.025);
      CHECK(std::max(indices.largest, samples.largest) <= 1);
    }
  }
}

TEST_CASE("fixed point stays within 1 on the worst cases, at every size") {
  const EachVariant variant;
  for (const int size : {4, 8, 16, 32}) {
    for (const PlainMatrix& matrix :
         {cosines(size), upside_down(sines(size)), bare_butterflies(size)}) {
      check_within_one<std::uint8_t>(matrix, same_steps(size, 1), rklt::LevelShift::on);
      check_within_one<std::uint8_t>(matrix, same_steps(size, 1), rklt::LevelShift::off);
      check_within_one<std::int16_t>(matrix, same_steps(size, 1), rklt::LevelShift::on);
    }
  }
  for (const PlainMatrix& matrix : {sines(8), hevc_matrix(), plain_matrix<rklt::T4>()})
    check_within_one<std::uint8_t>(matrix, same_steps(8, 1), rklt::LevelShift::on);
}

TEST_CASE("fixed point takes its rows in any order") {
  const EachVariant variant;
  Draw draw(24);
  for (const int size : {4, 8, 16, 32}) {
    for (const double coarsest : {9.0, 900.0}) {  // The second leaves rows and columns empty.
      Reals steps = same_steps(size, 1);
      for (double& step : steps) step = draw.real(coarsest / 9, coarsest);
      check_within_one<std::int16_t>(shuffled(cosines(size), draw), steps, rklt::LevelShift::off);
      check_within_one<std::uint8_t>(shuffled(sines(size), draw), steps, rklt::LevelShift::on);
    }
  }
}

TEST_CASE("fixed point takes any table") {
  Draw draw(23);
  for (const int size : {4, 8, 16, 32}) {
    std::vector<Reals> tables;
    for (const double step : {0.5, 2.7, 80.0, 700.0, 1e9}) tables.push_back(same_steps(size, step));
    for (double& step : tables.emplace_back(same_steps(size, 1))) step = draw.between(1, 255);
    for (double& step : tables.emplace_back(same_steps(size, 1))) step = draw.real(0.6, 9);
    for (const Reals& steps : tables) {
      check_within_one<std::int16_t>(cosines(size), steps, rklt::LevelShift::off);
      if (size != 8) continue;
      check_within_one<std::uint8_t>(cosines(8), steps, rklt::LevelShift::on);
      check_within_one<std::uint8_t>(sines(8), steps, rklt::LevelShift::off);
    }
  }
}

TEST_CASE("what fixed point cannot serve is refused with the cause") {
  using rklt::FixedPointTransform;
  RKLT_CHECK_ERROR("not 12 x 12", FixedPointTransform(cosines(12), 1));
  RKLT_CHECK_ERROR("not orthogonal: rows 0 and 2",
                   FixedPointTransform(plain_matrix<rklt::T3>(), 1));
  PlainMatrix matrix = cosines(8);
  matrix(1, 0) += 0.01;
  RKLT_CHECK_ERROR("row 1 is not mirrored", FixedPointTransform(matrix, 1));
  matrix(1, 0) = std::nan("");
  RKLT_CHECK_ERROR("nan", FixedPointTransform(matrix, 1));
  RKLT_CHECK_ERROR("row 0 of the matrix is zero", FixedPointTransform(PlainMatrix{8}, 1));
  RKLT_CHECK_ERROR("64 steps, but a transform of size 16 needs 256",
                   FixedPointTransform(cosines(16), rklt::jpeg_table(50)));
  RKLT_CHECK_ERROR("step = 0.06 is outside the valid range [0.064",
                   FixedPointTransform(cosines(8), 0.06));
  for (const int size : {4, 32}) {
    for (const rklt::InstructionSet set : supported_sets()) {
      Canvas<std::int16_t> residuals;
      residuals.samples[56 * 35 + 29] = 256;
      Coefficients<std::int16_t> blocks(1024);
      RKLT_CHECK_ERROR("the sample 256 in row 35, column 29 is outside the valid range [-256, 255]",
                       rklt::forward_blocks(residuals.view(), blocks.view(),
                                            FixedPointTransform(cosines(size), 1), set));
    }
  }
}
