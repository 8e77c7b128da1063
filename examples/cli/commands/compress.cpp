#include <algorithm>
#include <utility>

#include "commands/choices.hpp"
#include "commands/scoring.hpp"
#include "io/picture_file.hpp"
#include "io/planes.hpp"
#include "io/table.hpp"
#include "support/threads.hpp"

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
Row write_jpeg(rklt::Picture picture, const Metadata& metadata,
               const rklt::NamedTransform& transform, const Coding& coding,
               const CompressOptions& options) {
  if ((picture.alpha == static_cast<std::uint16_t>(picture.peak)).all()) picture.alpha.resize(0, 0);
  about(options.image, [&] { set_peak(picture, options.coding.peak, coding); });
  const int white = std::exchange(picture.peak, 255);
  fit_to_format(picture, options.output);
  picture.peak = white;
  const JpegDraft draft(std::exchange(picture, {}), transform, *options.quality, coding.for_each);
  const std::string file = draft.file(metadata);
  write_file(options.output, file);
  Row row = figures_of(white, draft.figures().quality, draft.figures().bits_per_pixel);
  row["bytes"] = file.size();
  return row;
}

/// With `--peak`, the file that is written stores its samples as the original does.
Row write_pixels(rklt::Picture picture, const Metadata& metadata,
                 const rklt::NamedTransform& transform, const Coding& coding,
                 const CompressOptions& options) {
  const int depth = picture.peak;
  rklt::Plane alpha = std::move(picture.alpha);
  about(options.image, [&] { set_peak(picture, options.coding.peak, coding); });
  const int given_white = picture.peak;
  int white = given_white;
  int stored = coding.arithmetic == Arithmetic::exact ? depth : std::max(depth, 255);
  rescale(alpha, depth, stored);
  if (!options.output.empty()) {
    picture.peak = stored;
    picture.alpha.swap(alpha);
    fit_to_format(picture, options.output);
    picture.alpha.swap(alpha);
    white = rescale(static_cast<std::uint32_t>(white), stored, picture.peak);
    stored = std::exchange(picture.peak, white);
  }
  // A step is in the units of the input, which the output's format may have widened.
  const double widening = static_cast<double>(white) / given_white;
  rklt::Compressed result =
      options.keep   ? keep_first(picture, transform, *options.keep, coding)
      : options.step ? quantize_uniformly(picture, transform, *options.step * widening, coding)
                     : quantize(picture, transform, *options.quality, coding);
  picture = {};
  result.picture.peak = stored;
  result.picture.alpha = std::move(alpha);
  if (!options.output.empty()) write_picture(options.output, result.picture, metadata);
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
  if (options.step) check_step(*options.step, coding);
  check_outputs({options.output}, inputs_of(options.transforms, {options.image}));
  const rklt::NamedTransform transform = chosen_transforms(options.transforms).at(0);
  check_kernels(transform, coding);
  PictureFile file = read_picture(options.image);
  const std::vector<std::string> doubts = doubts_about(file, options.coding.peak);
  rklt::Picture& picture = file.picture;
  if ((options.gray || options.coding.paper) && picture.channels.size() > 1)
    picture = rklt::to_gray(picture, coding.options.conventions);
  std::vector<std::string> losses;
  if (!options.output.empty())
    losses = fit_metadata(file.metadata, capacity_of(options.output), picture.channels.size());
  Row row{{"image", options.image}, {"transform", transform.name}};
  if (options.keep) row["keep"] = *options.keep;
  if (options.quality) row["quality"] = *options.quality;
  if (options.step) row["step"] = *options.step;
  row.update((jpeg ? write_jpeg : write_pixels)(std::move(picture), file.metadata, transform,
                                                coding, options));
  for (const std::string& doubt : doubts) warn_about(options.image, doubt);
  for (const std::string& loss : losses) warn_about(options.output, loss);
  if (!jpeg) warn_of_leak(transform, options.coding);
  write_table(stream_for_figures({options.output}), {row}, options.format);
}

}  // namespace cli
