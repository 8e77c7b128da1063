// Uncompressed TIFF through libtiff.
#include "io/codecs.hpp"
#include "io/planes.hpp"
#include "io/tiff_metadata.hpp"
#include "io/tiff_session.hpp"

namespace cli {

std::string encode_tiff(const rklt::Picture& picture, const Metadata& metadata) {
  const auto planes = planes_of(picture);
  const int bits = bits_of(picture.peak);
  const auto height = static_cast<std::uint32_t>(planes[0]->rows());
  std::vector<unsigned char> row(packed_size(planes[0]->cols(), planes.size(), bits));
  std::string bytes;
  // Growing would copy the file.
  bytes.reserve((row.size() + row.size() / 256 + 1) * height + metadata.profile.size() + 1024);
  {
    const TiffSession session(bytes);
    TIFF* const tiff = session.handle();
    session.set(TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(planes[0]->cols()));
    session.set(TIFFTAG_IMAGELENGTH, height);
    session.set(TIFFTAG_BITSPERSAMPLE, bits);
    session.set(TIFFTAG_SAMPLESPERPIXEL, static_cast<int>(planes.size()));
    session.set(TIFFTAG_PHOTOMETRIC, planes.size() < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    session.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    session.set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff, 0));
    const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA;
    if (picture.alpha.size() > 0) session.set(TIFFTAG_EXTRASAMPLES, 1, &alpha);
    write_tiff_metadata(session, metadata);
    for (std::uint32_t y = 0; y < height; ++y) {
      interleave(planes, row_of(*planes[0], y), bits, row.data());
      swap_tiff_samples(row.data(), row.size(), bits);
      session.require(TIFFWriteScanline(tiff, row.data(), y, 0) == 1);
    }
    session.require(TIFFFlush(tiff) == 1);
  }
  return bytes;
}

}  // namespace cli
