// One picture through one transform: in double precision, in fixed point, or into a JPEG file.
#pragma once

#include <rklt/design.hpp>
#include <rklt/image.hpp>
#include <string>
#include <vector>

#include "io/metadata.hpp"

namespace cli {

/// How a picture is quantised. Coefficients are always dropped in double precision.
enum class Arithmetic { exact, fixed_point, jpeg };

struct Coding {
  rklt::CompressionOptions options;
  Arithmetic arithmetic = Arithmetic::exact;
  rklt::ForEach for_each{};
};

rklt::Compressed keep_first(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                            int keep, const Coding& coding);

/// Exactly, or in fixed point.
rklt::Compressed quantize(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                          int quality, const Coding& coding);

/// In double precision.
rklt::Compressed quantize_uniformly(const rklt::Picture& picture,
                                    const rklt::NamedTransform& transform, double step,
                                    const Coding& coding);

/// Fails unless `quantize_uniformly` can take them.
void check_step(double step, const Coding& coding);

/// A JPEG file before its entropy coding, which no longer needs the picture.
class JpegDraft {
 public:
  JpegDraft(const rklt::Picture& picture, const rklt::NamedTransform& transform, int quality,
            const rklt::ForEach& for_each);

  /// Of what a decoder shows, with the estimated rate.
  const rklt::CurvePoint& figures() const { return figures_; }
  std::string file(const Metadata& metadata = {}) const;

 private:
  Eigen::Index width_;
  Eigen::Index height_;
  std::vector<rklt::Plane> indices_;
  rklt::CurvePoint figures_;
};

/// In any arithmetic. The rate of a JPEG file is its size.
rklt::CurvePoint quality_point(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                               int quality, const Coding& coding);

}  // namespace cli
