// What is coded for a block, and with which models. Every set of transforms gets the same.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/prediction.hpp"
#include "codec/range_coder.hpp"

namespace cli {

struct CodedBlock {
  int mode = 0;
  int transform = 0;  ///< Among those of the mode's group. It is not coded if all indices are zero.
  std::array<std::int16_t, largest_block * largest_block> indices{};
};

class Syntax {
 public:
  /// Each group of modes has so many `transforms`.
  Syntax(int size, int transforms) : size_(size), transforms_(transforms) {
    for (int diagonal = 0; diagonal < 2 * size - 1; ++diagonal) {
      for (int y = std::max(diagonal - size + 1, 0); y <= std::min(diagonal, size - 1); ++y)
        scan_.push_back({y, diagonal - y});
    }
  }

  /// The modes of the blocks to the left and above are the likeliest.
  template <class Coder>
  int code_mode(Coder& coder, int mode, int left, int above) {
    if (coder.code(same_mode_[left == above ? 0 : 1], mode == left)) return left;
    if (left != above && coder.code(same_mode_[2], mode == above)) return above;
    int path = 1;
    for (int place = 5; place >= 0; --place)
      path = 2 * path + coder.code(mode_tree_.data()[path], (mode >> place & 1) != 0);
    return path - 64;
  }

  /// The transform and the indices, which a reader must be given as zeros.
  template <class Coder>
  void code_residual(Coder& coder, CodedBlock& block) {
    const auto index = [&](int k) -> std::int16_t& {
      return block.indices.data()[scan_.data()[k].y * size_ + scan_.data()[k].x];
    };
    int count = size_ * size_;
    while (count > 0 && index(count - 1) == 0) --count;
    count = code_number(coder, count_, count);
    if (count == 0) return;
    const int given = block.transform;
    BitModel* const later = transform_.data()[group_of(block.mode)].data();
    for (block.transform = 0; block.transform + 1 < transforms_; ++block.transform) {
      if (!coder.code(later[block.transform], given > block.transform)) break;
    }
    // From the last index back to the first, so that each has neighbours to go by.
    for (int k = count - 1; k >= 0; --k) {
      const int least = k == count - 1 ? 1 : 0;
      const int magnitude =
          code_magnitude(coder, models_for(block, scan_.data()[k]), std::abs(index(k)), least);
      const bool negative = magnitude > 0 && code_even(coder, index(k) < 0);
      index(k) = static_cast<std::int16_t>(negative ? -magnitude : magnitude);
    }
  }

 private:
  struct Place {
    int y;
    int x;
  };

  /// For each length of a number, whether it is longer still, and its second digit.
  using NumberModels = std::array<std::array<BitModel, 2>, 17>;
  /// For each small magnitude, whether it is larger still.
  using MagnitudeModels = std::array<BitModel, 8>;

  template <class Coder>
  static bool code_even(Coder& coder, bool bit) {
    BitModel even;
    return coder.code(even, bit);
  }

  /// As Elias's gamma code of the number plus one.
  template <class Coder>
  static int code_number(Coder& coder, NumberModels& models, int number) {
    int length = 0;
    while (length < 16 && coder.code(models.data()[length][0], (number + 1) >> (length + 1) != 0))
      ++length;
    int digits = 1;
    for (int place = length - 1; place >= 0; --place) {
      const bool digit = ((number + 1) >> place & 1) != 0;
      digits = 2 * digits + (place == length - 1 ? coder.code(models.data()[length][1], digit)
                                                 : code_even(coder, digit));
    }
    return digits - 1;
  }

  template <class Coder>
  int code_magnitude(Coder& coder, MagnitudeModels& larger, int magnitude, int least) {
    constexpr int escape = std::tuple_size_v<MagnitudeModels>;
    for (int small = least; small < escape; ++small) {
      if (!coder.code(larger.data()[small], magnitude > small)) return small;
    }
    return escape + code_number(coder, large_, std::max(magnitude - escape, 0));
  }

  /// By the frequency, and by the five nearest indices at higher frequencies.
  MagnitudeModels& models_for(const CodedBlock& block, Place place) {
    int sum = 0;
    for (const auto [down, right] : {Place{0, 1}, {1, 0}, {1, 1}, {0, 2}, {2, 0}}) {
      if (place.y + down < size_ && place.x + right < size_)
        sum += std::abs(block.indices.data()[(place.y + down) * size_ + place.x + right]);
    }
    const int diagonal = place.y + place.x;
    const int band = (diagonal > 0) + (diagonal > 2) + (diagonal > 5);
    const int activity = sum < 6 ? sum : 6 + (sum > 8) + (sum > 13) + (sum > 22);
    return magnitude_.data()[band].data()[activity];
  }

  int size_;
  int transforms_;
  std::vector<Place> scan_;
  std::array<BitModel, 3> same_mode_;
  std::array<BitModel, 64> mode_tree_;
  NumberModels count_;
  std::array<std::array<BitModel, 32>, group_count> transform_;
  std::array<std::array<MagnitudeModels, 10>, 4> magnitude_;
  NumberModels large_;
};

}  // namespace cli
