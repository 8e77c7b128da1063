// Hiding from the compiler how an address was formed.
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

}  // namespace rklt::detail
