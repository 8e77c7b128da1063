// TIFF through libtiff: which picture of a file is meant, and what its samples mean.
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "io/codecs.hpp"
#include "io/planes.hpp"
#include "io/tiff_metadata.hpp"
#include "io/tiff_samples.hpp"

namespace cli {
namespace {

[[noreturn]] void fail_tiff(const std::string& what) {
  throw std::runtime_error("the TIFF file " + what);
}

/// The values of a tag that comes with their count.
template <class Value>
std::vector<Value> tiff_list(TIFF* tiff, std::uint32_t tag) {
  std::uint16_t count = 0;
  const Value* values = nullptr;
  TIFFGetField(tiff, tag, &count, &values);
  return {values, values + count};
}

/// Moves from a thumbnail or a mask to the first full picture, below it or after it. If there is
/// none, the first directory is all that the file has to show.
void find_main_picture(TiffSession& session) {
  TIFF* const tiff = session.handle();
  const auto visit = [&](std::uint64_t offset) {
    session.take_messages();
    session.require(TIFFSetSubDirectory(tiff, offset) == 1);
    return is_main_picture(session);
  };
  if (is_main_picture(session)) return;
  const std::uint64_t first = TIFFCurrentDirOffset(tiff);
  std::vector<std::uint64_t> children = tiff_list<std::uint64_t>(tiff, TIFFTAG_SUBIFD);
  while (TIFFLastDirectory(tiff) == 0) {
    session.take_messages();
    session.require(TIFFReadDirectory(tiff) == 1);
    if (is_main_picture(session)) {
      children.push_back(TIFFCurrentDirOffset(tiff));
      break;
    }
  }
  if (std::none_of(children.begin(), children.end(), visit)) visit(first);
}

/// libtiff drops a tag that it cannot read and goes on, even if the pixels depend on it.
void check_dropped_tags(TIFF* tiff, const std::vector<TiffMessage>& messages) {
  static const std::set<std::uint32_t> vital{
      TIFFTAG_PHOTOMETRIC,       TIFFTAG_FILLORDER,        TIFFTAG_PREDICTOR,
      TIFFTAG_COLORMAP,          TIFFTAG_INKSET,           TIFFTAG_JPEGTABLES,
      TIFFTAG_YCBCRCOEFFICIENTS, TIFFTAG_YCBCRSUBSAMPLING, TIFFTAG_REFERENCEBLACKWHITE,
      TIFFTAG_GROUP3OPTIONS};
  constexpr std::uint32_t first_private_tag = 32768;
  for (const TiffMessage& message : messages) {
    if (!message.is_error && !message.says("tag ignored")) continue;
    const std::string name = message.text.substr(message.text.find('"') + 1);
    const TIFFField* const field = TIFFFieldWithName(tiff, name.substr(0, name.find('"')).c_str());
    if (field == nullptr) continue;
    if (message.says("IO error") && TIFFFieldTag(field) < first_private_tag)
      fail_tiff("is truncated");
    if (vital.count(TIFFFieldTag(field)) > 0) fail_tiff("is corrupt: " + message.text);
  }
}

/// How many samples of a pixel give its colour.
int color_samples(const TiffSession& session, int photometric, int bits) {
  static const std::map<int, std::string> refused{{PHOTOMETRIC_MASK, "a transparency mask"},
                                                  {PHOTOMETRIC_CIELAB, "CIELAB colours"},
                                                  {PHOTOMETRIC_ICCLAB, "ICC's CIELAB colours"},
                                                  {PHOTOMETRIC_ITULAB, "ITU's CIELAB colours"},
                                                  {PHOTOMETRIC_CFA, "a camera's raw mosaic (CFA)"},
                                                  {PHOTOMETRIC_LOGL, "LogL samples"},
                                                  {PHOTOMETRIC_LOGLUV, "LogLuv colours"},
                                                  {34892, "a camera's linear raw samples"}};
  const auto refuse = [](const std::string& what) {
    fail_tiff("has " + what + "; only grey, palette, RGB, CMYK and 8-bit YCbCr are read");
  };
  if (photometric == PHOTOMETRIC_SEPARATED) {
    if (session.tag<std::uint16_t>(TIFFTAG_INKSET, INKSET_CMYK) != INKSET_CMYK)
      refuse("inks other than CMYK");
    return 4;
  }
  if (photometric == PHOTOMETRIC_YCBCR && bits != 8) refuse(std::to_string(bits) + "-bit YCbCr");
  if (photometric == PHOTOMETRIC_RGB || photometric == PHOTOMETRIC_YCBCR) return 3;
  if (refused.count(photometric) > 0) refuse(refused.at(photometric));
  if (photometric > PHOTOMETRIC_PALETTE)
    refuse("the photometric interpretation " + std::to_string(photometric));
  return 1;
}

struct TiffLayout {
  int photometric;
  int bits;
  std::size_t samples;
  std::size_t colors;
  std::optional<std::size_t> alpha{};  ///< Its place among the samples.
  bool premultiplied = false;
};

TiffLayout layout_of(TiffSession& session) {
  const std::vector<TiffMessage> messages = session.take_messages();
  check_dropped_tags(session.handle(), messages);
  session.take_messages();  // Those of names that were no tags.
  const int bits = session.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1);
  const std::size_t samples = session.tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1);
  constexpr std::uint16_t unstated = 65535;
  const int photometric = session.tag(TIFFTAG_PHOTOMETRIC, unstated);
  if (photometric == unstated) fail_tiff("does not state its photometric interpretation");
  TiffLayout layout{photometric, bits, samples,
                    static_cast<std::size_t>(color_samples(session, photometric, bits))};
  const int format = session.tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  if (bits < 1 || bits > 16 || (format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID)) {
    fail_tiff("has signed, floating-point or " + std::to_string(bits) +
              "-bit samples; only unsigned ones of 1 to 16 bits are read");
  }
  if (samples < layout.colors) {
    fail_tiff("is corrupt: its colours need " + std::to_string(layout.colors) +
              " samples, and it has " + std::to_string(samples));
  }

