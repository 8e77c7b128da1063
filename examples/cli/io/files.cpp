#include "io/files.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <string_view>
#include <system_error>

namespace cli {
namespace {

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

/// `bytes` are not text if they begin as one of these formats does.
void refuse_binary(const Path& path, std::string_view bytes) {
  const auto starts = [bytes](std::string_view start) {
    return bytes.substr(0, start.size()) == start;
  };
  const auto refuse = [](const std::string& format, const std::string& command) {
    throw std::runtime_error("this is " + format +
                             ", which is not read; save the matrix as text, with " + command);
  };
  const std::string numpy = "numpy.savetxt(\"matrix.txt\", m)";
  const std::string extension = extension_of(path);
  const bool binary = bytes.find('\0') != std::string_view::npos;
  if (starts("\x93NUMPY")) refuse("NumPy's .npy format", numpy);
  if (starts("PK\3\4") && extension == ".npz") refuse("NumPy's .npz format", numpy);
  if (starts("PK\3\4")) refuse("a ZIP archive, such as .npz or .xlsx", numpy + " or as CSV");
  if (starts("\x89HDF")) refuse("an HDF5 file", numpy);
  // Version 4 has no signature, but begins with a small number. Octave also writes text as .mat.
  const bool version4 = extension == ".mat" && bytes.substr(0, 4).find(std::string_view(
                                                   "\0\0", 2)) != std::string_view::npos;
  if ((binary && (starts("MATLAB") || starts("Octave-1"))) || version4)
    refuse("a binary .mat file of MATLAB or Octave",
           "save(\"matrix.txt\", \"m\", \"-ascii\", \"-double\")");
}

}  // namespace

void fail_to(const std::string& verb) {
  throw std::runtime_error("cannot " + verb + ": " + std::generic_category().message(errno));
}

File open_file(const Path& path, const char* mode) {
  File file(std::fopen(path.string().c_str(), mode),
            [](std::FILE* open) { return std::fclose(open); });
  if (!file) fail_to(mode[0] == 'r' ? "read" : "write");
  return file;
}

std::string read_text(const Path& path) {
  constexpr std::size_t limit = std::size_t{64} << 20U;
  std::string text = drain(path == "-" ? stdin : open_file(path, "rb").get(), limit + 1);
  refuse_binary(path, text);
  if (text.size() > limit) throw std::runtime_error("the text is longer than the limit of 64 MiB");
  return text;
}

std::string extension_of(const Path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace cli
