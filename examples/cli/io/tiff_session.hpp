// The life of one libtiff handle, and what libtiff says meanwhile.
#pragma once

#include <tiffio.h>

#include <cstdint>
#include <string>
#include <vector>

#include "io/input.hpp"

namespace cli {

struct TiffMessage {
  bool is_error;
  std::string module;
  std::string text;

  bool says(std::string_view words) const { return text.find(words) != std::string::npos; }
};

/// A thread may have one at a time.
class TiffSession {
 public:
  /// For reading. The handle is at the first directory.
  explicit TiffSession(Input& input);
  /// For writing.
  explicit TiffSession(std::string& output);
  TiffSession(const TiffSession&) = delete;
  TiffSession& operator=(const TiffSession&) = delete;
  ~TiffSession();

  TIFF* handle() const { return tiff_; }

  /// `Value` must be the type that libtiff gives this tag.
  template <class Value>
  Value tag(std::uint32_t number, Value fallback) const {
    TIFFGetField(tiff_, number, &fallback);
    return fallback;
  }

  template <class... Values>
  void set(std::uint32_t number, Values... values) const {
    require(TIFFSetField(tiff_, number, values...) == 1);
  }

  /// The warnings and errors since the last call.
  std::vector<TiffMessage> take_messages();

  /// Fails with libtiff's last error, unless `succeeded`.
  void require(bool succeeded) const;

 private:
  void open(const char* mode);

  Input* input_ = nullptr;
  std::string* output_ = nullptr;
  std::uint64_t position_ = 0;
  TIFF* tiff_ = nullptr;
};

/// Turns 16-bit samples from this processor's order, as libtiff has them, to the high byte first,
/// or back.
void swap_tiff_samples(unsigned char* bytes, std::size_t size, int bits);

}  // namespace cli
