#include "io/jpeg_metadata.hpp"

#include <cmath>
#include <map>
#include <string_view>

#include "io/exif.hpp"

namespace cli {
namespace {

/// After this come the number of the piece, counted from 1, and the number of pieces.
constexpr std::string_view profile_signature("ICC_PROFILE\0", 12);
constexpr std::size_t profile_header = profile_signature.size() + 2;

enum JfifUnit : UINT8 { no_unit, per_inch, per_centimetre };

void join_profile(const std::map<std::size_t, std::string_view>& pieces, std::size_t count,
                  Metadata& metadata) {
  if (pieces.size() != count || pieces.begin()->first != 1 || pieces.rbegin()->first != count) {
    metadata.unread.emplace_back("faulty colour profile");
    return;
  }
  std::string profile;
  for (const auto& [number, piece] : pieces) profile += piece;
  metadata.set_profile(profile);
}

}  // namespace

void read_jpeg_metadata(const jpeg_decompress_struct& codec, Metadata& metadata) {
  const double unit = codec.density_unit == per_centimetre ? centimetres_per_inch : 1;
  metadata.density =
      density_of(codec.X_density, codec.Y_density, codec.density_unit == no_unit ? 0 : unit);
  std::map<std::size_t, std::string_view> pieces;
  std::size_t count = 0;
  std::string_view exif;
  for (jpeg_saved_marker_ptr marker = codec.marker_list; marker != nullptr; marker = marker->next) {
    const std::string_view bytes(reinterpret_cast<const char*>(marker->data), marker->data_length);
    if (bytes.size() > 6 && bytes.substr(0, 4) == "Exif" && exif.empty()) {
      exif = bytes.substr(6);
    } else if (bytes.size() >= profile_header &&
               bytes.substr(0, profile_signature.size()) == profile_signature) {
      pieces[marker->data[profile_header - 2]] = bytes.substr(profile_header);
      count = marker->data[profile_header - 1];
    } else if (bytes.substr(0, 4) == std::string_view("MPF\0", 4)) {
      metadata.passed_over.emplace_back("it holds further pictures, and only the first is read");
    }
  }
  if (!pieces.empty()) join_profile(pieces, count, metadata);
  read_exif(exif, metadata);
}

std::vector<std::string> profile_segments(const std::string& profile) {
  constexpr std::size_t room = 65533 - profile_header;
  const std::size_t count = (profile.size() + room - 1) / room;
  if (count > 255) throw std::runtime_error("JPEG cannot hold a colour profile of more than 16 MB");
  std::vector<std::string> segments;
  for (std::size_t k = 0; k < count; ++k) {
    std::string& segment = segments.emplace_back(profile_signature);
    segment += {static_cast<char>(k + 1), static_cast<char>(count)};
    segment += profile.substr(k * room, room);
  }
  return segments;
}

void set_jpeg_density(const Density& density, jpeg_compress_struct& codec) {
  const auto error = [](const Density& values) {
    return std::abs(std::round(values.across) / values.across - 1) +
           std::abs(std::round(values.down) / values.down - 1);
  };
  const Density metric = density.times(1 / centimetres_per_inch);
  // PNG's whole pixels per metre are only near to whole pixels per inch.
  const bool in_centimetres = density.absolute && error(metric) + 1e-3 < error(density);
  const Density& stored = in_centimetres ? metric : density;
  codec.density_unit = in_centimetres ? per_centimetre : (density.absolute ? per_inch : no_unit);
  codec.X_density = static_cast<UINT16>(std::lround(stored.across));
  codec.Y_density = static_cast<UINT16>(std::lround(stored.down));
}

}  // namespace cli
