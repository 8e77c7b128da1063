// Opening and reading files, and their names.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

namespace cli {

using Path = std::filesystem::path;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Such as "cannot read: No such file or directory", from `errno`.
[[noreturn]] void fail_to(const std::string& verb);

/// As `fopen`, but it fails with the cause.
File open_file(const Path& path, const char* mode);

/// A text file of at most 64 MiB. "-" is standard input. A known binary format is refused by name.
std::string read_text(const Path& path);

/// In lower case, with its dot.
std::string extension_of(const Path& path);

/// Calls `function`, and puts the file's name before the message of any error.
template <class Function>
auto about(const Path& path, const Function& function) {
  try {
    return function();
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(path.string() + ": there is not enough memory");
  } catch (const std::exception& error) {
    throw std::runtime_error(path.string() + ": " + error.what());
  }
}

}  // namespace cli
