// Pictures of any storage, read a piece of a row at a time, so that none is copied whole.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <type_traits>

#include "../support/error.hpp"

namespace rklt::detail {

using RowPiece = Eigen::Map<Eigen::Array<double, 1, Eigen::Dynamic>>;

struct Rows {
  Eigen::Index height = 0;
  Eigen::Index width = 0;
  bool bytes = false;  ///< Whether every sample is a whole number from 0 to 255.
  /// Fills the piece with the samples of row y, from column x on.
  std::function<void(Eigen::Index y, Eigen::Index x, RowPiece)> read;
};

/// Receives a finished piece of row y, from column x on.
using RowSink = std::function<void(Eigen::Index y, Eigen::Index x, const RowPiece&)>;

/// The expression itself if it has storage, and else its value.
template <class Derived>
decltype(auto) stored(const Eigen::DenseBase<Derived>& expression) {
  if constexpr ((Derived::Flags & Eigen::DirectAccessBit) != 0) {
    return expression.derived();
  } else {
    return typename Derived::PlainObject(expression.derived());
  }
}

/// `image` must outlive the result.
template <class Image>
Rows rows_of(const Image& image) {
  using Scalar = typename Image::Scalar;
  if (image.size() == 0)
    fail("the picture is ", image.cols(), " x ", image.rows(), "; it must be at least 1 x 1");
  if constexpr (std::is_floating_point_v<Scalar>) {
    if (const auto sum = image.template cast<double>().sum(); !is_finite(sum)) {
      fail("the picture's samples must be finite, but they sum to ", sum);
    }
  }
  return {image.rows(), image.cols(), std::is_same_v<Scalar, std::uint8_t>,
          [&image](Eigen::Index y, Eigen::Index x, RowPiece piece) {
            for (Eigen::Index k = 0; k < piece.size(); ++k)
              piece[k] = static_cast<double>(image.coeff(y, x + k));
          }};
}

}  // namespace rklt::detail