  const auto extras = tiff_list<std::uint16_t>(session.handle(), TIFFTAG_EXTRASAMPLES);
  if (extras.size() > samples - layout.colors)
    fail_tiff("is corrupt: it calls a colour an extra sample");
  const auto alpha = std::find_if(extras.begin(), extras.end(),
                                  [](int kind) { return kind != EXTRASAMPLE_UNSPECIFIED; });
  if (alpha != extras.end()) {
    layout.alpha = samples - static_cast<std::size_t>(extras.end() - alpha);
    layout.premultiplied = *alpha == EXTRASAMPLE_ASSOCALPHA;
  } else if (photometric == PHOTOMETRIC_RGB && samples == 4 &&
             std::any_of(messages.begin(), messages.end(), [](const TiffMessage& message) {
               return message.says("Defining non-color channels as ExtraSamples");
             })) {
    layout.alpha = 3;  // OpenCV, among others, writes RGBA without the tag.
  }
  // Beside a colour, one further sample is padding or a mask, and so is what follows alpha. Beside
  // grey, it is a band of equal rank.
  const std::size_t spare = photometric <= PHOTOMETRIC_MINISBLACK ? 0 : (layout.alpha ? 8 : 1);
  if (samples > layout.colors + (layout.alpha ? 1 : 0) + spare) {
    fail_tiff("has " + std::to_string(samples) + " bands that are not grey or colour with alpha");
  }
  return layout;
}

/// Writers multiply an 8-bit colour by 256 or by 257, and old ones by 1.
Palette tiff_palette(const TiffSession& session, int bits) {
  std::array<const std::uint16_t*, 3> maps{};
  session.require(TIFFGetField(session.handle(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) ==
                  1);
  Palette palette(std::size_t{1} << bits);
  const bool wide = std::any_of(maps.begin(), maps.end(), [&](const std::uint16_t* map) {
    return *std::max_element(map, map + palette.size()) > 255;
  });
  for (std::size_t index = 0; index < palette.size(); ++index) {
    for (std::size_t k = 0; k < 3; ++k)
      palette[index][k] = static_cast<std::uint8_t>(maps[k][index] >> (wide ? 8U : 0U));
  }
  return palette;
}

void ycbcr_to_rgb(TIFF* tiff, std::vector<rklt::Plane>& planes) {
  float* weights = nullptr;
  float* range = nullptr;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRCOEFFICIENTS, &weights);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_REFERENCEBLACKWHITE, &range);
  const auto is_sane = [](float value) { return std::abs(value) < 65536; };
  if (!std::all_of(weights, weights + 3, is_sane) || !std::all_of(range, range + 6, is_sane) ||
      weights[1] <= 0) {
    fail_tiff("is corrupt: its YCbCr coefficients or range are impossible");
  }
  // libtiff puts its tables behind the structure.
  struct {
    TIFFYCbCrToRGB head;
    std::array<std::int32_t, 6 * 256> tables;
  } converter{};
  TIFFYCbCrToRGBInit(&converter.head, weights, range);
  for (Eigen::Index at = 0; at < planes[0].size(); ++at) {
    std::array<std::uint32_t, 3> rgb{};
    TIFFYCbCrtoRGB(&converter.head, planes[0](at), planes[1](at), planes[2](at), &rgb[0], &rgb[1],
                   &rgb[2]);
    for (std::size_t k = 0; k < 3; ++k) planes[k](at) = static_cast<std::uint16_t>(rgb[k]);
  }
}

