// A caller's matrix of whole numbers, and the checks that are made of it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "../../support/error.hpp"
#include "../../support/heap_array.hpp"
#include "../../support/interval.hpp"
#include "../common/given_matrix.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

constexpr bool is_side(std::ptrdiff_t points, std::ptrdiff_t longest) {
  return points >= 4 && points <= longest && (points & (points - 1)) == 0;
}

constexpr int log2_of(std::ptrdiff_t side) { return side == 1 ? 0 : 1 + log2_of(side / 2); }

class WholeMatrix : public MatrixShape {
 public:
  const char* name;

  /// `check_shape(*this)` runs before any entry is read.
  template <class Matrix, class Check>
  WholeMatrix(const Matrix& matrix, const char* title, const Check& check_shape)
      : MatrixShape(shape_of(matrix)), name(title) {
    check_shape(*this);
    entries_ = HeapArray<std::int16_t>(static_cast<std::size_t>(rows * columns));
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) set(i, j, entry_of(matrix, i, j));
    }
    check_sums();
  }

  /// Rows beyond the last are zero.
  std::int16_t operator()(std::ptrdiff_t i, std::ptrdiff_t j) const {
    return i < rows ? entries_.data()[i * columns + j] : std::int16_t{0};
  }

 private:
  void set(int i, int j, double entry) {
    if (!is_finite(entry) || magnitude(entry) > 0x7FFF || entry != static_cast<int>(entry)) {
      fail(name, " holds ", entry, " in row ", i, ", column ", j,
           "; entries must be whole numbers from -32767 to 32767");
    }
    entries_.data()[i * columns + j] = static_cast<std::int16_t>(entry);
  }

  /// A row is summed forwards, and a column back.
  void check_sums() const {
    for (std::ptrdiff_t i = 0; i < rows; ++i) check_sum("row ", i, i * columns, 1, columns);
    for (std::ptrdiff_t j = 0; j < columns; ++j) check_sum("column ", j, j, columns, rows);
  }

  /// 65535 · 2¹⁵ leaves room below 2³¹ for the rounding of a shift by 15.
  void check_sum(const char* line, std::ptrdiff_t number, std::ptrdiff_t first, std::ptrdiff_t step,
                 std::ptrdiff_t count) const {
    double sum = 0;
    for (std::ptrdiff_t k = 0; k < count; ++k) sum += magnitude(entries_.data()[first + k * step]);
    if (sum > 0xFFFF) {
      fail("the magnitudes in ", line, number, " of ", name, " add up to ", sum,
           "; beyond 65535, a sum of products could pass 32 bits");
    }
  }

  HeapArray<std::int16_t> entries_;
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
