#include <cfenv>
#include <cstdint>
#include <rklt/blocks.hpp>

#include "separable_model.hpp"
#include "strided_block.hpp"

namespace {

struct SeparableTrial {
  PlainMatrix down;
  PlainMatrix across;
  int depth;
  int width = across.size;
  int peak = (1 << depth) - 1;
  rklt::SeparableTransform transform{down, across, depth};

  template <class Entry>
  Reals block(const Entry& entry) const {
    Reals values(static_cast<std::size_t>(down.size * width));
    for (int at = 0; at < down.size * width; ++at)
      values.data()[at] = entry(at / width, at % width);
    return values;
  }

  /// Flat, driving one coefficient to an extreme, an impulse, or noise, by the `kind`.
  Reals residuals(int kind, Draw& draw) const {
    const int u = draw.between(0, down.size - 1);
    const int v = draw.between(0, width - 1);
    const int sign = 2 * draw.between(0, 1) - 1;
    return block([&](int y, int x) {
      const auto extreme = [&](double side) { return sign * side > 0 ? peak : -peak - 1; };
      if (kind < 2) return extreme(kind == 0 ? 1 : down(u, y) * across(v, x));
      if (kind == 2) return y == u && x == v ? extreme(1) : 0;
      return kind == 3 ? extreme(draw.real(-1, 1)) : draw.between(-peak - 1, peak) / 16;
    });
  }

  Reals indices(const Reals& input, const rklt::UniformQuantizer& quantizer,
                rklt::InstructionSet set, std::ptrdiff_t stride) const {
    const StridedBlock<std::int16_t> source(input, width, stride);
    StridedBlock<std::int16_t> target(input, width, width);
    const int nonzero =
        rklt::forward_block(source.corner, stride, target.corner, transform, quantizer, set);
    Reals found = target.take();
    CHECK(nonzero == std::count_if(found.begin(), found.end(), [](double x) { return x != 0; }));
    return found;
  }

  Reals coefficients(const Reals& input, rklt::InstructionSet set, std::ptrdiff_t stride) const {
    const StridedBlock<std::int16_t> source(input, width, stride);
    StridedBlock<float> target(input, width, width);
    rklt::forward_block(source.corner, stride, target.corner, transform, set);
    return target.take();
  }

