// One block in standard C++. It does the operations of the SIMD kernels in the same order, so that
// floating-point results are the same too.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../support/compiler.hpp"
#include "../../simd/dispatch.hpp"
#include "../quantizer.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class P>
using ScalarBlock = std::array<std::array<P, 8>, 8>;

/// A pass over each of eight lines, then a pass across them.
template <class Pass, class P>
RKLT_INLINE ScalarBlock<P> two_passes(const Pass& pass, const ScalarBlock<P>& lines) {
  ScalarBlock<P> crossed{};
  for (std::size_t i = 0; i < 8; ++i) {
    const std::array<P, 8> line = pass(lines[i]);
    RKLT_UNROLL
    for (std::size_t j = 0; j < 8; ++j) crossed[j][i] = line[j];
  }
  for (std::array<P, 8>& line : crossed) line = pass(line);
  return crossed;
}

template <class Pass, class Sample, class Coefficient>
void forward_portable(const Pass& pass, const Sample* source, std::ptrdiff_t stride, int shift,
                      Coefficient* target) {
  using P =
      std::conditional_t<std::is_same_v<Coefficient, float>, Portable::Floats, Portable::Ints>;
  ScalarBlock<P> columns{};
  for (std::size_t i = 0; i < 8; ++i) {
    const Sample* const row = source + static_cast<std::ptrdiff_t>(i) * stride;
    for (std::size_t j = 0; j < 8; ++j) {
      if constexpr (std::is_same_v<Sample, float>) {
        columns[j][i].value = row[j];
      } else {
        columns[j][i].value = static_cast<typename P::Lane>(row[j] - shift);
      }
    }
  }
  const ScalarBlock<P> rows = two_passes(pass, columns);
  for (std::size_t k = 0; k < 64; ++k)
    target[k] = static_cast<Coefficient>(rows[k / 8][k % 8].value);
}

/// What `quantize_words` computes, for one block.
inline void quantize_portable(const FoldedTable& table, std::int16_t* block) {
  for (std::size_t k = 0; k < 64; ++k) {
    const std::size_t at = k % 8 * 8 + k / 8;
    const long long product = block[k] * (table.high[at] * 0x10000LL + table.low[at]);
    block[k] = static_cast<std::int16_t>(static_cast<std::uint64_t>(product + (1LL << 31)) >> 32U);
  }
}

template <class Job, class Coefficient, class Sample>
void inverse_portable(const Job& job, const Coefficient* source, Sample* target,
                      std::ptrdiff_t stride) {
  using Lane = typename Job::Lane;
  using P = Portable::Of<Lane>;
  ScalarBlock<P> rows{};
  for (std::size_t k = 0; k < 64; ++k) {
    Lane weight = job.weights[k % 8 * 8 + k / 8];
    if constexpr (std::is_integral_v<Lane>) weight >>= k % 2 * 16;
    rows[k / 8][k % 8] = P{static_cast<Lane>(source[k])} * P{weight};
  }
  const ScalarBlock<P> columns = two_passes(job.pass, rows);
  for (std::size_t k = 0; k < 64; ++k) {
    Sample& sample =
        target[static_cast<std::ptrdiff_t>(k / 8) * stride + static_cast<std::ptrdiff_t>(k % 8)];
    float value = 0;
    if constexpr (std::is_integral_v<Lane>) {
      const auto sum = static_cast<float>(static_cast<std::int32_t>(columns[k % 8][k / 8].value));
      value = (Portable::Floats{sum} * Portable::Floats{Job::reciprocal}).value;
    } else {
      value = columns[k % 8][k / 8].value;
    }
    if constexpr (std::is_same_v<Sample, float>) {
      sample = value;
    } else {
      value = value > job.low ? value : job.low;
      sample = static_cast<Sample>(std::lrintf(value < job.high ? value : job.high) + job.shift);
    }
  }
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
