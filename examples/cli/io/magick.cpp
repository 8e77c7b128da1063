// JPEG, TIFF and BMP through GraphicsMagick. It gets bytes and the name of their format, never a
// file name: it gives meanings to prefixes and brackets, and starts programs for some formats.
#include <magick/api.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdio>
#include <memory>
#include <optional>

#include "io/codecs.hpp"
#include "io/tiff_directory.hpp"

namespace cli {
namespace {

using OwnedImage = std::unique_ptr<Image, void (*)(Image*)>;

class MagickSession {
 public:
  explicit MagickSession(const char* coder) : coder_(coder) {
    static const bool started = start();
    if (!started) throw std::runtime_error("GraphicsMagick cannot start");
    GetExceptionInfo(&problem_);
    info_ = CloneImageInfo(nullptr);
    std::snprintf(info_->filename, MaxTextExtent, "%s:", coder);
    std::snprintf(info_->magick, MaxTextExtent, "%s", coder);
    info_->subrange = 1;
  }
  MagickSession(const MagickSession&) = delete;
  MagickSession& operator=(const MagickSession&) = delete;
  ~MagickSession() {
    DestroyImageInfo(info_);
    DestroyExceptionInfo(&problem_);
  }

  ImageInfo* info() { return info_; }
  ExceptionInfo* problem() { return &problem_; }

  /// A decoder that meets damage warns, and makes up the missing pixels.
  OwnedImage decode(Image* (*read)(const ImageInfo*, const void*, std::size_t, ExceptionInfo*),
                    const std::string& bytes) {
    OwnedImage image(read(info_, bytes.data(), bytes.size(), &problem_), DestroyImageList);
    if (image && image->exception.severity > problem_.severity)
      CopyException(&problem_, &image->exception);
    const bool damaged = problem_.severity == CorruptImageWarning && !is_harmless(reason());
    if (!image || damaged || problem_.severity >= ErrorException) {
      throw std::runtime_error(
          std::string("the ") + coder_ +
          " file is corrupt, truncated or of an unsupported kind: " + reason());
    }
    return image;
  }

  template <class Result>
  Result checked(Result result) {
    if (!result) throw std::runtime_error("GraphicsMagick failed: " + reason());
    return result;
  }

 private:
  static bool start() {
    ExceptionInfo problem;
    GetExceptionInfo(&problem);
    const bool started =
        InitializeMagickEx(nullptr, MAGICK_OPT_NO_SIGNAL_HANDER, &problem) == MagickPass;
    DestroyExceptionInfo(&problem);
    SetMagickResourceLimit(ThreadsResource, 1);
    return started;
  }

  /// Some cameras write such headers into pictures that are whole.
  static bool is_harmless(const std::string& reason) {
    return reason.find("Invalid SOS parameters") != std::string::npos ||
           reason.find("unknown JFIF revision") != std::string::npos;
  }

  std::string reason() const {
    return problem_.reason == nullptr ? "no cause is given" : problem_.reason;
  }

