#include <cstdio>
#include <rklt/exact.hpp>
#include <rklt/fast.hpp>

int main() {
  std::printf("%.4f %d\n", rklt::klt(2, 0.5)(0, 0),
              rklt::T4::forward(std::array{1, 2, 3, 4, 5, 6, 7, 8})[0]);
}
