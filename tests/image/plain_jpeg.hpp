// JPEG's arithmetic in double precision, and pictures that have no coefficient near a tie.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <rklt/rklt.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"
#include "support/paper.hpp"

namespace plain_jpeg {

/// Channels, components or their indices, with each block where it lies in the picture.
using Planes = std::vector<Eigen::MatrixXd>;
using Color = std::array<double, 3>;

inline Eigen::MatrixXd dct() {
  Eigen::MatrixXd cosines(8, 8);
  for (int i = 0; i < 8; ++i) {
    for (int j = 0; j < 8; ++j) cosines(i, j) = std::cos(std::acos(-1.0) * i * (j + 0.5) / 8);
  }
  return cosines;
}

inline Eigen::MatrixXd unit_rows(Eigen::MatrixXd matrix) {
  for (int i = 0; i < 8; ++i) matrix.row(i).normalize();
  return matrix;
}

/// JFIF's conversions.
inline Color to_ycbcr(const Color& rgb) {
  const double luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
  return {luma, 128 + (rgb[2] - luma) / 1.772, 128 + (rgb[0] - luma) / 1.402};
}

inline Color to_rgb(const Color& ycbcr) {
  const double red = ycbcr[0] + 1.402 * (ycbcr[2] - 128);
  const double blue = ycbcr[0] + 1.772 * (ycbcr[1] - 128);
  return {red, (ycbcr[0] - 0.299 * red - 0.114 * blue) / 0.587, blue};
}

inline double to_byte(double value) { return std::clamp(std::round(value), 0.0, 255.0); }

inline double distance_to_tie(double value) { return std::abs(value - std::floor(value) - 0.5); }

/// Grey stays as it is.
inline Planes converted(Planes planes, Color (*convert)(const Color&)) {
  if (planes.size() == 1) return planes;
  for (Eigen::Index at = 0; at < planes[0].size(); ++at) {
    const Color color = convert({planes[0](at), planes[1](at), planes[2](at)});
    for (std::size_t k = 0; k < 3; ++k) planes[k](at) = to_byte(color[k]);
  }
  return planes;
}

/// M·A·Mᵀ for each block A. The last row and column are repeated to fill the blocks.
inline Eigen::MatrixXd transformed(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& plane) {
  Eigen::MatrixXd result((plane.rows() + 7) / 8 * 8, (plane.cols() + 7) / 8 * 8);
  for (Eigen::Index y = 0; y < result.rows(); ++y) {
    for (Eigen::Index x = 0; x < result.cols(); ++x)
      result(y, x) = plane(std::min(y, plane.rows() - 1), std::min(x, plane.cols() - 1));
  }
  for (Eigen::Index top = 0; top < result.rows(); top += 8) {
    for (Eigen::Index left = 0; left < result.cols(); left += 8) {
      const Eigen::MatrixXd block = result.block(top, left, 8, 8);
      result.block(top, left, 8, 8) = Eigen::MatrixXd(matrix * block * matrix.transpose());
    }
  }
  return result;
}

struct Codec {
  Eigen::MatrixXd matrix;
  int quality;
  rklt::LevelShift shift = rklt::LevelShift::on;

  double level() const { return shift == rklt::LevelShift::on ? 128 : 0; }

  /// The step of each entry of `plane`.
  Eigen::MatrixXd steps(std::size_t component, const Eigen::MatrixXd& plane) const {
    const rklt::QuantizationTable table = rklt::jpeg_table(
        quality, component == 0 ? rklt::JpegTable::luminance : rklt::JpegTable::chrominance);
    Eigen::MatrixXd result = plane;
    for (Eigen::Index y = 0; y < plane.rows(); ++y) {
      for (Eigen::Index x = 0; x < plane.cols(); ++x)
        result(y, x) = table[static_cast<std::size_t>(y % 8 * 8 + x % 8)];
    }
    return result;
  }

  Planes coefficients(const Planes& channels) const {
    Planes planes = converted(channels, to_ycbcr);
    for (Eigen::MatrixXd& plane : planes)
      plane = transformed(unit_rows(matrix), plane.array() - level());
    return planes;
  }

  Planes indices(const Planes& channels) const {
    Planes planes = coefficients(channels);
    for (std::size_t k = 0; k < planes.size(); ++k)
      planes[k] = (planes[k].array() / steps(k, planes[k]).array()).round();
    return planes;
  }

  /// `planes` are indices, and `original` gives the size.
  Planes decoded(Planes planes, const Planes& original) const {
    for (std::size_t k = 0; k < planes.size(); ++k) {
      const Eigen::MatrixXd padded =
          transformed(unit_rows(matrix).inverse(), planes[k].cwiseProduct(steps(k, planes[k])));
      planes[k] = padded.topLeftCorner(original[k].rows(), original[k].cols());
      for (double& sample : planes[k].reshaped()) sample = to_byte(sample + level());
    }
    return converted(planes, to_rgb);
  }

