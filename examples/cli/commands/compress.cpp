#include <iostream>
#include <utility>

#include "commands/choices.hpp"
#include "commands/scoring.hpp"
#include "io/picture_file.hpp"
#include "io/planes.hpp"
#include "io/table.hpp"
#include "study/threads.hpp"

namespace cli {
namespace {

Row figures_of(int peak, const rklt::ImageQuality& quality, std::optional<double> bits_per_pixel) {
  Row row{{"peak", peak},
          {"mse", quality.mse},
          {"psnr", quality.psnr},
          {"mssim", cell_of(quality.mssim)}};
  if (bits_per_pixel) row["estimated_bpp"] = *bits_per_pixel;
  return row;
}

/// In both of these the original is freed before the file is encoded, which needs its memory.
Row write_jpeg(rklt::Picture picture, const rklt::NamedTransform& transform, const Coding& coding,
               const CompressOptions& options) {
  about(options.image, [&] { set_peak(picture, options.coding.peak, coding); });
  fit_to_format(picture, options.output);
  const JpegDraft draft(std::exchange(picture, {}), transform, *options.quality, coding.for_each);
  const std::string file = draft.file();
  write_file(options.output, file);
  Row row = figures_of(255, draft.figures().quality, draft.figures().bits_per_pixel);
  row["bytes"] = file.size();
  return row;
}

/// With `--peak`, the file that is written stores its samples as the original does.
Row write_pixels(rklt::Picture picture, const rklt::NamedTransform& transform, const Coding& coding,
                 const CompressOptions& options) {
  const int depth = picture.peak;
  rklt::Plane alpha = std::move(picture.alpha);
  about(options.image, [&] { set_peak(picture, options.coding.peak, coding); });
  int white = picture.peak;
  int stored = coding.arithmetic == Arithmetic::exact ? depth : white;
  rescale(alpha, depth, stored);
  if (!options.output.empty()) {
    picture.peak = stored;
    picture.alpha.swap(alpha);
    fit_to_format(picture, options.output);
    picture.alpha.swap(alpha);
    white = rescale(static_cast<std::uint32_t>(white), stored, picture.peak);
    stored = std::exchange(picture.peak, white);
  }
  rklt::Compressed result = options.keep ? keep_first(picture, transform, *options.keep, coding)
                                         : quantize(picture, transform, *options.quality, coding);
  picture = {};
  result.picture.peak = stored;
  result.picture.alpha = std::move(alpha);
  if (!options.output.empty()) write_picture(options.output, result.picture);
  return figures_of(white, result.quality, result.bits_per_pixel);
}

}  // namespace

void run(const CompressOptions& options) {
  const bool jpeg = names_jpeg(options.output);
  Coding coding = chosen_coding(options.coding, jpeg);
  coding.for_each = on_all_cores;
  if (options.keep && coding.arithmetic != Arithmetic::exact) {
    throw std::runtime_error(
        jpeg ? "a JPEG file cannot hold the exact pixels of --keep; give --quality, or write .png"
             : "--fixed-point quantises, so it needs --quality and not --keep");
  }
  check_outputs({options.output}, inputs_of(options.transforms, {options.image}));
  const rklt::NamedTransform transform = chosen_transforms(options.transforms).at(0);
  check_kernels(transform, coding);
  rklt::Picture picture = read_picture(options.image);
  const std::vector<std::string> doubts = doubts_about(picture, options.coding.peak);
  if ((options.gray || options.coding.paper) && picture.channels.size() > 1)
    picture = rklt::to_gray(picture, coding.options.conventions);
  Row row{{"image", options.image},
          {"transform", transform.name},
          {options.keep ? "keep" : "quality", options.keep ? *options.keep : *options.quality}};
  row.update((jpeg ? write_jpeg : write_pixels)(std::move(picture), transform, coding, options));
  for (const std::string& doubt : doubts) warn_about(options.image, doubt);
  if (!jpeg) warn_of_leak(transform, options.coding);
  write_table(std::cout, {row}, options.format);
}

}  // namespace cli
