#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"
#include "support/plain_matrix.hpp"

namespace {

/// One block with a margin on every side, at an odd address and with an odd stride.
template <class Value>
struct Framed {
  static constexpr Value margin = 77;

  std::ptrdiff_t size;
  std::ptrdiff_t stride;
  std::vector<Value> values =
      std::vector<Value>(static_cast<std::size_t>((size + 2) * std::abs(stride)), margin);

  Value* corner() { return values.data() + 1 + (stride > 0 ? stride : -stride * size); }

  /// Takes the block at `column` of a picture.
  void fill(const rklt::ImageView<Value>& image, std::ptrdiff_t column) {
    for (std::ptrdiff_t y = 0; y < size; ++y)
      std::copy_n(image.data + y * image.stride + column, size, corner() + y * stride);
  }
};

/// A row of blocks goes through the calls for pictures, whose tiles it fills, and then block by
/// block. The last blocks of indices are noise of every magnitude.
template <class Sample, class Coefficient, class Prepared>
void check_same_bits(const Prepared& prepared, std::ptrdiff_t size) {
  constexpr std::ptrdiff_t count = 28;
  constexpr int low = std::is_signed_v<Sample> ? -256 : 0;
  const std::ptrdiff_t area = size * size;
  Draw draw(26);
  std::vector<Sample> samples(static_cast<std::size_t>(count * area));
  for (Sample& sample : samples)
    sample = static_cast<Sample>(std::clamp(draw.between(low - 60, 315), low, 255));
  std::vector<Sample> decoded(samples.size());
  const int depth = low == 0 ? 8 : 9;
  const rklt::ImageView<Sample> input{samples.data(), count * size, size, count * size, depth};
  const rklt::ImageView<Sample> output{decoded.data(), count * size, size, count * size, depth};

  std::vector<Coefficient> indices(samples.size());
  rklt::forward_blocks(input, rklt::BlockView<Coefficient>{indices.data(), count}, prepared);
  std::vector<Coefficient> mixed = indices;
  for (std::ptrdiff_t at = 12 * area; at < count * area; ++at) {
    const int reach = 1 << (at / area - 12);
    mixed.data()[at] = static_cast<Coefficient>(draw.between(-reach, reach - 1));
  }
  rklt::inverse_blocks(rklt::BlockView<Coefficient>{mixed.data(), count}, output, prepared);

  for (const rklt::InstructionSet set : supported_sets()) {
    for (std::ptrdiff_t block = 0; block < count; ++block) {
      INFO(rklt::name_of(set) << ", size " << size << ", low " << low << ", block " << block);
      const std::ptrdiff_t stride = (block % 2 == 0 ? 1 : -1) * (size + 3);
      Framed<Sample> framed{size, stride};
      framed.fill(input, block * size);
      std::vector<Coefficient> found(static_cast<std::size_t>(area + 2), 77);
      std::vector<Coefficient> expected = found;
      std::copy_n(indices.data() + block * area, area, &expected[1]);
      rklt::forward_block(framed.corner(), stride, &found[1], prepared, set);
      CHECK(distance(found, expected) == 0);

      Framed<Sample> back{size, stride};
      framed.fill(output, block * size);
      rklt::inverse_block(mixed.data() + block * area, back.corner(), stride, prepared, set);
      CHECK(distance(back.values, framed.values) == 0);
    }
  }
}

}  // namespace

TEMPLATE_TEST_CASE("a single block in fixed point has the bits of the whole picture", "",
                   std::uint8_t, std::int16_t) {
  Draw draw(27);
  for (const int size : {4, 8, 16, 32}) {
    const PlainMatrix dct = cosines(size);
    const PlainMatrix reversed =
        plain_matrix(size, [&dct](int i, int j) { return dct(dct.size - 1 - i, j); });
    const PlainMatrix steps = plain_matrix(size, [&draw](int, int) { return draw.real(1, 40); });
    for (const PlainMatrix& matrix : {dct, sines(size), reversed}) {
      check_same_bits<TestType, std::int16_t>(rklt::FixedPointTransform(matrix, 1), size);
      check_same_bits<TestType, std::int16_t>(
          rklt::FixedPointTransform(matrix, steps.entries, rklt::LevelShift::on), size);
    }
  }
}

TEST_CASE("a single block with a Quantizer has the bits of the whole picture") {
  rklt::QuantizationTable fine{};
  fine.fill(0.25);  // Too fine for the kernels in 16-bit lanes.
  for (const rklt::QuantizationTable& table : {rklt::jpeg_table(75), fine}) {
    const rklt::Quantizer<rklt::L30> lifting(table, rklt::LevelShift::on);
    const rklt::Quantizer<rklt::T4> butterflies(table);
    check_same_bits<std::uint8_t, std::int16_t>(lifting, 8);
    check_same_bits<std::int16_t, std::int16_t>(lifting, 8);
    check_same_bits<std::uint8_t, std::int16_t>(butterflies, 8);
    check_same_bits<std::int16_t, std::int32_t>(butterflies, 8);
  }
}

