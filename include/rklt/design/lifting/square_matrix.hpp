// The arithmetic of the lifting search.
//
// It is written as plain loops, whose order of summation is the same on every platform.
#pragma once

#include <cstddef>
#include <vector>

namespace rklt::detail::lifting_search {

/// Figures closer than this count as equal, so that no choice depends on a platform's last digits.
inline constexpr double tolerance = 1e-9;

/// A square matrix, stored by rows, with the row and column operations of a lifting step.
class SquareMatrix {
 public:
  /// A matrix of zeros.
  explicit SquareMatrix(std::size_t size = 0) : size_(size), entries_(size * size) {}

  static SquareMatrix identity(std::size_t size) {
    SquareMatrix result(size);
    for (std::size_t k = 0; k < size; ++k) result[k][k] = 1;
    return result;
  }

  /// The matrix whose entries are `entry(row, column)`.
  template <class Entry>
  static SquareMatrix of(std::size_t size, const Entry& entry) {
    SquareMatrix result(size);
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column < size; ++column)
        result[row][column] = entry(row, column);
    }
    return result;
  }

  std::size_t size() const { return size_; }
  double* operator[](std::size_t row) { return entries_.data() + row * size_; }
  const double* operator[](std::size_t row) const { return entries_.data() + row * size_; }

  /// The dot product of one row with `other`.
  double dot(std::size_t row, const double* other) const {
    const double* const own = (*this)[row];
    double sum = 0;
    for (std::size_t k = 0; k < size_; ++k) sum += own[k] * other[k];
    return sum;
  }

  double squared_norm(std::size_t row) const { return dot(row, (*this)[row]); }

  void add_row(std::size_t to, std::size_t from, double factor) {
    double* const sum = (*this)[to];
    const double* const term = (*this)[from];
    for (std::size_t k = 0; k < size_; ++k) sum[k] += factor * term[k];
  }

  void add_column(std::size_t to, std::size_t from, double factor) {
    for (std::size_t row = 0; row < size_; ++row) {
      double* const entries = (*this)[row];
      entries[to] += factor * entries[from];
    }
  }

  SquareMatrix transposed() const {
    return of(size_, [this](std::size_t i, std::size_t j) { return (*this)[j][i]; });
  }

  /// This matrix times the transpose of `other`.
  SquareMatrix times_transposed(const SquareMatrix& other) const {
    return of(size_, [&](std::size_t i, std::size_t j) { return dot(i, other[j]); });
  }

 private:
  std::size_t size_;
  std::vector<double> entries_;
};

}  // namespace rklt::detail::lifting_search
