#include "io/picture_file.hpp"

#include <map>
#include <optional>
#include <set>
#include <utility>

#include "io/codecs.hpp"
#include "io/jpeg_writer.hpp"
#include "io/output.hpp"
#include "io/planes.hpp"

namespace cli {
namespace {

enum class FileFormat { png, jpeg, tiff, bmp, pnm };

std::optional<FileFormat> format_of_content(Input& input) {
  using namespace std::string_view_literals;
  const std::string_view bytes = input.peek(64).substr(0, 64);
  const auto starts = [bytes](std::string_view start) {
    return bytes.substr(0, start.size()) == start;
  };
  if (starts("\x89PNG")) return FileFormat::png;
  if (starts("\xFF\xD8\xFF")) return FileFormat::jpeg;
  if (starts("II*\0"sv) || starts("MM\0*"sv) || starts("II+\0"sv) || starts("MM\0+"sv))
    return FileFormat::tiff;
  // A text may well begin with "BM" or "P1", so these two must go on as a picture would.
  if (starts("BM") && bytes.size() >= 18 && bytes.substr(15, 3) == "\0\0\0"sv)
    return FileFormat::bmp;
  if (starts("P") && bytes.find_first_of("123456") == 1) {
    const std::size_t next = bytes.find_first_not_of(" \t\r\n", 2);
    if (next == std::string_view::npos || bytes[next] == '#' ||
        (next > 2 && bytes.find_first_of("0123456789", next) == next)) {
      return FileFormat::pnm;
    }
  }
  return std::nullopt;
}

std::optional<FileFormat> format_of_name(const Path& path) {
  static const std::map<std::string, FileFormat> formats{
      {".png", FileFormat::png},  {".jpg", FileFormat::jpeg},  {".jpeg", FileFormat::jpeg},
      {".tif", FileFormat::tiff}, {".tiff", FileFormat::tiff}, {".bmp", FileFormat::bmp},
      {".pbm", FileFormat::pnm},  {".pgm", FileFormat::pnm},   {".ppm", FileFormat::pnm},
      {".pnm", FileFormat::pnm}};
  const auto found = formats.find(extension_of(path));
  return found == formats.end() ? std::nullopt : std::optional(found->second);
}

FileFormat format_to_write(const Path& path) {
  if (const std::optional<FileFormat> format = format_of_name(path)) return *format;
  if (!path.has_extension() && is_stream(path)) return FileFormat::png;
  throw std::runtime_error("the name must end in .png, .jpg, .tif, .bmp, .pnm, .ppm, .pgm or .pbm");
}

rklt::Picture decode(Input& input, Metadata& metadata) {
  if (input.peek(1).empty()) throw std::runtime_error("the file is empty");
  const std::optional<FileFormat> format = format_of_content(input);
  if (format == FileFormat::png) return decode_png(input, metadata);
  if (format == FileFormat::jpeg) return decode_jpeg(input, metadata);
  if (format == FileFormat::tiff) return decode_tiff(input, metadata);
  if (format == FileFormat::bmp) return decode_bmp(input, metadata);
  if (format == FileFormat::pnm) return decode_pnm(input, metadata);
  throw std::runtime_error("it does not begin as a PNG, JPEG, TIFF, BMP or PNM picture does");
}

int storable_peak(const rklt::Picture& picture, const Path& path) {
  const auto refuse = [](const std::string& what) {
    throw std::runtime_error("this format cannot hold " + what + "; write .png or .tif instead");
  };
  const FileFormat format = format_to_write(path);
  const std::string extension = extension_of(path);
  const bool gray = picture.channels.size() == 1;
  const bool alpha = picture.alpha.size() > 0;
  const int bits = bits_of(picture.peak);
  const bool whole_bits = picture.peak == (1 << bits) - 1;
  if ((format == FileFormat::jpeg || format == FileFormat::bmp) && bits > 8)
    refuse("more than 8 bits");
  if (format == FileFormat::jpeg) {
    if (alpha) refuse("alpha");
    check_jpeg_size(picture.channels[0].cols(), picture.channels[0].rows());
  }
  if (format == FileFormat::pnm) {
    if (alpha) refuse("alpha");
    if (!gray && (extension == ".pgm" || extension == ".pbm")) refuse("colour");
    if (bits > 1 && extension == ".pbm") refuse("more than 1 bit");
    return picture.peak;
  }
  if (format == FileFormat::tiff && whole_bits && (bits >= 8 || (gray && !alpha)))
    return picture.peak;
  if (format == FileFormat::png && whole_bits && gray && !alpha && 8 % bits == 0)
    return picture.peak;
  return bits > 8 ? 65535 : 255;
}

}  // namespace

PictureFile read_picture(Input& input) {
  PictureFile file;
  try {
    file.picture = decode(input, file.metadata);
  } catch (const std::runtime_error&) {
    input.check();
    throw;
  }
  const int orientation = std::exchange(file.metadata.orientation, 1);
  turn_upright(file.picture, orientation);
  std::optional<Density>& density = file.metadata.density;
  if (density && orientation >= 5 && orientation <= 8) std::swap(density->across, density->down);
  return file;
}

PictureFile read_picture(const Path& path) {
  return about(path, [&path] {
    Input input(path);
    return read_picture(input);
  });
}

bool is_meant_as_picture(const Path& path) {
  static const std::set<std::string> unsupported{".avif", ".gif", ".heic", ".jp2",
                                                 ".jxl",  ".pam", ".webp"};
  // macOS keeps the attributes of photo.jpg in ._photo.jpg.
  if (path.filename().string().rfind("._", 0) == 0) return false;
  if (format_of_name(path) || unsupported.count(extension_of(path)) > 0) return true;
  try {
    Input input(path);
    return format_of_content(input).has_value();
  } catch (const std::runtime_error&) {
    return false;
  }
}

bool names_jpeg(const Path& path) { return format_of_name(path) == FileFormat::jpeg; }

void fit_to_format(rklt::Picture& picture, const Path& path) {
  const int peak = about(path, [&] {
    const FileFormat format = format_to_write(path);
    if ((format == FileFormat::jpeg || format == FileFormat::pnm) &&
        (picture.alpha == static_cast<std::uint16_t>(picture.peak)).all()) {
      picture.alpha.resize(0, 0);
    }
    return storable_peak(picture, path);
  });
  for (rklt::Plane* plane : planes_of(picture)) rescale(*plane, picture.peak, peak);
  picture.peak = peak;
}

Capacity capacity_of(const Path& path) {
  constexpr double most_per_metre = 0x7FFFFFFF * metres_per_inch;
  static const std::map<FileFormat, Capacity> capacities{
      {FileFormat::png, {true, true, true, metres_per_inch, most_per_metre, true}},
      {FileFormat::jpeg, {true, false, false, 1, 0xFFFF, true}},
      {FileFormat::tiff, {true, false, true, 1e-6, 1e9, true}},
      {FileFormat::bmp, {false, false, false, metres_per_inch, most_per_metre, false}},
      {FileFormat::pnm, {}}};
  return capacities.at(about(path, [&] { return format_to_write(path); }));
}

void write_picture(const Path& path, const rklt::Picture& picture, const Metadata& metadata) {
  write_file(path, about(path, [&] {
               const FileFormat format = format_to_write(path);
               if (format == FileFormat::jpeg)
                 throw std::runtime_error("a JPEG file is written from coefficients, not pixels");
               if (format == FileFormat::png) return encode_png(picture, metadata);
               if (format == FileFormat::tiff) return encode_tiff(picture, metadata);
               if (format == FileFormat::bmp) return encode_bmp(picture, metadata);
               return extension_of(path) == ".pbm" ? encode_pbm(picture) : encode_pnm(picture);
             }));
}

}  // namespace cli
