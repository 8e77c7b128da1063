#include "io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <iostream>
#include <map>
#include <optional>
#include <random>

namespace cli {
namespace {

namespace fs = std::filesystem;

/// The folders in which each open descriptor of a process has its number as a name.
bool lists_descriptors(const Path& folder) {
  return folder == "/dev/fd" ||
         (folder.filename() == "fd" && folder.string().rfind("/proc/", 0) == 0);
}

/// Where `path` leads, even if no file is there yet. The name of a descriptor is not followed.
Path resolved(const Path& path) {
  constexpr int most_links = 40;
  Path target = path == "-" ? "/dev/fd/1" : fs::absolute(path);
  for (int links = 0; links < most_links; ++links) {
    const Path folder = fs::weakly_canonical(target.parent_path());
    target = folder / target.filename();
    if (lists_descriptors(folder) || !fs::is_symlink(target)) return target;
    target = folder / fs::read_symlink(target);
  }
  errno = ELOOP;
  fail_to("write");
}

/// The descriptor of this process that `path` names, if any.
std::optional<int> own_descriptor(const Path& path) {
  const Path target = resolved(path);
  const std::string name = target.filename().string();
  int number = 0;
  if (target.parent_path() != fs::weakly_canonical("/dev/fd") ||
      std::from_chars(name.data(), name.data() + name.size(), number).ptr !=
          name.data() + name.size()) {
    return std::nullopt;
  }
  return number;
}

/// Opening a descriptor's name anew would lose its place in the file.
File open_stream(const Path& path) {
  const std::optional<int> descriptor = own_descriptor(path);
  if (!descriptor) return open_file(path, "ab");
  if ((fcntl(*descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY)
    throw std::runtime_error("cannot write: this descriptor is open only for reading");
  File file(fdopen(dup(*descriptor), "wb"), [](std::FILE* open) { return std::fclose(open); });
  if (!file) fail_to("write");
  return file;
}

/// With `durable`, the bytes are on the disk afterwards.
void fill(File file, std::string_view bytes, bool durable) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
      std::fflush(file.get()) != 0 ||
      (durable && fsync(fileno(file.get())) != 0 && errno != EINVAL) ||
      std::fclose(file.release()) != 0) {
    fail_to("write");
  }
}

/// Makes a new name in `folder` durable. Not every system can, and the file is whole either way.
void sync_folder(const Path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

Path temporary_beside(const Path& target) {
  return target.parent_path() / (".rklt-" + std::to_string(std::random_device{}()));
}

File create_temporary(const Path& temporary) {
  try {
    return open_file(temporary, "wbx");
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        std::string(error.what()) + "; the result is first written as a new file in the folder " +
        temporary.parent_path().string() + ", which must exist and be writable");
  }
}

/// Whether `target` is the regular file that is read as `input`.
bool is_input(const Path& target, const Path& input) {
  struct stat written{};
  struct stat read{};
  return stat(target.c_str(), &written) == 0 && S_ISREG(written.st_mode) &&
         (input == "-" ? fstat(STDIN_FILENO, &read) : stat(input.c_str(), &read)) == 0 &&
         written.st_dev == read.st_dev && written.st_ino == read.st_ino;
}

/// In a sticky folder, such as /tmp, the right to write a file is not enough to replace it.
void check_replaceable(const Path& target) {
  open_file(target, "r+b");
  struct stat file{};
  struct stat folder{};
  if (stat(target.c_str(), &file) != 0 || stat(target.parent_path().c_str(), &folder) != 0)
    fail_to("write");
  const uid_t user = geteuid();
  if ((folder.st_mode & S_ISVTX) != 0 && user != 0 && user != file.st_uid && user != folder.st_uid)
    throw std::runtime_error("cannot replace it: it is another user's, and its folder is sticky");
}

/// Gives a new file the owner, the group and the permissions of the `target` that it will replace.
/// Only root may give a file away, but anybody may keep a group that they are in.
void inherit_access(std::FILE* file, const Path& target) {
  struct stat old{};
  if (stat(target.c_str(), &old) != 0) return;
  const int descriptor = fileno(file);
  const bool has_group = fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                         fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
  // Another group gets no more than everybody had.
  const mode_t withheld = has_group ? 0 : S_IRWXG & ~(old.st_mode << 3U);
  if (fchmod(descriptor, old.st_mode & 07777U & ~withheld) != 0) fail_to("write");
}

}  // namespace

bool is_stream(const Path& path) {
  const Path target = resolved(path);
  return lists_descriptors(target.parent_path()) || fs::is_other(fs::status(target));
}

void check_outputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs) {
  std::vector<Path> taken;
  for (const Path& output : outputs) {
    if (output.empty()) continue;
    about(output, [&] {
      const Path target = resolved(output);
      if (fs::is_directory(target)) throw std::runtime_error("cannot write: it is a folder");
      for (const Path& input : inputs) {
        if (is_input(target, input)) throw std::runtime_error("the output would replace an input");
      }
      if (own_descriptor(output)) open_stream(output);
      if (is_stream(output)) return;
      if (std::count(taken.begin(), taken.end(), target) > 0)
        throw std::runtime_error("two outputs have this name");
      taken.push_back(target);
      if (fs::exists(target)) check_replaceable(target);
      const Path probe = temporary_beside(target);
      create_temporary(probe);
      fs::remove(probe);
    });
  }
}

void check_name(const Path& path, std::string_view format) {
  static const std::map<std::string_view, std::string_view> extensions{
      {"HTML", " .html .htm "},
      {"CSV", " .csv "},
      {"JSON", " .json "},
      {"another format",
       " .pdf .ps .eps .svg .png .jpg .jpeg .tif .tiff .doc .docx .odt .rtf .pptx .xls .xlsx .ods "
       ".md .tex .npy .npz .mat .parquet .zip .gz "}};
  const std::string extension = extension_of(path);
  for (const auto& [owner, names] : extensions) {
    if (owner == format || names.find(" " + extension + " ") == std::string_view::npos) continue;
    throw std::runtime_error(path.string() + ": this output is " + std::string(format) +
                             ", so its name must not end in " + extension);
  }
}

std::ostream& stream_for_figures(const std::vector<Path>& outputs) {
  const auto is_standard = [](const Path& path) {
    return !path.empty() && own_descriptor(path) == STDOUT_FILENO;
  };
  return std::any_of(outputs.begin(), outputs.end(), is_standard) ? std::cerr : std::cout;
}

void write_file(const Path& path, std::string_view bytes) {
  about(path, [&] {
    if (is_stream(path)) return fill(open_stream(path), bytes, false);
    const Path target = resolved(path);
    const Path temporary = temporary_beside(target);
    File file = create_temporary(temporary);
    try {
      inherit_access(file.get(), target);
      fill(std::move(file), bytes, true);
      fs::rename(temporary, target);
    } catch (...) {
      fs::remove(temporary);
      throw;
    }
    sync_folder(target.parent_path());
  });
}

}  // namespace cli
