// The transforms as firmware functions, beside the dense product that they replace:
//   arm-none-eabi-g++ -std=c++17 -Os -mcpu=cortex-m0 -mthumb -fno-exceptions -fno-rtti
//                     -Iinclude -c examples/microcontroller.cpp
#include <array>
#include <cstddef>
#include <cstdint>
#include <rklt/fast.hpp>

using Samples = std::array<std::int16_t, 8>;
using Coefficients = std::array<int, 8>;

// The samples come back exactly, so they fit their 16 bits again.
static RKLT_INLINE void store(const Coefficients& x, Samples& out) {
  RKLT_UNROLL
  for (std::size_t k = 0; k < 8; ++k) out[k] = static_cast<std::int16_t>(x[k]);
}

extern "C" {

void t1_forward(const Samples& x, Coefficients& y) { y = rklt::T1::forward(x); }
void t2_forward(const Samples& x, Coefficients& y) { y = rklt::T2::forward(x); }
void t3_forward(const Samples& x, Coefficients& y) { y = rklt::T3::forward(x); }
void t4_forward(const Samples& x, Coefficients& y) { y = rklt::T4::forward(x); }

void l22_forward(const Samples& x, Coefficients& y) { y = rklt::L22::forward(x); }
void l22_inverse(const Coefficients& y, Samples& x) { store(rklt::L22::inverse(y), x); }
void l26_forward(const Samples& x, Coefficients& y) { y = rklt::L26::forward(x); }
void l26_inverse(const Coefficients& y, Samples& x) { store(rklt::L26::inverse(y), x); }
void l30_forward(const Samples& x, Coefficients& y) { y = rklt::L30::forward(x); }
void l30_inverse(const Coefficients& y, Samples& x) { store(rklt::L30::inverse(y), x); }

void dense_forward(const Samples& x, Coefficients& y, const std::array<Samples, 8>& matrix) {
  for (std::size_t i = 0; i < 8; ++i) {
    int sum = 0;
    for (std::size_t j = 0; j < 8; ++j) sum += matrix[i][j] * x[j];
    y[i] = sum;
  }
}
}