void divide_by_alpha(rklt::Picture& picture) {
  for (rklt::Plane& plane : picture.channels) {
    plane = plane.binaryExpr(picture.alpha, [&](std::uint16_t sample, std::uint16_t alpha) {
      return alpha == 0 ? sample : rescale(std::min(sample, alpha), alpha, picture.peak);
    });
  }
}

void inks_to_rgb(rklt::Picture& picture) {
  const int peak = picture.peak;
  for (std::size_t k = 0; k < 3; ++k) {
    picture.channels[k] =
        picture.channels[k].binaryExpr(picture.channels[3], [peak](int ink, int black) {
          return rescale(static_cast<std::uint32_t>(peak - ink), peak, peak - black);
        });
  }
  picture.channels.pop_back();
}

/// From samples as they are stored to grey or RGB.
void convert_colors(const TiffSession& session, const TiffLayout& layout, rklt::Picture& picture) {
  if (layout.photometric == PHOTOMETRIC_PALETTE) {
    picture.alpha = picture.alpha.unaryExpr(
        [&](std::uint16_t alpha) { return rescale(alpha, picture.peak, 255); });
    apply_palette(tiff_palette(session, layout.bits), picture);
  }
  if (layout.photometric == PHOTOMETRIC_YCBCR) ycbcr_to_rgb(session.handle(), picture.channels);
  if (layout.premultiplied) divide_by_alpha(picture);
  if (layout.photometric == PHOTOMETRIC_SEPARATED) inks_to_rgb(picture);
  if (layout.photometric == PHOTOMETRIC_MINISWHITE)
    picture.channels[0] = static_cast<std::uint16_t>(picture.peak) - picture.channels[0];
}

}  // namespace

rklt::Picture decode_tiff(Input& input, Metadata& metadata) {
  std::uint16_t orientation = ORIENTATION_TOPLEFT;
  TiffSession session(input);
  orientation = session.tag(TIFFTAG_ORIENTATION, orientation);  // A camera states it only here.
  find_main_picture(session);
  metadata.orientation = session.tag(TIFFTAG_ORIENTATION, orientation);
  TiffLayout layout = layout_of(session);
  if (layout.photometric == PHOTOMETRIC_YCBCR &&
      session.tag<std::uint16_t>(TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG &&
      session.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG, 0) != PLANARCONFIG_SEPARATE) {
    session.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    layout.photometric = PHOTOMETRIC_RGB;
  }
  const auto width = session.tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0);
  const auto height = session.tag<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0);
  check_dimensions(width, height);
  check_tiff_length(session, input);
  rklt::Picture picture = blank_picture(
      width, height, (layout.colors == 1 ? 1 : 3) + (layout.alpha ? 1 : 0), (1 << layout.bits) - 1);
  std::vector<rklt::Plane>& channels = picture.channels;
  if (layout.colors == 4) channels.push_back(blank_plane(channels[0].rows(), channels[0].cols()));
  std::vector<rklt::Plane*> planes(layout.samples);
  for (std::size_t k = 0; k < layout.colors; ++k) planes[k] = &channels[k];
  if (layout.alpha) planes[*layout.alpha] = &picture.alpha;
  read_tiff_samples(session, input, planes);
  convert_colors(session, layout, picture);
  if (const std::size_t spare = layout.samples - layout.colors - (layout.alpha ? 1 : 0);
      spare > 0) {
    metadata.passed_over.push_back("it has " + std::to_string(spare) +
                                   (spare == 1 ? " band" : " bands") +
                                   " more than its colours and any alpha, and only those are read");
  }
  read_tiff_metadata(session, input, metadata);
  return picture;
}

}  // namespace cli
