#include "io/tiff_samples.hpp"

#include <algorithm>

#include "io/codecs.hpp"
#include "io/deflate_check.hpp"
#include "io/planes.hpp"

namespace cli {
namespace {

constexpr const char* tiff_is_corrupt = "the TIFF file is corrupt: ";

/// libtiff's decoders meet damage with a warning, and make up the pixels. These warnings lose none.
bool is_harmless_in_strip(const TiffMessage& message) {
  constexpr std::array<std::string_view, 6> quirks{
      "Old-style LZW",    "not terminated with EOI", "JPEG strip size exceeds",
      "progressive mode", "old-style JPEG",          "ubsampling inside JPEG"};
  return !message.is_error &&
         std::any_of(quirks.begin(), quirks.end(), [&](auto quirk) { return message.says(quirk); });
}

/// A strip or a tile, without what lies outside the picture.
struct TiffPiece {
  std::uint32_t index;
  std::uint16_t sample;  ///< 0, unless each sample has pieces of its own.
  Eigen::Index left;
  Eigen::Index top;
  Eigen::Index width;
  Eigen::Index height;
};

class TiffPieces {
 public:
  TiffPieces(TiffSession& session, Input& input, const std::vector<rklt::Plane*>& planes)
      : session_(session), input_(input), planes_(planes) {
    if (tiled_) {
      width_ = session.tag<std::uint32_t>(TIFFTAG_TILEWIDTH, 0);
      height_ = session.tag<std::uint32_t>(TIFFTAG_TILELENGTH, 0);
    } else {
      height_ =
          std::min<Eigen::Index>(height_, session.tag<std::uint32_t>(TIFFTAG_ROWSPERSTRIP, ~0U));
    }
    const Eigen::Index most = std::max(4 * planes[0]->size(), Eigen::Index{1} << 26U);
    if (width_ < 1 || height_ < 1 || width_ > most / height_)
      fail("its tiles are " + std::to_string(width_) + " x " + std::to_string(height_) + " pixels");
    if (session.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, 0) == PHOTOMETRIC_YCBCR &&
        (compression_ != COMPRESSION_JPEG || separate_)) {
      TIFFGetFieldDefaulted(tiff_, TIFFTAG_YCBCRSUBSAMPLING, &across_, &down_);
    }
    if (subsampled() && (separate_ || planes.size() != 3))
      throw std::runtime_error(
          "the TIFF file has subsampled YCbCr in separate planes or with extra samples, which is "
          "not read");
    pitch_ = packed_size(width_, separate_ ? 1 : planes.size(), bits_);
    session.require(size_of(height_) > 0);
    // A decoded copy of one huge strip would double the memory.
    by_rows_ = !tiled_ && !subsampled() && pitch_ > static_cast<std::size_t>(width_) &&
               size_of(height_) > (std::size_t{1} << 20U) && compression_ != COMPRESSION_WEBP;
    buffer_.resize(static_cast<Eigen::Index>(by_rows_ ? pitch_ : size_of(height_)));
  }

  void read_all() {
    const Eigen::Index rows = planes_[0]->rows();
    const Eigen::Index columns = planes_[0]->cols();
    for (std::size_t k = 0; k < (separate_ ? planes_.size() : 1); ++k) {
      if (planes_[k] == nullptr) continue;
      const auto sample = static_cast<std::uint16_t>(k);
      for (Eigen::Index top = 0; top < rows; top += height_) {
        for (Eigen::Index left = 0; left < columns; left += width_) {
          const auto x = static_cast<std::uint32_t>(left);
          const auto y = static_cast<std::uint32_t>(top);
          read({tiled_ ? TIFFComputeTile(tiff_, x, y, 0, sample)
                       : TIFFComputeStrip(tiff_, y, sample),
                sample, left, top, std::min(width_, columns - left),
                std::min(height_, rows - top)});
        }
      }
    }
  }

 private:
  [[noreturn]] static void fail(const std::string& cause) {
    throw std::runtime_error(tiff_is_corrupt + cause);
  }

  bool subsampled() const { return across_ != 1 || down_ != 1; }

  /// The decoded bytes of a piece with so many rows. A tile is always whole.
  std::size_t size_of(Eigen::Index rows) const {
    if (!subsampled()) return pitch_ * static_cast<std::size_t>(tiled_ ? height_ : rows);
    return static_cast<std::size_t>(
        tiled_ ? TIFFTileSize(tiff_) : TIFFVStripSize(tiff_, static_cast<std::uint32_t>(rows)));
  }

  void read(const TiffPiece& piece) {
    check_stored(piece);
    const std::vector<rklt::Plane*> targets =
        separate_ ? std::vector{planes_[piece.sample]} : planes_;
    const auto size = static_cast<tmsize_t>(size_of(piece.height));
    if (!by_rows_) {
      session_.require((tiled_ ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
                           tiff_, piece.index, buffer_.data(), size) == size);
    }
    for (Eigen::Index y = 0; y < piece.height && !subsampled(); ++y) {
      unsigned char* const row =
          buffer_.data() + (by_rows_ ? 0 : static_cast<std::size_t>(y) * pitch_);
      if (by_rows_) {
        session_.require(TIFFReadScanline(tiff_, row, static_cast<std::uint32_t>(piece.top + y),
                                          piece.sample) == 1);
      }
      swap_tiff_samples(row, pitch_, bits_);
      deinterleave(row, bits_, targets,
                   {(piece.top + y) * planes_[0]->cols() + piece.left, piece.width});
    }
    if (subsampled()) spread_chroma(piece);
    check_messages(piece);
  }

