// The life of one libjpeg object, whose errors become exceptions.
#pragma once

#include <array>
#include <csetjmp>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <string>
#include <type_traits>

// These need <cstdio> first, and this order.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

namespace cli {

/// `Codec` is `jpeg_compress_struct` or `jpeg_decompress_struct`. A warning is an error too, unless
/// the caller replaces `err->emit_message`.
template <class Codec>
class JpegSession {
 public:
  /// `context` goes before the message of an error.
  explicit JpegSession(const char* context) : context_(context) {
    codec_.err = jpeg_std_error(&errors_);
    errors_.error_exit = leave;
    errors_.emit_message = [](j_common_ptr codec, int level) {
      if (level < 0) leave(codec);
    };
    run([](Codec& codec) {
      if constexpr (std::is_same_v<Codec, jpeg_compress_struct>) {
        jpeg_CreateCompress(&codec, JPEG_LIB_VERSION, sizeof(Codec));
      } else {
        jpeg_CreateDecompress(&codec, JPEG_LIB_VERSION, sizeof(Codec));
      }
    });
  }
  JpegSession(const JpegSession&) = delete;
  JpegSession& operator=(const JpegSession&) = delete;
  ~JpegSession() { jpeg_destroy(common()); }

  const Codec& operator*() const { return codec_; }
  const Codec* operator->() const { return &codec_; }

  /// libjpeg leaves `steps` by longjmp on an error, so they must own nothing that has a destructor.
  template <class Steps>
  void run(const Steps& steps) {
    if (setjmp(errors_.exit) != 0) fail();
    steps(codec_);
  }

 private:
  struct Errors : jpeg_error_mgr {
    std::jmp_buf exit;
  };

  static void leave(j_common_ptr codec) { std::longjmp(static_cast<Errors*>(codec->err)->exit, 1); }

  j_common_ptr common() { return reinterpret_cast<j_common_ptr>(&codec_); }

  [[noreturn]] void fail() {
    if (errors_.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(common(), message.data());
    throw std::runtime_error(context_ + std::string(message.data()));
  }

  const char* context_;
  Errors errors_{};
  Codec codec_{};
};

}  // namespace cli
