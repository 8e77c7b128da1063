// The samples of a TIFF picture, out of its strips or tiles, whatever they mean.
#pragma once

#include <rklt/image.hpp>
#include <vector>

#include "io/tiff_session.hpp"

namespace cli {

/// Fails if a strip or a tile reaches beyond the file, before any memory is spent on the pixels.
void check_tiff_length(const TiffSession& session, Input& input);

/// Reads the current directory's samples, each into its plane, or nowhere if that is null. The
/// first plane is never null. Subsampled Cb and Cr are repeated. It fails on any sign of damage.
void read_tiff_samples(TiffSession& session, Input& input, const std::vector<rklt::Plane*>& planes);

}  // namespace cli
