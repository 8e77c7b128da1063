// Keeping the compiler from rewrites that make a kernel slower.
#pragma once

#include "compiler.hpp"

namespace rklt::detail {

/// The same `pointer`. Later accesses then start from it, and not from whatever it came from.
template <class Target>
RKLT_INLINE Target* opaque(Target* pointer) {
#if RKLT_GNU
  asm("" : "+r"(pointer));
#endif
  return pointer;
}

/// GCC moves no instruction across it. It would otherwise load so far ahead that registers spill.
RKLT_INLINE void keep_order() {
#if RKLT_GNU && !defined(__clang__)
  asm volatile("");
#endif
}

}  // namespace rklt::detail
