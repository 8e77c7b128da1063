// The first directory of a TIFF file or an EXIF block, for what GraphicsMagick does not tell.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

enum class TiffTag {
  width = 256,
  height = 257,
  bits_per_sample = 258,
  photometric = 262,
  strip_offsets = 273,
  orientation = 274,
  strip_sizes = 279,
  tile_offsets = 324,
  tile_sizes = 325,
  sample_format = 339,
};

class TiffDirectory {
 public:
  /// `bytes` must outlive it.
  explicit TiffDirectory(std::string_view bytes);

  bool is_big() const { return word_ == 8; }

  /// The first value of a tag of whole numbers.
  std::uint64_t value(TiffTag tag, std::uint64_t fallback) const;

  /// Fails if a value, strip or tile reaches past the end, which some decoders would fill with
  /// white.
  void check_complete() const;

  /// Removes the private tags that hold no value, for which libtiff refuses a whole file.
  /// `bytes` are those that it was made from, and it must not be used afterwards.
  void drop_empty_private_tags(std::string& bytes) const;

 private:
  struct Field {
    std::uint64_t tag;
    std::size_t size;  ///< Of one value, in bytes.
    std::uint64_t count;
    std::uint64_t start;
  };

  Field field(std::uint64_t index) const;
  std::uint64_t number(std::uint64_t at, std::size_t size) const;
  std::vector<std::uint64_t> values(TiffTag tag) const;
  std::size_t entry(std::uint64_t index) const { return first_ + index * (4 + 2 * word_); }

  std::string_view bytes_;
  std::size_t word_ = 4;
  std::size_t first_ = 0;
  std::uint64_t count_ = 0;
};

}  // namespace cli
