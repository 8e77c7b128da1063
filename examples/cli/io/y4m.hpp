// The luma of a video in the YUV4MPEG2 format.
#pragma once

#include <cstdint>
#include <rklt/image.hpp>

#include "io/input.hpp"

namespace cli {

bool is_video(Input& input);

/// Whether a file in a folder is meant to be a video, by its name or else by its content.
bool is_meant_as_video(const Path& path);

/// It keeps no place of its own, so the input may be moved to the start of any frame.
class VideoReader {
 public:
  /// Reads the header.
  explicit VideoReader(Input& input);

  bool has_ended();

  /// The luma of the next frame. The peak is the most that its bits can hold.
  rklt::Picture read_frame();
  void skip_frame();

 private:
  void read_frame_header();
  void discard(std::uint64_t bytes);

  Input& input_;
  std::uint64_t width_ = 0;
  std::uint64_t height_ = 0;
  int bits_ = 8;
  std::uint64_t luma_bytes_ = 0;
  std::uint64_t other_bytes_ = 0;  ///< Of a frame's chroma and alpha.
};

}  // namespace cli