TEST_CASE("a single block reads nothing beyond its last sample or index") {
  // Each buffer is as small as it can be, so that AddressSanitizer sees any stray read.
  for (const int size : {4, 8, 16, 32}) {
    const rklt::FixedPointTransform dct(cosines(size), 1);
    for (const rklt::InstructionSet set : supported_sets()) {
      const std::vector<std::uint8_t> flat(static_cast<std::size_t>(size * size), 200);
      std::vector<std::int16_t> indices(flat.size());
      std::vector<std::uint8_t> back(flat.size());
      rklt::forward_block(flat.data(), size, indices.data(), dct, set);
      rklt::inverse_block(indices.data(), back.data(), size, dct, set);
      CHECK(indices[0] == 200 * size);
      CHECK(back == flat);
    }
  }
}

TEST_CASE("a single block is refused with the cause, and nothing is written") {
  const std::vector<std::int16_t> untouched(1024, 5);
  std::vector<std::int16_t> indices = untouched;
  const auto check_strays = [&](const auto& prepared, std::ptrdiff_t size) {
    for (const rklt::InstructionSet set : supported_sets()) {
      for (std::ptrdiff_t at = 0; at < size * size; at += size > 8 ? 31 : 1) {
        std::vector<std::int16_t> residuals(1024);
        residuals.data()[at] = at % 2 == 0 ? 256 : -257;
        RKLT_CHECK_ERROR(
            "in row " + std::to_string(at / size) + ", column " + std::to_string(at % size) +
                " is outside the valid range [-256, 255]",
            rklt::forward_block(residuals.data(), size, indices.data(), prepared, set));
      }
    }
  };
  for (const int size : {4, 8, 16, 32})
    check_strays(rklt::FixedPointTransform(cosines(size), 1), size);
  check_strays(rklt::Quantizer<rklt::L30>(rklt::jpeg_table(75)), 8);

  const rklt::FixedPointTransform dct(cosines(8), 1);
  std::array<std::uint8_t, 64> pixels{};
  RKLT_CHECK_ERROR("stride = -7 makes rows overlap",
                   rklt::forward_block(pixels.data(), -7, indices.data(), dct));
  RKLT_CHECK_ERROR(
      "the samples' pointer is null",
      rklt::inverse_block(indices.data(), static_cast<std::uint8_t*>(nullptr), 8, dct));
  RKLT_CHECK_ERROR("the indices' pointer is null",
                   rklt::forward_block(pixels.data(), 8, static_cast<std::int16_t*>(nullptr), dct));
  const auto missing = RKLT_X86 ? rklt::InstructionSet::neon : rklt::InstructionSet::avx2;
  RKLT_CHECK_ERROR("is not available here",
                   rklt::forward_block(pixels.data(), 8, indices.data(), dct, missing));
  rklt::QuantizationTable tiny{};
  tiny.fill(0.01);
  RKLT_CHECK_ERROR("use larger steps", rklt::forward_block(pixels.data(), 8, indices.data(),
                                                           rklt::Quantizer<rklt::T4>(tiny)));
  CHECK(indices == untouched);
}

TEST_CASE("a table of steps may have any arithmetic type") {
  const rklt::QuantizationTable doubles = rklt::jpeg_table(60);
  std::uint16_t quantval[64];  // As libjpeg declares it.
  std::transform(doubles.begin(), doubles.end(), quantval,
                 [](double step) { return static_cast<std::uint16_t>(step); });
  std::array<std::uint8_t, 64> pixels{};
  Draw draw(28);
  for (std::uint8_t& pixel : pixels) pixel = static_cast<std::uint8_t>(draw.between(0, 255));
  const auto indices_with = [&pixels](const auto& table) {
    std::array<std::int16_t, 128> indices{};
    rklt::forward_block(pixels.data(), 8, &indices[0], rklt::Quantizer<rklt::L30>(table));
    rklt::forward_block(pixels.data(), 8, &indices[64],
                        rklt::FixedPointTransform(cosines(8), table));
    return indices;
  };
  CHECK(indices_with(quantval) == indices_with(doubles));
  CHECK(indices_with(std::vector<float>(quantval, quantval + 64)) == indices_with(doubles));
  RKLT_CHECK_ERROR("the table has 63 steps", rklt::Quantizer<rklt::L30>(std::vector<int>(63, 1)));
  RKLT_CHECK_ERROR("step = 0 is outside", rklt::Quantizer<rklt::L30>(std::array<char, 64>{}));
}
