#include "codec/prediction.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cli {
namespace {

/// The place on the border that pixel (y, x) sees, if it looks up and `slope` columns to the right
/// for each row.
double place_above(int y, int x, double slope) {
  const double column = x + (y + 1) * slope;
  return column >= -1 ? column + 1 : -(y + (x + 1) / slope + 1);
}

}  // namespace

Predictor::Predictor(int size) : size_(size), border_(static_cast<std::size_t>(4 * size + 2)) {
  for (int mode = 2; mode < mode_count; ++mode) {
    // The first half of the directions are the second half with the block transposed.
    const bool transposed = mode < 18;
    const double slope = std::tan((transposed ? 10 - mode : mode - 26) * std::acos(-1.0) / 32);
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        const double place = transposed ? -place_above(x, y, slope) : place_above(y, x, slope);
        hits_.push_back(static_cast<int>(std::lround(32 * (2 * size + place))));
      }
    }
  }
}

void Predictor::look_around(const rklt::Plane& decoded, Eigen::Index top, Eigen::Index left,
                            int gray) {
  const auto pixel = [&](int place) -> int {
    if (top == 0 && left == 0) return gray;
    if (left == 0 || (top > 0 && place >= 0))
      return decoded(top - 1, std::clamp<Eigen::Index>(left - 1 + place, 0, decoded.cols() - 1));
    return decoded(top + std::clamp(-place - 1, 0, size_ - 1), left - 1);
  };
  // Larger blocks predict better from a border with less noise.
  for (int place = -2 * size_; place <= 2 * size_ + 1; ++place) {
    border_.data()[2 * size_ + place] =
        size_ <= 8 ? pixel(place)
                   : (pixel(place - 1) + 2 * pixel(place) + pixel(place + 1) + 2) / 4;
  }
}

void Predictor::predict(int mode, std::uint16_t* block) const {
  const int n = size_;
  if (mode == 0) {
    for (int y = 0; y < n; ++y) {
      for (int x = 0; x < n; ++x) {
        const int across = (n - 1 - x) * border(-y - 1) + (x + 1) * border(n + 1);
        const int down = (n - 1 - y) * border(x + 1) + (y + 1) * border(-n - 1);
        block[y * n + x] = static_cast<std::uint16_t>((across + down + n) / (2 * n));
      }
    }
  } else if (mode == 1) {
    int sum = n;
    for (int place = 1; place <= n; ++place) sum += border(place) + border(-place);
    std::fill_n(block, n * n, static_cast<std::uint16_t>(sum / (2 * n)));
  } else {
    const int* const hits = hits_.data() + (mode - 2) * n * n;
    for (int at = 0; at < n * n; ++at) {
      const int* const pair = border_.data() + (hits[at] >> 5);
      const int share = hits[at] & 31;
      block[at] = static_cast<std::uint16_t>(((32 - share) * pair[0] + share * pair[1] + 16) >> 5);
    }
  }
}

}  // namespace cli
