// The readers and writers of each file format. A reader starts at the first byte of a file that
// has its format's signature. A writer takes a picture that has been through `fit_to_format`, and
// metadata that has been through `fit_metadata`.
#pragma once

#include <rklt/image.hpp>
#include <string>
#include <string_view>

#include "io/input.hpp"
#include "io/metadata.hpp"

namespace cli {

rklt::Picture decode_png(Input& input, Metadata& metadata);
std::string encode_png(const rklt::Picture& picture, const Metadata& metadata);

rklt::Picture decode_pnm(Input& input, Metadata& metadata);
std::string encode_pnm(const rklt::Picture& picture);
std::string encode_pbm(const rklt::Picture& picture);

rklt::Picture decode_tiff(Input& input, Metadata& metadata);
std::string encode_tiff(const rklt::Picture& picture, const Metadata& metadata);

rklt::Picture decode_bmp(Input& input, Metadata& metadata);
std::string encode_bmp(const rklt::Picture& picture, const Metadata& metadata);

/// The writer is in jpeg_writer.hpp.
rklt::Picture decode_jpeg(Input& input, Metadata& metadata);

/// Fails if a JPEG stream inside a TIFF file is damaged. The shared `tables` may be empty.
void check_jpeg_stream(std::string_view tables, std::string_view stream);

}  // namespace cli