  /// Residuals replace `before`, and pixels are added to it.
  template <class Sample>
  Reals back(const Reals& input, const Reals& before, const rklt::UniformQuantizer& quantizer,
             rklt::InstructionSet set, std::ptrdiff_t stride) const {
    const StridedBlock<std::int16_t> source(input, width, width);
    StridedBlock<Sample> target(before, width, stride);
    if constexpr (std::is_signed_v<Sample>) {
      rklt::inverse_block(source.corner, target.corner, stride, transform, quantizer, set);
    } else {
      rklt::add_inverse_block(source.corner, target.corner, stride, transform, quantizer, set);
    }
    return target.take();
  }
};

/// The DCT is folded, also upside down, and the others are not. Kinds 3 and 4 are far from
/// orthogonal.
PlainMatrix some_matrix(int size, int kind) {
  if (kind < 2) return kind == 0 ? cosines(size) : rising_sines(size);
  if (kind == 2) return plain_matrix(size, [](int i, int j) { return i == j ? 1 : 0; });
  if (kind == 5) return upside_down(cosines(size));
  if (kind == 3) return in_whole_numbers(cosines(size), 1.4);
  return plain_matrix(size, [](int i, int j) { return i == j ? 5 : (i == j + 1 ? 2 : 0); });
}

void check_bits(const SeparableTrial& trial, Draw& draw) {
  const SeparableModel model(trial.down, trial.across, trial.depth);
  for (int kind = 0; kind < 5; ++kind) {
    const double level = (trial.peak + 1) / 256.0;
    const double step = std::array{level / 2, 7.3 * level, level, 1e9, 300 * level}.data()[kind];
    const double rounding = kind == 0 ? 0.5 : draw.real(0, 0.5);
    const rklt::UniformQuantizer quantizer(step, rounding);
    const Reals residuals = trial.residuals(kind, draw);
    const Reals coefficients = model.coefficients(residuals);
    const Reals indices = model.indices(residuals, step, rounding);
    // Indices of any size in a corner of any size, or else those of the block.
    const int rows = draw.between(0, trial.down.size);
    const int columns = draw.between(0, trial.width);
    const int reach = 1 << (kind == 4 ? 15 : draw.between(0, 15));
    const Reals input = kind == 0 ? indices : trial.block([&](int y, int x) {
      const bool inside = kind == 1 ? y == rows - 1 && x == columns - 1 : y < rows && x < columns;
      return inside ? draw.between(-reach, reach - 1) : 0;
    });
    const Reals decoded = model.residuals(input, step);
    const Reals predicted = trial.block([&](int y, int x) {
      return draw.between(0, y == x && trial.depth > 8 ? 0xFFFF : trial.peak);
    });
    Reals pixels = predicted;
    for (std::size_t at = 0; at < pixels.size(); ++at)
      pixels[at] =
          std::clamp<double>(std::min<double>(pixels[at], trial.peak) + decoded[at], 0, trial.peak);

    for (const rklt::InstructionSet set : supported_sets()) {
      INFO(rklt::name_of(set) << ", kind " << kind);
      const std::ptrdiff_t stride = (kind % 2 == 0 ? 1 : -1) * (trial.width + kind / 2 * 3);
      CHECK(distance(trial.indices(residuals, quantizer, set, stride), indices) == 0);
      CHECK(distance(trial.coefficients(residuals, set, stride), coefficients) == 0);
      CHECK(distance(trial.back<std::int16_t>(input, input, quantizer, set, stride), decoded) == 0);
      const Reals found = trial.depth == 8
                              ? trial.back<std::uint8_t>(input, predicted, quantizer, set, stride)
                              : trial.back<std::uint16_t>(input, predicted, quantizer, set, stride);
      CHECK(distance(found, pixels) == 0);
    }
  }
}

/// The largest errors of an index, and of a sample in levels, against double precision.
std::array<double, 2> largest_errors(const SeparableTrial& trial, Draw& draw) {
  const auto same = [](double sum) { return sum; };
  const PlainMatrix down = unit_rows(trial.down);
  const PlainMatrix across = unit_rows(trial.across);
  const PlainMatrix up = true_inverse(down);
  const PlainMatrix along = true_inverse(across);
  const double level = (trial.peak + 1) / 256.0;
  const rklt::InstructionSet set = rklt::best_instruction_set();
  std::array<double, 2> errors{};
  for (int round = 0; round < 15; ++round) {
    const double step =
        level * std::array{4.0, draw.real(4, 9), draw.real(9, 900)}.data()[round / 5];
    const double rounding = round % 2 == 0 ? 0.5 : 1.0 / 3;
    const rklt::UniformQuantizer quantizer(step, rounding);
    const Reals residuals = trial.residuals(round % 5, draw);
    Reals exact = both_sides(down, residuals, across, same);
    for (double& c : exact) c = std::copysign(std::floor(std::abs(c) / step + rounding), c);
    const Reals indices = trial.indices(residuals, quantizer, set, trial.width);
    errors[0] = std::max(errors[0], deviation(indices, exact).largest);
    exact = both_sides(up, indices, along, same);
    for (double& x : exact) x = std::clamp<double>(x * step, -trial.peak - 1, trial.peak);
    const Reals decoded = trial.back<std::int16_t>(indices, indices, quantizer, set, trial.width);
    errors[1] = std::max(errors[1], deviation(decoded, exact).largest / level);
  }
  return errors;
}

}  // namespace

TEST_CASE("a separable transform has the bits of its stated arithmetic, at every shape") {
  const EachVariant variant;
  Draw draw(41);
  for (const int height : sides) {
    for (const int width : sides) {
      // Each pass folded or not, then any two matrices, and then each pass upside down.
      const auto any = [&draw] { return draw.between(2, 4); };
      const std::vector<std::array<int, 2>> kinds{{0, 0},         {1, 0},         {0, 1}, {1, 1},
                                                  {any(), any()}, {any(), any()}, {5, 0}, {0, 5}};
      for (std::size_t round = 0; round < kinds.size(); ++round) {
        const auto [first, second] = kinds[round];
        const int depth = round % 3 == 0 ? 8 : draw.between(9, 12);
        INFO(height << " x " << width << ", matrices " << first << second << ", depth " << depth);
        check_bits({some_matrix(height, first), some_matrix(width, second), depth}, draw);
      }
    }
  }
}

TEST_CASE("an orthogonal separable transform is within 1 of the exact one") {
  Draw draw(42);
  for (const int height : sides) {
    for (const int width : sides) {
      for (const int depth : {8, 10, 12}) {
        INFO(height << " x " << width << ", depth " << depth);
        const auto [index, sample] = largest_errors(
            {some_matrix(height, draw.between(0, 2)), some_matrix(width, depth / 2 % 2), depth},
            draw);
        CHECK(index <= 1);
        CHECK(sample <= (height == 64 || width == 64 ? 2 : 1));
      }
    }
  }
}

