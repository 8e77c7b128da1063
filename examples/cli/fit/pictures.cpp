#include "fit/pictures.hpp"

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <string_view>
#include <utility>

#include "commands/scoring.hpp"
#include "io/output.hpp"
#include "io/picture_file.hpp"
#include "io/planes.hpp"
#include "io/y4m.hpp"

namespace cli {
namespace {

/// Whether the samples hold `bits` at their top, and below those zeros or what scaling puts there.
bool is_widened_from(const rklt::Picture& picture, int bits) {
  const int spare = bits_of(picture.peak) - bits;
  const auto fits = [&](std::uint16_t sample) {
    const auto top = static_cast<std::uint32_t>(sample >> spare);
    return sample == top << spare ||
           std::abs(sample - rescale(top, (1 << bits) - 1, picture.peak)) <= 1;
  };
  return std::all_of(picture.channels.begin(), picture.channels.end(), [&](const auto& plane) {
    return std::all_of(plane.data(), plane.data() + plane.size(), fits);
  });
}

/// A deep file may hold fewer bits at the top of its samples. It says so, or else `--peak` does.
void drop_spare_bits(PictureFile& file, std::optional<int> peak) {
  rklt::Picture& picture = file.picture;
  const std::optional<int> stated = file.metadata.significant_bits;
  if (picture.peak <= 4095 || (!peak && !stated)) return;
  const int bits = peak ? bits_of(*peak) : *stated;
  if (brightest(picture) >> bits == 0) return;  // They are at the bottom.
  if (bits != stated && !is_widened_from(picture, bits)) return;
  const int spare = bits_of(picture.peak) - bits;
  for (rklt::Plane& plane : picture.channels)
    plane = plane.unaryExpr(
        [spare](int sample) { return static_cast<std::uint16_t>(sample >> spare); });
  picture.peak = (1 << bits) - 1;
}

/// In grey, with fewer than 8 bits widened to 8.
rklt::Picture for_the_coder(PictureFile file, std::optional<int> peak) {
  drop_spare_bits(file, peak);
  set_peak(file.picture, peak, {});
  file.picture.alpha.resize(0, 0);
  rklt::Picture gray = rklt::to_gray(file.picture);
  if (gray.peak > 4095) {
    throw std::runtime_error("the coder takes 8 to 12 bits, but the picture has " +
                             std::to_string(bits_of(gray.peak)) +
                             "; if it uses fewer, give its white as --peak");
  }
  if (gray.peak < 255) rescale(gray.channels[0], gray.peak, 255);
  gray.peak = std::max(gray.peak, 255);
  return gray;
}

std::size_t fingerprint_of(const rklt::Picture& gray) {
  const rklt::Plane& plane = gray.channels[0];
  const std::string_view bytes(reinterpret_cast<const char*>(plane.data()),
                               2 * static_cast<std::size_t>(plane.size()));
  return std::hash<std::string_view>()(bytes) + static_cast<std::size_t>(plane.cols());
}

/// `read` gives the picture again from the start of its file, which a pipe cannot do.
GraySource source_in(const Path& path, const std::string& name, rklt::Picture gray,
                     const std::function<rklt::Picture(Input&)>& read) {
  if (is_stream(path)) return source_of(name, std::move(gray));
  const std::size_t fingerprint = fingerprint_of(gray);
  const auto load = [path, read, fingerprint, peak = gray.peak] {
    return about(path, [&] {
      Input input(path);
      rklt::Picture again = read(input);
      if (fingerprint_of(again) != fingerprint || again.peak != peak)
        throw std::runtime_error("the file has changed since the work began");
      return again;
    });
  };
  return {name, bits_of(gray.peak), fingerprint, load};
}

std::vector<GraySource> frames_in(const Path& path, Input& input, const Reading& reading) {
  VideoReader video(input);
  std::vector<GraySource> frames;
  for (std::int64_t number = 0; !video.has_ended(); ++number) {
    const std::string frame = "frame " + std::to_string(number);
    const auto read = [start = input.position(), peak = reading.peak](Input& again) {
      VideoReader reader(again);
      again.seek(start);
      return for_the_coder({reader.read_frame(), {}}, peak);
    };
    about(frame, [&] {
      if (number % reading.every != 0) return video.skip_frame();
      frames.push_back(source_in(path, path.string() + " " + frame,
                                 for_the_coder({video.read_frame(), {}}, reading.peak), read));
    });
  }
  if (frames.empty()) throw std::runtime_error("the video has no frame");
  return frames;
}

}  // namespace

std::vector<GraySource> sources_in(const Path& path, const Reading& reading) {
  return about(path, [&]() -> std::vector<GraySource> {
    Input input(path);
    if (is_video(input)) return frames_in(path, input, reading);
    PictureFile file = read_picture(input);
    const std::vector<std::string> doubts = doubts_about(file, /*peak=*/file.picture.peak);
    rklt::Picture gray = for_the_coder(std::move(file), reading.peak);
    for (const std::string& doubt : doubts) warn_about(path, doubt);
    return {source_in(path, path.string(), std::move(gray), [peak = reading.peak](Input& again) {
      return for_the_coder(read_picture(again), peak);
    })};
  });
}

GraySource source_of(const std::string& name, rklt::Picture picture) {
  const auto held = std::make_shared<const rklt::Picture>(std::move(picture));
  return {name, bits_of(held->peak), fingerprint_of(*held), [held] { return *held; }};
}

}  // namespace cli
