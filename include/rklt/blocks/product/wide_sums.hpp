// Sums of products of words in 32 bits, for the fixed-point kernels that round once in a pass.
#pragma once

#include <cstdint>

#include "../common/tile.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Two rows with their lanes interleaved.
template <class Isa>
struct Zipped {
  RKLT_KERNEL Zipped(const typename Isa::Words& a, const typename Isa::Words& b)
      : first(a), last(b) {
    zip<2>(first, last);
  }

  typename Isa::Words first;
  typename Isa::Words last;
};

/// The first and the last four lanes of each group, in 32 bits.
template <class Isa>
struct WideSums {
  using Words = typename Isa::Words;

  typename Isa::Ints first;
  typename Isa::Ints last;

  /// Divides by 2^`shift`, rounds, and saturates.
  RKLT_KERNEL Words descaled(int shift) const {
    const auto half = all_of<typename Isa::Ints>(1 << (shift - 1));
    return Isa::narrow((first + half) >> shift, (last + half) >> shift);
  }

  RKLT_KERNEL Words quantized(const float* first_factors, const float* last_factors) const {
    using Floats = typename Isa::Floats;
    return Isa::narrow(Isa::round(to_floats(first) * Floats::load(first_factors)),
                       Isa::round(to_floats(last) * Floats::load(last_factors)));
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
