/// \file
/// The instruction sets for which there are kernels, and which of them this processor has.
#pragma once

#include <array>

#include "../support/compiler.hpp"

namespace rklt {

/// A family of kernels. All of them give the same results, bit for bit.
enum class InstructionSet {
  portable,  ///< Any processor: SSE2 or NEON where it has them, and else plain C++.
  sse2,      ///< Any x86-64.
  avx2,      ///< x86-64 with AVX2.
  avx512,    ///< x86-64 with AVX-512 F, BW, DQ and VL.
  neon,      ///< Any little-endian AArch64.
};

/// Every instruction set, supported here or not; of two supported ones the later is faster.
inline constexpr std::array<InstructionSet, 5> instruction_sets{
    InstructionSet::portable, InstructionSet::sse2, InstructionSet::avx2, InstructionSet::avx512,
    InstructionSet::neon};

namespace detail {
inline namespace RKLT_FLAVOR {

/// Whether the products of AVX-512 use VNNI, which changes no bit. It is set along with the best
/// instruction set, and so before any kernel runs. Tests clear it to reach the other variant.
inline bool use_vnni = false;

#if RKLT_AVX_KERNELS
/// The widest of SSE2, AVX2 and AVX-512 that the processor has and the system allows.
RKLT_NOINLINE inline InstructionSet widest_x86() {
#if defined(__GNUC__)
  __builtin_cpu_init();  // A call from a static initialiser may come before the runtime's own.
  const bool avx2 = __builtin_cpu_supports("avx2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  use_vnni = avx512 && __builtin_cpu_supports("avx512vnni");
#else
  // Those built-ins need a run-time library that Clang does not link on Windows.
  const auto cpuid = [](unsigned leaf) {
    std::array<unsigned, 4> words{};
    asm("cpuid"
        : "=a"(words[0]), "=b"(words[1]), "=c"(words[2]), "=d"(words[3])
        : "a"(leaf), "c"(0));
    return words;
  };
  const auto has = [](unsigned word, unsigned bits) { return (word & bits) == bits; };
  if (cpuid(0)[0] < 7 || !has(cpuid(1)[2], 3U << 27U)) return InstructionSet::sse2;
  unsigned saved = 0;  // The registers that the system saves.
  asm volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
  const bool avx2 = has(saved, 0x06) && has(cpuid(7)[1], 0x20);
  const bool avx512 = has(saved, 0xE6) && has(cpuid(7)[1], 0xC0030000);
  use_vnni = avx512 && has(cpuid(7)[2], 0x800);
#endif
  if (!avx2) return InstructionSet::sse2;
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
}
#endif

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// The name by which the vendor knows `set`, such as "AVX2".
constexpr const char* name_of(InstructionSet set) {
  switch (set) {
    case InstructionSet::portable:
      return "portable";
    case InstructionSet::sse2:
      return "SSE2";
    case InstructionSet::avx2:
      return "AVX2";
    case InstructionSet::avx512:
      return "AVX-512";
    case InstructionSet::neon:
      return "NEON";
  }
  return "unknown";
}

/// The fastest supported instruction set, which the block functions use unless told otherwise.
inline InstructionSet best_instruction_set() {
#if RKLT_AVX_KERNELS
  static const InstructionSet widest = detail::widest_x86();
  return widest;
#elif RKLT_X86
  return InstructionSet::sse2;
#else
  return RKLT_NEON ? InstructionSet::neon : InstructionSet::portable;
#endif
}

/// Whether this build has kernels for `set`, and this processor runs them.
inline bool is_supported(InstructionSet set) {
  const InstructionSet best = best_instruction_set();
  // Each x86 set comes with those before it.
  return set == best || set == InstructionSet::portable ||
         (RKLT_X86 && set > InstructionSet::portable && set < best);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
