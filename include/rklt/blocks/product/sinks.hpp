// Where the finished sums of a product go.
//
// A *sink* stores them: its `put<Piece>(sums, at, gap)` takes them as pieces of `Piece` values, the
// first of which belongs at `at` and each next one `gap` further on. Both count in the sink's own
// `stride`. As for a narrowing, the sums begin at its `start()`.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "../common/tile.hpp"
#include "sources.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Each piece goes through a register, since GCC would take a plain copy from the stack.
template <class Isa, std::ptrdiff_t Piece, std::ptrdiff_t Count, class Value>
RKLT_KERNEL void scatter(const Value* pieces, Value* target, std::ptrdiff_t gap) {
  RKLT_UNROLL
  for (std::ptrdiff_t k = 0; k < Count; ++k)
    Pack<Isa, Value, Piece * sizeof(Value)>::load(pieces + k * Piece).store(target + k * gap);
}

/// Words as they are narrowed. The `Stride` is as a `WordSource` has it.
template <class Stride, class Narrowing>
struct WordSink {
  std::int16_t* target;
  Stride stride;
  Narrowing narrowing;

  RKLT_KERNEL int start() const { return narrowing.start(); }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& sums, std::ptrdiff_t at, std::ptrdiff_t gap) const {
    using Isa = typename Sums::Target;
    if constexpr (is_packed<WordSink, Piece>) {
      narrowing(sums).store(target + at);
    } else {
      std::array<std::int16_t, Isa::Words::lanes> words;
      narrowing(sums).store(words.data());
      scatter<Isa, Piece, Isa::Words::lanes / Piece>(words.data(), target + at, gap);
    }
  }
};

template <class Stride, class Narrowing>
WordSink(std::int16_t*, Stride, Narrowing) -> WordSink<Stride, Narrowing>;

/// Indices, with a factor for each at its `summed_place`.
struct TableSink {
  std::int16_t* target;
  std::ptrdiff_t stride;
  const float* first_factors;
  const float* last_factors;

  static constexpr int start() { return 0; }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& sums, std::ptrdiff_t at, std::ptrdiff_t /*gap*/) const {
    using Floats = typename Sums::Target::Floats;
    quantized(sums.in_order(), Floats::load(first_factors + (at >> 1)),
              Floats::load(last_factors + (at >> 1)))
        .store(target + at);
  }
};

/// Indices with one factor and a dead zone.
struct DeadZoneSink {
  std::int16_t* target;
  std::ptrdiff_t stride;
  float factor;
  float rounding;
  int nonzero = 0;

  static constexpr int start() { return 0; }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& sums, std::ptrdiff_t at, std::ptrdiff_t /*gap*/) {
    const auto indices = Sums::narrow(quantized(sums.first), quantized(sums.last));
    indices.store(target + at);
    nonzero += Sums::Target::count_nonzero(indices);
  }

  template <class Ints>
  RKLT_KERNEL Ints quantized(const Ints& sums) const {
    using Floats = typename Ints::Target::Floats;
    const Ints offset = (sums & Ints::all(0x80000000)) | as<std::uint32_t>(Floats::all(rounding));
    return as<std::uint32_t>(
        converted<std::int32_t>(to_floats(sums) * Floats::all(factor) + as<float>(offset)));
  }
};

/// Coefficients in single precision.
struct FloatSink {
  float* target;
  std::ptrdiff_t stride;
  float factor;

  static constexpr int start() { return 0; }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& given, std::ptrdiff_t at, std::ptrdiff_t /*gap*/) const {
    using Floats = typename Sums::Target::Floats;
    const auto sums = given.in_order();
    Floats first = to_floats(sums.first) * Floats::all(factor);
    Floats last = to_floats(sums.last) * Floats::all(factor);
    zip<16, Floats::bytes>(first, last);
    first.store(target + at);
    last.store(target + at + Floats::lanes);
  }
};

/// Saturates `words` to the `range`, and stores their first `Count` pieces.
template <std::ptrdiff_t Piece, std::ptrdiff_t Count, class Words, class Sample>
RKLT_KERNEL void store_pieces(const Words& words, SampleRange range, Sample* target,
                              std::ptrdiff_t gap) {
  std::array<Sample, Words::lanes> samples;
  std::array<Sample, Words::lanes> unused;
  store_words(words, words, range, samples.data(), unused.data());
  scatter<typename Words::Target, Piece, Count>(samples.data(), target, gap);
}

/// Residuals, or bytes with their level shift undone.
template <class Sample>
struct SampleSink {
  Sample* target;
  std::ptrdiff_t stride;
  ByShift narrowing;
  SampleRange range;

  RKLT_KERNEL int start() const { return narrowing.start(); }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& sums, std::ptrdiff_t at, std::ptrdiff_t gap) const {
    using Isa = typename Sums::Target;
    using Words = typename Isa::Words;
    Words samples = narrowing(sums);
    if constexpr (sizeof(Sample) == 1)
      samples = Isa::add_saturated(samples, all_of<Words>(range.level));
    store_pieces<Piece, Words::lanes / Piece>(samples, range, target + at, gap);
  }
};

/// Adds residuals to the prediction that is in the `target`, and clips at 0 and `range.high`.
template <class Pixel>
struct AddingSink {
  Pixel* target;
  std::ptrdiff_t stride;
  ByShift narrowing;
  SampleRange range;

  RKLT_KERNEL int start() const { return narrowing.start(); }

  template <std::ptrdiff_t Piece, class Sums>
  RKLT_KERNEL void put(const Sums& sums, std::ptrdiff_t at, std::ptrdiff_t gap) const {
    using Isa = typename Sums::Target;
    using Part = typename Isa::template UpTo<2 * Piece>;
    std::array<std::int16_t, Isa::Words::lanes> residuals;
    narrowing(sums).store(residuals.data());
    RKLT_UNROLL
    for (std::size_t k = 0; k < residuals.size(); k += Piece, at += gap) {
      auto predicted = load_piece<Part, Piece>(target + at);
      if constexpr (sizeof(Pixel) == 2) {
        // A prediction beyond the depth is clipped first, even one that reads as negative.
        const auto peak = all_of<typename Part::Words>(range.high);
        predicted = (predicted | (peak - predicted) >> 15 | predicted >> 15) & peak;
      }
      const auto sum = Part::add_saturated(predicted, load_piece<Part, Piece>(&residuals[k]));
      store_pieces<Piece, 1>(sum, {0, range.high}, target + at, 0);
    }
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
