#include <iostream>

#include "commands/choices.hpp"
#include "io/picture_file.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

/// The original is freed on return, before an encoder needs its memory.
rklt::Compressed compress_file(const CompressOptions& options, const Eigen::MatrixXd& transform) {
  const rklt::CompressionOptions coding = chosen_coding(options.coding);
  rklt::Picture picture = read_picture(options.image);
  if ((options.gray || options.coding.paper) && picture.channels.size() > 1)
    picture = rklt::to_gray(picture, coding.conventions);
  if (!options.output.empty()) fit_to_format(picture, options.output);
  return options.keep
             ? rklt::compress_keeping(picture, transform, *options.keep, coding)
             : rklt::compress_at_quality(picture, transform, options.quality.value(), coding);
}

}  // namespace

void run(const CompressOptions& options) {
  check_outputs({options.output}, inputs_of(options.transforms, {options.image}));
  const Transform transform = chosen_transforms(options.transforms).at(0);
  const rklt::Compressed result = compress_file(options, transform.matrix);
  warn_of_leak(transform, options.coding);
  if (!options.output.empty()) write_picture(options.output, result.picture);
  Row row{{"image", options.image},
          {"transform", transform.name},
          {options.keep ? "keep" : "quality", options.keep ? *options.keep : *options.quality},
          {"peak", result.picture.peak},
          {"mse", result.quality.mse},
          {"psnr", result.quality.psnr},
          {"mssim", cell_of(result.quality.mssim)}};
  if (result.bits_per_pixel) row["estimated_bpp"] = *result.bits_per_pixel;
  write_table(std::cout, {row}, options.format);
}

}  // namespace cli