TEST_CASE("a separable transform inverts matrices that are not orthogonal") {
  Draw draw(43);
  for (const SeparableTrial& trial :
       {SeparableTrial{plain_matrix<rklt::T2>(), plain_matrix<rklt::T3>(), 10},
        SeparableTrial{some_matrix(16, 3), some_matrix(32, 4), 8}}) {
    const rklt::UniformQuantizer finest((trial.peak + 1) / 512.0);
    const rklt::InstructionSet set = rklt::best_instruction_set();
    const Reals residuals = trial.residuals(3, draw);
    const Reals indices = trial.indices(residuals, finest, set, trial.width);
    const Reals decoded = trial.back<std::int16_t>(indices, indices, finest, set, trial.width);
    CHECK(distance(decoded, residuals) <= (trial.peak + 1) / 256.0);
  }
}

TEST_CASE("the rounding offset makes a dead zone") {
  const rklt::SeparableTransform dct(cosines(4), cosines(8));
  CHECK(dct.height() == 4);
  CHECK(dct.width() == 8);
  CHECK(dct.bit_depth() == 8);
  const std::vector<std::int16_t> flat(32, -3);
  std::array<float, 32> coefficients{};
  rklt::forward_block(flat.data(), 8, coefficients.data(), dct);
  RKLT_CHECK_NEAR(coefficients[0], -3 * std::sqrt(32.0), 0.05);
  std::array<std::int16_t, 32> indices{};  // The coefficient is 0.606 of a step of 28.
  CHECK(rklt::forward_block(flat.data(), 8, indices.data(), dct, rklt::UniformQuantizer(28)) == 1);
  CHECK(indices[0] == -1);
  const rklt::UniformQuantizer dead_zone(28, 1.0 / 3);
  CHECK(rklt::forward_block(flat.data(), 8, indices.data(), dct, dead_zone) == 0);
}

TEST_CASE("a copy of a separable transform outlives its original") {
  std::vector<rklt::SeparableTransform> bank;
  bank.reserve(std::size(sides));
  for (const int size : sides) bank.emplace_back(cosines(size), cosines(4), 9);
  bank[0] = bank[2];
  bank.erase(bank.begin() + 1, bank.end());
  const std::vector<std::int16_t> flat(64, 500);
  std::array<std::int16_t, 64> indices{};
  rklt::forward_block(flat.data(), 4, indices.data(), bank[0], rklt::UniformQuantizer(8));
  CHECK(indices[0] == 500);
}

TEST_CASE("a growing list of transforms moves their tables") {
  static_assert(std::is_nothrow_move_constructible_v<rklt::SeparableTransform>);
  std::vector<rklt::SeparableTransform> bank;
  bank.emplace_back(cosines(8), cosines(8));
  const auto constants = [&bank] {
    return rklt::detail::Access::tables(bank[0]).forward.constants.data();
  };
  const std::int16_t* const before = constants();
  bank.reserve(100);
  CHECK(constants() == before);
}

TEST_CASE("a C array serves wherever a real matrix does") {
  const std::int16_t sines[4][4] = {
      {29, 55, 74, 84}, {74, 74, 0, -74}, {84, -29, -74, 55}, {55, -84, 74, -29}};
  const std::int16_t residuals[16] = {100};
  float coefficients[16];
  rklt::forward_block(residuals, 4, coefficients, rklt::SeparableTransform(sines, sines));
  RKLT_CHECK_NEAR(coefficients[1], 100 * 29 / std::sqrt(16398.0 * 3), 0.05);
  const int walsh[4][4] = {{1, 1, 1, 1}, {1, 1, -1, -1}, {1, -1, -1, 1}, {1, -1, 1, -1}};
  std::int16_t indices[16];
  rklt::forward_block(residuals, 4, indices, rklt::FixedPointTransform(walsh, 5));
  CHECK(indices[15] == 5);
  const float wide[4][8] = {};
  RKLT_CHECK_ERROR("not 4 x 8", rklt::SeparableTransform(wide, sines));
  RKLT_CHECK_ERROR("not 4 x 8", rklt::FloatTransform(wide));
}

TEST_CASE("no indices and no step make a separable inverse invalid in floating point") {
  const EachVariant variant;
  for (const int size : sides) {
    const rklt::SeparableTransform dct(cosines(size), cosines(size));
    for (const rklt::InstructionSet set : supported_sets()) {
      for (int power = 0; power < 29; ++power) {
        const double step = 256 * std::pow(1.7, power);  // up to 7e8
        for (const int index : {-32768, 32767}) {
          std::vector<std::int16_t> block(4096, static_cast<std::int16_t>(index));
          std::vector<std::int16_t> residuals(4096);
          std::feclearexcept(FE_INVALID);
          rklt::inverse_block(block.data(), residuals.data(), size, dct,
                              rklt::UniformQuantizer(step), set);
          CHECK(std::fetestexcept(FE_INVALID) == 0);
          CHECK(residuals[0] == (index < 0 ? -256 : 255));
        }
      }
    }
  }
}

