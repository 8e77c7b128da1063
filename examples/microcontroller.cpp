// The forward transforms as firmware functions, beside the dense product that they replace:
//   arm-none-eabi-g++ -std=c++17 -Os -mcpu=cortex-m0 -mthumb -fno-exceptions -fno-rtti
//                     -Iinclude -c examples/microcontroller.cpp
#include <array>
#include <cstddef>
#include <cstdint>
#include <rklt/fast.hpp>

using Samples = std::array<std::int16_t, 8>;
using Coefficients = std::array<int, 8>;

extern "C" {

void t1_forward(const Samples& x, Coefficients& y) { y = rklt::T1::forward(x); }
void t2_forward(const Samples& x, Coefficients& y) { y = rklt::T2::forward(x); }
void t3_forward(const Samples& x, Coefficients& y) { y = rklt::T3::forward(x); }
void t4_forward(const Samples& x, Coefficients& y) { y = rklt::T4::forward(x); }

void dense_forward(const Samples& x, Coefficients& y, const std::array<Samples, 8>& matrix) {
  for (std::size_t i = 0; i < 8; ++i) {
    int sum = 0;
    for (std::size_t j = 0; j < 8; ++j) sum += matrix[i][j] * x[j];
    y[i] = sum;
  }
}
}
