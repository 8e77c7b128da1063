// For code that must link with no C library, and with none of the compiler's own routines.
#pragma once

#include <cstdint>
#include <stdexcept>

#include "compiler.hpp"
#include "error.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// As `fail`, but with a fixed message. Without exceptions or a handler it stops the processor.
[[noreturn]] RKLT_NOINLINE inline void refuse(const char* message) {
#if RKLT_EXCEPTIONS
  throw std::invalid_argument(message);
#else
  if (error_handler != nullptr) error_handler(message);
  RKLT_TRAP();
#endif
}

/// `dividend / divisor` by long division, since small processors have no instruction for it.
/// Neither may be negative, and the divisor must not be 0.
constexpr std::int32_t quotient(std::int32_t dividend, std::int32_t divisor) {
  int place = 0;
  while ((dividend >> place) >= divisor) ++place;
  std::int32_t result = 0;
  while (place-- > 0) {
    if ((dividend >> place) < divisor) continue;
    dividend -= divisor << place;
    result += std::int32_t{1} << place;
  }
  return result;
}

template <class Value, class Fill>
RKLT_INLINE Value filled_at_run_time(const Fill& fill) {
  Value value;
  fill(value);
  return value;
}

/// A `Value` of which `fill` sets every part. A constant must start as zeros, but at run time that
/// would be a call of `memset`.
template <class Value, class Fill>
RKLT_INLINE constexpr Value filled(const Fill& fill) {
  if (RKLT_SURELY_RUN_TIME) return filled_at_run_time<Value>(fill);
  Value value{};
  fill(value);
  return value;
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
