// PBM, PGM and PPM. Image libraries rescale a maxval such as 1023, and we must keep it.
#include <algorithm>

#include "io/codecs.hpp"

namespace cli {
namespace {

class PnmScanner {
 public:
  explicit PnmScanner(std::string_view bytes) : rest_(bytes) {}

  /// The pixels of a plain PBM need no blanks between them, so there `most_digits` is 1.
  std::uint64_t number(std::size_t most_digits = 18) {
    while (peek() == '#' || is_blank(peek())) skip_one();
    const std::size_t digits =
        std::min(rest_.substr(0, most_digits).find_first_not_of("0123456789"),
                 std::min(most_digits, rest_.size()));
    if (digits == 0) throw std::runtime_error("the PNM file is corrupt: a number was expected");
    std::uint64_t value = 0;
    for (const char digit : rest_.substr(0, digits))
      value = 10 * value + static_cast<unsigned>(digit - '0');
    rest_.remove_prefix(digits);
    return value;
  }

  /// One blank ends the header. A CR LF is one too, if exactly the raster follows it.
  const unsigned char* raster(std::uint64_t size) {
    skip_one();
    if (last_ == '\r' && rest_.size() == size + 1 && peek() == '\n') skip_one();
    require(size);
    return reinterpret_cast<const unsigned char*>(rest_.data());
  }

  void require(std::uint64_t size) const {
    if (rest_.size() < size) throw std::runtime_error("the PNM file is truncated");
  }

 private:
  static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  char peek() const {
    require(1);
    return rest_[0];
  }

  /// A comment counts as the line break that ends it.
  void skip_one() {
    if (peek() == '#') rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
    last_ = peek();
    rest_.remove_prefix(1);
  }

  std::string_view rest_;
  char last_ = 0;
};

void check_sample(std::uint64_t sample, int peak) {
  if (sample > static_cast<std::uint64_t>(peak)) {
    throw std::runtime_error("the PNM file is corrupt: the sample " + std::to_string(sample) +
                             " exceeds the maxval " + std::to_string(peak));
  }
}

void read_plain(PnmScanner& scanner, bool bitmap, rklt::Picture& picture) {
  for (Eigen::Index at = 0; at < picture.channels[0].size(); ++at) {
    for (rklt::Plane& plane : picture.channels) {
      const std::uint64_t sample = bitmap ? scanner.number(1) : scanner.number();
      check_sample(sample, picture.peak);
      plane(at) = static_cast<std::uint16_t>(bitmap ? 1 - sample : sample);
    }
  }
}

void read_bitmap(PnmScanner& scanner, rklt::Plane& plane) {
  const Eigen::Index pitch = (plane.cols() + 7) / 8;
  const unsigned char* const bits =
      scanner.raster(static_cast<std::uint64_t>(pitch * plane.rows()));
  for (Eigen::Index y = 0; y < plane.rows(); ++y) {
    for (Eigen::Index x = 0; x < plane.cols(); ++x)
      plane(y, x) = (bits[y * pitch + x / 8] & 0x80 >> x % 8) == 0 ? 1 : 0;
  }
}

std::string pnm_header(const char* magic, const rklt::Plane& plane) {
  return magic + ("\n" + std::to_string(plane.cols())) + " " + std::to_string(plane.rows()) + "\n";
}

}  // namespace

rklt::Picture decode_pnm(std::string_view bytes) {
  const int kind = bytes[1] - '0';
  const bool bitmap = kind % 3 == 1;
  PnmScanner scanner(bytes.substr(2));
  const std::uint64_t width = scanner.number();
  const std::uint64_t height = scanner.number();
  check_dimensions(width, height);
  const std::uint64_t peak = bitmap ? 1 : scanner.number();
  if (peak < 1 || peak > 65535) {
    throw std::runtime_error("maxval = " + std::to_string(peak) +
                             " is outside the valid range [1, 65535]");
  }
  scanner.require(width * height / 8);
  rklt::Picture picture =
      blank_picture(width, height, kind % 3 == 0 ? 3 : 1, static_cast<int>(peak));
  if (kind <= 3) {
    read_plain(scanner, bitmap, picture);
  } else if (bitmap) {
    read_bitmap(scanner, picture.channels[0]);
  } else {
    deinterleave(scanner.raster(width * height * picture.channels.size() * (peak > 255 ? 2 : 1)),
                 picture);
    for (const rklt::Plane& plane : picture.channels) check_sample(plane.maxCoeff(), picture.peak);
  }
  return picture;
}

std::string encode_pnm(const rklt::Picture& picture) {
  return pnm_header(picture.channels.size() == 3 ? "P6" : "P5", picture.channels[0]) +
         std::to_string(picture.peak) + "\n" + interleave(picture);
}

std::string encode_pbm(const rklt::Picture& picture) {
  const rklt::Plane& plane = picture.channels[0];
  std::string bytes = pnm_header("P4", plane);
  for (const auto& row : plane.rowwise()) {
    for (Eigen::Index x = 0; x < row.size(); ++x) {
      if (x % 8 == 0) bytes += '\0';
      if (row[x] == 0) bytes.back() = static_cast<char>(bytes.back() | 0x80 >> x % 8);
    }
  }
  return bytes;
}

}  // namespace cli
