#include <cstdint>
#include <rklt/blocks.hpp>

#include "harness.hpp"
#include "support/catch.hpp"
#include "support/plain_matrix.hpp"

namespace {

using Reals = std::vector<double>;

PlainMatrix unit_rows(const PlainMatrix& matrix) {
  return plain_matrix(matrix.size, [&](int i, int j) {
    double squares = 0;
    for (int k = 0; k < matrix.size; ++k) squares += matrix(i, k) * matrix(i, k);
    return matrix(i, j) / std::sqrt(squares);
  });
}

/// By Gauss-Jordan elimination on K·Kᵀ, which needs no pivoting.
PlainMatrix true_inverse(const PlainMatrix& k) {
  PlainMatrix right = k;
  PlainMatrix gram = plain_matrix(k.size, [&](int i, int j) {
    double sum = 0;
    for (int m = 0; m < k.size; ++m) sum += k(i, m) * k(j, m);
    return sum;
  });
  for (int pivot = 0; pivot < k.size; ++pivot) {
    for (int i = 0; i < k.size; ++i) {
      const double factor = i == pivot ? 0 : gram(i, pivot) / gram(pivot, pivot);
      for (int j = 0; j < k.size; ++j) {
        gram(i, j) -= factor * gram(pivot, j);
        right(i, j) -= factor * right(pivot, j);
      }
    }
  }
  return plain_matrix(k.size, [&](int i, int j) { return right(j, i) / gram(j, j); });
}

/// M·A·Mᵀ for each block.
Reals both_ways(const PlainMatrix& matrix, Reals blocks) {
  const auto size = static_cast<std::size_t>(matrix.size);
  for (int pass = 0; pass < 2; ++pass) {
    Reals next(blocks.size());
    for (std::size_t at = 0; at < blocks.size(); ++at) {
      const double* const line = &blocks[at - at % (size * size) + at % size * size];
      const double* const row = &matrix.entries[at / size % size * size];
      for (std::size_t k = 0; k < size; ++k) next[at] += row[k] * line[k];
    }
    blocks = next;
  }
  return blocks;
}

struct Deviation {
  double largest = 0;
  double share = 0;  ///< Of the values that differ at all.
};

template <class Found>
Deviation deviation(const Found& found, const Reals& exact) {
  Deviation result;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const double gap = std::abs(static_cast<double>(found[k]) - std::round(exact[k]));
    result.largest = std::max(result.largest, gap);
    result.share += (gap > 0 ? 1 : 0) / static_cast<double>(exact.size());
  }
  return result;
}

/// A matrix, a table and one row of blocks, through every instruction set and in double precision.
template <class Sample>
struct FixedPointTrial {
  static constexpr int low = std::is_signed_v<Sample> ? -256 : 0;

  PlainMatrix matrix;
  Reals steps;
  rklt::LevelShift shift;
  std::ptrdiff_t size = matrix.size;
  double level = shift == rklt::LevelShift::on && low == 0 ? 128 : 0;
  rklt::FixedPointTransform transform{matrix, steps, shift};

  rklt::ImageView<Sample> view(std::vector<Sample>& samples) const {
    const auto width = static_cast<std::ptrdiff_t>(samples.size()) / size;
    return {samples.data(), width, size, width, low == 0 ? 8 : 9};
  }

  /// `sample(block, y, x)`.
  template <class Function>
  std::vector<Sample> picture(int blocks, const Function& sample) const {
    std::vector<Sample> samples;
    for (int y = 0; y < matrix.size; ++y) {
      for (int x = 0; x < blocks * matrix.size; ++x)
        samples.push_back(static_cast<Sample>(sample(x / matrix.size, y, x % matrix.size)));
    }
    return samples;
  }

  /// Blocks that drive coefficients to both extremes, flat ones, and noise of the full range.
  std::vector<Sample> worst_cases() const {
    Draw draw(21);
    return picture(151, [&](int block, int y, int x) {
      if (block >= 131) return draw.between(0, 1) == 0 ? low : 255;
      if (block >= 128) return std::array{low, 128, 255}[static_cast<std::size_t>(block - 128)];
      const int at = block % 64 * (matrix.size > 8 ? 67 : 1) % (matrix.size * matrix.size);
      return (matrix(at / matrix.size, y) * matrix(at % matrix.size, x) > 0) == (block < 64) ? 255
                                                                                             : low;
    });
  }

