// RKLT_FLAVOR, the inline namespace of the block code.
//
// A linker keeps one copy of each inline function, and may keep the one from a file that was built
// for a newer processor. So the namespace is named after the including file's flags, with a digit
// for each extension of x86 and ARM that a compiler may use unasked. Types that files pass to each
// other stay outside it.
#pragma once

// RKLT_FLAVOR_BIT(MACRO) is 1 if MACRO is defined as 1, 2 or 3, and otherwise 0. In the first case
// the pasted name becomes a comma, which moves the 1 into second place.
#define RKLT_FLAVOR_COMMA_1 0,
#define RKLT_FLAVOR_COMMA_2 0,
#define RKLT_FLAVOR_COMMA_3 0,
#define RKLT_FLAVOR_SECOND(first, second, ...) second
#define RKLT_FLAVOR_CALL(function, arguments) function arguments
#define RKLT_FLAVOR_BIT(value) \
  RKLT_FLAVOR_CALL(RKLT_FLAVOR_SECOND, (RKLT_FLAVOR_COMMA_##value 1, 0, 0))

#define RKLT_FLAVOR_PASTE(start, a, b, c, d, e, f, g, h) start##a##b##c##d##e##f##g##h
#define RKLT_FLAVOR_JOIN(start, a, b, c, d, e, f, g, h) \
  RKLT_FLAVOR_PASTE(start, a, b, c, d, e, f, g, h)
#define RKLT_FLAVOR_BYTE(a, b, c, d, e, f, g, h)                                                   \
  RKLT_FLAVOR_JOIN(x, RKLT_FLAVOR_BIT(a), RKLT_FLAVOR_BIT(b), RKLT_FLAVOR_BIT(c),                  \
                   RKLT_FLAVOR_BIT(d), RKLT_FLAVOR_BIT(e), RKLT_FLAVOR_BIT(f), RKLT_FLAVOR_BIT(g), \
                   RKLT_FLAVOR_BIT(h))

#define RKLT_FLAVOR                                                                               \
  RKLT_FLAVOR_JOIN(                                                                               \
      RKLT_FLAVOR_STEM,                                                                           \
      RKLT_FLAVOR_BYTE(__SSE3__, __SSSE3__, __SSE4_1__, __SSE4_2__, __SSE4A__, __AVX__, __AVX2__, \
                       __F16C__),                                                                 \
      RKLT_FLAVOR_BYTE(__FMA__, __FMA4__, __XOP__, __BMI__, __BMI2__, __TBM__, __LZCNT__,         \
                       __POPCNT__),                                                               \
      RKLT_FLAVOR_BYTE(__MOVBE__, __ADX__, __PRFCHW__, __PREFETCHWT1__, __GFNI__, __PCLMUL__,     \
                       __VPCLMULQDQ__, __APX_F__),                                                \
      RKLT_FLAVOR_BYTE(__AVXVNNI__, __AVXVNNIINT8__, __AVXVNNIINT16__, __AVXIFMA__,               \
                       __AVXNECONVERT__, __AVX10_1__, __AVX10_2__, __EVEX512__),                  \
      RKLT_FLAVOR_BYTE(__AVX512F__, __AVX512VL__, __AVX512BW__, __AVX512DQ__, __AVX512CD__,       \
                       __AVX512ER__, __AVX512VNNI__, __AVX512IFMA__),                             \
      RKLT_FLAVOR_BYTE(__AVX512VBMI__, __AVX512VBMI2__, __AVX512BITALG__, __AVX512VPOPCNTDQ__,    \
                       __AVX512BF16__, __AVX512FP16__, __ARM_FEATURE_SVE, __ARM_FEATURE_SVE2),    \
      RKLT_FLAVOR_BYTE(__ARM_NEON, __ARM_FEATURE_DOTPROD, __ARM_FEATURE_QRDMX,                    \
                       __ARM_FEATURE_MATMUL_INT8, __ARM_FEATURE_SHA3, __ARM_FEATURE_COMPLEX,      \
                       __ARM_FEATURE_FRINT, __ARM_FEATURE_CSSC),                                  \
      RKLT_FLAVOR_BYTE(__ARM_FEATURE_MOPS, __ARM_FEATURE_RCPC, __ARM_FEATURE_ATOMICS,             \
                       __ARM_FEATURE_FP16_VECTOR_ARITHMETIC, __ARM_FEATURE_DSP,                   \
                       __ARM_FEATURE_IDIV, RKLT_GNU, RKLT_EXCEPTIONS))
