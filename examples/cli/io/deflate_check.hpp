// Following a zlib stream to its checksum. libpng and libtiff may stop once they have their pixels.
#pragma once

#include <zlib.h>

#include <cstdint>
#include <limits>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

class DeflateCheck {
 public:
  /// `context` goes before the message of an error. The stream may unpack to `limit` bytes.
  explicit DeflateCheck(const char* context,
                        std::uint64_t limit = std::numeric_limits<std::uint64_t>::max())
      : context_(context), limit_(limit) {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  DeflateCheck(const DeflateCheck&) = delete;
  DeflateCheck& operator=(const DeflateCheck&) = delete;
  ~DeflateCheck() { inflateEnd(&stream_); }

  /// Takes the next bytes of the stream. What follows its end is passed over.
  void feed(std::string_view bytes) {
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream_.avail_in = static_cast<uInt>(bytes.size());
    while (!ended_) {
      stream_.next_out = scratch_.data();
      stream_.avail_out = static_cast<uInt>(scratch_.size());
      const int status = inflate(&stream_, Z_NO_FLUSH);
      ended_ = status == Z_STREAM_END;
      if (!ended_ && status != Z_OK && status != Z_BUF_ERROR)
        fail(stream_.msg != nullptr ? stream_.msg : zError(status));
      if (unpacked() > limit_) fail("it holds far more pixels than it claims");
      if (stream_.avail_out > 0) break;
    }
  }

  std::uint64_t unpacked() const { return stream_.total_out; }

  void finish() const {
    if (!ended_) fail("the compressed pixels end before their checksum");
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw std::runtime_error(context_ + cause);
  }

  const char* context_;
  std::uint64_t limit_;
  z_stream stream_{};
  std::vector<Bytef> scratch_ = std::vector<Bytef>(std::size_t{1} << 16U);
  bool ended_ = false;
};

}  // namespace cli
