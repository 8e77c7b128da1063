/// \file
/// A lifting network on many vectors of integers at once, such as the pixels of a cube of bands.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "../fast/lifting_step.hpp"
#include "../networks/lifting_network.hpp"
#include "../simd/dispatch.hpp"
#include "../support/compiler.hpp"
#include "../support/error.hpp"

namespace rklt {
namespace detail {
inline namespace RKLT_FLAVOR {

/// One signal of so many vectors that the cost of reading a step is small.
template <class Integer>
struct alignas(64) SignalRun {
  static constexpr std::size_t length = 128;
  std::array<Integer, length> values;
};

/// Eight registers as one value, on which a step can be taken.
template <class P>
struct EightPacks {
  std::array<P, 8> packs;

  template <class Entry>
  static RKLT_INLINE EightPacks of(const Entry& entry) {
    return {{entry(0), entry(1), entry(2), entry(3), entry(4), entry(5), entry(6), entry(7)}};
  }

  RKLT_INLINE EightPacks operator+(const EightPacks& other) const {
    return of([&](std::size_t k) { return packs[k] + other.packs[k]; });
  }
  RKLT_INLINE EightPacks operator-(const EightPacks& other) const {
    return of([&](std::size_t k) { return packs[k] - other.packs[k]; });
  }
  RKLT_INLINE EightPacks operator*(int factor) const {
    return of([&](std::size_t k) { return packs[k] * factor; });
  }
  RKLT_INLINE EightPacks operator>>(int shift) const {
    return of([&](std::size_t k) { return packs[k] >> shift; });
  }
};

template <class Integer>
struct TakeSteps {
  const std::vector<LiftingStep>& steps;
  bool undo;
  SignalRun<Integer>* runs;

  template <class Isa>
  RKLT_INLINE void run() const {
    using P = typename Isa::template Of<std::make_unsigned_t<Integer>>;
    const auto load = [](const Integer* first) {
      return EightPacks<P>::of([first](std::size_t k) { return P::load(first + k * P::lanes); });
    };
    const TakeSteps task = *this;  // A copy that no store can alias stays in registers.
    const std::size_t count = steps.size();
    const LiftingStep* const list = steps.data();
    for (std::size_t n = 0; n < count; ++n) {
      const LiftingStep step = task.undo ? opposite(list[count - 1 - n]) : list[n];
      Integer* const target = task.runs[step.target].values.data();
      const Integer* const source = task.runs[step.source].values.data();
      RKLT_UNROLL
      for (std::size_t at = 0; at < SignalRun<Integer>::length; at += 8 * P::lanes) {
        std::array<EightPacks<P>, 2> pair{load(target + at), load(source + at)};
        take_step({0, 1, step.factor}, pair.data());
        RKLT_UNROLL
        for (std::size_t k = 0; k < 8; ++k) pair[0].packs[k].store(target + at + k * P::lanes);
      }
    }
  }
};

template <class Source, class Target>
void lift_columns(const LiftingNetwork& network, bool undo, const Source& source, Target& target) {
  using Integer = typename Target::Scalar;
  using Run = SignalRun<Integer>;
  static_assert(std::is_integral_v<typename Source::Scalar> && std::is_integral_v<Integer> &&
                    std::is_signed_v<Integer> && sizeof(Integer) >= 4,
                "rklt: lifting columns takes integers, and gives signed ones of 32 or 64 bits");
  const auto size = static_cast<Eigen::Index>(network.outputs().size());
  if (source.rows() != size || target.rows() != size || target.cols() != source.cols()) {
    fail("the arrays are ", source.rows(), " x ", source.cols(), " and ", target.rows(), " x ",
         target.cols(), ", but must have one shape, with ", size, " rows");
  }
  std::vector<Run> runs(network.outputs().size());
  const auto signal = [&](Eigen::Index row, bool coefficient) {
    return runs.data()[coefficient ? network.outputs().data()[row] : row].values.data();
  };
  // With a `count` that is a constant, a compiler vectorises the loads.
  const auto lift = [&](Eigen::Index first, auto count) {
    for (Eigen::Index row = 0; row < size; ++row) {
      Integer* const values = signal(row, undo);
      for (Eigen::Index k = 0; k < count; ++k)
        values[k] = static_cast<Integer>(+source.coeff(row, first + k));
    }
    run_best(TakeSteps<Integer>{network.steps(), undo, runs.data()});
    for (Eigen::Index row = 0; row < size; ++row)
      target.matrix().row(row).segment(first, Eigen::Index{count}) =
          Eigen::RowVectorX<Integer>::Map(signal(row, !undo), Eigen::Index{count});
  };
  constexpr std::integral_constant<Eigen::Index, Run::length> whole;
  Eigen::Index first = 0;
  for (; first + whole <= source.cols(); first += whole) lift(first, whole);
  if (first < source.cols()) lift(first, source.cols() - first);
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// Sets each column of `y` to `network.forward` of that column of `x`, with SIMD. Both are Eigen
/// arrays, matrices or maps of integers, and row-major ones are the quickest. `y` has signed
/// integers of 32 or 64 bits, and may be `x`. Sums wrap unless they have `bit_growth()` bits to
/// spare.
template <class Samples, class Coefficients>
void forward_columns(const LiftingNetwork& network, const Eigen::DenseBase<Samples>& x,
                     Eigen::DenseBase<Coefficients>& y) {
  detail::lift_columns(network, false, x.derived(), y.derived());
}

/// The same for `network.inverse`, which restores the columns bit for bit.
template <class Coefficients, class Samples>
void inverse_columns(const LiftingNetwork& network, const Eigen::DenseBase<Coefficients>& y,
                     Eigen::DenseBase<Samples>& x) {
  detail::lift_columns(network, true, y.derived(), x.derived());
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
