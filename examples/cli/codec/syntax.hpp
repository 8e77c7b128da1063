// What is coded for a block, and with which models. Every set of transforms gets the same.
//
// Each function takes the value for a writer or a counter, and returns the value that was coded.
// Whatever bytes a reader has, that value is valid, or else `DamagedBytes` is thrown.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "codec/canvas.hpp"
#include "codec/levels.hpp"
#include "codec/range_coder.hpp"

namespace cli {

struct DamagedBytes : std::runtime_error {
  DamagedBytes() : std::runtime_error("the coded bytes are damaged") {}
};

/// Three different modes that the neighbours suggest, the likeliest first.
inline std::array<int, 3> likely_modes(const Neighbours& neighbours) {
  const int left = neighbours.left.mode;
  const int above = neighbours.above.mode;
  if (left != above) {
    if (left != planar_mode && above != planar_mode) return {left, above, planar_mode};
    return {left, above, left != dc_mode && above != dc_mode ? dc_mode : vertical_mode};
  }
  if (left <= dc_mode) return {left, dc_mode - left, vertical_mode};
  return {left, left == 2 ? 33 : left - 1, left == 34 ? 3 : left + 1};  // 2 and 34 are one line.
}

class Syntax {
 public:
  template <class Coder>
  bool code_split(Coder& coder, int size, const Neighbours& neighbours, bool split) {
    const int smaller = (neighbours.left.size < size) + (neighbours.above.size < size);
    return coder.code(models_[size].split.data()[smaller], split);
  }

  template <class Coder>
  int code_mode(Coder& coder, int size, const Neighbours& neighbours, int mode) {
    std::array<int, 3> likely = likely_modes(neighbours);
    auto& is_likely = models_[size].likely[neighbours.left.mode == neighbours.above.mode ? 1 : 0];
    for (std::size_t k = 0; k < likely.size(); ++k) {
      if (coder.code(is_likely[k][likely[k] <= dc_mode ? 1 : 0], mode == likely[k]))
        return likely[k];
    }
    // Five digits number the other 32 modes.
    std::sort(likely.begin(), likely.end());
    const int rank = mode - (likely[0] < mode) - (likely[1] < mode) - (likely[2] < mode);
    int path = 1;
    for (int place = 4; place >= 0; --place)
      path = 2 * path + coder.code(other_mode_.data()[path], (rank >> place & 1) != 0);
    int other = path - 32;
    for (const int taken : likely) other += other >= taken ? 1 : 0;
    return other;
  }

  /// `choice.transform`, among the `available` ones.
  template <class Coder>
  int code_transform(Coder& coder, const Neighbours& neighbours, Choice choice,
                     std::size_t available) {
    Models& models = models_[choice.size];
    const int coded = (neighbours.left.transform >= 0) + (neighbours.above.transform >= 0);
    if (!coder.code(models.has_residual.data()[coded], choice.transform >= 0)) return -1;
    BitModel* const later = models.transform[group_of(choice.mode)].data();
    int transform = 0;
    while (transform + 1 < static_cast<int>(available) &&
           coder.code(later[transform], choice.transform > transform))
      ++transform;
    return transform;
  }

  /// The levels of a block that has some. A reader fills them in.
  template <class Coder>
  void code_levels(Coder& coder, const BlockTransform& transform, Levels& levels) {
    const bool has_kernel = transform.entry.has_kernel();
    Models& models = models_[static_cast<int>(transform.entry.width())];
    const int given = levels.count;
    levels.count = 1 + code_number(coder, models.count[has_kernel ? 1 : 0], std::max(given - 1, 0));
    if (levels.count > transform.most_levels()) throw DamagedBytes();
    std::fill(levels.values.begin() + given, levels.values.begin() + levels.count, 0);
    // From the last level back to the first, so that each has five neighbours to go by.
    if (has_kernel) return code_in_line(coder, models, levels);
    code_in_corner(coder, models, transform.kept, levels);
  }

 private:
  /// For each length of a number, whether it is longer still, and its second digit.
  using NumberModels = std::array<std::array<BitModel, 2>, 16>;
  /// For each small magnitude, whether it is larger still.
  using MagnitudeModels = std::array<BitModel, 8>;

