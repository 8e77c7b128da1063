// The tags of a TIFF file that say how its samples are shown, and its further pages.
#pragma once

#include "io/metadata.hpp"
#include "io/tiff_session.hpp"

namespace cli {

/// Whether the current directory is a full picture, and not a thumbnail or a mask.
bool is_main_picture(const TiffSession& session);

/// Of the current directory. It leaves the session at another one.
void read_tiff_metadata(const TiffSession& session, Input& input, Metadata& metadata);

void write_tiff_metadata(const TiffSession& session, const Metadata& metadata);

}  // namespace cli
