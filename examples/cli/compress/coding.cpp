#include "compress/coding.hpp"

#include <cstdint>

#include "io/jpeg_writer.hpp"
#include "io/planes.hpp"

namespace cli {

rklt::Compressed keep_first(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                            int keep, const Coding& coding) {
  return rklt::compress_keeping(picture, transform.matrix, keep, coding.options, coding.for_each);
}

rklt::Compressed quantize(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                          int quality, const Coding& coding) {
  if (coding.arithmetic == Arithmetic::exact)
    return rklt::compress_at_quality(picture, transform.matrix, quality, coding.options,
                                     coding.for_each);
  return rklt::compress_fixed_point(picture, transform, quality, coding.options.level_shift,
                                    coding.for_each);
}

rklt::Compressed quantize_uniformly(const rklt::Picture& picture,
                                    const rklt::NamedTransform& transform, double step,
                                    const Coding& coding) {
  return rklt::compress_at_step(picture, transform.matrix, step, coding.options, coding.for_each);
}

void check_step(double step, const Coding& coding) {
  if (coding.arithmetic != Arithmetic::exact)
    throw std::runtime_error("--fixed-point and JPEG need a quality, and cannot take a step");
  quantize_uniformly({{rklt::Plane::Zero(1, 1)}}, rklt::find_transform("dct", 1), step, coding);
}

JpegDraft::JpegDraft(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                     int quality, const rklt::ForEach& for_each)
    : width_(picture.channels.at(0).cols()), height_(picture.channels[0].rows()) {
  check_jpeg_size(width_, height_);
  const std::ptrdiff_t count = rklt::block_count(width_, height_);
  std::vector<rklt::BlockView<std::int16_t>> components;
  for (std::size_t k = 0; k < picture.channels.size(); ++k) {
    indices_.push_back(blank_plane(count, 64));
    components.push_back({reinterpret_cast<std::int16_t*>(indices_.back().data()), count});
  }
  figures_ = rklt::jpeg_coefficients(picture, transform, quality, components, for_each);
}

std::string JpegDraft::file(const Metadata& metadata) const {
  std::vector<JpegComponent> components;
  for (const rklt::Plane& plane : indices_) {
    const auto table =
        components.empty() ? rklt::JpegTable::luminance : rklt::JpegTable::chrominance;
    components.push_back({rklt::jpeg_table(figures_.setting, table),
                          reinterpret_cast<const std::int16_t*>(plane.data())});
  }
  return encode_jpeg(width_, height_, components, metadata);
}

rklt::CurvePoint quality_point(const rklt::Picture& picture, const rklt::NamedTransform& transform,
                               int quality, const Coding& coding) {
  if (coding.arithmetic == Arithmetic::jpeg) {
    const JpegDraft draft(picture, transform, quality, coding.for_each);
    return {quality, draft.figures().quality,
            8 * static_cast<double>(draft.file().size()) /
                static_cast<double>(picture.channels[0].size())};
  }
  const rklt::Compressed result = quantize(picture, transform, quality, coding);
  return {quality, result.quality, result.bits_per_pixel};
}

}  // namespace cli
