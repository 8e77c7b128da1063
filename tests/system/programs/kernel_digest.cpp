// Prints, for each instruction set, digests of what every row of the kernel table writes. The unit
// tests hold one build to the dense product; equal digests carry that to other compilers and
// processors, and to later releases. It fails unless they are the released ones. A new kernel gets
// a new digest at the end of the line.
#include <cfenv>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <rklt/blocks.hpp>
#include <string>
#include <vector>

#include "../../support/own_transforms.hpp"
#include "../../support/plain_matrix.hpp"

namespace {

class Digest {
 public:
  explicit Digest(rklt::InstructionSet set) : set_(set) {}

  std::ptrdiff_t size = 8;

  /// Forward from noise, back again, and back from coefficients that are noise themselves.
  template <class Transform, class Sample, class Coefficient, class... Extra>
  void add(int bit_depth, const Extra&... extra) {
    for (std::ptrdiff_t width = 0; width <= 70 * size / 8; width += (size + 7) / 8) {
      const std::ptrdiff_t height = 1 + width % (2 * size + 3);
      const std::ptrdiff_t count = rklt::block_count(width, height, size);
      std::vector<Sample> samples = noise<Sample>(width * height, bit_depth);
      std::vector<Coefficient> coefficients(static_cast<std::size_t>(size * size * count));
      const rklt::BlockView<Coefficient> blocks{coefficients.data(), count};
      const bool upwards = width % 2 == 1;
      const rklt::ImageView<Sample> image{samples.data() + (upwards ? width * (height - 1) : 0),
                                          width, height, upwards ? -width : width,
                                          std::is_integral_v<Sample> ? bit_depth : 32};
      if constexpr (sizeof...(Extra) == 0) {
        rklt::forward_blocks<Transform>(image, blocks, set_);
      } else {
        rklt::forward_blocks(image, blocks, extra..., set_);
      }
      absorb(coefficients);
      for (int round = 0; round < 2; ++round) {
        if constexpr (sizeof...(Extra) == 0) {
          rklt::inverse_blocks<Transform>(blocks, image, set_);
        } else {
          rklt::inverse_blocks(blocks, image, extra..., set_);
        }
        absorb(samples);
        const auto wild = noise<Coefficient>(size * size * count, 16 - static_cast<int>(width % 8));
        std::copy(wild.begin(), wild.end(), coefficients.begin());
      }
    }
  }

  /// One block a call: forward from noise, back again, and back from indices that are noise.
  template <class Sample, class Prepared, class... Set>
  void add_single(const Prepared& prepared, Set... set) {
    const std::ptrdiff_t stride = size + 3;
    for (int bits = 1; bits <= 16; ++bits) {
      std::vector<Sample> samples = noise<Sample>(size * stride, sizeof(Sample) == 1 ? 8 : 9);
      std::vector<std::int16_t> indices(static_cast<std::size_t>(size * size));
      rklt::forward_block(samples.data(), stride, indices.data(), prepared, set...);
      absorb(indices);
      for (const auto& input : {indices, noise<std::int16_t>(size * size, bits)}) {
        rklt::inverse_block(input.data(), samples.data(), stride, prepared, set...);
        absorb(samples);
      }
    }
  }

  /// Bright and dark blocks whose indices are amplified, from a slight overshoot to a wild one.
  /// They go back singly, and through a view that has its default `bit_depth`.
  template <class Sample>
  void add_overshoot(const rklt::FixedPointTransform& transform) {
    constexpr int count = 11;
    constexpr int low = std::is_signed_v<Sample> ? -256 : 0;
    const std::ptrdiff_t width = count * size;
    for (const int eighths : {8, 9, 10, 14, 20, 30, 100}) {
      std::vector<Sample> samples = noise<Sample>(size * width, 8);
      for (std::ptrdiff_t at = 0; at < size * width; ++at) {
        const auto block = static_cast<int>(at % width / size);
        const int grain = (samples.data()[at] & 0xFF) >> (block % 8);
        samples.data()[at] = static_cast<Sample>(block % 2 == 0 ? 255 - grain : low + grain);
      }
      std::vector<std::int16_t> indices(samples.size());
      const rklt::ImageView<Sample> image{samples.data(), width, size, width};
      const rklt::BlockView<std::int16_t> blocks{indices.data(), count};
      rklt::forward_blocks(image, blocks, transform, set_);
      absorb(indices);
      for (std::int16_t& index : indices) index = static_cast<std::int16_t>(index * eighths / 8);
      rklt::inverse_blocks(blocks, image, transform, set_);
      absorb(samples);
      for (std::ptrdiff_t k = 0; k < count; ++k)
        rklt::inverse_block(blocks.data + k * size * size, image.data + k * size, width, transform,
                            set_);
      absorb(samples);
    }
  }

