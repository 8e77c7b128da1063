#include "io/tiff_session.hpp"

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstring>
#include <utility>

namespace cli {
namespace {

/// Before version 4.5, libtiff has only one handler for the whole process.
thread_local std::vector<TiffMessage> tiff_messages;

template <bool IsError>
void note_tiff_message(const char* module, const char* format, std::va_list arguments) noexcept {
  std::array<char, 512> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  tiff_messages.push_back({IsError, module == nullptr ? "" : module, text.data()});
}

TiffSession& session_of(thandle_t handle) { return *static_cast<TiffSession*>(handle); }

}  // namespace

TiffSession::TiffSession(Input& input) : input_(&input) {
  input.size();  // We seek, also in a pipe.
  open("rm");
}

TiffSession::TiffSession(std::string& output) : output_(&output) { open("w"); }

TiffSession::~TiffSession() { TIFFClose(tiff_); }

void TiffSession::open(const char* mode) {
  [[maybe_unused]] static const bool listening = [] {
    TIFFSetErrorHandler(note_tiff_message<true>);
    TIFFSetWarningHandler(note_tiff_message<false>);
    return true;
  }();
  const auto read = [](thandle_t handle, void* target, tmsize_t count) -> tmsize_t {
    TiffSession& self = session_of(handle);
    if (self.input_ == nullptr) return 0;
    self.input_->seek(self.position_);
    const std::size_t done = self.input_->read(target, static_cast<std::size_t>(count));
    self.position_ += done;
    return static_cast<tmsize_t>(done);
  };
  const auto write = [](thandle_t handle, void* source, tmsize_t count) -> tmsize_t {
    TiffSession& self = session_of(handle);
    const auto start = static_cast<std::size_t>(self.position_);
    const auto length = static_cast<std::size_t>(count);
    try {
      self.output_->resize(std::max(self.output_->size(), start + length));
    } catch (const std::bad_alloc&) {  // An exception must not pass through C.
      return 0;
    }
    std::memcpy(self.output_->data() + start, source, length);
    self.position_ += length;
    return count;
  };
  static constexpr auto size = [](thandle_t handle) -> toff_t {
    TiffSession& self = session_of(handle);
    return self.input_ != nullptr ? self.input_->size() : self.output_->size();
  };
  const auto seek = [](thandle_t handle, toff_t offset, int origin) -> toff_t {
    std::uint64_t& position = session_of(handle).position_;
    position = offset + (origin == SEEK_SET ? 0 : (origin == SEEK_CUR ? position : size(handle)));
    return position;
  };
  tiff_messages.clear();
  tiff_ = TIFFClientOpen(
      "TIFF", mode, this, read, write, seek, [](thandle_t) { return 0; }, size, nullptr, nullptr);
  require(tiff_ != nullptr);
}

std::vector<TiffMessage> TiffSession::take_messages() { return std::exchange(tiff_messages, {}); }

void TiffSession::require(bool succeeded) const {
  if (succeeded) return;
  const auto error = std::find_if(tiff_messages.rbegin(), tiff_messages.rend(),
                                  [](const TiffMessage& message) { return message.is_error; });
  throw std::runtime_error((input_ != nullptr
                                ? "the TIFF file is corrupt, truncated or of an unsupported kind: "
                                : "cannot encode TIFF: ") +
                           (error == tiff_messages.rend() ? "no cause is given" : error->text));
}

void swap_tiff_samples(unsigned char* bytes, std::size_t size, int bits) {
  for (std::size_t at = 0; bits == 16 && at + 1 < size; at += 2) {
    std::uint16_t sample = 0;
    std::memcpy(&sample, bytes + at, 2);
    bytes[at] = static_cast<unsigned char>(sample >> 8U);
    bytes[at + 1] = static_cast<unsigned char>(sample);
  }
}

}  // namespace cli