  /// Lifting steps, the least exact of the kernels, move a coefficient by less than 2.
  bool is_near_tie(const Planes& channels) const {
    const Planes planes = coefficients(channels);
    for (std::size_t k = 0; k < planes.size(); ++k) {
      const Eigen::MatrixXd step = steps(k, planes[k]);
      for (Eigen::Index at = 0; at < step.size(); ++at) {
        if (distance_to_tie(planes[k](at) / step(at)) * step(at) < 2) return true;
      }
    }
    return false;
  }
};

/// A colour whose components round the same way with factors of 16 bits.
inline Color random_color(Draw& draw) {
  for (;;) {
    Color rgb{};
    for (double& sample : rgb) sample = draw.between(0, 255);
    const Color ycbcr = to_ycbcr(rgb);
    if (std::all_of(ycbcr.begin(), ycbcr.end(), [](double x) { return distance_to_tie(x) > 0.01; }))
      return rgb;
  }
}

/// Each block is drawn until it is near no tie, which takes long unless the steps are coarse.
inline Planes noise(const Codec& codec, std::size_t channels, int height, int width) {
  Draw draw(31);
  Planes planes(channels, Eigen::MatrixXd(height, width));
  for (int top = 0; top < height; top += 8) {
    for (int left = 0; left < width; left += 8) {
      Planes block(channels, Eigen::MatrixXd(std::min(8, height - top), std::min(8, width - left)));
      do {
        for (Eigen::Index at = 0; at < block[0].size(); ++at) {
          const Color color = random_color(draw);
          for (std::size_t k = 0; k < channels; ++k) block[k](at) = color[k];
        }
      } while (codec.is_near_tie(block));
      for (std::size_t k = 0; k < channels; ++k)
        planes[k].block(top, left, block[k].rows(), block[k].cols()) = block[k];
    }
  }
  return planes;
}

/// Adds `down` rows and `across` columns of blocks. The last row and column of blocks stay last,
/// and the others repeat.
inline Planes enlarged(Planes planes, Eigen::Index down, Eigen::Index across) {
  const auto source = [](Eigen::Index at, Eigen::Index size, Eigen::Index added) {
    const Eigen::Index period = (size - 1) / 8 * 8;
    return at < period + 8 * added ? at % period : at - 8 * added;
  };
  for (Eigen::MatrixXd& plane : planes) {
    Eigen::MatrixXd large(plane.rows() + 8 * down, plane.cols() + 8 * across);
    for (Eigen::Index x = 0; x < large.cols(); ++x) {
      const Eigen::Index column = source(x, plane.cols(), across);
      for (Eigen::Index y = 0; y < large.rows(); ++y)
        large(y, x) = plane(source(y, plane.rows(), down), column);
    }
    plane = std::move(large);
  }
  return planes;
}

inline rklt::Picture picture_of(const Planes& channels) {
  rklt::Picture picture;
  for (const Eigen::MatrixXd& plane : channels)
    picture.channels.emplace_back(plane.cast<std::uint16_t>());
  return picture;
}

inline Planes planes_of(const rklt::Picture& picture) {
  Planes planes;
  for (const rklt::Plane& plane : picture.channels) planes.emplace_back(plane.cast<double>());
  return planes;
}

inline double mean_square_error(const Planes& a, const Planes& b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]).squaredNorm();
  return sum / static_cast<double>(a.size()) / static_cast<double>(a[0].size());
}

/// The entropy of each position of each component, in bits for each pixel.
inline double rate(const Planes& indices, Eigen::Index pixels) {
  double bits = 0;
  for (const Eigen::MatrixXd& plane : indices) {
    const double blocks = static_cast<double>(plane.size()) / 64;
    for (Eigen::Index position = 0; position < 64; ++position) {
      std::array<int, 512> counts{};
      for (Eigen::Index x = position % 8; x < plane.cols(); x += 8) {
        for (Eigen::Index y = position / 8; y < plane.rows(); y += 8)
          ++counts.at(static_cast<std::size_t>(plane(y, x) + 256));
      }
      for (const int count : counts) bits += count == 0 ? 0 : count * std::log2(blocks / count);
    }
  }
  return bits / static_cast<double>(pixels);
}

/// What a codec makes of a picture.
struct Coding {
  Planes original;
  Planes indices;
  Planes decoded;

  /// In less than a block, one sample that is off by 1 would decide a mean.
  bool has_means() const { return original[0].size() >= 64; }
};

inline Coding code_noise(const Codec& encoder, const Codec& decoder, std::size_t channels,
                         int height, int width) {
  const Planes original = noise(encoder, channels, height, width);
  const Planes indices = encoder.indices(original);
  return {original, indices, decoder.decoded(indices, original)};
}

}  // namespace plain_jpeg
