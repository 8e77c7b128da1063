/// \file
/// A picture in memory, at the depth that its file had.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../arrays/rows.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt {

/// One channel of a picture.
using Plane = Eigen::Array<std::uint16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A grey or colour picture of 1 to 16 bits.
struct Picture {
  std::vector<Plane> channels;  ///< Grey alone; or red, green and blue.
  int peak = 255;               ///< The value of white, from 1 to 65535.
  Plane alpha{};                ///< Empty for an opaque picture. It is carried along, never coded.
};

/// The conventions of an experiment.
enum class Conventions {
  /// Grey is the luma of BT.601. The figures describe the rounded and clipped picture that is
  /// returned, with the Gaussian MSSIM.
  standard,
  /// Those of the paper's table. Colour becomes (30 R + 59 G + 11 B)/100, rounded half to even. The
  /// figures describe the reconstruction before rounding and clipping, with the MSSIM of 8×8
  /// blocks.
  paper,
};

namespace detail {

inline void check_picture(const Picture& picture) {
  if (picture.channels.size() != 1 && picture.channels.size() != 3) {
    fail("a picture has 1 or 3 channels, not ", picture.channels.size());
  }
  check_range("peak", picture.peak, 1, 65535);
  const auto& first = picture.channels[0];
  for (const auto& plane : picture.channels) {
    if (plane.size() == 0 || plane.rows() != first.rows() || plane.cols() != first.cols()) {
      fail("a channel is ", plane.cols(), " x ", plane.rows(),
           "; all must have the same size, of at least 1 x 1");
    }
    std::uint16_t largest = 0;
    const std::uint16_t* const samples = plane.data();
    in_runs(plane.size(),
            [&](Eigen::Index k) { largest = samples[k] > largest ? samples[k] : largest; });
    check_range("a sample", largest, 0, picture.peak);
  }
}

template <class = OnUse>
Picture gray_of(const Picture& picture, Conventions conventions) {
  check_picture(picture);
  if (picture.channels.size() == 1) return picture;
  Picture result{{}, picture.peak, picture.alpha};
  auto& gray = result.channels.emplace_back(picture.channels[0].rows(), picture.channels[0].cols());
  for (Eigen::Index k = 0; k < gray.size(); ++k) {
    const long red = picture.channels[0](k);
    const long green = picture.channels[1](k);
    const long blue = picture.channels[2](k);
    const long hundredths = 30 * red + 59 * green + 11 * blue;
    gray(k) = static_cast<std::uint16_t>(conventions == Conventions::paper
                                             ? (hundredths + 49 + hundredths / 100 % 2) / 100
                                             : (299 * red + 587 * green + 114 * blue + 500) / 1000);
  }
  return result;
}

}  // namespace detail

/// `picture` in grey. One that is grey already is returned as it is.
inline Picture to_gray(const Picture& picture, Conventions conventions = Conventions::standard);

template <class = detail::OnUse>
class PictureDefinitions {
  friend Picture to_gray(const Picture& picture, Conventions conventions) {
    return detail::gray_of(picture, conventions);
  }
};
static_assert(detail::defines<PictureDefinitions<>>);

}  // namespace rklt
