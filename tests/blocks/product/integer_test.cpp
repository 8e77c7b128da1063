#include <cstdint>
#include <limits>
#include <rklt/blocks.hpp>

#include "integer_model.hpp"
#include "strided_block.hpp"

namespace {

using Words = StridedBlock<std::int16_t>;

/// Kinds 0 and 1 are folded, and the others are not.
Grid whole_matrix(int rows, int size, int kind, Draw& draw) {
  if (kind == 3) return heaviest_matrix(rows, size, draw);
  const PlainMatrix real = kind == 2 ? rising_sines(size) : cosines(size);
  const PlainMatrix unit = unit_rows(kind == 1 ? upside_down(real) : real);
  return grid_of(rows, size,
                 [&](int i, int j) { return std::round(64 * std::sqrt(size) * unit(i, j)); });
}

template <class Pixel, class... Told>
Reals added(const Grid& y, const Grid& predicted, std::ptrdiff_t stride,
            const rklt::IntegerTransform& transform, Told... told) {
  StridedBlock<Pixel> target(predicted.values, y.width, stride);
  rklt::add_inverse_block(Words(y.values, y.width, y.width).corner, target.corner, stride,
                          transform, told...);
  return target.take();
}

void check_forward(const IntegerModel& model, const rklt::IntegerTransform& transform,
                   const Grid& x, std::ptrdiff_t stride) {
  const Reals expected = model.forward(x).values;
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set));
    Words target(Reals(expected.size(), 99), x.width, x.width);
    rklt::forward_block(Words(x.values, x.width, stride).corner, stride, target.corner, transform,
                        set);
    CHECK(distance(target.take(), expected) == 0);
  }
}

/// Once with zeros around a corner, and once with noise around it and the corner told.
void check_inverse(const IntegerModel& model, const rklt::IntegerTransform& transform,
                   rklt::UsedCorner used, std::ptrdiff_t stride, Draw& draw) {
  const Grid noise = any_words(model.vertical.width, model.horizontal.width, draw);
  const Grid y = resized(resized(noise, used.rows, used.columns), noise.height, noise.width);
  const Grid expected = model.inverse(y);
  const int peak = (1 << model.depth) - 1;
  const Grid predicted =
      grid_of(y.height, y.width, [&](int, int) { return draw.between(0, peak); });
  const Grid pixels = grid_of(y.height, y.width, [&](int i, int j) {
    return std::clamp<double>(predicted(i, j) + expected(i, j), 0, peak);
  });
  for (const rklt::InstructionSet set : supported_sets()) {
    INFO(rklt::name_of(set) << ", corner " << used.rows << " x " << used.columns);
    Words target(noise.values, y.width, stride);
    rklt::inverse_block(Words(y.values, y.width, y.width).corner, target.corner, stride, transform,
                        set);
    CHECK(distance(target.take(), expected.values) == 0);
    // Each pair of a sink and a source is costly to compile, so only three of the six are run.
    const Reals found = model.depth == 8
                            ? added<std::uint8_t>(noise, predicted, stride, transform, used, set)
                            : added<std::uint16_t>(y, predicted, stride, transform, set);
    CHECK(distance(found, pixels.values) == 0);
  }
}

}  // namespace

TEST_CASE("an integer transform has the bits of its stated arithmetic, for any words") {
  const EachVariant variant;
  Draw draw(51);
  for (const int height : sides) {
    for (const int width : sides) {
      for (int round = 0; round < 16; ++round) {
        const auto matrix = [&](int size, int kind) {
          const int rows = std::array{size, size, size / 2, draw.between(1, size)}
                               .data()[round == 0 ? 0 : draw.between(0, 3)];
          return whole_matrix(rows, size, kind, draw);
        };
        const IntegerModel model{matrix(height, round / 4), matrix(width, round % 4),
                                 round % 3 == 0 ? draw.between(9, 12) : 8};
        INFO(model.vertical.height << " of " << height << " x " << model.horizontal.height << " of "
                                   << width << ", round " << round << ", depth " << model.depth);
        const rklt::IntegerTransform transform(model.vertical, model.horizontal, model.depth);
        const std::ptrdiff_t stride = (round % 2 == 0 ? 1 : -1) * (width + round % 5);
        check_forward(model, transform, any_words(height, width, draw), stride);
        check_inverse(model, transform, {height, width}, stride, draw);
        check_inverse(model, transform, {draw.between(0, height), draw.between(0, width)}, stride,
                      draw);
      }
    }
  }
}

