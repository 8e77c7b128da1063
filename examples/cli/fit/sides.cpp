#include "fit/sides.hpp"

#include <map>
#include <set>
#include <utility>

#include "commands/scoring.hpp"
#include "io/folders.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

/// Several files are described by their number of pictures, and then the `note`.
PictureSet set_of(const std::vector<Path>& files, const Reading& reading, const std::string& note) {
  std::vector<GraySource> pictures;
  for (const Path& path : files) {
    for (GraySource& picture : sources_in(path, reading)) pictures.push_back(std::move(picture));
  }
  const std::string count = std::to_string(pictures.size());
  if (files.size() > 1) return {count + note, std::move(pictures)};
  return {(pictures.size() > 1 ? count + " frames of " : "") + files[0].string(),
          std::move(pictures)};
}

Sides halves_of_file(const Path& path, const Reading& reading) {
  const std::vector<GraySource> frames = sources_in(path, reading);
  if (frames.size() == 1) return halves_of(frames[0]);
  const auto middle = frames.begin() + static_cast<std::ptrdiff_t>(frames.size() / 2);
  const std::string half =
      " half of " + std::to_string(frames.size()) + " frames of " + path.string();
  return {{"the first" + half, {frames.begin(), middle}},
          {"the second" + half, {middle, frames.end()}}};
}

Sides read_sides(const std::vector<Path>& files, const std::vector<Path>& tests,
                 const Reading& reading) {
  if (!tests.empty())
    return {set_of(files, reading, " pictures"), set_of(tests, reading, " pictures of --test")};
  if (files.size() == 1) return halves_of_file(files[0], reading);
  std::array<std::vector<Path>, 2> parts;
  for (std::size_t k = 0; k < files.size(); ++k) parts[k % 2].push_back(files[k]);
  return {set_of(parts[0], reading, " pictures (the first, third and so on)"),
          set_of(parts[1], reading, " held-out pictures (the second, fourth and so on)")};
}

}  // namespace

Sides halves_of(const GraySource& picture) {
  const rklt::Picture whole = picture.load();
  const rklt::Plane& plane = whole.channels[0];
  if (plane.cols() < 2) throw TooFewBlocks(picture.name + " is too narrow to hold out a half");
  const auto half = [&](const char* side, const auto& part) {
    const std::string name = std::string("the ") + side + " half of " + picture.name;
    return PictureSet{name, {source_of(name, {{part}, whole.peak})}};
  };
  return {half("left", plane.leftCols(plane.cols() / 2)),
          half("right", plane.rightCols(plane.cols() - plane.cols() / 2))};
}

Sides sides_of(const std::vector<Path>& files, const std::vector<Path>& tests,
               const Reading& reading) {
  std::set<FileIdentity> fitted_files;
  for (const Path& file : files) fitted_files.insert(identity_of(file));
  for (const Path& test : tests) {
    if (fitted_files.count(identity_of(test)) > 0)
      throw std::runtime_error(test.string() + " is fitted to, so it cannot be a --test too");
  }
  Sides sides = read_sides(files, tests, reading);
  std::map<std::size_t, const GraySource*> fitted;
  for (const GraySource& picture : sides.training.pictures)
    fitted.emplace(picture.fingerprint, &picture);
  for (const GraySource& picture : sides.test.pictures) {
    const auto same = fitted.find(picture.fingerprint);
    if (same == fitted.end()) continue;
    warn_about(picture.name, "it is not held out: it has the same pixels as " +
                                 readable(same->second->name) + ", which is fitted to");
  }
  return sides;
}

Sides all_measured(const std::vector<Path>& files, const Reading& reading) {
  return {{}, set_of(files, reading, " pictures")};
}

}  // namespace cli
