#include "io/png_metadata.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>

#include "io/exif.hpp"

namespace cli {

void read_png_metadata(png_structp png, png_infop info, Metadata& metadata) {
  png_charp name = nullptr;
  int compression = 0;
  png_bytep bytes = nullptr;
  png_uint_32 size = 0;
  if (png_get_iCCP(png, info, &name, &compression, &bytes, &size) != 0)
    metadata.profile.assign(reinterpret_cast<const char*>(bytes), size);
  if (int intent = 0; png_get_sRGB(png, info, &intent) != 0) metadata.srgb_intent = intent;
  if (double gamma = 0; png_get_gAMA(png, info, &gamma) != 0) metadata.gamma = gamma;
  if (std::array<double, 8> xy{}; png_get_cHRM(png, info, &xy[0], &xy[1], &xy[2], &xy[3], &xy[4],
                                               &xy[5], &xy[6], &xy[7]) != 0) {
    metadata.chromaticities = xy;
  }
  if (png_color_8p bits = nullptr; png_get_sBIT(png, info, &bits) != 0)
    metadata.significant_bits = std::max({bits->gray, bits->red, bits->green, bits->blue});
  png_uint_32 across = 0;
  png_uint_32 down = 0;
  int unit = 0;
  png_get_pHYs(png, info, &across, &down, &unit);
  metadata.density = density_of(across, down, unit == PNG_RESOLUTION_METER ? metres_per_inch : 0);
  if (png_get_eXIf_1(png, info, &size, &bytes) != 0)
    read_exif({reinterpret_cast<const char*>(bytes), size}, metadata);
}

std::vector<std::pair<std::string, std::string>> png_chunks_of(const Metadata& metadata) {
  const auto word = [](double value) {
    std::array<png_byte, 4> bytes{};
    png_save_uint_32(bytes.data(), static_cast<png_uint_32>(std::llround(value)));
    return std::string(bytes.begin(), bytes.end());
  };
  constexpr double unit = 100000;
  std::vector<std::pair<std::string, std::string>> chunks;
  if (!metadata.profile.empty()) {
    uLongf size = compressBound(metadata.profile.size());
    std::string packed(size, '\0');
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &size,
                 reinterpret_cast<const Bytef*>(metadata.profile.data()),
                 metadata.profile.size()) != Z_OK) {
      throw std::bad_alloc();
    }
    chunks.emplace_back("iCCP", std::string("profile\0\0", 9) + packed.substr(0, size));
  } else if (metadata.srgb_intent) {
    chunks.emplace_back("sRGB", std::string(1, static_cast<char>(*metadata.srgb_intent)));
  }
  if (metadata.gamma) chunks.emplace_back("gAMA", word(unit * *metadata.gamma));
  if (metadata.chromaticities) {
    std::string& content = chunks.emplace_back("cHRM", "").second;
    for (const double value : *metadata.chromaticities) content += word(unit * value);
  }
  if (metadata.density) {
    const Density stored =
        metadata.density->times(metadata.density->absolute ? 1 / metres_per_inch : 1);
    chunks.emplace_back("pHYs",
                        word(stored.across) + word(stored.down) + (stored.absolute ? '\1' : '\0'));
  }
  return chunks;
}

}  // namespace cli