TEST_CASE("a fold is left out where its sums or differences would wrap") {
  const EachVariant variant;
  Draw draw(52);
  for (const int size : {16, 32, 64}) {
    // At 128, what the DCT's first pass gives reaches 2¹⁴. A small matrix lets 2¹⁴ itself through.
    for (const auto [level, divisor] : {std::array{128, 1}, {1 << 14, 8}}) {
      const Grid dct = whole_matrix(size, size, 0, draw);
      const Grid across =
          grid_of(size, size, [&, d = divisor](int i, int j) { return std::round(dct(i, j) / d); });
      const IntegerModel model{dct, across, divisor == 1 ? 8 : 12};
      const rklt::IntegerTransform transform(dct, across, model.depth);
      for (const int first : {-level - 1, -level, level - 1, level}) {
        for (const int second : {-level, level}) {
          INFO(size << ", " << first << " and " << second);
          const Grid halves =
              grid_of(size, size, [&](int y, int) { return 2 * y < size ? first : second; });
          check_forward(model, transform, halves, size);
          check_forward(model, transform, transposed(halves), size);
        }
      }
    }
  }
}

TEST_CASE("an integer transform takes C arrays, and keeps its tables when it is copied") {
  constexpr std::int8_t dct[4][4] = {
      {64, 64, 64, 64}, {83, 36, -36, -83}, {64, -64, -64, 64}, {36, -83, 83, -36}};
  constexpr int low[1][8] = {{64, 64, 64, 64, 64, 64, 64, 64}};
  rklt::IntegerTransform transform(dct, dct);
  transform = rklt::IntegerTransform(dct, low, 10);
  CHECK((transform.height() == 4 && transform.width() == 8 && transform.bit_depth() == 10));
  const std::vector<std::int16_t> flat(32, 100);
  std::vector<std::int16_t> coefficients(32, 1);
  std::vector<std::int16_t> expected(32);
  expected[0] = 100 << (15 - 10);
  rklt::forward_block(flat.data(), 8, coefficients.data(), transform);
  CHECK(coefficients == expected);
}

TEST_CASE("an integer transform names what it refuses") {
  using rklt::IntegerTransform;
  Draw draw(53);
  const Grid good = whole_matrix(8, 8, 0, draw);
  const auto with = [&](double entry) {
    return grid_of(8, 8, [&](int i, int j) { return i == 2 && j == 5 ? entry : good(i, j); });
  };
  RKLT_CHECK_ERROR("vertical matrix holds 0.5 in row 2, column 5",
                   IntegerTransform(with(0.5), good));
  RKLT_CHECK_ERROR("horizontal matrix holds nan", IntegerTransform(good, with(std::nan(""))));
  RKLT_CHECK_ERROR("from -32767 to 32767", IntegerTransform(with(-32768), good));
  RKLT_CHECK_ERROR("holds 1e+30", IntegerTransform(with(1e30), good));
  const Grid heavy = grid_of(8, 8, [](int i, int) { return i == 3 ? -8192 : 64; });
  RKLT_CHECK_ERROR("row 3 of the vertical matrix add up to 65536", IntegerTransform(heavy, good));
  RKLT_CHECK_ERROR("column 3 of the horizontal", IntegerTransform(good, transposed(heavy)));
  for (const auto [rows, columns] : {std::array{9, 8}, {0, 8}, {2, 2}, {12, 12}, {4, 128}}) {
    const Grid wrong{rows, columns};
    const std::string shape = "not " + std::to_string(rows) + " x " + std::to_string(columns);
    RKLT_CHECK_ERROR(shape, IntegerTransform(good, wrong));
  }
  RKLT_CHECK_ERROR("far below the scale", IntegerTransform(good, plain_matrix<rklt::T4>()));
  RKLT_CHECK_ERROR("bit_depth = 13", IntegerTransform(good, good, 13));
  RKLT_CHECK_ERROR("bit_depth = 7", IntegerTransform(good, good, 7));

  const IntegerTransform deep(good, good, 10);
  const IntegerTransform shallow(good, good);
  std::vector<std::int16_t> words(64, 5);
  std::vector<std::uint8_t> pixels(64, 5);
  std::int16_t* const data = words.data();
  const std::int16_t* const null = nullptr;
  RKLT_CHECK_ERROR("null", rklt::forward_block(null, 8, data, deep));
  RKLT_CHECK_ERROR("null", rklt::inverse_block(null, data, 8, deep));
  RKLT_CHECK_ERROR("stride = 7", rklt::forward_block(data, 7, data, deep));
  RKLT_CHECK_ERROR("stride = -7", rklt::inverse_block(data, data, -7, deep));
  RKLT_CHECK_ERROR("use uint16_t", rklt::add_inverse_block(data, pixels.data(), 8, deep, {8, 8}));
  for (const rklt::UsedCorner used : {rklt::UsedCorner{9, 1}, {1, 9}, {-1, 1}, {1, -1}}) {
    RKLT_CHECK_ERROR("does not lie within a block of 8 x 8",
                     rklt::add_inverse_block(data, pixels.data(), 8, shallow, used));
  }
  CHECK((words == std::vector<std::int16_t>(64, 5) && pixels == std::vector<std::uint8_t>(64, 5)));
}