  /// Those that each size has for itself.
  struct Models {
    std::array<BitModel, 3> split;
    std::array<std::array<std::array<BitModel, 2>, 3>, 2> likely;
    std::array<BitModel, 3> has_residual;
    std::array<std::array<BitModel, most_transforms>, group_count> transform;
    std::array<NumberModels, 2> count;  ///< After a pair, and after a kernel.
    std::array<std::array<MagnitudeModels, 10>, 4> magnitude;  ///< By band and activity.
  };

  static std::size_t band_of(int diagonal) {
    return static_cast<std::size_t>((diagonal > 0) + (diagonal > 2) + (diagonal > 5));
  }

  static std::size_t activity_of(int sum) {
    return static_cast<std::size_t>(sum < 6 ? sum : 6 + (sum > 8) + (sum > 13) + (sum > 22));
  }

  template <class Coder>
  static bool code_even(Coder& coder, bool bit) {
    BitModel even;
    return coder.code(even, bit);
  }

  /// As Elias's gamma code of the number plus one.
  template <class Coder>
  static int code_number(Coder& coder, NumberModels& models, int number) {
    int length = 0;
    while (length < 15 && coder.code(models.data()[length][0], (number + 1) >> (length + 1) != 0))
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
  int code_magnitude(Coder& coder, MagnitudeModels& larger, int magnitude, bool is_last) {
    constexpr int escape = std::tuple_size_v<MagnitudeModels>;
    for (int small = is_last ? 1 : 0; small < escape; ++small) {
      if (!coder.code(larger.data()[small], magnitude > small)) return small;
    }
    const int large = escape + code_number(coder, large_, std::max(magnitude - escape, 0));
    if (large > 32768) throw DamagedBytes();
    return large;
  }

  /// Codes level `k`, and returns what it adds to the activity of its neighbours.
  template <class Coder>
  int code_level(Coder& coder, MagnitudeModels& larger, Levels& levels, int k) {
    std::int16_t& level = levels.values.data()[k];
    const int magnitude = code_magnitude(coder, larger, std::abs(level), k == levels.count - 1);
    if (magnitude > 0)
      level = static_cast<std::int16_t>(code_even(coder, level < 0) ? -magnitude : magnitude);
    return std::min(magnitude, 50);
  }

  template <class Coder>
  void code_in_corner(Coder& coder, Models& models, int kept, Levels& levels) {
    // The sums of the neighbours' magnitudes have a margin of two above and to the left.
    const int pitch = kept + 2;
    std::array<std::uint8_t, (largest_block + 2) * (largest_block + 2)> sums;
    std::fill_n(sums.begin(), pitch * pitch, 0);
    const Frequency* const scan = scan_of(kept).data();
    for (int k = levels.count - 1; k >= 0; --k) {
      const auto [y, x] = scan[k];
      std::uint8_t* const sum = sums.data() + (y + 2) * pitch + x + 2;
      const int added =
          code_level(coder, models.magnitude[band_of(y + x)][activity_of(*sum)], levels, k);
      if (added == 0) continue;
      for (const int back : {1, 2, pitch, pitch + 1, 2 * pitch})
        sum[-back] = static_cast<std::uint8_t>(sum[-back] + added);
    }
  }

  /// A kernel's output counts as the frequency that has its place in the scan.
  template <class Coder>
  void code_in_line(Coder& coder, Models& models, Levels& levels) {
    const Frequency* const scan = scan_of(8).data();
    std::array<std::uint8_t, 64 + 5> added{};
    int sum = 0;
    for (int k = levels.count - 1; k >= 0; --k) {
      MagnitudeModels& larger = models.magnitude[band_of(scan[k].y + scan[k].x)][activity_of(sum)];
      added.data()[k] = static_cast<std::uint8_t>(code_level(coder, larger, levels, k));
      sum += added.data()[k] - added.data()[k + 5];
    }
  }

  BySize<Models> models_;
  std::array<BitModel, 32> other_mode_;
  NumberModels large_;
};

}  // namespace cli