  /// Every call, on noise of three strengths. The indices that go back are noise too.
  void add_separable(const rklt::SeparableTransform& transform) {
    const std::ptrdiff_t width = transform.width();
    const std::ptrdiff_t area = transform.height() * width;
    const int depth = transform.bit_depth();
    for (const int bits : {2, 7, 16}) {
      const rklt::UniformQuantizer quantizer(bits == 7 ? 5000 : 8.7, 1.0 / bits);
      std::vector<std::int16_t> residuals = noise<std::int16_t>(area, bits > 8 ? depth + 1 : bits);
      std::vector<std::int16_t> indices(residuals.size());
      std::vector<float> coefficients(residuals.size());
      absorb(std::vector<int>{rklt::forward_block(residuals.data(), width, indices.data(),
                                                  transform, quantizer, set_)});
      rklt::forward_block(residuals.data(), width, coefficients.data(), transform, set_);
      absorb(indices);
      absorb(coefficients);
      indices = noise<std::int16_t>(bits == 2 ? 3 : area, bits);
      indices.resize(residuals.size());
      rklt::inverse_block(indices.data(), residuals.data(), width, transform, quantizer, set_);
      absorb(residuals);
      const auto add_to = [&](auto pixels) {
        rklt::add_inverse_block(indices.data(), pixels.data(), width, transform, quantizer, set_);
        absorb(pixels);
      };
      depth == 8 ? add_to(noise<std::uint8_t>(area, 8)) : add_to(noise<std::uint16_t>(area, depth));
    }
  }

  /// Both ways, on noise that may be folded and noise that may not.
  template <class Transform, class Told>
  void add_whole(const Transform& transform, Told told) {
    const std::ptrdiff_t width = transform.width();
    for (const int bits : {8, 16}) {
      const std::vector<std::int16_t> input = noise<std::int16_t>(transform.height() * width, bits);
      std::vector<std::int16_t> output(input.size());
      rklt::forward_block(input.data(), width, output.data(), transform, set_);
      absorb(output);
      rklt::inverse_block(input.data(), output.data(), width, transform, told, set_);
      absorb(output);
    }
  }

  rklt::InstructionSet set() const { return set_; }

  std::string text() const {
    std::array<char, 17> digits{};
    std::snprintf(digits.data(), digits.size(), "%016llx", hash_);
    return digits.data();
  }

 private:
  template <class Value>
  std::vector<Value> noise(std::ptrdiff_t count, int bits) {
    std::vector<Value> values(static_cast<std::size_t>(count));
    for (Value& value : values) {
      state_ = state_ * 6364136223846793005U + 1;
      value = static_cast<Value>(static_cast<int>(state_ >> (64 - bits)) -
                                 (std::is_signed_v<Value> ? 1 << (bits - 1) : 0));
    }
    return values;
  }

  template <class Value>
  void absorb(const std::vector<Value>& values) {
    for (const Value& value : values) {
      std::conditional_t<sizeof(Value) == 4, std::uint32_t,
                         std::conditional_t<sizeof(Value) == 2, std::uint16_t, std::uint8_t>>
          bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      for (std::size_t k = 0; k < sizeof bits; ++k)
        hash_ = (hash_ ^ (std::uint32_t{bits} >> 8 * k & 0xFFU)) * 1099511628211U;
    }
  }

  rklt::InstructionSet set_;
  std::uint64_t state_ = 1;
  unsigned long long hash_ = 0;
};

struct UnitT4 {
  static int rows() { return 8; }
  static int cols() { return 8; }
  float operator()(int i, int j) const {
    const float scale = i % 2 == 1 ? 0.40824829F : (i % 4 == 0 ? 0.35355339F : 0.5F);
    return scale * static_cast<float>(
                       rklt::T4::matrix[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)]);
  }
};

using std::int16_t, std::int32_t, std::uint16_t, std::uint8_t;

void add_butterflies_and_floats(Digest& digest) {
  digest.add<rklt::T2, uint8_t, int16_t>(8);
  digest.add<rklt::T4, uint8_t, int16_t>(8);
  digest.add<Lifting, uint8_t, int16_t>(8);
  digest.add<rklt::T1, int16_t, int16_t>(9);
  digest.add<void, uint8_t, int16_t>(
      8, rklt::Quantizer<rklt::T3>(rklt::jpeg_table(85), rklt::LevelShift::on));
  digest.add<void, uint16_t, int32_t>(
      16, rklt::Quantizer<rklt::T4>(rklt::jpeg_table(50), rklt::LevelShift::on));
  digest.add<void, float, float>(12, rklt::FloatTransform(UnitT4{}));
}

