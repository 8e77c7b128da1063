#include "io/y4m.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>
#include <utility>

#include "io/planes.hpp"

namespace cli {
namespace {

constexpr std::string_view y4m_signature = "YUV4MPEG2 ";

/// A colour space, as the header's tag C names it.
struct Sampling {
  std::string_view name;
  std::string_view before_bits;  ///< What may follow the name, and then the number of bits.
  std::uint64_t planes;          ///< Beside the luma.
  std::uint64_t across;          ///< The pixels that share one of their samples.
  std::uint64_t down;
};

constexpr std::array<Sampling, 9> samplings{{{"420", "p", 2, 2, 2},
                                             {"420jpeg", "p", 2, 2, 2},
                                             {"420mpeg2", "p", 2, 2, 2},
                                             {"420paldv", "p", 2, 2, 2},
                                             {"411", "p", 2, 4, 1},
                                             {"422", "p", 2, 2, 1},
                                             {"444", "p", 2, 1, 1},
                                             {"444alpha", "p", 3, 1, 1},
                                             {"mono", "", 0, 1, 1}}};

std::pair<Sampling, int> sampling_and_bits(const std::string& space) {
  for (const Sampling& sampling : samplings) {
    if (space == sampling.name) return {sampling, 8};
    const std::string stem = std::string(sampling.name).append(sampling.before_bits);
    for (int bits = 8; bits <= 16; ++bits) {
      if (space == stem + std::to_string(bits)) return {sampling, bits};
    }
  }
  throw std::runtime_error(
      "the video's colour space is not mono, 411, 420, 422 or 444 with 8 to 16 bits");
}

std::string take_line(Input& input) {
  constexpr std::size_t longest = 4096;
  const std::string_view bytes = input.peek(longest).substr(0, longest);
  const std::size_t end = bytes.find('\n');
  input.check();
  if (end == std::string_view::npos) {
    throw std::runtime_error(bytes.size() < longest ? "the video is truncated"
                                                    : "a header of the video exceeds 4096 bytes");
  }
  input.skip(end + 1);
  return std::string(bytes.substr(0, end));
}

/// 0 if the tag holds no whole number.
std::uint64_t number_in_tag(const std::string& tag) {
  std::uint32_t number = 0;
  const char* const end = tag.data() + tag.size();
  return std::from_chars(tag.data() + 1, end, number).ptr == end ? number : 0;
}

}  // namespace

bool is_video(Input& input) {
  return input.peek(y4m_signature.size()).substr(0, y4m_signature.size()) == y4m_signature;
}

bool is_meant_as_video(const Path& path) {
  if (extension_of(path) == ".y4m") return path.filename().string().rfind("._", 0) != 0;
  try {
    Input input(path);
    return is_video(input);
  } catch (const std::runtime_error&) {
    return false;
  }
}

VideoReader::VideoReader(Input& input) : input_(input) {
  std::istringstream header(take_line(input).substr(y4m_signature.size()));
  std::string space = "420";
  for (std::string tag; header >> tag;) {
    if (tag[0] == 'W') width_ = number_in_tag(tag);
    if (tag[0] == 'H') height_ = number_in_tag(tag);
    if (tag[0] == 'C') space = tag.substr(1);
  }
  if (width_ == 0 || height_ == 0)
    throw std::runtime_error("the video's header gives no valid width and height");
  check_dimensions(width_, height_);
  const auto [sampling, bits] = sampling_and_bits(space);
  bits_ = bits;
  const std::uint64_t sample_bytes = bits > 8 ? 2 : 1;
  luma_bytes_ = sample_bytes * width_ * height_;
  other_bytes_ = sample_bytes * sampling.planes * ((width_ - 1) / sampling.across + 1) *
                 ((height_ - 1) / sampling.down + 1);
}

bool VideoReader::has_ended() {
  const bool ended = input_.peek(1).empty();
  input_.check();
  return ended;
}

void VideoReader::read_frame_header() {
  constexpr std::string_view marker = "FRAME";
  const std::string_view start = input_.peek(marker.size()).substr(0, marker.size());
  if (start != marker.substr(0, start.size()))
    throw std::runtime_error("it does not begin where the video's size and colour space put it");
  take_line(input_);
}

void VideoReader::discard(std::uint64_t bytes) {
  if (input_.discard(bytes)) return;
  input_.check();
  throw std::runtime_error("the video is truncated");
}

rklt::Picture VideoReader::read_frame() {
  read_frame_header();
  if (input_.lacks(luma_bytes_)) discard(luma_bytes_);  // It fails, with the cause.
  rklt::Picture picture = blank_picture(width_, height_, 1, (1 << bits_) - 1);
  rklt::Plane& luma = picture.channels[0];
  const std::size_t sample_bytes = bits_ > 8 ? 2 : 1;
  for (Eigen::Index done = 0; done < luma.size();) {
    const std::string_view bytes = input_.peek(sample_bytes);
    const auto count =
        std::min(luma.size() - done, static_cast<Eigen::Index>(bytes.size() / sample_bytes));
    if (count == 0) discard(sample_bytes);  // It fails, with the cause.
    const auto* byte = reinterpret_cast<const unsigned char*>(bytes.data());
    for (const Eigen::Index end = done + count; done < end; ++done, byte += sample_bytes)
      luma(done) = static_cast<std::uint16_t>(bits_ > 8 ? byte[0] | byte[1] << 8U : byte[0]);
    input_.skip(static_cast<std::size_t>(count) * sample_bytes);
  }
  if (const int largest = largest_sample(luma, {0, luma.size()}); largest > picture.peak) {
    throw std::runtime_error("the sample " + std::to_string(largest) + " exceeds the video's " +
                             std::to_string(bits_) + " bits");
  }
  discard(other_bytes_);
  return picture;
}

void VideoReader::skip_frame() {
  read_frame_header();
  discard(luma_bytes_ + other_bytes_);
}

}  // namespace cli
