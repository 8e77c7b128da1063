// Reading files, and writing them whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

using Path = std::filesystem::path;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// As `fopen`, but it fails with the cause.
File open_file(const Path& path, const char* mode);

/// A text file of at most 64 MiB. "-" is standard input.
std::string read_text(const Path& path);

/// Fails, before any work is done, if an output cannot be written or would replace an input or
/// another output. Empty paths are passed over.
void check_outputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs);

/// Writes beside `path` and then renames, so that a failure leaves what was there.
void write_file(const Path& path, std::string_view bytes);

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
