/// \file
/// How a bad argument is reported, with and without exceptions.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <type_traits>

#include "compiler.hpp"

namespace rklt {

/// Receives the message of an error in a program built without exceptions. It should not return:
/// if it does, the program aborts.
using ErrorHandler = void (*)(const char* message);

namespace detail {
RKLT_SHARED inline ErrorHandler error_handler = nullptr;
}  // namespace detail

/// Replaces the error handler and returns the previous one. A null handler, the default, prints the
/// message to standard error. Call it before other threads use rklt. With exceptions on, the
/// handler is not used: errors are thrown as `std::invalid_argument`.
inline ErrorHandler set_error_handler(ErrorHandler handler) {
  const ErrorHandler previous = detail::error_handler;
  detail::error_handler = handler;
  return previous;
}

namespace detail {
inline namespace RKLT_FLAVOR {

/// Looks at the bits, through a volatile, because -ffast-math folds `std::isfinite` to true.
inline bool is_finite(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  const volatile std::uint64_t opaque = bits;
  return ((opaque >> 52U) & 0x7FFU) != 0x7FFU;
}

/// Text and numbers joined in a fixed buffer. What does not fit is cut.
class Message {
 public:
  const char* text() const { return buffer_.data(); }

  template <class Part>
  void append(const Part& part) {
    char* const end = buffer_.data() + std::strlen(buffer_.data());
    const auto room = static_cast<std::size_t>(buffer_.data() + buffer_.size() - end);
    if constexpr (std::is_floating_point_v<Part>) {
      // Fifteen digits where they identify the number, so that 0.1 prints as it was typed.
      const auto value = static_cast<double>(part);
      std::snprintf(end, room, "%.15g", value);
      if (std::strtod(end, nullptr) != value) std::snprintf(end, room, "%.17g", value);
    } else if constexpr (std::is_integral_v<Part>) {
      std::snprintf(end, room, "%lld", static_cast<long long>(part));
    } else if constexpr (std::is_class_v<Part>) {
      std::strncat(end, part.c_str(), room - 1);
    } else {
      std::strncat(end, part, room - 1);
    }
  }

 private:
  std::array<char, 512> buffer_{};
};

/// Reports a bad argument. The message is the concatenation of `parts`.
template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  Message message;
  (message.append(parts), ...);
#if RKLT_EXCEPTIONS
  throw std::invalid_argument(message.text());
#else
  if (error_handler != nullptr) {
    error_handler(message.text());
  } else {
    std::fprintf(stderr, "rklt: %s\n", message.text());
  }
  std::abort();
#endif
}

/// Fails unless `low <= value <= high`. NaN is in no range.
template <class Value, class Low, class High>
void check_range(const char* name, Value value, Low low, High high) {
  bool inside = value >= low && value <= high;
  if constexpr (std::is_floating_point_v<Value>) {
    inside = inside && is_finite(static_cast<double>(value));
  }
  if (!inside) fail(name, " = ", value, " is outside the valid range [", low, ", ", high, "]");
}

}  // namespace RKLT_FLAVOR
}  // namespace detail
}  // namespace rklt
