// The arithmetic of the transforms of whole numbers as docs/codecs.md states it, one value at a
// time. Doubles hold all these sums exactly.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "blocks/fixed_point_trial.hpp"

/// A matrix, a block or a vector, in row-major order.
struct Grid {
  int height;
  int width;
  Reals values = Reals(static_cast<std::size_t>(height * width));

  int rows() const { return height; }
  int cols() const { return width; }
  double operator()(int i, int j) const { return values.data()[i * width + j]; }
};

template <class Entry>
Grid grid_of(int height, int width, const Entry& entry) {
  Grid grid{height, width};
  for (int at = 0; at < height * width; ++at)
    grid.values.data()[at] = entry(at / width, at % width);
  return grid;
}

inline Grid transposed(const Grid& a) {
  return grid_of(a.width, a.height, [&](int i, int j) { return a(j, i); });
}

/// The top left of `a`, cut or filled with zeros.
inline Grid resized(const Grid& a, int height, int width) {
  return grid_of(height, width,
                 [&](int i, int j) { return i < a.height && j < a.width ? a(i, j) : 0; });
}

inline Grid narrowed_product(const Grid& a, const Grid& b, int shift) {
  return grid_of(a.height, b.width, [&](int i, int j) {
    double sum = 0;
    for (int k = 0; k < a.width; ++k) sum += a(i, k) * b(k, j);
    return std::clamp(std::floor(std::ldexp(sum, -shift) + 0.5), -32768.0, 32767.0);
  });
}

struct IntegerModel {
  Grid vertical;
  Grid horizontal;
  int depth;

  Grid forward(const Grid& x) const {
    const Grid middle =
        narrowed_product(x, transposed(horizontal), std::ilogb(x.width) + depth - 9);
    return resized(narrowed_product(vertical, middle, std::ilogb(x.height) + 6), x.height, x.width);
  }

  Grid inverse(const Grid& y) const {
    const Grid kept = resized(y, vertical.height, horizontal.height);
    return narrowed_product(narrowed_product(transposed(vertical), kept, 7), horizontal,
                            20 - depth);
  }
};

/// Random rows whose magnitudes add up to as much as is allowed, in the rows or in the columns.
inline Grid heaviest_matrix(int rows, int columns, Draw& draw) {
  const int entry = 0xFFFF / std::max(rows, columns);
  return grid_of(rows, columns, [&](int, int) { return draw.between(0, 1) == 0 ? entry : -entry; });
}

/// Noise of any strength, or only the two ends of the range, where sums are greatest.
inline Grid any_words(int height, int width, Draw& draw) {
  const int bits = draw.between(0, 17);
  const int reach = 1 << std::min(bits, 15);
  return grid_of(height, width, [&](int, int) {
    if (bits < 16) return draw.between(-reach, reach - 1);
    return bits == 16 || draw.between(0, 1) == 0 ? -reach : reach - 1;
  });
}
