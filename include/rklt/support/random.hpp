// Random numbers that do not depend on the standard library, whose distributions differ.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace rklt::detail {

/// The SplitMix64 generator.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
  }

  std::size_t below(std::size_t count) { return static_cast<std::size_t>(next() >> 32U) % count; }

  /// By the ratio of uniforms. The value is one exactly rounded quotient; the logarithm, whose last
  /// digit differs between libraries, only decides whether it is taken.
  double gaussian() {
    for (;;) {
      const double u = static_cast<double>((next() >> 11U) + 1) * 0x1p-53;
      const auto centered = static_cast<std::int64_t>(next() >> 16U) - (std::int64_t{1} << 47);
      const double x = static_cast<double>(7 * centered) * 0x1p-50 / u;  // 7/8 exceeds √(2/e).
      if (x * x <= -4 * std::log(u)) return x;
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace rklt::detail
