// PBM, PGM and PPM. Image libraries rescale a maxval such as 1023, and we must keep it.
#include <algorithm>

#include "io/codecs.hpp"
#include "io/planes.hpp"

namespace cli {
namespace {

class PnmScanner {
 public:
  explicit PnmScanner(Input& input) : input_(input) {}

  std::uint64_t number() {
    std::uint64_t value = digit();
    while (!input_.peek(1).empty() && is_digit(peek())) {
      if (value >= 100'000'000'000'000'000)
        throw std::runtime_error("the PNM file is corrupt: a number has more than 18 digits");
      value = 10 * value + digit();
    }
    return value;
  }

  /// The pixels of a plain PBM need no blanks between them.
  std::uint64_t digit() {
    while (peek() == '#' || is_blank(peek())) skip_one();
    if (!is_digit(peek()))
      throw std::runtime_error("the PNM file is corrupt: a number was expected");
    return *take(1) - std::uint64_t{'0'};
  }

  /// One blank ends the header. A CR LF is one too, if exactly the raster follows it.
  void end_header(std::uint64_t raster_size) {
    const char last = skip_one();
    if (!is_blank(last))
      throw std::runtime_error("the PNM file is corrupt: no blank follows its header");
    if (last == '\r' && peek() == '\n' && input_.size() - input_.position() == raster_size + 1)
      skip_one();
  }

  /// `size` is at most `Input::piece`. The bytes last until the next call.
  const unsigned char* take(std::size_t size) {
    const char* const bytes = require(size);
    input_.skip(size);
    return reinterpret_cast<const unsigned char*>(bytes);
  }

  /// Whether another picture begins after any blanks.
  bool has_next_picture() {
    while (!input_.peek(1).empty() && is_blank(peek())) input_.skip(1);
    const std::string_view next = input_.peek(2);
    return next.size() >= 2 && next[0] == 'P' && next[1] >= '1' && next[1] <= '7';
  }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

  const char* require(std::size_t size) {
    const std::string_view bytes = input_.peek(size);
    if (bytes.size() < size) throw std::runtime_error("the PNM file is truncated");
    return bytes.data();
  }

  char peek() { return *require(1); }

  /// A comment counts as the line break that ends it.
  char skip_one() {
    if (peek() == '#') {
      while (peek() != '\r' && peek() != '\n') input_.skip(1);
    }
    return static_cast<char>(*take(1));
  }

  Input& input_;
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
      const std::uint64_t sample = bitmap ? scanner.digit() : scanner.number();
      check_sample(sample, picture.peak);
      plane(at) = static_cast<std::uint16_t>(bitmap ? 1 - sample : sample);
    }
  }
}

void read_bitmap(PnmScanner& scanner, rklt::Plane& plane) {
  scanner.end_header(static_cast<std::uint64_t>((plane.cols() + 7) / 8 * plane.rows()));
  for (auto row : plane.rowwise()) {
    unsigned byte = 0;
    for (Eigen::Index x = 0; x < row.size(); ++x) {
      byte = x % 8 == 0 ? *scanner.take(1) : byte << 1U;
      row[x] = (byte & 0x80U) == 0 ? 1 : 0;
    }
  }
}

void read_raster(PnmScanner& scanner, rklt::Picture& picture) {
  const auto planes = planes_of(picture);
  const int bits = picture.peak > 255 ? 16 : 8;
  const Eigen::Index pixels = planes[0]->size();
  const auto most = static_cast<Eigen::Index>(Input::piece / packed_size(1, planes.size(), bits));
  scanner.end_header(packed_size(pixels, planes.size(), bits));
  for (Eigen::Index first = 0; first < pixels; first += most) {
    const Eigen::Index count = std::min(most, pixels - first);
    deinterleave(scanner.take(packed_size(count, planes.size(), bits)), bits, planes,
                 {first, count});
    if (picture.peak == (1 << bits) - 1) continue;
    for (const rklt::Plane* plane : planes)
      check_sample(largest_sample(*plane, {first, count}), picture.peak);
  }
}

std::string pnm_header(const char* magic, const rklt::Plane& plane) {
  return magic + ("\n" + std::to_string(plane.cols())) + " " + std::to_string(plane.rows()) + "\n";
}

}  // namespace

rklt::Picture decode_pnm(Input& input, Metadata& metadata) {
  PnmScanner scanner(input);
  const int kind = scanner.take(2)[1] - '0';
  const bool bitmap = kind % 3 == 1;
  const std::uint64_t width = scanner.number();
  const std::uint64_t height = scanner.number();
  check_dimensions(width, height);
  const std::uint64_t peak = bitmap ? 1 : scanner.number();
  if (peak < 1 || peak > 65535) {
    throw std::runtime_error("maxval = " + std::to_string(peak) +
                             " is outside the valid range [1, 65535]");
  }
  const unsigned channels = kind % 3 == 0 ? 3 : 1;
  const unsigned fewest_bits = kind == 4 ? 1 : (peak > 255 ? 16 : 8);  // A digit and a blank too.
  if (input.lacks(width * height * channels * fewest_bits / 8))
    throw std::runtime_error("the PNM file is truncated");
  rklt::Picture picture =
      blank_picture(width, height, static_cast<int>(channels), static_cast<int>(peak));
  if (kind <= 3) {
    read_plain(scanner, bitmap, picture);
  } else if (bitmap) {
    read_bitmap(scanner, picture.channels[0]);
  } else {
    read_raster(scanner, picture);
  }
  if (scanner.has_next_picture())
    metadata.passed_over.emplace_back("it holds further pictures, and only the first is read");
  return picture;
}

std::string encode_pnm(const rklt::Picture& picture) {
  const auto planes = planes_of(picture);
  const int bits = picture.peak > 255 ? 16 : 8;
  std::string bytes = pnm_header(planes.size() == 3 ? "P6" : "P5", *planes[0]) +
                      std::to_string(picture.peak) + "\n";
  const std::size_t header = bytes.size();
  bytes.resize(header + packed_size(planes[0]->size(), planes.size(), bits));
  interleave(planes, {0, planes[0]->size()}, bits,
             reinterpret_cast<unsigned char*>(&bytes[header]));
  return bytes;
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
