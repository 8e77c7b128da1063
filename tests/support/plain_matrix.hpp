// Matrices for the block functions, made without Eigen and without the library.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

struct PlainMatrix {
  int size;
  std::vector<double> entries = std::vector<double>(static_cast<std::size_t>(size * size));

  int rows() const { return size; }
  int cols() const { return size; }
  double operator()(int i, int j) const { return entries.data()[i * size + j]; }
  double& operator()(int i, int j) { return entries.data()[i * size + j]; }
};

template <class Entry>
PlainMatrix plain_matrix(int size, const Entry& entry) {
  PlainMatrix matrix{size};
  for (int k = 0; k < size * size; ++k) matrix(k / size, k % size) = entry(k / size, k % size);
  return matrix;
}

template <class Transform>
PlainMatrix plain_matrix() {
  return plain_matrix(8, [](int i, int j) {
    return Transform::matrix[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)];
  });
}

/// The DCT-II with rows of any length.
inline PlainMatrix cosines(int size) {
  return plain_matrix(
      size, [size](int i, int j) { return std::cos(std::acos(-1.0) * i * (j + 0.5) / size); });
}

/// The DST-VII, whose rows have no symmetry.
inline PlainMatrix rising_sines(int size) {
  return plain_matrix(size, [size](int i, int j) {
    return std::sin(std::acos(-1.0) * (2 * i + 1) * (j + 1) / (2 * size + 1));
  });
}

/// `matrix` times `scale` in whole numbers, which at a small scale are far from orthogonal.
inline PlainMatrix in_whole_numbers(const PlainMatrix& matrix, double scale) {
  return plain_matrix(matrix.size, [&](int i, int j) { return std::round(scale * matrix(i, j)); });
}

/// The rows from last to first. The DCT then starts with an antisymmetric one, as the KLT of a
/// negative ρ does.
inline PlainMatrix upside_down(const PlainMatrix& matrix) {
  return plain_matrix(matrix.size, [&](int i, int j) { return matrix(matrix.size - 1 - i, j); });
}

/// The DST-I, which is the KLT at ρ = 0.
inline PlainMatrix sines(int size) {
  return plain_matrix(size, [size](int i, int j) {
    return std::sin(std::acos(-1.0) * (i + 1) * (j + 1) / (size + 1));
  });
}