  /// Slopes and grain, as a photograph has.
  std::vector<Sample> textures() const {
    Draw draw(22);
    return picture(803, [&](int block, int y, int x) {
      return 50 + block * 37 % 150 + (block % 5 - 2) * x + (block % 3 - 1) * y +
             draw.between(-9, 9);
    });
  }

  std::vector<Sample> invert(std::vector<std::int16_t>& indices) const {
    const rklt::BlockView<std::int16_t> blocks{
        indices.data(), static_cast<std::ptrdiff_t>(indices.size()) / size / size};
    std::vector<Sample> first;
    for (const rklt::InstructionSet set : supported_sets()) {
      std::vector<Sample> back(indices.size());
      rklt::inverse_blocks(blocks, view(back), transform, set);
      if (first.empty()) first = back;
      CHECK(distance(back, first) == 0);
    }
    return first;
  }

  /// Of the indices, and of the samples that those give back.
  std::array<Deviation, 2> deviations(std::vector<Sample> samples) const {
    const std::ptrdiff_t count = rklt::block_count(view(samples).width, size, transform.size());
    std::vector<std::int16_t> first;
    for (const rklt::InstructionSet set : supported_sets()) {
      std::vector<std::int16_t> indices(samples.size());
      rklt::forward_blocks(view(samples), rklt::BlockView<std::int16_t>{indices.data(), count},
                           transform, set);
      if (first.empty()) first = indices;
      CHECK(distance(indices, first) == 0);
    }
    Reals exact;
    for (const long double sample : blocks_of(view(samples), size))
      exact.push_back(static_cast<double>(sample) - level);
    exact = both_ways(unit_rows(matrix), exact);
    Reals restored(exact.size());
    for (std::size_t k = 0; k < exact.size(); ++k) {
      exact[k] /= steps[k % steps.size()];
      restored[k] = first[k] * steps[k % steps.size()];
    }
    restored = both_ways(true_inverse(unit_rows(matrix)), restored);
    for (double& value : restored) value = std::clamp<double>(value + level, low, 255);
    std::vector<Sample> back = invert(first);
    return {deviation(first, exact), deviation(blocks_of(view(back), size), restored)};
  }
};

PlainMatrix hevc_matrix() {
  constexpr std::array<int, 9> by_angle{64, 89, 83, 75, 64, 50, 36, 18, 0};
  return plain_matrix(8, [&](int i, int j) {
    const int angle = std::abs((i * (2 * j + 1) + 16) % 32 - 16);
    return (angle > 8 ? -1 : 1) * by_angle[static_cast<std::size_t>(std::min(angle, 16 - angle))];
  });
}

/// The rows from last to first, which starts with an antisymmetric one, as the KLT of a negative ρ.
PlainMatrix upside_down(const PlainMatrix& matrix) {
  return plain_matrix(matrix.size, [&](int i, int j) { return matrix(matrix.size - 1 - i, j); });
}

/// Sums and differences of mirrored samples: the largest entries that a matrix can have.
PlainMatrix bare_butterflies(int size) {
  return plain_matrix(size, [size](int i, int j) {
    return j == i / 2 ? 1 : (j == size - 1 - i / 2 ? 1 - 2 * (i % 2) : 0);
  });
}

Reals same_steps(int size, double step) {
  return Reals(static_cast<std::size_t>(size * size),
               step);  // NOLINT(modernize-return-braced-init-list)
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

TEMPLATE_TEST_CASE("wild indices saturate in fixed point", "", std::uint8_t, std::int16_t) {
  Draw draw(24);
  for (const int size : {4, 8, 16, 32}) {
    for (const double step : {1.0, 17.3, 255.0, 1e9}) {
      const FixedPointTrial<TestType> trial{cosines(size), same_steps(size, step),
                                            rklt::LevelShift::on};
      const std::size_t area = trial.steps.size();
      std::vector<std::int16_t> indices(9 * area);
      for (std::int16_t& index : indices)
        index = static_cast<std::int16_t>(draw.between(-32768, 32767));
      std::fill_n(indices.begin(), 4 * area, 0);
      std::fill_n(&indices[0], area, 32767);
      std::fill_n(&indices[area], area, -32768);
      indices[2 * area] = 32767;
      indices[3 * area] = -32768;
      const std::vector<TestType> back = trial.invert(indices);
      INFO("size " << size << ", step " << step);
      // No basis image is negative at the top left corner.
      for (std::size_t block = 0; block < 4; ++block)
        CHECK(back[block * static_cast<std::size_t>(size)] == (block % 2 == 0 ? 255 : trial.low));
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
