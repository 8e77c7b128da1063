// The intrinsics of x86, and the helpers that its instruction sets share.
#pragma once

#include "../support/compiler.hpp"

#if RKLT_X86
#include <immintrin.h>
#if defined(_MSC_VER)
// For this target, older Clangs leave out what the command line does not enable.
// clang-format off
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <avx512fintrin.h>
#include <avx512bwintrin.h>
#include <avx512dqintrin.h>
// clang-format on
#endif

#include <array>
#include <cstdint>
#include <cstring>

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Clang aligns a frame only for a variable that asks. Without one, half of the registers that a
/// kernel spills may straddle two cache lines, which costs a tenth of its speed.
RKLT_INLINE void align_stack() {
  alignas(64) char anchor = 0;
  asm volatile("" : : "m"(anchor));
}

RKLT_INLINE std::uint64_t eight_bytes(const std::uint8_t* source) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, source, sizeof bytes);
  return bytes;
}

RKLT_INLINE void store_apart(__m128i bytes, std::uint8_t* first_half, std::uint8_t* second_half) {
  _mm_storel_epi64(reinterpret_cast<__m128i_u*>(first_half), bytes);
  _mm_storeh_pi(reinterpret_cast<__m64*>(second_half), _mm_castsi128_ps(bytes));
}

/// Four pairs of signed bytes: (`scale`, `scale`) in the first, and (`scale`, −`scale`) in the
/// second.
constexpr std::array<long long, 2> butterfly_weights(std::uint8_t scale) {
  constexpr std::uint64_t even_bytes = 0x0001000100010001;
  return {static_cast<long long>(even_bytes * (scale + 0x100U * scale)),
          static_cast<long long>(even_bytes * (scale + 0x100U * (0x100U - scale)))};
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
#endif
