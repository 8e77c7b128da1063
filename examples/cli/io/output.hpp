// Writing a file whole or not at all, or writing to a stream.
#pragma once

#include <ostream>
#include <string_view>
#include <vector>

#include "io/files.hpp"

namespace cli {

/// Whether `path` is a device, a pipe or the name of an open descriptor, such as /dev/stdout. "-"
/// is standard output.
bool is_stream(const Path& path);

/// Fails, before any work is done, if an output cannot be written or would replace an input or
/// another output. Empty paths are passed over.
void check_outputs(const std::vector<Path>& outputs, const std::vector<Path>& inputs);

/// Fails if the name of `path` promises another format than `format`, which is "HTML", "CSV",
/// "JSON" or "source code".
void check_name(const Path& path, std::string_view format);

/// Where the figures are printed: standard error if one of the `outputs` is standard output.
std::ostream& stream_for_figures(const std::vector<Path>& outputs);

/// A file is written beside `path` and then renamed, so that a failure leaves what was there. A
/// stream is continued where it stands.
void write_file(const Path& path, std::string_view bytes);

}  // namespace cli
