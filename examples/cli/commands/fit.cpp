#include <iostream>

#include "commands/choices.hpp"
#include "commands/scoring.hpp"
#include "fit/contest.hpp"
#include "io/folders.hpp"
#include "io/planes.hpp"
#include "support/progress.hpp"

namespace cli {
namespace {

/// In grey, with fewer than 8 bits widened to 8.
rklt::Picture for_the_coder(const Path& path, PictureFile file, std::optional<int> peak) {
  return about(path, [&] {
    set_peak(file.picture, peak, {});
    rklt::Picture gray = rklt::to_gray(file.picture);
    if (gray.peak > 4095) {
      throw std::runtime_error("the coder takes 8 to 12 bits, but the picture has " +
                               std::to_string(bits_of(gray.peak)) +
                               "; if it uses fewer, give its white as --peak");
    }
    if (gray.peak < 255) rescale(gray.channels[0], gray.peak, 255);
    gray.peak = std::max(gray.peak, 255);
    return gray;
  });
}

/// Each file is read once here, so that a bad one is refused before the work.
PictureSet set_of(const std::vector<Path>& files, std::optional<int> peak,
                  const std::string& note) {
  PictureSet set{files.size() == 1 ? files[0].string() : std::to_string(files.size()) + note, {}};
  for (const Path& path : files) {
    const PictureFile file = read_picture(path);
    for_the_coder(path, file, peak);
    for (const std::string& doubt : doubts_about(file, peak)) warn_about(path, doubt);
    set.loaders.emplace_back(
        [path, peak] { return for_the_coder(path, read_picture(path), peak); });
  }
  return set;
}

/// The pictures to fit to, and those to measure on.
std::array<PictureSet, 2> sets_of(const FitOptions& options) {
  const std::vector<Path> files = find_pictures(options.paths, options.recursive);
  if (!options.test.empty()) {
    const std::vector<Path> tests = find_pictures(options.test, options.recursive);
    for (const Path& test : tests) {
      for (const Path& file : files) {
        if (std::error_code missing; std::filesystem::equivalent(file, test, missing))
          throw std::runtime_error(test.string() + " is fitted to, so it cannot be a --test too");
      }
    }
    return {set_of(files, options.peak, " pictures"),
            set_of(tests, options.peak, " pictures of --test")};
  }
  if (files.size() == 1)
    return halves_of(set_of(files, options.peak, "").loaders[0](), files[0].string());
  std::array<std::vector<Path>, 2> parts;
  for (std::size_t k = 0; k < files.size(); ++k) parts[k % 2].push_back(files[k]);
  return {set_of(parts[0], options.peak, " pictures (the first, third and so on)"),
          set_of(parts[1], options.peak, " held-out pictures (the second, fourth and so on)")};
}

}  // namespace

void run(const FitOptions& options) {
  check_range("--count", options.count, 1, 32);
  const auto [training, test] = sets_of(options);
  ProgressBar bar;
  const Contest contest = hold_contest(training, test, options.size, options.count,
                                       [&bar](double share) { bar.show(share); });
  bar.clear();
  write_contest(std::cout, contest, options.format);
  if (options.format == Format::table) write_ends(std::cout << '\n', contest);
}

}  // namespace cli
