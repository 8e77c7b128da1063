// Pictures of any storage, read a piece of a row at a time, so that none is copied whole.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <functional>
#include <type_traits>

#include "../support/compiler.hpp"
#include "../support/error.hpp"

namespace rklt::detail {

/// A rectangle of a picture.
struct Region {
  Eigen::Index top = 0;
  Eigen::Index left = 0;
  Eigen::Index height = 0;
  Eigen::Index width = 0;

  Eigen::Index bottom() const { return top + height; }
  Eigen::Index right() const { return left + width; }
};

/// Calls `code` with each strip of `region`, which is one row of blocks of that `size`. Every
/// experiment goes through a picture in this way. The last strip may have fewer rows.
template <class Code>
void for_each_strip(const Region& region, Eigen::Index size, const Code& code) {
  for (Eigen::Index top = region.top; top < region.bottom(); top += size)
    code(Region{top, region.left, std::min<Eigen::Index>(size, region.bottom() - top),
                region.width});
}

struct Rows {
  Eigen::Index height = 0;
  Eigen::Index width = 0;
  /// Fills `piece` with `count` samples of row y, from column x on.
  std::function<void(Eigen::Index y, Eigen::Index x, Eigen::Index count, double* piece)> read;
};

/// Calls `step` for each k below `count`, in runs of a fixed length, which GCC vectorises at -O2.
template <class Step>
RKLT_INLINE void in_runs(Eigen::Index count, const Step& step) {
  Eigen::Index first = 0;
  for (; first + 16 <= count; first += 16) {
    for (Eigen::Index k = 0; k < 16; ++k) step(first + k);
  }
  for (; first < count; ++first) step(first);
}

/// Rows that lie `stride` samples apart in memory.
template <class Sample>
Rows rows_at(const Sample* first, Eigen::Index stride, Eigen::Index height, Eigen::Index width) {
  return {height, width, [=](Eigen::Index y, Eigen::Index x, Eigen::Index count, double* piece) {
            const Sample* const row = first + y * stride + x;
            in_runs(count, [=](Eigen::Index k) { piece[k] = row[k]; });
          }};
}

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
  return {image.rows(), image.cols(),
          [&image](Eigen::Index y, Eigen::Index x, Eigen::Index count, double* piece) {
            for (Eigen::Index k = 0; k < count; ++k)
              piece[k] = static_cast<double>(image.coeff(y, x + k));
          }};
}

}  // namespace rklt::detail
