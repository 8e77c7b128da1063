// Baseline JPEG files from quantised coefficients. libjpeg does only the entropy coding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <rklt/blocks.hpp>
#include <string>
#include <vector>

#include "io/metadata.hpp"

namespace cli {

struct JpegComponent {
  rklt::QuantizationTable steps;  ///< Whole numbers from 1 to 255.
  /// Blocks in raster order, ⌈width/8⌉ to a row. Each has 64 row-major indices of the level-shifted
  /// samples, in the DCT's order and within the baseline's range.
  const std::int16_t* indices;
};

/// Fails if a side is longer than libjpeg's limit of 65500.
void check_jpeg_size(std::ptrdiff_t width, std::ptrdiff_t height);

/// A JFIF file with the headers and Huffman tables of `cjpeg -baseline -sample 1x1`. `components`
/// are grey alone; or Y, Cb and Cr, of which the last two have the same steps. The indices are read
/// where they lie. Any number of threads may call it.
std::string encode_jpeg(std::ptrdiff_t width, std::ptrdiff_t height,
                        const std::vector<JpegComponent>& components, const Metadata& metadata);

}  // namespace cli