  const char* coder_;
  ExceptionInfo problem_{};
  ImageInfo* info_ = nullptr;
};

/// What the file says of itself. GraphicsMagick's own account depends on the pixel values.
struct Layout {
  const char* coder;
  int peak = 255;
  std::optional<bool> gray{};
  bool opaque = false;
  /// For red, green, blue and alpha: where not 0, only so many leading bits can be trusted.
  std::array<unsigned, 4> leading_bits{};
};

Layout prepare_tiff(std::string& bytes) {
  const TiffDirectory directory(bytes);
  check_dimensions(directory.value(TiffTag::width, 0), directory.value(TiffTag::height, 0));
  directory.check_complete();
  const std::uint64_t bits = directory.value(TiffTag::bits_per_sample, 1);
  const std::uint64_t sample_format = directory.value(TiffTag::sample_format, 1);
  if (bits < 1 || bits > 16 || (sample_format != 1 && sample_format != 4)) {
    throw std::runtime_error("the TIFF file has signed, floating-point or " + std::to_string(bits) +
                             "-bit samples; only unsigned ones of 1 to 16 bits are read");
  }
  Layout layout{directory.is_big() ? "BIGTIFF" : "TIFF"};
  const std::uint64_t photometric = directory.value(TiffTag::photometric, 1);
  if (photometric == 3) {
    layout.leading_bits.fill(8);  // Writers of a palette multiply by 256 or by 257.
  } else {
    layout.peak = (1 << bits) - 1;
    layout.gray = photometric <= 1;
  }
  directory.drop_empty_private_tags(bytes);
  return layout;
}

Layout prepare_bmp(const std::string& bytes) {
  const auto field = [&bytes](std::size_t at, std::size_t size) {
    if (bytes.size() < at + size) throw std::runtime_error("the BMP file is truncated");
    std::uint32_t value = 0;
    for (std::size_t k = size; k-- > 0;)
      value = value << 8U | static_cast<unsigned char>(bytes[at + k]);
    return value;
  };
  Layout layout{"BMP"};
  if (field(14, 4) < 40) return layout;
  const auto height = static_cast<std::int32_t>(field(22, 4));  // Negative if the top row is first.
  check_dimensions(field(18, 4), static_cast<std::uint64_t>(std::abs(std::int64_t{height})));
  layout.opaque = field(30, 4) == 0;  // Without bit masks, the fourth byte of a pixel is padding.
  // GraphicsMagick pads a field of 5 or 6 bits with zeros, which would make white grey.
  for (std::size_t k = 0; field(30, 4) == 3 && k < (field(14, 4) < 56 ? 3U : 4U); ++k) {
    const std::size_t bits = std::bitset<32>(field(54 + 4 * k, 4)).count();
    layout.leading_bits[k] = static_cast<unsigned>(std::min<std::size_t>(bits, 8));
  }
  const bool run_lengths = field(30, 4) == 1 || field(30, 4) == 2;
  if (run_lengths) field(std::size_t{field(10, 4)} + field(34, 4) - 1, 1);
  return layout;
}

/// GraphicsMagick widens a sample by a whole factor, so 10-bit white is 65472 and not 65535.
unsigned quantum_step(int peak) { return MaxRGB / static_cast<unsigned>(peak); }

void copy_pixels(MagickSession& session, const Image& image, const Layout& layout,
                 rklt::Picture& picture) {
  const auto sample = [&layout](std::size_t channel, unsigned quantum) {
    const unsigned bits = layout.leading_bits[channel];
    if (bits > 0) return rescale(quantum >> (16 - bits), (1 << bits) - 1, 255);
    if (layout.peak == 255) return rescale(quantum, MaxRGB, 255);
    return static_cast<std::uint16_t>(quantum / quantum_step(layout.peak));
  };
  for (Eigen::Index y = 0; y < picture.channels[0].rows(); ++y) {
    const PixelPacket* const row =
        session.checked(AcquireImagePixels(&image, 0, y, image.columns, 1, session.problem()));
    for (Eigen::Index x = 0; x < picture.channels[0].cols(); ++x) {
      picture.channels[0](y, x) = sample(0, row[x].red);
      if (picture.channels.size() == 3) {
        picture.channels[1](y, x) = sample(1, row[x].green);
        picture.channels[2](y, x) = sample(2, row[x].blue);
      }
      if (picture.alpha.size() > 0) picture.alpha(y, x) = sample(3, MaxRGB - row[x].opacity);
    }
  }
}

void fill_pixels(MagickSession& session, const rklt::Picture& picture, Image& image) {
  const std::vector<rklt::Plane>& planes = picture.channels;
  const auto quantum = [&picture](std::uint16_t sample) {
    return static_cast<Quantum>(sample * quantum_step(picture.peak));
  };
  for (Eigen::Index y = 0; y < planes[0].rows(); ++y) {
    PixelPacket* const row = session.checked(SetImagePixels(&image, 0, y, image.columns, 1));
    IndexPacket* const indices =
        image.storage_class == PseudoClass ? AccessMutableIndexes(&image) : nullptr;
    for (Eigen::Index x = 0; x < planes[0].cols(); ++x) {
      row[x].red = quantum(planes.front()(y, x));
      row[x].green = quantum(planes[planes.size() / 2](y, x));
      row[x].blue = quantum(planes.back()(y, x));
      row[x].opacity =
          static_cast<Quantum>(image.matte != 0 ? MaxRGB - quantum(picture.alpha(y, x)) : 0);
      if (indices != nullptr) indices[x] = planes[0](y, x);
    }
    session.checked(SyncImagePixels(&image));
  }
}

}  // namespace

static_assert(QuantumDepth == 16, "the rklt program needs a GraphicsMagick with 16-bit samples");

rklt::Picture decode_with_magick(std::string bytes, FileFormat format) {
  const Layout layout = format == FileFormat::tiff
                            ? prepare_tiff(bytes)
                            : (format == FileFormat::bmp ? prepare_bmp(bytes) : Layout{"JPEG"});
  MagickSession session(layout.coder);
  if (const OwnedImage header = session.decode(PingBlob, bytes))
    check_dimensions(header->columns, header->rows);
  const OwnedImage image = session.decode(BlobToImage, bytes);
  std::string().swap(bytes);
  const bool gray = layout.gray.value_or(image->storage_class == PseudoClass &&
                                         IsGrayImage(image.get(), session.problem()) != 0);
  if (!IsRGBColorspace(image->colorspace))
    session.checked(TransformColorspace(image.get(), RGBColorspace));
  const bool alpha = image->matte != 0 && !layout.opaque;
  rklt::Picture picture =
      blank_picture(image->columns, image->rows, (gray ? 1 : 3) + (alpha ? 1 : 0), layout.peak);
  copy_pixels(session, *image, layout, picture);
  turn_upright(picture, image->orientation);
  return picture;
}

std::string encode_with_magick(const rklt::Picture& picture, FileFormat format) {
  MagickSession session(format == FileFormat::tiff ? "TIFF" : "BMP");
  OwnedImage image(session.checked(AllocateImage(session.info())), DestroyImage);
  image->columns = static_cast<unsigned long>(picture.channels[0].cols());
  image->rows = static_cast<unsigned long>(picture.channels[0].rows());
  image->matte = picture.alpha.size() > 0 ? MagickTrue : MagickFalse;
  image->depth = static_cast<unsigned>(bits_of(picture.peak));
  const bool gray = picture.channels.size() == 1;
  if (format == FileFormat::tiff) {
    const std::string definitions =
        "tiff:alpha=unassociated,tiff:bits-per-sample=" + std::to_string(image->depth);
    session.checked(AddDefinitions(session.info(), definitions.c_str(), session.problem()));
    const ImageType color = image->matte != 0 ? TrueColorMatteType : TrueColorType;
    session.info()->type = gray ? (image->matte != 0 ? GrayscaleMatteType : GrayscaleType) : color;
  } else if (gray && image->matte == 0) {
    session.checked(AllocateImageColormap(image.get(), 256));
  }
  session.info()->compression = NoCompression;
  fill_pixels(session, picture, *image);
  std::size_t size = 0;
  const std::unique_ptr<void, void (*)(void*)> blob(
      session.checked(ImageToBlob(session.info(), image.get(), &size, session.problem())),
      MagickFree);
  image.reset();  // Its 8 bytes a pixel go before the file is copied.
  return {static_cast<const char*>(blob.get()), size};
}

}  // namespace cli
