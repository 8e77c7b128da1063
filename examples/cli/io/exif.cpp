#include "io/exif.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <optional>
#include <utility>

namespace cli {
namespace {

class ExifDirectory {
 public:
  /// By default it is the first one.
  explicit ExifDirectory(ExifBytes bytes, std::optional<std::uint64_t> start = std::nullopt)
      : bytes_(std::move(bytes)) {
    std::uint64_t place = start.value_or(whole_at(word_, word_));
    const std::size_t header = word_ == 8 ? 8 : 2;
    const std::uint64_t count =
        place == 0 ? 0 : std::min<std::uint64_t>(whole_at(place, header), 0xFFFF);
    place += header;
    for (std::uint64_t k = 0; k < count; ++k, place += 4 + 2 * word_)
      entries_.emplace(whole_at(place, 2), place);
  }

  bool has(std::uint64_t tag) const { return entries_.count(tag) > 0; }

  /// The directory that `tag` points to, which is empty if there is none.
  ExifDirectory under(std::uint64_t tag) const {
    const double place = number(tag).value_or(0);
    return ExifDirectory(bytes_, place > 0 && place < 1e15 ? static_cast<std::uint64_t>(place) : 0);
  }

  /// The value at `index`, if the tag has one. A letter is a number too.
  std::optional<double> number(std::uint64_t tag, std::uint64_t index = 0) const {
    if (!has(tag)) return std::nullopt;
    const std::uint64_t entry = entries_.at(tag);
    const std::uint64_t type = whole_at(entry + 2, 2);
    const std::uint64_t count = whole_at(entry + 4, word_);
    const std::size_t size = type < sizes.size() ? sizes[type] : 0;
    if (size == 0 || index >= count) return std::nullopt;
    const std::uint64_t field = entry + 4 + word_;
    const std::uint64_t place =
        (count <= word_ / size ? field : whole_at(field, word_)) + index * size;
    if (bytes_(place, size).size() < size) return std::nullopt;
    if (type == single_precision) return real_at<float, std::uint32_t>(place);
    if (type == double_precision) return real_at<double, std::uint64_t>(place);
    if (type != fraction && type != signed_fraction) return integer_at(place, size, type);
    const double divisor = integer_at(place + 4, 4, type);
    return divisor == 0 ? std::nullopt : std::optional(integer_at(place, 4, type) / divisor);
  }

 private:
  enum Type : std::uint64_t {
    fraction = 5,
    signed_byte = 6,
    signed_short = 8,
    signed_long = 9,
    signed_fraction = 10,
    single_precision = 11,
    double_precision = 12
  };

  /// The bytes of a value of each type.
  static constexpr std::array<std::size_t, 19> sizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                                     8, 4, 8, 4, 0, 0, 8, 8, 8};

  std::uint64_t whole_at(std::uint64_t place, std::size_t size) const {
    std::string bytes = bytes_(place, size);
    if (bytes.size() < size) return 0;
    if (little_endian_) std::reverse(bytes.begin(), bytes.end());
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  }

  double integer_at(std::uint64_t place, std::size_t size, std::uint64_t type) const {
    const bool has_sign = type == signed_byte || type == signed_short || type == signed_long ||
                          type == signed_fraction;
    const std::uint64_t sign = has_sign ? std::uint64_t{1} << (8 * size - 1) : 0;
    return static_cast<double>(whole_at(place, size) ^ sign) - static_cast<double>(sign);
  }

  template <class Real, class Bits>
  double real_at(std::uint64_t place) const {
    const auto bits = static_cast<Bits>(whole_at(place, sizeof(Bits)));
    Real value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }

  ExifBytes bytes_;
  bool little_endian_ = bytes_(0, 1) == "I";
  std::size_t word_ = whole_at(2, 2) == 43 ? 8 : 4;  ///< BigTIFF has wider counts and places.
  std::map<std::uint64_t, std::uint64_t> entries_;   ///< The place of each tag.
};

/// The white point and the primaries have a tag each, but no format stores one without the other.
void read_exif_chromaticities(const ExifDirectory& tags, Metadata& metadata) {
  enum Tag { white = 318, primaries = 319 };
  Chromaticities xy = srgb_chromaticities;
  for (std::size_t k = 0; k < xy.size(); ++k) {
    const Tag tag = k < 2 ? white : primaries;
    if (tags.has(tag)) xy[k] = tags.number(tag, k < 2 ? k : k - 2).value_or(-1);
  }
  if (tags.has(white) && tags.has(primaries)) {
    metadata.set_chromaticities(xy);
  } else if (!is_usual(xy)) {
    metadata.unread.emplace_back("incomplete set of chromaticities");
  }
}

/// Cameras name Adobe RGB by the index "R03", and some by a colour space of their own.
bool names_adobe_rgb(const ExifDirectory& camera) {
  enum Tag { index = 1, color_space = 40961, interoperability = 40965 };
  const ExifDirectory rules = camera.under(interoperability);
  return camera.number(color_space) == 2 ||
         (rules.number(index, 0) == 'R' && rules.number(index, 1) == '0' &&
          rules.number(index, 2) == '3');
}

void read_colors(const ExifDirectory& tags, Metadata& metadata) {
  enum Tag { transfer_function = 301, camera_tags = 34665, gamma = 42240 };
  if (metadata.srgb_intent) return;
  if (!metadata.chromaticities) read_exif_chromaticities(tags, metadata);
  const ExifDirectory camera = tags.under(camera_tags);
  const double exponent = camera.number(gamma).value_or(0);
  if (!metadata.gamma && exponent >= 0.01 && exponent <= 100) metadata.gamma = 1 / exponent;
  if (!metadata.profile.empty()) return;
  if (camera.has(gamma) && !metadata.gamma) metadata.unread.emplace_back("faulty gamma");
  if (tags.has(transfer_function)) metadata.unread.emplace_back("transfer function");
  if (!metadata.chromaticities && names_adobe_rgb(camera))
    metadata.unread.emplace_back("colour space, Adobe RGB,");
}

}  // namespace

void read_exif_colors(const ExifBytes& bytes, std::uint64_t directory, Metadata& metadata) {
  read_colors(ExifDirectory(bytes, directory), metadata);
}

void read_exif(std::string_view exif, Metadata& metadata) {
  enum Tag { orientation = 274, across = 282, down = 283, unit = 296 };
  const ExifDirectory tags([exif](std::uint64_t place, std::size_t count) {
    return std::string(place < exif.size() ? exif.substr(place, count) : "");
  });
  const double turn = tags.number(orientation).value_or(1);
  metadata.orientation = turn >= 1 && turn <= 8 ? static_cast<int>(turn) : 1;
  read_colors(tags, metadata);
  if (metadata.density) return;
  metadata.density = density_of(tags.number(across).value_or(0), tags.number(down).value_or(0),
                                units_per_inch(tags.number(unit).value_or(2)));
}

}  // namespace cli
