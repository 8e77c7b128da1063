/// \file
/// One choice of a bank, as the whole numbers that a codec ships.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <optional>

#include "../blocks/product/invertible_matrix.hpp"
#include "../blocks/product/whole_matrix.hpp"
#include "../design/pair_search.hpp"
#include "../support/error.hpp"
#include "directional_model.hpp"

namespace rklt {

/// A transform of the top left `height` × `width` coefficients of a block. All others are dropped.
struct SecondaryKernel {
  /// The decoder's, as a `NonseparableTransform` takes it. These numbers define the stream.
  Eigen::MatrixXi matrix;
  int height = 0;  ///< Of the patch.
  int width = 0;   ///< Of the patch.
  int shift = 0;   ///< The rows of `matrix` have about the length 2^shift.
  /// The encoder's. It has the shape of `matrix`, and may equal it. If it is empty, the encoder
  /// runs `matrix`.
  Eigen::MatrixXi dual{};
  int dual_shift = 0;                       ///< The same for `dual`.
  std::optional<DirectionalModel> model{};  ///< That it came from, if any.
  bool refined = false;                     ///< Whether data moved it away from that model.
};

/// A pair of matrices, and perhaps a kernel after them.
struct BankEntry {
  Eigen::MatrixXi vertical;                    ///< As an `IntegerTransform` takes it.
  Eigen::MatrixXi horizontal;                  ///< The same for the rows of a block.
  std::optional<SecondaryKernel> secondary{};  ///< None for a separable entry.
  std::optional<KltPair> ends{};               ///< That the pair came from, if any.
  /// For the encoder, if `vertical` is not orthogonal; see `integer_matrices`. It is empty if the
  /// encoder runs `vertical` itself.
  Eigen::MatrixXi vertical_dual{};
  Eigen::MatrixXi horizontal_dual{};  ///< The same for `horizontal`.
};

namespace detail {

inline void check_side(const char* name, Eigen::Index side) {
  if (!is_side(side, 64)) fail(name, " must be 4, 8, 16, 32 or 64, but is ", side);
}

/// The matrix that the encoder runs.
inline Eigen::MatrixXi dual_or(const Eigen::MatrixXi& dual, const Eigen::MatrixXi& matrix) {
  if (dual.size() == 0) return matrix;
  if (dual.rows() != matrix.rows() || dual.cols() != matrix.cols()) {
    fail("a dual of ", dual.rows(), " x ", dual.cols(), " does not have the shape of its matrix, ",
         matrix.rows(), " x ", matrix.cols());
  }
  return dual;
}

}  // namespace detail

/// The DCT of HEVC and VVC, at 4, 8, 16, 32 or 64 points. Its whole numbers are more nearly
/// orthogonal than rounded cosines are.
inline Eigen::MatrixXi standard_dct(Eigen::Index size) {
  detail::check_side("size", size);
  // Near 64·√2·cos(k·π/128). The first serves the constant row alone.
  static constexpr std::array<int, 65> cosines{
      64, 91, 90, 90, 90, 90, 90, 90, 89, 88, 88, 87, 87, 86, 85, 84, 83, 83, 82, 81, 80, 79,
      78, 77, 75, 73, 73, 71, 70, 69, 67, 65, 64, 62, 61, 59, 57, 56, 54, 52, 50, 48, 46, 44,
      43, 41, 38, 37, 36, 33, 31, 28, 25, 24, 22, 20, 18, 15, 13, 11, 9,  7,  4,  2,  0};
  return Eigen::MatrixXi::NullaryExpr(size, size, [size](Eigen::Index row, Eigen::Index sample) {
    const Eigen::Index angle = row * (2 * sample + 1) * (64 / size) % 256;
    const Eigen::Index folded = angle <= 128 ? angle : 256 - angle;
    return folded <= 64 ? cosines.data()[folded] : -cosines.data()[128 - folded];
  });
}

/// The rounded KLTs with these `ends`, for a block of `height` × `width`. The ends (1, 1), which
/// are the default, give `standard_dct`.
inline BankEntry pair_entry(Eigen::Index height, Eigen::Index width, const KltPair& ends = {}) {
  detail::check_side("the height of a block", height);
  detail::check_side("the width of a block", width);
  const auto rounded = [](Eigen::Index size, KltEnds of) -> Eigen::MatrixXi {
    if (of.first == 1 && of.last == 1) return standard_dct(size);
    const double scale = 64 * std::sqrt(size);
    return boundary_klt(size, of.first, of.last).unaryExpr([scale](double entry) {
      return static_cast<int>(std::round(detail::on_grid(scale * entry)));
    });
  };
  return {rounded(height, ends.vertical), rounded(width, ends.horizontal), {}, ends};
}

}  // namespace rklt
