// BMP, as Windows and OS/2 write it.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "io/codecs.hpp"
#include "io/planes.hpp"

namespace cli {
namespace {

enum class BmpCoding : std::uint32_t { plain, runs8, runs4, masks, jpeg, png, alpha_masks };

constexpr std::uint32_t bmp_file_header = 14;

struct BmpHeader {
  std::uint32_t start = 0;  ///< Of the pixels.
  std::uint32_t coded_size = 0;
  std::uint32_t width = 0;
  std::int64_t height = 0;  ///< Negative if the top row is first.
  int bits = 0;
  BmpCoding coding = BmpCoding::plain;
  std::array<std::uint32_t, 4> masks{};  ///< Of red, green, blue and alpha.
  Palette palette;
  std::optional<Density> density;
  bool has_profile = false;

  std::uint64_t rows() const { return static_cast<std::uint64_t>(std::abs(height)); }
  bool has_runs() const { return coding == BmpCoding::runs8 || coding == BmpCoding::runs4; }

  Eigen::Index row(Eigen::Index stored) const {
    return height < 0 ? stored : static_cast<Eigen::Index>(height) - 1 - stored;
  }
};

[[noreturn]] void fail_bmp(const std::string& what) {
  throw std::runtime_error("the BMP file " + what);
}

std::size_t bmp_pitch(Eigen::Index width, int bits) {
  return (packed_size(width, 1, bits) + 3) / 4 * 4;
}

std::uint32_t little_endian(const unsigned char* bytes, std::size_t size) {
  std::uint32_t value = 0;
  while (size-- > 0) value = value << 8U | bytes[size];
  return value;
}

void read_bmp_bytes(Input& input, unsigned char* bytes, std::size_t size) {
  if (input.read(bytes, size) < size) fail_bmp("is truncated");
}

std::uint32_t read_bmp_number(Input& input, std::size_t size) {
  std::array<unsigned char, 4> bytes{};
  read_bmp_bytes(input, bytes.data(), size);
  return little_endian(bytes.data(), size);
}

void check_bmp_coding(const BmpHeader& header, bool os2) {
  const BmpCoding coding = header.coding;
  const int bits = header.bits;
  const auto refuse = [](const std::string& name) {
    fail_bmp("has " + name + "; only plain pixels, bit fields, RLE4 and RLE8 are read");
  };
  if (os2 && coding == BmpCoding::masks && bits == 1) refuse("Huffman coding");
  if (coding == BmpCoding::jpeg) refuse(os2 ? "RLE24" : "a JPEG inside");
  if (coding == BmpCoding::png) refuse("a PNG inside");
  const std::string number = std::to_string(static_cast<std::uint32_t>(coding));
  if (coding > BmpCoding::alpha_masks) refuse("the compression " + number);
  if (bits != 1 && bits != 2 && bits != 4 && bits != 8 && bits != 16 && bits != 24 && bits != 32)
    fail_bmp("has " + std::to_string(bits) + " bits a pixel, not 1, 2, 4, 8, 16, 24 or 32");
  if ((coding == BmpCoding::runs8 && bits != 8) || (coding == BmpCoding::runs4 && bits != 4) ||
      (coding >= BmpCoding::masks && bits < 16)) {
    fail_bmp("is corrupt: the compression " + number + " is not for " + std::to_string(bits) +
             " bits a pixel");
  }
}

BmpHeader read_bmp_header(Input& input) {
  BmpHeader header;
  input.seek(10);
  header.start = read_bmp_number(input, 4);
  const std::uint32_t size = read_bmp_number(input, 4);
  if (size != 12 && size < 16)
    fail_bmp("has an unknown header of " + std::to_string(size) + " bytes");
  const std::uint32_t end = bmp_file_header + size;
  // OS/2 may end its header after any field.
  const auto optional = [&] { return input.position() + 4 <= end ? read_bmp_number(input, 4) : 0; };
  const std::size_t side = size == 12 ? 2 : 4;
  header.width = read_bmp_number(input, side);
  header.height = static_cast<std::int32_t>(read_bmp_number(input, side));
  check_dimensions(header.width, header.rows());
  header.bits = static_cast<int>(read_bmp_number(input, 4) >> 16U);  // After the count of planes.
  header.coding = static_cast<BmpCoding>(optional());
  header.coded_size = optional();
  const auto across = static_cast<std::int32_t>(optional());
  header.density = density_of(across, static_cast<std::int32_t>(optional()), metres_per_inch);
  const std::uint32_t colors = optional();
  optional();
  check_bmp_coding(header, size == 64);

  if (header.coding >= BmpCoding::masks) {
    const bool alpha = header.coding == BmpCoding::alpha_masks || size >= 56;
    for (std::size_t k = 0; k < (alpha ? 4U : 3U); ++k) header.masks[k] = read_bmp_number(input, 4);
  } else if (header.bits == 16) {
    header.masks = {0x7C00, 0x03E0, 0x001F, 0};
  }
  if (header.start < std::max<std::uint64_t>(end, input.position()))
    fail_bmp("is corrupt: its pixels start inside its header");
  if (size >= 124) {
    constexpr std::uint32_t embedded = 0x4D424544;  // "MBED"
    constexpr std::uint32_t linked = 0x4C494E4B;    // "LINK"
    input.seek(bmp_file_header + 56);
    const std::uint32_t space = read_bmp_number(input, 4);
    header.has_profile = space == embedded || space == linked;
  }
  if (header.bits <= 8) {
    const std::uint32_t entry = size == 12 ? 3 : 4;
    const std::uint32_t most = std::min(1U << header.bits, (header.start - end) / entry);
    header.palette.resize(colors == 0 ? most : std::min(colors, most));
    input.seek(end);
    for (auto& color : header.palette) {
      std::array<unsigned char, 4> bytes{};
      read_bmp_bytes(input, bytes.data(), entry);
      color = {bytes[2], bytes[1], bytes[0]};
    }
  }
  return header;
}

/// The bits of a pixel that hold one channel.
struct BitField {
  unsigned shift = 0;
  int peak = 0;
};

std::vector<BitField> bit_fields(const BmpHeader& header) {
  std::vector<BitField> fields;
  std::uint32_t taken = header.bits < 32 ? ~0U << header.bits : 0;
  for (std::uint32_t mask : header.masks) {
    if ((mask & taken) != 0) fail_bmp("is corrupt: its bit fields overlap or leave the pixel");
    taken |= mask;
    unsigned shift = 0;
    for (; mask != 0 && mask % 2 == 0; mask /= 2) ++shift;
    if (mask > 65535 || (mask & (mask + 1)) != 0)
      fail_bmp("has a bit field with gaps or of more than 16 bits");
    fields.push_back({shift, static_cast<int>(mask)});
  }
  if ((header.masks[0] | header.masks[1] | header.masks[2]) == 0)
    fail_bmp("is corrupt: its bit fields are empty");
  if (header.masks[3] == 0) fields.pop_back();
  return fields;
}

/// Calls `take(run, bytes)` for each row.
template <class Take>
void read_bmp_rows(Input& input, const BmpHeader& header, const rklt::Plane& plane,
                   const Take& take) {
  const std::size_t size = packed_size(plane.cols(), 1, header.bits);
  const std::uint64_t pitch = bmp_pitch(plane.cols(), header.bits);
  std::vector<unsigned char> row(size);
  for (Eigen::Index y = 0; y < plane.rows(); ++y) {
    input.seek(header.start + static_cast<std::uint64_t>(y) * pitch);
    read_bmp_bytes(input, row.data(), size);
    take(row_of(plane, header.row(y)), row.data());
  }
}

rklt::Picture read_bmp_fields(Input& input, const BmpHeader& header) {
  const std::vector<BitField> fields = bit_fields(header);
  int peak = 255;
  for (const BitField& field : fields) peak = std::max(peak, field.peak);
  rklt::Picture picture =
      blank_picture(header.width, header.rows(), static_cast<int>(fields.size()), peak);
  const auto planes = planes_of(picture);
  const std::size_t size = packed_size(1, 1, header.bits);
  read_bmp_rows(input, header, *planes[0], [&](PixelRun run, const unsigned char* bytes) {
    for (Eigen::Index x = 0; x < run.count; ++x, bytes += size) {
      const std::uint32_t pixel = little_endian(bytes, size);
      for (std::size_t k = 0; k < fields.size(); ++k) {
        const std::uint32_t value =
            pixel >> fields[k].shift & static_cast<unsigned>(fields[k].peak);
        (*planes[k])(run.first + x) = rescale(value, std::max(fields[k].peak, 1), peak);
      }
    }
  });
  return picture;
}

/// Pixels that the runs skip have the index 0. A run may reach into the padding of its row. With no
/// `indices`, the runs are only checked.
void read_bmp_runs(Input& input, const BmpHeader& header, rklt::Plane* indices) {
  const Eigen::Index width = header.width;
  const auto rows = static_cast<Eigen::Index>(header.rows());
  const auto room = static_cast<Eigen::Index>(bmp_pitch(width, header.bits)) * 8 / header.bits;
  Eigen::Index x = 0;
  Eigen::Index y = 0;
  const auto put = [&](std::uint32_t byte, std::uint32_t k) {
    if (x >= room) fail_bmp("is corrupt: a run leaves its row");
    if (header.bits == 4) byte = k % 2 == 0 ? byte / 16 : byte % 16;
    if (indices != nullptr && x < width)
      (*indices)(header.row(y), x) = static_cast<std::uint16_t>(byte);
    ++x;
  };
  if (indices != nullptr) indices->setZero();
  input.seek(header.start);
  while (y < rows - (x < width ? 0 : 1)) {
    const std::uint32_t count = read_bmp_number(input, 1);
    const std::uint32_t code = read_bmp_number(input, 1);
    if (count > 0) {
      for (std::uint32_t k = 0; k < count; ++k) put(code, k);
    } else if (code == 0) {
      x = 0;
      ++y;
    } else if (code == 1) {
      break;
    } else if (code == 2) {
      x += read_bmp_number(input, 1);
      y += read_bmp_number(input, 1);
      if (x > room || y > rows) fail_bmp("is corrupt: a jump leaves the picture");
    } else {
      std::array<unsigned char, 256> bytes{};
      read_bmp_bytes(input, bytes.data(), (packed_size(code, 1, header.bits) + 1) / 2 * 2);
      for (std::uint32_t k = 0; k < code; ++k) put(bytes[header.bits == 4 ? k / 2 : k], k);
    }
  }
  // What may remain is the last row's padding, two end markers, and alignment.
  const std::uint64_t end = std::uint64_t{header.start} + header.coded_size;
  if (end <= input.size() && input.position() + 16 < end)
    fail_bmp("is corrupt: the picture ends before its runs do");
}

/// Before any memory is spent on the pixels. The last row needs no padding.
void check_bmp_length(Input& input, const BmpHeader& header) {
  if (header.has_runs()) return read_bmp_runs(input, header, nullptr);
  const std::uint64_t size = (header.rows() - 1) * bmp_pitch(header.width, header.bits) +
                             packed_size(header.width, 1, header.bits);
  if (input.size() < header.start + size) fail_bmp("is truncated");
}

}  // namespace

rklt::Picture decode_bmp(Input& input, Metadata& metadata) {
  input.size();  // We seek, also in a pipe.
  const BmpHeader header = read_bmp_header(input);
  check_bmp_length(input, header);
  metadata.density = header.density;
  if (header.has_profile) metadata.unread.emplace_back("colour profile");
  if (header.bits == 16 || header.coding >= BmpCoding::masks) return read_bmp_fields(input, header);
  rklt::Picture picture = blank_picture(header.width, header.rows(), header.bits > 8 ? 3 : 1, 255);
  std::vector<rklt::Plane*> planes = planes_of(picture);
  std::reverse(planes.begin(), planes.end());
  if (header.bits == 32) planes.push_back(nullptr);  // Without bit fields, this byte is padding.
  if (header.coding == BmpCoding::plain) {
    read_bmp_rows(input, header, *planes[0], [&](PixelRun run, const unsigned char* bytes) {
      deinterleave(bytes, std::min(header.bits, 8), planes, run);
    });
  } else {
    read_bmp_runs(input, header, planes[0]);
  }
  if (header.bits <= 8) apply_palette(header.palette, picture);
  return picture;
}

std::string encode_bmp(const rklt::Picture& picture, const Metadata& metadata) {
  const std::vector<rklt::Plane>& rgb = picture.channels;
  const bool alpha = picture.alpha.size() > 0;
  const bool palette = rgb.size() == 1 && !alpha;
  std::vector<const rklt::Plane*> planes{&rgb.back(), &rgb[rgb.size() / 2], &rgb.front(),
                                         &picture.alpha};
  planes.resize(palette ? 1 : (alpha ? 4 : 3));
  const int bits = 8 * static_cast<int>(planes.size());
  const std::size_t pitch = bmp_pitch(rgb[0].cols(), bits);
  const auto height = static_cast<std::size_t>(rgb[0].rows());
  const std::size_t header = alpha ? 108 : 40;
  const std::size_t colors = palette ? 256 : 0;
  const std::size_t start = bmp_file_header + header + 4 * colors;

  std::string bytes = "BM";
  const auto put = [&bytes](std::initializer_list<std::size_t> words) {
    for (const std::size_t word : words) {
      for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
    }
  };
  const Density density =
      metadata.density.value_or(Density{72, 72, true}).times(1 / metres_per_inch);
  constexpr std::size_t srgb = 0x73524742;
  put({start + pitch * height, 0, start, header, static_cast<std::size_t>(rgb[0].cols()), height,
       1 | static_cast<std::size_t>(bits) << 16U,
       static_cast<std::size_t>(alpha ? BmpCoding::masks : BmpCoding::plain), pitch * height,
       static_cast<std::size_t>(std::lround(density.across)),
       static_cast<std::size_t>(std::lround(density.down)), colors, 0});
  if (alpha) put({0x00FF0000, 0x0000FF00, 0x000000FF, 0xFF000000, srgb});
  for (std::size_t gray = 0; gray < colors; ++gray) put({gray * 0x010101});
  bytes.resize(start + pitch * height);
  for (std::size_t y = 0; y < height; ++y) {
    interleave(planes, row_of(rgb[0], static_cast<Eigen::Index>(height - 1 - y)), 8,
               reinterpret_cast<unsigned char*>(&bytes[start + y * pitch]));
  }
  return bytes;
}

}  // namespace cli
