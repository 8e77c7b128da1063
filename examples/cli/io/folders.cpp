#include "io/folders.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <set>

#include "io/picture_file.hpp"
#include "io/y4m.hpp"

namespace cli {
namespace {

/// A folder that cannot be listed stays in the list, so that reading it reports the cause.
void collect_pictures(const Path& path, bool recursive, Videos videos, std::vector<Path>& files) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::directory_iterator entries(path, error);
  if (error) return files.push_back(path);
  for (const fs::directory_entry& entry :
       std::set<fs::directory_entry>(fs::begin(entries), fs::end(entries))) {
    if (entry.is_directory(error)) {
      const bool hidden = entry.path().filename().string()[0] == '.';
      if (recursive && !hidden && !entry.is_symlink(error))
        collect_pictures(entry, recursive, videos, files);
    } else if (!entry.is_other(error) && (is_meant_as_picture(entry) ||
                                          (videos == Videos::too && is_meant_as_video(entry)))) {
      files.push_back(entry);
    }
  }
}

/// A file counts once, under the first of its names.
void drop_repeats(std::vector<Path>& files) {
  std::set<FileIdentity> seen;
  const auto repeated = [&seen](const Path& path) {
    return !seen.insert(identity_of(path)).second;
  };
  files.erase(std::remove_if(files.begin(), files.end(), repeated), files.end());
}

}  // namespace

FileIdentity identity_of(const Path& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return {0, 0, path.lexically_normal()};
  return {status.st_dev, status.st_ino, Path()};
}

std::vector<Path> find_pictures(const std::vector<std::string>& paths, bool recursive,
                                Videos videos) {
  std::vector<Path> files;
  for (const std::string& path : paths) collect_pictures(path, recursive, videos, files);
  drop_repeats(files);
  if (files.empty())
    throw std::runtime_error("there is no picture in " + paths.at(0) +
                             (recursive ? "" : "; --recursive looks in its subfolders too"));
  return files;
}

}  // namespace cli
