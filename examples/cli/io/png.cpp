// PNG through libpng.
#include <png.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>

#include "io/codecs.hpp"
#include "io/deflate_check.hpp"
#include "io/planes.hpp"
#include "io/png_metadata.hpp"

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

  static void on_error(png_structp png, png_const_charp message) {
    auto& text = static_cast<PngSession*>(png_get_error_ptr(png))->message_;
    std::snprintf(text.data(), text.size(), "%s", message);
    png_longjmp(png, 1);
  }

 private:
  Direction direction_;
  std::array<char, 256> message_{};
  png_structp png_;
  png_infop info_;
};

/// libpng only warns if the pixels' checksum is wrong, and gives up on it if the stream's end comes
/// in crumbs.
struct PngSource {
  Input& input;
  bool has_warned = false;
  std::size_t last_piece = 0;  ///< How many bytes of compressed pixels libpng last asked for.
  // These hold whether libpng takes the chunk or not.
  bool has_profile = false;
  bool has_gamma = false;
  bool has_chromaticities = false;
  bool has_frames = false;
  bool has_code_points = false;

  bool is_checksum_in_doubt() const { return has_warned || last_piece < 64; }
};

bool is_at(png_structp png, const char* chunk) {
  return png_get_io_chunk_type(png) == png_get_uint_32(reinterpret_cast<png_const_bytep>(chunk));
}

bool is_at_pixels(png_structp png) { return is_at(png, "IDAT"); }

void take_bytes(png_structp png, png_bytep target, std::size_t count) {
  auto& source = *static_cast<PngSource*>(png_get_io_ptr(png));
  if (source.input.read(target, count) < count) png_error(png, "it is truncated");
  if (is_at_pixels(png) && (png_get_io_state(png) & PNG_IO_CHUNK_DATA) != 0)
    source.last_piece = count;
  source.has_profile = source.has_profile || is_at(png, "iCCP");
  source.has_gamma = source.has_gamma || is_at(png, "gAMA");
  source.has_chromaticities = source.has_chromaticities || is_at(png, "cHRM");
  source.has_frames = source.has_frames || is_at(png, "fdAT");
  source.has_code_points = source.has_code_points || is_at(png, "cICP");
}

/// libpng drops a faulty optional chunk with a warning, even one that the pixels depend on.
void judge_png_warning(png_structp png, png_const_charp message) {
  constexpr std::string_view remarks =
      "bKGD cHRM gAMA hIST iCCP iTXt pHYs sBIT sPLT sRGB tEXt tIME zTXt";
  const std::string_view text = message;
  const auto says = [text](const char* words) { return text.find(words) != text.npos; };
  if (says("CRC error") && remarks.find(text.substr(0, 4)) == remarks.npos) png_error(png, message);
  if (says("tRNS") && !says("with alpha channel") && !says("duplicate")) png_error(png, message);
  if (is_at_pixels(png)) static_cast<PngSource*>(png_get_io_ptr(png))->has_warned = true;
}

void check_png_checksum(Input& input) {
  DeflateCheck check("the PNG file is corrupt: ");
  std::array<unsigned char, 8> header{};
  for (input.seek(8); input.read(header.data(), header.size()) == header.size();) {
    const std::uint64_t length = png_get_uint_32(header.data());
    const std::uint64_t next = input.position() + length + 4;
    if (std::equal(header.begin() + 4, header.end(), "IDAT")) check.feed(input.take(length));
    input.seek(next);
  }
  check.finish();
}

/// Each pass of an interlaced picture is a smaller picture, which goes straight to its places.
void read_png_rows(PngSession& session, int bits, bool interlaced, rklt::Picture& picture) {
  const auto planes = planes_of(picture);
  const Eigen::Index width = planes[0]->cols();
  const Eigen::Index height = planes[0]->rows();
  std::vector<unsigned char> row(packed_size(width, planes.size(), bits));
  for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); ++pass) {
    const int left = PNG_PASS_START_COL(pass);
    const int across = interlaced ? PNG_PASS_COL_OFFSET(pass) : 1;
    const int down = interlaced ? PNG_PASS_ROW_OFFSET(pass) : 1;
    for (Eigen::Index y = PNG_PASS_START_ROW(pass); y < height && left < width; y += down) {
      session.run([&](png_structp png, png_infop) { png_read_row(png, row.data(), nullptr); });
      deinterleave(row.data(), bits, planes,
                   {y * width + left, (width - left + across - 1) / across, across});
    }
  }
}

