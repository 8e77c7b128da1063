// The inverse of a block of 8×8, folded, for matrices with the symmetries of the DCT. It unfolds in
// 32 bits, so it has the sums of narrow_product.hpp for any input, from half the products.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "product_layout.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Each pass has a line for each pair of frequencies: 0 and 2, 4 and 6, 1 and 3, and 5 and 7. A
/// line has the pair's constants for the first four samples, and a vertical one has each four
/// times.
struct MirroredInverse {
  template <class Matrix>
  static void lay_out(const Matrix& vertical, const Matrix& horizontal, std::int16_t* constants) {
    for (std::ptrdiff_t pair = 0; pair < 4; ++pair) {
      for (std::ptrdiff_t sample = 0; sample < 4; ++sample) {
        for (std::ptrdiff_t k = 0; k < 8; ++k) {
          const std::ptrdiff_t frequency = first_of(pair) + k % 2 * 2;
          constants[32 * pair + 8 * sample + k] = vertical(frequency, sample);
          constants[across + 8 * pair + 2 * sample + k % 2] = horizontal(frequency, sample);
        }
      }
    }
  }

  template <class Isa, class Source, class Sink>
  static RKLT_KERNEL void multiply(const std::int16_t* constants, const Source& source,
                                   ByShift narrowing, Sink& sink) {
    using Words = typename Isa::Words;
    std::array<Words, 4> left;
    std::array<Words, 4> right;
    RKLT_UNROLL
    for (std::ptrdiff_t pair = 0; pair < 4; ++pair) {
      left.data()[pair] = source.template load<Isa, 8>(first_of(pair), 0);
      right.data()[pair] = source.template load<Isa, 8>(first_of(pair) + 2, 0);
      zip<2>(left.data()[pair], right.data()[pair]);
    }
    for (std::ptrdiff_t y = 0; y < 4; y += Isa::groups) {
      const std::int16_t* const line = constants + 8 * y;
      const std::array<Words, 4> factors{Words::load(line), Words::load(line + 32),
                                         Words::load(line + 64), Words::load(line + 96)};
      const WideSums<Isa> first = unfolded(left, factors, narrowing.start());
      const WideSums<Isa> last = unfolded(right, factors, narrowing.start());
      finish(narrowing(WideSums<Isa>{first.first, last.first}), constants, y, 1, sink);
      finish(narrowing(WideSums<Isa>{first.last, last.last}), constants, 7 - y, -1, sink);
    }
  }

 private:
  static constexpr std::ptrdiff_t across = 128;  ///< Where the horizontal constants begin.

  static constexpr std::ptrdiff_t first_of(std::ptrdiff_t pair) { return pair % 2 * 4 + pair / 2; }

  /// The sums for samples of the first half, and those for their mirror images.
  template <class Words>
  static RKLT_KERNEL auto unfolded(const std::array<Words, 4>& pairs,
                                   const std::array<Words, 4>& factors, int start) {
    using Isa = typename Words::Target;
    const auto even = Isa::add_products(
        Isa::add_products(all_of<typename Isa::Ints>(start), pairs[0], factors[0]), pairs[1],
        factors[1]);
    const auto odd =
        Isa::add_products(Isa::multiply_add(pairs[2], factors[2]), pairs[3], factors[3]);
    return WideSums<Isa>{even + odd, even - odd};
  }

  /// The horizontal pass over a register of rows, which go from row `y` in that `direction`.
  template <class Words, class Sink>
  static RKLT_KERNEL void finish(const Words& rows, const std::int16_t* constants, std::ptrdiff_t y,
                                 std::ptrdiff_t direction, Sink& sink) {
    using Isa = typename Words::Target;
    const std::int16_t* const line = constants + across;
    const std::array<Words, 4> pairs{
        pick_words<0, 2, 0, 2, 0, 2, 0, 2>(rows), pick_words<4, 6, 4, 6, 4, 6, 4, 6>(rows),
        pick_words<1, 3, 1, 3, 1, 3, 1, 3>(rows), pick_words<5, 7, 5, 7, 5, 7, 5, 7>(rows)};
    const std::array<Words, 4> factors{
        Isa::template repeat<Words>(line), Isa::template repeat<Words>(line + 8),
        Isa::template repeat<Words>(line + 16), Isa::template repeat<Words>(line + 24)};
    sink.template put<8>(MirroredSums<Isa, 8>{unfolded(pairs, factors, sink.start())},
                         y * sink.stride, direction * sink.stride);
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