TEST_CASE("indices that no residuals give keep their released bits") {
  const rklt::SeparableTransform dct(cosines(8), cosines(8));
  const std::int16_t indices[64] = {800, 500};
  std::int16_t residuals[64];
  rklt::inverse_block(indices, residuals, 8, dct, rklt::UniformQuantizer(8));
  CHECK(residuals[7] == -147);  // Exactly it is 106.5, but the values between the passes saturate.
}

TEST_CASE("what a separable transform cannot serve is refused with the cause") {
  using rklt::SeparableTransform, rklt::UniformQuantizer;
  const PlainMatrix dct = cosines(8);
  RKLT_CHECK_ERROR("the vertical matrix must be square, of size 4, 8, 16, 32 or 64, not 128 x 128",
                   SeparableTransform(cosines(128), dct));
  RKLT_CHECK_ERROR("the horizontal matrix must be", SeparableTransform(dct, cosines(2)));
  RKLT_CHECK_ERROR("bit_depth = 13 is outside", SeparableTransform(dct, dct, 13));
  RKLT_CHECK_ERROR("bit_depth = 7 is outside", SeparableTransform(dct, dct, 7));
  // Two unit rows at an angle θ have the condition number cot(θ/2).
  const auto with_condition = [](double condition) {
    PlainMatrix matrix = some_matrix(16, 2);
    matrix(5, 2) = std::cos(2 * std::atan(1 / condition));
    matrix(5, 5) = std::sin(2 * std::atan(1 / condition));
    return matrix;
  };
  CHECK(SeparableTransform(with_condition(4), dct).height() == 16);
  RKLT_CHECK_ERROR("has the condition number 4.01 ",
                   SeparableTransform(with_condition(4.002), dct));
  PlainMatrix matrix = plain_matrix(8, [&dct](int i, int j) { return dct(i == 3 ? 6 : i, j); });
  RKLT_CHECK_ERROR("the horizontal matrix is singular", SeparableTransform(dct, matrix));
  matrix(0, 0) = std::nan("");
  RKLT_CHECK_ERROR("nan", SeparableTransform(matrix, dct));
  RKLT_CHECK_ERROR("row 0 of the matrix is zero", SeparableTransform(PlainMatrix{8}, dct));
  RKLT_CHECK_ERROR("step = 0.4 is outside the valid range [0.5", UniformQuantizer(0.4));
  RKLT_CHECK_ERROR("step = nan", UniformQuantizer(std::nan("")));
  RKLT_CHECK_ERROR("rounding = 0.6 is outside the valid range [0, 0.5]", UniformQuantizer(8, 0.6));
}

TEST_CASE("a separable call is refused with the cause, and nothing is written") {
  const std::vector<std::int16_t> untouched(4096, 5);
  std::vector<std::int16_t> buffer = untouched;
  std::int16_t* const output = buffer.data();
  const rklt::UniformQuantizer quantizer(8);
  Draw draw(44);
  for (const int height : sides) {
    for (const int width : sides) {
      const rklt::SeparableTransform transform(cosines(height), cosines(width), 10);
      for (const rklt::InstructionSet set : supported_sets()) {
        for (const int at : {0, height * width - 1, draw.between(0, height * width - 1)}) {
          std::vector<std::int16_t> residuals(4096);
          residuals.data()[at] = at % 2 == 0 ? 1024 : -1025;
          RKLT_CHECK_ERROR(
              "in row " + std::to_string(at / width) + ", column " + std::to_string(at % width) +
                  " is outside the valid range [-1024, 1023]",
              rklt::forward_block(residuals.data(), width, output, transform, quantizer, set));
        }
      }
    }
  }
  const rklt::SeparableTransform deep(cosines(4), cosines(16), 10);
  const std::int16_t* const input = untouched.data();
  RKLT_CHECK_ERROR("step = 1.9 is too fine for pixels of 10 bits, whose steps start at 2",
                   rklt::inverse_block(input, output, 16, deep, rklt::UniformQuantizer(1.9)));
  RKLT_CHECK_ERROR("stride = 15 makes rows overlap",
                   rklt::forward_block(input, 15, output, deep, quantizer));
  RKLT_CHECK_ERROR("pointer is null", rklt::inverse_block(nullptr, output, 16, deep, quantizer));
  std::array<std::uint8_t, 64> bytes{};
  RKLT_CHECK_ERROR("uint8_t cannot hold pixels of 10 bits",
                   rklt::add_inverse_block(input, bytes.data(), 16, deep, quantizer));
  CHECK(buffer == untouched);
}