void add_lifting_and_fixed_point(Digest& digest) {
  digest.add<rklt::L30, uint8_t, int16_t>(8);
  digest.add<void, uint8_t, int16_t>(
      8, rklt::Quantizer<rklt::L22>(rklt::jpeg_table(85), rklt::LevelShift::on));
  for (const int quality : {10, 75, 100}) {
    digest.add<void, uint8_t, int16_t>(
        8, rklt::FixedPointTransform(cosines(8), rklt::jpeg_table(quality), rklt::LevelShift::on));
  }
  for (const int size : {4, 8, 16, 32}) {
    digest.size = size;
    digest.add<void, uint8_t, int16_t>(8, rklt::FixedPointTransform(sines(size), 2.5));
    digest.add<void, uint8_t, int16_t>(
        8, rklt::FixedPointTransform(cosines(size), 1, rklt::LevelShift::on));
  }
}

/// The kernels that take over where the fastest ones do not serve.
void add_general_kernels(Digest& digest) {
  for (const int size : {4, 16, 32, 8}) {
    digest.size = size;
    const std::vector<double> steps =
        plain_matrix(size, [size](int i, int j) { return 0.75 + (i * size + j) * 7 % 23; }).entries;
    digest.add<void, int16_t, int16_t>(9, rklt::FixedPointTransform(cosines(size), steps));
    digest.add<void, int16_t, int16_t>(9, rklt::FixedPointTransform(sines(size), 6));
  }
  const PlainMatrix dct = cosines(8);
  const PlainMatrix reversed = plain_matrix(8, [&dct](int i, int j) { return dct(7 - i, j); });
  digest.add<void, uint8_t, int16_t>(
      8, rklt::FixedPointTransform(reversed, rklt::jpeg_table(75), rklt::LevelShift::on));

  digest.add<rklt::L26, uint16_t, int32_t>(12);
  // Steps this fine or this coarse do not fit the quantisers in 16-bit lanes.
  for (const double step : {0.25, 5000.0}) {
    rklt::QuantizationTable table{};
    table.fill(step);
    digest.add<void, uint8_t, int16_t>(8, rklt::Quantizer<rklt::T3>(table));
    digest.add<void, uint8_t, int16_t>(8, rklt::Quantizer<rklt::L22>(table));
  }

  digest.add<rklt::W24, uint8_t, int32_t>(8);
  digest.add<void, uint8_t, int16_t>(8, rklt::Quantizer<rklt::W27>(rklt::jpeg_table(75)));
  digest.add<rklt::W36, uint8_t, int32_t>(8);
}

/// Single blocks, indices that no picture gives, and firmware's arithmetic.
void add_codec_calls(Digest& digest) {
  const rklt::InstructionSet set = digest.set();
  for (const int size : {4, 16, 32, 8}) {
    digest.size = size;
    const std::vector<double> steps =
        plain_matrix(size, [size](int i, int j) { return 1.5 + (i * size + j) * 5 % 17; }).entries;
    const PlainMatrix dct = cosines(size);
    const PlainMatrix reversed =
        plain_matrix(size, [&dct](int i, int j) { return dct(dct.size - 1 - i, j); });
    for (const rklt::FixedPointTransform& transform :
         {rklt::FixedPointTransform(dct, 3, rklt::LevelShift::on),
          rklt::FixedPointTransform(sines(size), steps),
          rklt::FixedPointTransform(reversed, 0.7, rklt::LevelShift::on)}) {
      digest.add_single<uint8_t>(transform, set);
      digest.add_single<int16_t>(transform, set);
      digest.add_overshoot<uint8_t>(transform);
      digest.add_overshoot<int16_t>(transform);
    }
  }
  digest.add_single<uint8_t>(rklt::Quantizer<rklt::L22>(rklt::jpeg_table(75), rklt::LevelShift::on),
                             set);
  for (const int quality : {20, 100}) {
    digest.add_single<uint8_t>(rklt::CompactQuantizer<rklt::L30>(rklt::jpeg_steps(quality)));
    digest.add_single<uint8_t>(rklt::CompactQuantizer<rklt::T3>(rklt::jpeg_steps(quality)));
  }
}

/// Matrices of whole numbers, folded and not, and nearly orthogonal and not.
void add_separable_calls(Digest& digest) {
  int count = 0;
  const auto next_matrix = [&count](int size) {
    ++count;
    return in_whole_numbers(count % 3 == 0 ? rising_sines(size) : cosines(size),
                            count % 7 < 2 ? 1.4 : 90.3);
  };
  for (int height = 4; height <= 64; height *= 2) {
    for (int width = 4; width <= 64; width *= 2) {
      const PlainMatrix vertical = next_matrix(height);
      const PlainMatrix horizontal = next_matrix(width);
      digest.add_separable({vertical, horizontal, count % 4 == 0 ? 8 : 9 + count / 4 % 4});
    }
  }
}

