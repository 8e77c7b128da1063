/// \file
/// From a real matrix to the whole numbers that an `IntegerTransform` runs.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>

#include "../blocks/product/invertible_matrix.hpp"
#include "../exact/linear_algebra.hpp"
#include "../support/heap_array.hpp"

namespace rklt {

/// What a codec ships for one transform. Both matrices have a row for each frequency.
struct IntegerMatrices {
  Eigen::MatrixXi decoder;  ///< For `inverse_block`. These numbers define the stream.
  Eigen::MatrixXi encoder;  ///< For `forward_block`: the rounded dual of `decoder`.
  /// In dB, what the rounding of the entries alone leaves of a round trip with these matrices on
  /// both sides of a block. It is for white noise that spreads evenly over as many values as the
  /// pixels have, and rises by 6 dB for residuals of half that size. It is infinite if the pair is
  /// exact.
  double best_psnr = 0;
};

/// With T̂ for `t` with rows of unit length, and s = 64·√N: the decoder's matrix is D =
/// round(s·T̂⁻ᵀ), and the encoder's is round(s²·D⁻ᵀ), which is near s·T̂. If the rows are orthogonal,
/// both are round(s·T̂). `t` has 4, 8, 16, 32 or 64 points, and T̂ a condition number of at most 4.
template <class Derived>
IntegerMatrices integer_matrices(const Eigen::EigenBase<Derived>& t) {
  const auto real = detail::checked_square(t);
  const detail::HeapArray<detail::InvertibleMatrix> room(1);
  detail::InvertibleMatrix& k = *room.data();
  k.take(real, "the matrix");
  const auto points = static_cast<double>(k.size);
  const double square = 64 * 64 * points;
  const auto rounded = [&k](double scale, const auto& entry) {
    return decltype(real)(detail::tabulated(k.size, [&](std::size_t i, std::size_t j) {
      return std::round(detail::on_grid(scale * entry(i, j)));
    }));
  };
  const auto decoder =
      rounded(std::sqrt(square), [&k](std::size_t i, std::size_t j) { return k.inverse[j][i]; });
  auto encoder = decoder;
  if (!detail::has_orthogonal_rows(real, detail::matrix_tolerance)) {
    const auto inverse = detail::invert_checked(decoder);
    encoder = rounded(square, [&inverse](std::size_t i, std::size_t j) {
      return inverse(static_cast<Eigen::Index>(j), static_cast<Eigen::Index>(i));
    });
  }
  // A block's round trip is A ⊗ A, and its mean square error is ‖A ⊗ A − I‖²/N² of the noise's.
  const decltype(real) a = decoder.transpose().lazyProduct(encoder) / square;
  const double error =
      std::pow(a.squaredNorm() / points, 2) - 2 * std::pow(a.trace() / points, 2) + 1;
  return {decoder.template cast<int>(), encoder.template cast<int>(),
          error > 0 ? 10 * std::log10(12 / error) : HUGE_VAL};
}

}  // namespace rklt
