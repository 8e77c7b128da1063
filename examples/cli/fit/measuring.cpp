#include "fit/measuring.hpp"

#include <cmath>
#include <ctime>
#include <map>
#include <mutex>
#include <stdexcept>

#include "codec/intra_coder.hpp"

namespace cli {
namespace {

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// The times and the pixels go to the `tally`.
CodedPoint code_and_check(const rklt::Picture& picture, const TransformBank& bank,
                          EncoderSettings settings, Measurement& tally) {
  const rklt::Plane& plane = picture.channels[0];
  const auto count = [&tally](Choice choice, const BlockWords& /*residuals*/) {
    tally.pixels[choice.size].data()[1 + choice.transform] += choice.size * choice.size;
  };
  const double start = thread_seconds();
  const EncodedPicture encoded = encode_picture(plane, bank, settings, count);
  const double middle = thread_seconds();
  const rklt::Plane decoded =
      decode_picture(encoded.bytes, plane.rows(), plane.cols(), bank, settings.step);
  tally.decode_seconds += thread_seconds() - middle;
  tally.encode_seconds += middle - start;
  if ((decoded != encoded.decoded).any())
    throw std::runtime_error("the decoder's picture differs from the encoder's");
  const double mse = (decoded.cast<double>() - plane.cast<double>()).square().mean();
  const double psnr = 10 * std::log10(std::pow(picture.peak, 2) / mse);
  const std::size_t bytes = encoded.bytes.size();
  return {bytes,
          {0, {mse, psnr, {}}, 8 * static_cast<double>(bytes) / static_cast<double>(plane.size())}};
}

void add_tally(const Measurement& tally, Measurement& total) {
  total.encode_seconds += tally.encode_seconds;
  total.decode_seconds += tally.decode_seconds;
  for (const int size : block_sizes) {
    for (std::size_t k = 0; k < tally.pixels[size].size(); ++k)
      total.pixels[size][k] += tally.pixels[size][k];
  }
}

}  // namespace

rklt::Curve Measurement::curve(std::size_t picture) const {
  rklt::Curve figures;
  for (const CodedPoint& point : points[picture]) figures.push_back(point.figures);
  return figures;
}

std::vector<Measurement> measure(const std::vector<GraySource>& pictures,
                                 const std::vector<TransformSet>& sets,
                                 const std::vector<double>& steps, int modes_tried,
                                 const Progress& progress) {
  std::map<int, std::vector<TransformBank>> banks;  // By depth.
  for (const GraySource& picture : pictures) {
    std::vector<TransformBank>& of_depth = banks[picture.bit_depth];
    for (std::size_t k = of_depth.size(); k < sets.size(); ++k)
      of_depth.emplace_back(sets[k].lists, sets[k].sizes, picture.bit_depth);
  }
  std::vector<Measurement> results(sets.size());
  for (Measurement& result : results)
    result.points.assign(pictures.size(), std::vector<CodedPoint>(steps.size()));

  std::mutex totals;
  const auto code = [&](std::size_t job) {
    const std::size_t step = job % steps.size();
    const std::size_t set = job / steps.size() % sets.size();
    const std::size_t picture = job / steps.size() / sets.size();
    const GraySource& source = pictures[picture];
    Measurement tally;
    results[set].points[picture][step] = code_and_check(
        source.load(), banks.at(source.bit_depth)[set], {steps[step], modes_tried}, tally);
    const std::lock_guard lock(totals);
    add_tally(tally, results[set]);
  };
  share_out(pictures.size() * sets.size() * steps.size(), std::thread::hardware_concurrency(), code,
            progress);
  return results;
}

}  // namespace cli
