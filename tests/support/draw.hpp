// Seeded values that are the same with every standard library.
#pragma once

#include <random>

class Draw {
 public:
  explicit Draw(unsigned seed) : engine_(seed) {}

  int between(int low, int high) {
    const auto count = static_cast<unsigned long long>(static_cast<long long>(high) - low + 1);
    return static_cast<int>(low + static_cast<long long>(engine_() % count));
  }

  double real(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }

 private:
  std::mt19937_64 engine_;
};
