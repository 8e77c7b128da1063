// Transforms as a user would write them.
#pragma once

#include <array>
#include <rklt/fast.hpp>

/// The least that the block functions ask for: not orthogonal, with no inverse of its own, and with
/// a helper that is not inlined.
struct Lifting {
  template <class V>
  [[gnu::noinline]] static constexpr V predict(const V& a, const V& b) {
    return a * 2 - b;
  }

  template <class V>
  static constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    return {x[0] + x[1],         x[0] - x[1], predict(x[2], x[1]), x[3] + x[2],
            predict(x[4], x[3]), -x[5],       x[6] - x[5],         x[7] + x[0]};
  }
};

struct HaarNetwork {
  template <class V>
  static constexpr std::array<V, 8> forward(const std::array<V, 8>& x) {
    return {x[0] + x[1], x[2] + x[3], x[4] + x[5], x[6] + x[7],
            x[0] - x[1], x[2] - x[3], x[4] - x[5], x[6] - x[7]};
  }

  template <class V>
  static constexpr std::array<V, 8> transposed(const std::array<V, 8>& y) {
    return {y[0] + y[4], y[0] - y[4], y[1] + y[5], y[1] - y[5],
            y[2] + y[6], y[2] - y[6], y[3] + y[7], y[3] - y[7]};
  }
};

struct Haar : rklt::FastTransform<HaarNetwork> {};