/// Rows that do not start with a symmetric one, or that have the two kinds in no order.
void add_row_orders(Digest& digest) {
  for (const int size : {4, 16, 32, 8}) {
    digest.size = size;
    const PlainMatrix dct = cosines(size);
    const PlainMatrix mixed =
        plain_matrix(size, [&](int i, int j) { return dct(i * (i + 1) / 2 % size, j); });
    const std::vector<double> steps =
        plain_matrix(size, [size](int i, int j) { return 2.5 + (i * size + j) * 11 % 29; }).entries;
    for (const rklt::FixedPointTransform& transform :
         {rklt::FixedPointTransform(mixed, steps), rklt::FixedPointTransform(mixed, 190)}) {
      digest.add<void, uint8_t, int16_t>(8, transform);
      digest.add_single<int16_t>(transform, digest.set());
    }
    digest.add_separable({upside_down(dct), upside_down(cosines(2 * size))});
  }
}

/// The first `kept` rows of a matrix.
struct TopRows {
  PlainMatrix matrix;
  int kept;

  int rows() const { return kept; }
  int cols() const { return matrix.size; }
  double operator()(int i, int j) const { return matrix(i, j); }
};

void add_whole_numbers(Digest& digest) {
  int count = 0;
  const auto next_matrix = [&count](int size, bool mirrored) {
    const int kept = std::array{size, size / 2, size, size / 4, size - 1}.data()[++count % 5];
    return TopRows{in_whole_numbers(mirrored ? cosines(size) : rising_sines(size), 90.3), kept};
  };
  for (int height = 4; height <= 64; height *= 2) {
    for (int width = 4; width <= 64; width *= 2) {
      for (const bool mirrored : {true, false, true}) {
        const TopRows vertical = next_matrix(height, mirrored);
        const TopRows horizontal = next_matrix(width, mirrored);
        const rklt::UsedCorner used{count * 7 % (height + 1), count * 11 % (width + 1)};
        digest.add_whole(rklt::IntegerTransform(vertical, horizontal, 8 + count % 3), used);
      }
      if (height > 32 || width > 32 || height * width > 256) continue;
      for (const int outputs : {height * width < 64 ? 16 : 64, 13}) {
        const TopRows matrix{in_whole_numbers(rising_sines(height * width), 90.3), outputs};
        digest.add_whole(rklt::NonseparableTransform(matrix, height, width, 9), outputs);
      }
    }
  }
}

/// Prints the digests of `set` under that `name`, and returns them.
std::string print_digests(const char* name, rklt::InstructionSet set) {
  Digest digest(set);
  std::string line;
  for (const auto add :
       {add_butterflies_and_floats, add_lifting_and_fixed_point, add_general_kernels,
        add_codec_calls, add_separable_calls, add_row_orders, add_whole_numbers}) {
    add(digest);
    line += (line.empty() ? "" : "-") + digest.text();
  }
  std::printf("%s %s\n", name, line.c_str());
  return line;
}

}  // namespace

/// The first part was recorded from c0054b3, the next two from d956411, the fourth from fa45557,
/// and the sixth from 26e60d2. The unit tests hold the kernels of the fifth and the seventh to the
/// arithmetic that the manual states.
constexpr const char* released =
    "1d71f3c5e10cf11e-96d28e705a73bf29-63d8c8c0ae8ba578-ecb861bd0e4643a6-c08d2939863000c6-"
    "0265d8d88e9d5ce1-95199f0cf84cc85f";

/// An argument names the one instruction set to run, in the best variant that the processor has.
int main(int argc, char** argv) {
  bool same = true;
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set) || (argc > 1 && std::strcmp(argv[1], rklt::name_of(set)) != 0))
      continue;
    if (set == rklt::InstructionSet::avx512 && rklt::detail::use_vnni) {
      same = print_digests("VNNI", set) == released && same;
      if (argc > 1) continue;
      rklt::detail::use_vnni = false;
    }
    same = print_digests(rklt::name_of(set), set) == released && same;
  }
  // A host may trap such an operation, unless it has promised the compiler that nothing traps.
#ifndef __FAST_MATH__
  if (std::fetestexcept(FE_INVALID) != 0) {
    std::puts("a kernel made an invalid floating-point operation");
    return 1;
  }
#endif
  if (!same) std::printf("released %s\n", released);
  return same ? 0 : 1;
}
