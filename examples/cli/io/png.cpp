// PNG through libpng itself. GraphicsMagick accepts some corrupt files, and hides the bit depth.
#include <png.h>

#include <array>
#include <csetjmp>
#include <cstdio>
#include <cstring>

#include "io/codecs.hpp"
#include "io/tiff_directory.hpp"

namespace cli {
namespace {

class PngSession {
 public:
  enum class Direction { read, write };

  explicit PngSession(Direction direction)
      : direction_(direction),
        png_((direction == Direction::read ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() {
    if (direction_ == Direction::read) {
      png_destroy_read_struct(&png_, &info_, nullptr);
    } else {
      png_destroy_write_struct(&png_, &info_);
    }
  }

  /// libpng leaves `steps` by longjmp on an error, so they must own nothing that has a destructor.
  template <class Steps>
  void run(const Steps& steps) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      throw std::runtime_error((direction_ == Direction::read ? "the PNG file is corrupt: " : "") +
                               std::string(message_.data()));
    }
    steps(png_, info_);
  }

 private:
  static void on_error(png_structp png, png_const_charp message) {
    auto& text = static_cast<PngSession*>(png_get_error_ptr(png))->message_;
    std::snprintf(text.data(), text.size(), "%s", message);
    png_longjmp(png, 1);
  }

  Direction direction_;
  std::array<char, 256> message_{};
  png_structp png_;
  png_infop info_;
};

void take_bytes(png_structp png, png_bytep target, std::size_t count) {
  auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(png));
  if (rest.size() < count) png_error(png, "it is truncated");
  std::memcpy(target, rest.data(), count);
  rest.remove_prefix(count);
}

void give_bytes(png_structp png, png_bytep source, std::size_t count) {
  try {
    static_cast<std::string*>(png_get_io_ptr(png))
        ->append(reinterpret_cast<const char*>(source), count);
    return;
  } catch (const std::bad_alloc&) {  // An exception must not pass through C.
  }
  png_error(png, "there is not enough memory");
}

int exif_orientation(std::string_view exif) {
  try {
    return static_cast<int>(TiffDirectory(exif).value(TiffTag::orientation, 1));
  } catch (const std::runtime_error&) {
    return 1;  // Broken metadata does not spoil the pixels.
  }
}

}  // namespace

rklt::Picture decode_png(std::string_view bytes) {
  PngSession session(PngSession::Direction::read);
  png_uint_32 width = 0;
  png_uint_32 height = 0;
  int depth = 0;
  int type = 0;
  session.run([&](png_structp png, png_infop info) {
    png_set_read_fn(png, &bytes, take_bytes);
    png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    png_read_info(png, info);
    png_get_IHDR(png, info, &width, &height, &depth, &type, nullptr, nullptr, nullptr);
  });
  check_dimensions(width, height);

  int samples = 0;
  int passes = 0;
  session.run([&](png_structp png, png_infop info) {
    if (type == PNG_COLOR_TYPE_PALETTE || png_get_valid(png, info, PNG_INFO_tRNS) != 0) {
      png_set_expand(png);
      depth = std::max(depth, 8);
    }
    png_set_packing(png);
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    samples = png_get_channels(png, info);
  });

  rklt::Picture picture = blank_picture(width, height, samples, (1 << depth) - 1);
  Eigen::ArrayXX<unsigned char> raster(Eigen::Index{width} * samples * (depth > 8 ? 2 : 1),
                                       Eigen::Index{height});
  png_uint_32 exif_size = 0;
  png_bytep exif = nullptr;
  session.run([&](png_structp png, png_infop info) {
    for (Eigen::Index row = 0; row < passes * raster.cols(); ++row)
      png_read_row(png, &raster(0, row % raster.cols()), nullptr);
    png_read_end(png, info);
    png_get_eXIf_1(png, info, &exif_size, &exif);
  });
  deinterleave(raster.data(), picture);
  if (type == PNG_COLOR_TYPE_PALETTE) merge_equal_channels(picture);
  if (exif != nullptr)
    turn_upright(picture, exif_orientation({reinterpret_cast<const char*>(exif), exif_size}));
  return picture;
}

std::string encode_png(const rklt::Picture& picture) {
  const std::string raster = interleave(picture);
  const auto width = static_cast<png_uint_32>(picture.channels[0].cols());
  const auto height = static_cast<png_uint_32>(picture.channels[0].rows());
  const int type = (picture.channels.size() == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                   (picture.alpha.size() > 0 ? PNG_COLOR_MASK_ALPHA : 0);
  std::string bytes;
  PngSession(PngSession::Direction::write).run([&](png_structp png, png_infop info) {
    png_set_write_fn(png, &bytes, give_bytes, [](png_structp) {});
    png_set_IHDR(png, info, width, height, bits_of(picture.peak), type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, 3);
    png_write_info(png, info);
    png_set_packing(png);
    for (std::size_t at = 0; at < raster.size(); at += raster.size() / height) {
      png_write_row(png, reinterpret_cast<png_const_bytep>(&raster[at]));
    }
    png_write_end(png, nullptr);
  });
  return bytes;
}

}  // namespace cli
