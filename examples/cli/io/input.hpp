// A file or a pipe, read in pieces.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/files.hpp"

namespace cli {

/// C libraries call `peek`, `read` and `seek`, so these never throw: after an error the file seems
/// to end, and `check` tells why.
class Input {
 public:
  /// The most that `peek` can promise. It fits in a core's cache.
  static constexpr std::size_t piece = std::size_t{1} << 16U;

  explicit Input(const Path& path);

  /// The next bytes, which stay unread: at least `count` of them, unless the file ends sooner.
  std::string_view peek(std::size_t count) {
    if (end_ - next_ < count) refill();
    return {buffer_.data() + next_, end_ - next_};
  }

  /// Passes over bytes that `peek` has shown.
  void skip(std::size_t count) { next_ += count; }

  /// Passes over any number of bytes. False if the file ends sooner.
  bool discard(std::uint64_t count);

  /// Returns how many bytes there were.
  std::size_t read(void* target, std::size_t count);

  std::uint64_t position() const { return start_ + next_; }

  /// A pipe has to be read into memory for this.
  std::uint64_t size();

  /// Whether fewer than `count` bytes are known to follow. A reader asks before it makes room for
  /// what a header claims. Of a pipe, it looks at one `piece` at most.
  bool lacks(std::uint64_t count);

  /// A pipe can go back only to where it was at the first call of `size`.
  void seek(std::uint64_t position);

  /// The next `count` bytes, or as many as there are. It calls `size`.
  std::string take(std::uint64_t count);

  /// All that is left, after which the file seems to end.
  std::string take_rest();

  /// Fails if the system has reported an error.
  void check() const;

 private:
  void append(std::size_t count);
  void refill();

  File file_;  ///< Null once all the rest is in the buffer.
  std::optional<std::uint64_t> size_;
  std::string buffer_ = std::string(piece, '\0');
  std::uint64_t start_ = 0;  ///< The position of the buffer in the file.
  std::size_t next_ = 0;
  std::size_t end_ = 0;
  int error_ = 0;
};

}  // namespace cli
