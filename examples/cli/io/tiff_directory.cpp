#include "io/tiff_directory.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace cli {
namespace {

constexpr std::uint64_t first_private_tag = 32768;

[[noreturn]] void fail_truncated_tiff() { throw std::runtime_error("the TIFF file is truncated"); }

}  // namespace

TiffDirectory::TiffDirectory(std::string_view bytes) : bytes_(bytes) {
  if (number(2, 2) == 43) word_ = 8;
  const std::uint64_t start = number(word_, word_);
  const std::size_t count_size = is_big() ? 8 : 2;
  count_ = number(start, count_size);
  first_ = start + count_size;
  if (count_ > bytes_.size() || entry(count_) + word_ > bytes_.size()) fail_truncated_tiff();
}

std::uint64_t TiffDirectory::number(std::uint64_t at, std::size_t size) const {
  if (at > bytes_.size() || size > bytes_.size() - at) fail_truncated_tiff();
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < size; ++k) {
    value = value << 8U |
            static_cast<unsigned char>(bytes_[at + (bytes_[0] == 'I' ? size - 1 - k : k)]);
  }
  return value;
}

TiffDirectory::Field TiffDirectory::field(std::uint64_t index) const {
  constexpr std::array<std::size_t, 19> sizes{1, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                              8, 4, 8, 4, 1, 1, 8, 8, 8};
  const std::size_t at = entry(index);
  const std::uint64_t type = number(at + 2, 2);
  const std::size_t size = type < sizes.size() ? sizes[type] : 1;
  const std::uint64_t count = number(at + 4, word_);
  const std::size_t place = at + 4 + word_;  // Values that fit stand in place of their offset.
  return {number(at, 2), size, count, count <= word_ / size ? place : number(place, word_)};
}

std::vector<std::uint64_t> TiffDirectory::values(TiffTag tag) const {
  std::vector<std::uint64_t> found;
  for (std::uint64_t index = 0; index < count_ && found.empty(); ++index) {
    const Field one = field(index);
    if (one.tag != static_cast<std::uint64_t>(tag)) continue;
    for (std::uint64_t k = 0; k < one.count; ++k)
      found.push_back(number(one.start + k * one.size, one.size));
  }
  return found;
}

std::uint64_t TiffDirectory::value(TiffTag tag, std::uint64_t fallback) const {
  const std::vector<std::uint64_t> all = values(tag);
  return all.empty() ? fallback : all[0];
}

void TiffDirectory::check_complete() const {
  for (std::uint64_t index = 0; index < count_; ++index) {
    const Field one = field(index);
    if (one.tag < first_private_tag && one.count > 0)
      number(one.start + (one.count - 1) * one.size, one.size);
  }
  for (const auto& [offset_tag, size_tag] :
       {std::pair(TiffTag::strip_offsets, TiffTag::strip_sizes),
        std::pair(TiffTag::tile_offsets, TiffTag::tile_sizes)}) {
    const std::vector<std::uint64_t> offsets = values(offset_tag);
    const std::vector<std::uint64_t> sizes = values(size_tag);
    for (std::size_t k = 0; k < offsets.size() && k < sizes.size(); ++k) {
      if (offsets[k] > bytes_.size() || sizes[k] > bytes_.size() - offsets[k])
        fail_truncated_tiff();
    }
  }
}

void TiffDirectory::drop_empty_private_tags(std::string& bytes) const {
  std::string kept;
  for (std::uint64_t index = 0; index < count_; ++index) {
    const std::size_t at = entry(index);
    if (field(index).tag < first_private_tag || field(index).count != 0)
      kept += bytes_.substr(at, entry(index + 1) - at);
  }
  const std::size_t count = kept.size() / (entry(1) - entry(0));
  kept.append(word_, '\0');  // No further directory: only the first picture is read.
  std::string count_bytes(is_big() ? 8 : 2, '\0');
  for (std::size_t k = 0; k < count_bytes.size(); ++k)
    count_bytes[k] = static_cast<char>(count >> (8 * k));
  if (bytes_[0] != 'I') std::reverse(count_bytes.begin(), count_bytes.end());
  kept.insert(0, count_bytes);
  std::copy(kept.begin(), kept.end(), &bytes[first_ - count_bytes.size()]);
}

}  // namespace cli
