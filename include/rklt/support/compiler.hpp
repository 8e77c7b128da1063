// Every compiler extension that rklt uses is fenced by the macros of this file.
#pragma once

#include "flavor.hpp"

// Defining RKLT_PORTABLE selects what a compiler without GNU extensions gets. Clang has them even
// where it does not define __GNUC__, as on Windows.
#if (defined(__GNUC__) || defined(__clang__)) && !defined(RKLT_PORTABLE)
#define RKLT_GNU 1
#define RKLT_INLINE __attribute__((always_inline)) inline
#define RKLT_FLATTEN __attribute__((flatten))
#define RKLT_NOINLINE __attribute__((noinline))
#define RKLT_TRAP __builtin_trap
#define RKLT_RARELY(condition) __builtin_expect(condition, 0)
#else
#define RKLT_GNU 0
#define RKLT_INLINE inline
#define RKLT_FLATTEN
#define RKLT_NOINLINE
#define RKLT_TRAP std::abort
#define RKLT_RARELY(condition) (condition)
#endif

// nvcc reads host code too. It warns of GCC's pragmas, and refuses some casts between vectors.
#if defined(__NVCC__)
#define RKLT_BIT_CAST(Type, ...) __builtin_bit_cast(Type, __VA_ARGS__)
#else
#define RKLT_BIT_CAST(Type, ...) reinterpret_cast<Type>(__VA_ARGS__)
#endif
#if RKLT_GNU && !defined(__NVCC__)
#define RKLT_UNROLL _Pragma("GCC unroll 16")
#define RKLT_ROLLED _Pragma("GCC unroll 1")
#else
#define RKLT_UNROLL
#define RKLT_ROLLED
#endif

// For a part of a kernel, which runs only inside a function with RKLT_FLATTEN. Clang flattens one
// level, so the rest must be forced. GCC flattens every level, and would take twice as long if they
// were forced: it optimises each one anew with all that it calls. But GCC does not flatten what an
// RKLT_INLINE function calls, so those may call only parts that are forced themselves.
#if defined(__clang__)
#define RKLT_KERNEL RKLT_INLINE
#else
#define RKLT_KERNEL inline
#endif

// For a variable that a program and its shared libraries must have only once, also under
// -fvisibility=hidden.
#if RKLT_GNU && !defined(_WIN32)
#define RKLT_SHARED __attribute__((visibility("default")))
#else
#define RKLT_SHARED
#endif

// False in a constant expression, and wherever the compiler cannot tell.
#if RKLT_GNU && (__GNUC__ >= 9 || __clang_major__ >= 9)
#define RKLT_SURELY_RUN_TIME (!__builtin_is_constant_evaluated())
#else
#define RKLT_SURELY_RUN_TIME false
#endif

// On x86 GCC leaves instructions in the order of the source, where a kernel's long chains of
// dependent ones cost it a tenth; and it puts off long sums until their terms spill. Before GCC 12
// this attribute would drop the caller's other flags. On ARM it is the other way round: GCC moves
// loads so far up that their registers spill.
#if !RKLT_GNU || defined(__clang__) || __GNUC__ < 12
#define RKLT_SCHEDULE
#elif defined(__aarch64__)
#define RKLT_SCHEDULE __attribute__((optimize("no-schedule-insns", "no-tree-slsr")))
#else
#define RKLT_SCHEDULE __attribute__((optimize("schedule-insns", "sched-pressure", "no-tree-ter")))
#endif

// For a function in plain integers. On a small processor these passes of GCC cost a tenth more
// instructions, or call `memset`.
#if RKLT_GNU && !defined(__clang__) && __GNUC__ >= 12
#define RKLT_SCALAR                                                                        \
  __attribute__((noinline,                                                                 \
                 optimize("no-schedule-insns", "no-tree-reassoc", "no-tree-slp-vectorize", \
                          "no-tree-ter", "no-tree-loop-distribute-patterns")))
#else
#define RKLT_SCALAR RKLT_NOINLINE
#endif

#if RKLT_GNU && defined(__x86_64__) && defined(__SSE2__)
#define RKLT_X86 1
#else
#define RKLT_X86 0
#endif

// On Windows GCC aligns its stack to only 16 bytes, yet passes wider registers through it as if it
// were aligned for them (its bug 54412). Inlined kernels pass none. A build that does not inline
// keeps to SSE2, under a flavour of its own.
#if RKLT_X86 && defined(__SEH__) && defined(__NO_INLINE__) && !defined(__clang__)
#define RKLT_AVX_KERNELS 0
#define RKLT_FLAVOR_STEM narrow_flavor_
#else
#define RKLT_AVX_KERNELS RKLT_X86
#define RKLT_FLAVOR_STEM flavor_
#endif

#if RKLT_GNU && defined(__AARCH64EL__) && defined(__ARM_NEON)
#define RKLT_NEON 1
#else
#define RKLT_NEON 0
#endif

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define RKLT_BIG_ENDIAN 1
#else
#define RKLT_BIG_ENDIAN 0
#endif

// Whether the compiler might fuse or reorder floating-point operations. Plain x86-64 has no fused
// ones.
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(__AVX__) && !defined(__FAST_MATH__) && \
    !defined(__ASSOCIATIVE_MATH__) && !defined(_M_FP_FAST)
#define RKLT_LOOSE_FLOATS 0
#else
#define RKLT_LOOSE_FLOATS 1
#endif

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define RKLT_EXCEPTIONS 1
#else
#define RKLT_EXCEPTIONS 0
#endif
