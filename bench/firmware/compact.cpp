// A CompactQuantizer as a coder for driver.c. RKLT_TRANSFORM names the transform. With RKLT_QUALITY
// the table is a constant, and without it the device builds the table.
#include <cstddef>
#include <cstdint>
#include <new>
#include <rklt/blocks.hpp>

using Quantizer = rklt::CompactQuantizer<RKLT_TRANSFORM>;

#ifdef RKLT_QUALITY
static constexpr Quantizer quantizer(rklt::jpeg_steps(RKLT_QUALITY));
#else
static Quantizer quantizer(rklt::jpeg_steps(50));

// An assignment would copy the table, for which a compiler calls memcpy.
extern "C" void coder_prepare(int quality) {
  new (&quantizer) Quantizer(rklt::jpeg_steps(quality));
}
#endif

extern "C" void coder_forward_block(const std::uint8_t* samples, std::ptrdiff_t stride,
                                    std::int16_t* indices) {
  rklt::forward_block(samples, stride, indices, quantizer);
}

extern "C" void coder_inverse_block(const std::int16_t* indices, std::uint8_t* samples,
                                    std::ptrdiff_t stride) {
  rklt::inverse_block(indices, samples, stride, quantizer);
}
