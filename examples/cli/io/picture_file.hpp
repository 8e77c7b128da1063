// Pictures in PNG, JPEG, TIFF, BMP and PNM files.
#pragma once

#include <rklt/image.hpp>

#include "io/files.hpp"
#include "io/input.hpp"
#include "io/metadata.hpp"

namespace cli {

struct PictureFile {
  rklt::Picture picture;
  Metadata metadata;
};

/// The format is known from the content, never from the name. The picture is turned upright.
PictureFile read_picture(const Path& path);

/// The same, with errors that do not name the file.
PictureFile read_picture(Input& input);

/// Whether a file in a folder is meant to be a picture, by its content or else by its name.
bool is_meant_as_picture(const Path& path);

/// Whether the name ends in .jpg or .jpeg. Such a file comes from `encode_jpeg`.
bool names_jpeg(const Path& path);

/// Rescales `picture` to the next depth that the format named by `path` can store. It fails if that
/// format would lose depth, colour or transparency. A stream with no extension gets PNG.
void fit_to_format(rklt::Picture& picture, const Path& path);

/// What the format named by `path` can store beside the samples.
Capacity capacity_of(const Path& path);

/// `picture` has been through `fit_to_format`, and `path` does not name a JPEG file.
void write_picture(const Path& path, const rklt::Picture& picture, const Metadata& metadata = {});

}  // namespace cli
