// The one thing that we need from the metadata of a JPEG or PNG file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace cli {

/// `exif` starts at its byte order, "II" or "MM". Broken metadata does not spoil the pixels, so it
/// gives 1, as if there were none.
inline int exif_orientation(std::string_view exif) {
  const auto number = [exif](std::uint64_t at, std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < size && at + size <= exif.size(); ++k) {
      const auto place = static_cast<std::size_t>(at) + (exif[0] == 'I' ? size - 1 - k : k);
      value = value << 8U | static_cast<unsigned char>(exif[place]);
    }
    return value;
  };
  const std::uint64_t directory = number(4, 4);
  for (std::uint64_t k = 0; k < number(directory, 2); ++k) {
    const std::uint64_t entry = directory + 2 + 12 * k;
    if (number(entry, 2) != 274) continue;
    const std::uint64_t type = number(entry + 2, 2);  // A short, though some write a byte or long.
    const std::uint64_t value = number(entry + 8, type == 1 ? 1 : (type == 4 || type == 9 ? 4 : 2));
    return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
  }
  return 1;
}

}  // namespace cli
