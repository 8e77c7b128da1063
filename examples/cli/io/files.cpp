#include "io/files.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>

namespace cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to(const std::string& verb) {
  throw std::runtime_error("cannot " + verb + ": " + std::generic_category().message(errno));
}

std::string drain(std::FILE* file, std::size_t limit) {
  std::string bytes;
  std::array<char, 1U << 16U> buffer{};
  while (const std::size_t count =
             std::fread(buffer.data(), 1, std::min(buffer.size(), limit - bytes.size()), file)) {
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) fail_to("read");
  return bytes;
}

void fill(File file, std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
      std::fclose(file.release()) != 0) {
    fail_to("write");
  }
}

/// A device or a pipe, which must be written in place.
bool is_stream(const Path& path) { return fs::is_other(fs::status(path)); }

Path temporary_beside(const Path& target) {
  return target.parent_path() / (".rklt-" + std::to_string(std::random_device{}()));
}

Path resolved(const Path& path) { return fs::weakly_canonical(fs::absolute(path)); }

}  // namespace

File open_file(const Path& path, const char* mode) {
  File file(std::fopen(path.string().c_str(), mode),
            [](std::FILE* open) { return std::fclose(open); });
  if (!file) fail_to(mode[0] == 'r' ? "read" : "write");
  return file;
}

std::string read_text(const Path& path) {
  constexpr std::size_t limit = std::size_t{64} << 20U;
  std::string text = drain(path == "-" ? stdin : open_file(path, "rb").get(), limit + 1);
  if (text.size() > limit) throw std::runtime_error("the text is longer than the limit of 64 MiB");
  return text;
}

void check_outputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs) {
  std::vector<Path> taken;
  for (const Path& output : outputs) {
    if (output.empty()) continue;
    about(output, [&] {
      if (is_stream(output)) return;
      if (fs::is_directory(output)) throw std::runtime_error("cannot write: it is a folder");
      for (const Path& input : inputs) {
        std::error_code missing;
        if (fs::equivalent(output, input, missing))
          throw std::runtime_error("the output would replace an input");
      }
      if (std::count(taken.begin(), taken.end(), resolved(output)) > 0)
        throw std::runtime_error("two outputs have this name");
      taken.push_back(resolved(output));
      if (fs::exists(output)) open_file(output, "r+b");
      const Path probe = temporary_beside(taken.back());
      open_file(probe, "wbx");
      fs::remove(probe);
    });
  }
}

void write_file(const Path& path, std::string_view bytes) {
  about(path, [&] {
    if (is_stream(path)) return fill(open_file(path, "wb"), bytes);
    const Path target = resolved(path);
    const Path temporary = temporary_beside(target);
    File file = open_file(temporary, "wbx");
    try {
      if (fs::exists(target)) fs::permissions(temporary, fs::status(target).permissions());
      fill(std::move(file), bytes);
      fs::rename(temporary, target);
    } catch (...) {
      fs::remove(temporary);
      throw;
    }
  });
}

std::string extension_of(const Path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace cli
