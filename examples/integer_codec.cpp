// integer_codec WIDTH HEIGHT < photograph.grey > decoded.grey
//
// Codes 8-bit grey pixels in blocks of 16×16, and decodes them. A block takes the DCT alone, or the
// DCT and then a KLT for edges along one of the two diagonals. The stream is a list of numbers,
// which a real codec would hand to its entropy coder.
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <rklt/design.hpp>
#include <vector>

namespace {

constexpr int size = 16;
constexpr int area = size * size;
constexpr int corner = 8;  // The KLTs run on the lowest 8×8 coefficients.
constexpr int kernel_outputs = 32;
constexpr int step = 14 * 128 / size;  // 14 levels of a pixel, in the units of the coefficients.

using Block = std::array<std::int16_t, area>;
using Pixels = std::vector<std::uint8_t>;

/// The KLT of the DCT's corner, for a Markov field that varies slowly along a diagonal.
rklt::NonseparableTransform diagonal_klt(int slope) {
  const Eigen::MatrixXd dct = rklt::dct(size);
  const Eigen::MatrixXd covariance = Eigen::MatrixXd::NullaryExpr(area, area, [=](auto a, auto b) {
    const auto down = a / size - b / size;
    const auto right = slope * (a % size - b % size);
    return std::exp(-std::hypot(static_cast<double>(down + right) / 80,
                                static_cast<double>(down - right) / 10));
  });
  const Eigen::MatrixXd low =
      Eigen::MatrixXd::NullaryExpr(corner * corner, area, [&dct](auto frequency, auto sample) {
        return dct(frequency / corner, sample / size) * dct(frequency % corner, sample % size);
      });
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(low * covariance * low.transpose());
  const Eigen::MatrixXd rows = solver.eigenvectors().transpose().colwise().reverse();
  return {(128 * rows.topRows(kernel_outputs)).array().round(), corner, corner, /*shift=*/7};
}

/// Both ends must have the same numbers, so a real codec would keep them as tables in its source.
struct Transforms {
  Eigen::MatrixXi whole_dct = rklt::integer_matrices(rklt::dct(size)).decoder;
  rklt::IntegerTransform primary{whole_dct, whole_dct};
  std::array<rklt::NonseparableTransform, 2> secondary{diagonal_klt(1), diagonal_klt(-1)};
};

struct CodedBlock {
  std::size_t kernel = 0;  // 0 for the DCT alone.
  Block levels{};
};

/// The mean of the decoded pixels above and to the left.
void predict(Pixels& picture, long width, long first) {
  std::uint8_t* const block = picture.data() + first;
  int sum = 0;
  for (int k = 0; k < size; ++k) {
    sum += first >= width ? block[k - width] : 128;
    sum += first % width > 0 ? block[k * width - 1] : 128;
  }
  for (int y = 0; y < size; ++y) std::fill_n(block + y * width, size, (sum + size) / (2 * size));
}

/// The encoder runs this too, and so predicts from the very pixels that the decoder has.
void reconstruct(const Transforms& transforms, const CodedBlock& coded, std::uint8_t* block,
                 long width) {
  Block values;
  std::transform(coded.levels.begin(), coded.levels.end(), values.begin(),
                 [](int level) { return std::clamp(level * step, -32768, 32767); });
  if (coded.kernel == 0)
    return rklt::add_inverse_block(values.data(), block, width, transforms.primary);
  rklt::inverse_block(values.data(), values.data(), size, transforms.secondary[coded.kernel - 1]);
  rklt::add_inverse_block(values.data(), block, width, transforms.primary, {corner, corner});
}

/// Takes the least squared error, with a charge for each level that is not zero.
CodedBlock choose(const Transforms& transforms, const Block& residuals) {
  Block coefficients;
  rklt::forward_block(residuals.data(), size, coefficients.data(), transforms.primary);
  CodedBlock best;
  long best_gain = -1;
  for (std::size_t kernel = 0; kernel <= transforms.secondary.size(); ++kernel) {
    Block values = kernel == 0 ? coefficients : Block{};
    if (kernel > 0)
      rklt::forward_block(coefficients.data(), size, values.data(),
                          transforms.secondary[kernel - 1]);
    CodedBlock trial{kernel};
    long gain = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const long value = values[k];
      const long level = (value + (value < 0 ? -step : step) / 3) / step;
      const long error = value - level * step;
      trial.levels[k] = static_cast<std::int16_t>(level);
      gain += value * value - error * error - (level != 0 ? step * step * 2 / 5 : 0);
    }
    if (gain <= best_gain) continue;
    best = trial;
    best_gain = gain;
  }
  return best;
}

/// Predicts each block in turn, and adds what `next_block(first)` says of it.
template <class Next>
void rebuild(const Transforms& transforms, Pixels& picture, long width, const Next& next_block) {
  for (long top = 0; top < static_cast<long>(picture.size()); top += size * width) {
    for (long first = top; first < top + width; first += size) {
      predict(picture, width, first);
      reconstruct(transforms, next_block(first), picture.data() + first, width);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  const long width = argc == 3 ? std::strtol(argv[1], nullptr, 10) : 0;
  const long height = argc == 3 ? std::strtol(argv[2], nullptr, 10) : 0;
  if (std::min(width, height) < 1 || std::max(width, height) > 16384 || width % size != 0 ||
      height % size != 0) {
    std::fputs("usage: integer_codec WIDTH HEIGHT, in multiples of 16 up to 16384\n", stderr);
    return EXIT_FAILURE;
  }
  Pixels original(static_cast<std::size_t>(width * height));
  if (std::fread(original.data(), 1, original.size(), stdin) != original.size()) {
    std::fputs("integer_codec: the input is shorter than a picture of that size\n", stderr);
    return EXIT_FAILURE;
  }

  const Transforms transforms;
  std::vector<CodedBlock> stream;
  Pixels encoded(original.size());
  rebuild(transforms, encoded, width, [&](long first) {
    Block residuals;
    for (long k = 0; k < area; ++k) {
      const long at = first + k / size * width + k % size;
      residuals.data()[k] = static_cast<std::int16_t>(original.data()[at] - encoded.data()[at]);
    }
    return stream.emplace_back(choose(transforms, residuals));
  });

  Pixels decoded(original.size());
  auto next = stream.begin();
  rebuild(transforms, decoded, width, [&next](long /*first*/) { return *next++; });
  std::fprintf(stderr, "%td of %zu blocks took a KLT, and the decoder's picture %s the encoder's\n",
               std::count_if(stream.begin(), stream.end(),
                             [](const CodedBlock& coded) { return coded.kernel > 0; }),
               stream.size(), decoded == encoded ? "is" : "is not");
  const bool written = std::fwrite(decoded.data(), 1, decoded.size(), stdout) == decoded.size();
  return written && std::fflush(stdout) == 0 && decoded == encoded ? EXIT_SUCCESS : EXIT_FAILURE;
}