void apply_png_palette(png_structp png, png_infop info, rklt::Picture& picture) {
  png_colorp colors = nullptr;
  png_bytep alphas = nullptr;
  int color_count = 0;
  int alpha_count = 0;
  png_get_PLTE(png, info, &colors, &color_count);
  png_get_tRNS(png, info, &alphas, &alpha_count, nullptr);
  Palette palette;
  for (int k = 0; k < color_count; ++k)
    palette.push_back({colors[k].red, colors[k].green, colors[k].blue});
  if (alpha_count > 0) {
    picture.alpha = picture.channels[0].unaryExpr(
        [&](std::uint16_t k) -> std::uint16_t { return k < alpha_count ? alphas[k] : 255; });
  }
  apply_palette(palette, picture);
  // A palette may hold colours that no pixel uses.
  std::vector<rklt::Plane>& rgb = picture.channels;
  if (rgb.size() == 3 && (rgb[0] == rgb[1]).all() && (rgb[0] == rgb[2]).all()) rgb.resize(1);
}

void give_bytes(png_structp png, png_bytep source, std::size_t count) {
  try {
    static_cast<std::string*>(png_get_io_ptr(png))
        ->append(reinterpret_cast<const char*>(source), count);
    return;
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it must not pass through C.
  }
  png_error(png, "there is not enough memory");
}

}  // namespace

rklt::Picture decode_png(Input& input, Metadata& metadata) {
  input.size();  // The checksum may need a second pass, also over a pipe.
  PngSource source{input};
  PngSession session(PngSession::Direction::read);
  png_uint_32 width = 0;
  png_uint_32 height = 0;
  int depth = 0;
  int type = 0;
  int interlace = 0;
  session.run([&](png_structp png, png_infop info) {
    png_set_read_fn(png, &source, take_bytes);
    png_set_error_fn(png, &session, PngSession::on_error, judge_png_warning);
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_read_info(png, info);
    png_get_IHDR(png, info, &width, &height, &depth, &type, &interlace, nullptr, nullptr);
  });
  check_dimensions(width, height);

  int samples = 0;
  session.run([&](png_structp png, png_infop info) {
    constexpr unsigned best_ratio = 1032;  // Of Deflate.
    if (input.lacks(std::uint64_t{png_get_rowbytes(png, info) - 1} * height / best_ratio))
      png_error(png, "it is truncated");
    if (type != PNG_COLOR_TYPE_PALETTE && png_get_valid(png, info, PNG_INFO_tRNS) != 0) {
      png_set_expand(png);
      depth = std::max(depth, 8);
    }
    png_read_update_info(png, info);
    samples = png_get_channels(png, info);
  });

  rklt::Picture picture = blank_picture(width, height, samples, (1 << depth) - 1);
  read_png_rows(session, depth, interlace != PNG_INTERLACE_NONE, picture);
  session.run([&](png_structp png, png_infop info) {
    png_read_end(png, info);
    read_png_metadata(png, info, metadata);
  });
  if (source.has_profile && metadata.profile.empty())
    metadata.unread.emplace_back("faulty colour profile");
  if (metadata.profile.empty() && !metadata.srgb_intent) {
    if (source.has_gamma && !metadata.gamma) metadata.unread.emplace_back("gamma");
    if (source.has_chromaticities && !metadata.chromaticities)
      metadata.unread.emplace_back("set of chromaticities");
  }
  if (source.has_code_points) metadata.unread.emplace_back("cICP colour space");
  if (source.has_frames)
    metadata.passed_over.emplace_back(
        "it is an animation, of which only the first picture is read");
  if (source.is_checksum_in_doubt()) check_png_checksum(input);
  if (type == PNG_COLOR_TYPE_PALETTE)
    session.run([&](png_structp png, png_infop info) { apply_png_palette(png, info, picture); });
  return picture;
}

std::string encode_png(const rklt::Picture& picture, const Metadata& metadata) {
  const auto planes = planes_of(picture);
  const int bits = bits_of(picture.peak);
  const auto width = static_cast<png_uint_32>(picture.channels[0].cols());
  const auto height = static_cast<png_uint_32>(picture.channels[0].rows());
  const int type = (picture.channels.size() == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                   (picture.alpha.size() > 0 ? PNG_COLOR_MASK_ALPHA : 0);
  std::vector<unsigned char> row(packed_size(width, planes.size(), bits));
  const auto chunks = png_chunks_of(metadata);
  std::string bytes;
  // Growing would copy the file, and pages that stay unused cost nothing.
  bytes.reserve((row.size() + row.size() / 128 + 2) * height + 2 * metadata.profile.size() + 1024);
  PngSession(PngSession::Direction::write).run([&](png_structp png, png_infop info) {
    png_set_write_fn(png, &bytes, give_bytes, [](png_structp) {});
    png_set_IHDR(png, info, width, height, bits, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, 3);
    png_write_info(png, info);
    for (const auto& [name, content] : chunks) {
      png_write_chunk(png, reinterpret_cast<png_const_bytep>(name.data()),
                      reinterpret_cast<png_const_bytep>(content.data()), content.size());
    }
    for (Eigen::Index y = 0; y < planes[0]->rows(); ++y) {
      interleave(planes, row_of(*planes[0], y), bits, row.data());
      png_write_row(png, row.data());
    }
    png_write_end(png, nullptr);
  });
  return bytes;
}

}  // namespace cli
