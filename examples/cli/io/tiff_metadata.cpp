#include "io/tiff_metadata.hpp"

#include <algorithm>
#include <array>

#include "io/exif.hpp"

namespace cli {
namespace {

/// A directory that cannot be read may have been a page.
bool has_other_pages(const TiffSession& session) {
  TIFF* const tiff = session.handle();
  const std::uint64_t own = TIFFCurrentDirOffset(tiff);
  for (bool read = TIFFSetDirectory(tiff, 0) == 1; read; read = TIFFReadDirectory(tiff) == 1) {
    if (TIFFCurrentDirOffset(tiff) != own && is_main_picture(session)) return true;
    if (TIFFLastDirectory(tiff) != 0) return false;
  }
  return true;
}

}  // namespace

bool is_main_picture(const TiffSession& session) {
  return (session.tag<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0) &
          (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0;
}

void read_tiff_metadata(const TiffSession& session, Input& input, Metadata& metadata) {
  std::uint32_t size = 0;
  const char* profile = nullptr;
  if (TIFFGetField(session.handle(), TIFFTAG_ICCPROFILE, &size, &profile) == 1)
    metadata.set_profile({profile, size});
  const ExifBytes bytes = [&input](std::uint64_t place, std::size_t count) {
    input.seek(place);
    return input.take(count);
  };
  read_exif_colors(bytes, TIFFCurrentDirOffset(session.handle()), metadata);
  metadata.density =
      density_of(session.tag(TIFFTAG_XRESOLUTION, 0.0F), session.tag(TIFFTAG_YRESOLUTION, 0.0F),
                 units_per_inch(session.tag<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH)));
  if (has_other_pages(session))
    metadata.passed_over.emplace_back("it has further pages, and only the first is read");
}

void write_tiff_metadata(const TiffSession& session, const Metadata& metadata) {
  if (!metadata.profile.empty()) {
    session.set(TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(metadata.profile.size()),
                metadata.profile.data());
  }
  if (metadata.chromaticities) {
    std::array<float, 8> xy{};
    std::transform(metadata.chromaticities->begin(), metadata.chromaticities->end(), xy.begin(),
                   [](double value) { return static_cast<float>(value); });
    session.set(TIFFTAG_WHITEPOINT, &xy[0]);
    session.set(TIFFTAG_PRIMARYCHROMATICITIES, &xy[2]);
  }
  if (metadata.density) {
    session.set(TIFFTAG_XRESOLUTION, metadata.density->across);
    session.set(TIFFTAG_YRESOLUTION, metadata.density->down);
    session.set(TIFFTAG_RESOLUTIONUNIT, metadata.density->absolute ? RESUNIT_INCH : RESUNIT_NONE);
  }
}

}  // namespace cli