  /// A unit holds the Y of its pixels, and then one Cb and one Cr.
  void spread_chroma(const TiffPiece& piece) {
    const Eigen::Index lumas = across_ * down_;
    const Eigen::Index units = (width_ + across_ - 1) / across_;
    for (Eigen::Index y = 0; y < piece.height; ++y) {
      for (Eigen::Index x = 0; x < piece.width; ++x) {
        const unsigned char* const unit = &buffer_((y / down_ * units + x / across_) * (lumas + 2));
        (*planes_[0])(piece.top + y, piece.left + x) = unit[y % down_ * across_ + x % across_];
        (*planes_[1])(piece.top + y, piece.left + x) = unit[lumas];
        (*planes_[2])(piece.top + y, piece.left + x) = unit[lumas + 1];
      }
    }
  }

  /// libtiff reads an uncompressed piece whatever its stated size, and may skip Deflate's checksum.
  void check_stored(const TiffPiece& piece) {
    if (compression_ == COMPRESSION_OJPEG) return;  // Its data may lie in other tags.
    const std::uint64_t start = TIFFGetStrileOffset(tiff_, piece.index);
    const std::uint64_t stored = TIFFGetStrileByteCount(tiff_, piece.index);
    if (start == 0 || stored < (compression_ == COMPRESSION_NONE ? size_of(piece.height) : 1))
      fail((tiled_ ? "tile " : "strip ") + std::to_string(piece.index) +
           " is missing or too short");
    if (compression_ == COMPRESSION_ADOBE_DEFLATE || compression_ == COMPRESSION_DEFLATE)
      check_deflate(piece);
  }

  std::string stored_bytes(const TiffPiece& piece) {
    input_.seek(TIFFGetStrileOffset(tiff_, piece.index));
    return input_.take(TIFFGetStrileByteCount(tiff_, piece.index));
  }

  void check_deflate(const TiffPiece& piece) {
    std::string stream = stored_bytes(piece);
    if (session_.tag<std::uint16_t>(TIFFTAG_FILLORDER, 0) == FILLORDER_LSB2MSB)
      TIFFReverseBits(reinterpret_cast<std::uint8_t*>(stream.data()),
                      static_cast<tmsize_t>(stream.size()));
    DeflateCheck check(tiff_is_corrupt, 2 * std::uint64_t{size_of(height_)} + (1U << 20U));
    check.feed(stream);
    if (check.unpacked() == size_of(piece.height)) return;  // Some writers flush, and never finish.
    check.finish();
#ifdef TIFFTAG_DEFLATE_SUBCODEC
    // Given a stream with rows to spare, libdeflate stops short and libtiff does not notice.
    TIFFSetField(tiff_, TIFFTAG_DEFLATE_SUBCODEC, DEFLATE_SUBCODEC_ZLIB);
#endif
  }

  void check_messages(const TiffPiece& piece) {
    for (const TiffMessage& message : session_.take_messages()) {
      if (!message.is_error && message.module == "JPEGLib") {
        check_jpeg(piece);  // libtiff passes on only the first of libjpeg's warnings.
      } else if (!is_harmless_in_strip(message)) {
        fail(message.text);
      }
    }
  }

  void check_jpeg(const TiffPiece& piece) {
    std::uint32_t size = 0;
    const char* tables = nullptr;
    TIFFGetField(tiff_, TIFFTAG_JPEGTABLES, &size, &tables);
    check_jpeg_stream({tables, size}, stored_bytes(piece));
  }

  TiffSession& session_;
  Input& input_;
  const std::vector<rklt::Plane*>& planes_;
  TIFF* tiff_ = session_.handle();
  int bits_ = session_.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1);
  int compression_ = session_.tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  bool separate_ = session_.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  bool tiled_ = TIFFIsTiled(tiff_) != 0;
  bool by_rows_ = false;
  Eigen::Index width_ = planes_[0]->cols();  ///< Of a whole piece, as is the height.
  Eigen::Index height_ = planes_[0]->rows();
  std::uint16_t across_ = 1;  ///< The pixels that share Cb and Cr, across and down.
  std::uint16_t down_ = 1;
  std::size_t pitch_ = 0;
  Eigen::ArrayX<unsigned char> buffer_;
};

}  // namespace

void check_tiff_length(const TiffSession& session, Input& input) {
  TIFF* const tiff = session.handle();
  const int compression = session.tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  if (compression == COMPRESSION_OJPEG) return;  // Its data may lie in other tags.
  const std::uint32_t pieces =
      TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (std::uint32_t index = 0; index < pieces; ++index) {
    const std::uint64_t start = TIFFGetStrileOffset(tiff, index);
    if (start > input.size() || TIFFGetStrileByteCount(tiff, index) > input.size() - start)
      throw std::runtime_error("the TIFF file is truncated");
  }
}

void read_tiff_samples(TiffSession& session, Input& input,
                       const std::vector<rklt::Plane*>& planes) {
  TiffPieces(session, input, planes).read_all();
}

}  // namespace cli
