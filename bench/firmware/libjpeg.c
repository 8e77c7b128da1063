// libjpeg-turbo's fastest C, the method `ifast`, as a coder for driver.c. It is linked with the
// library's two DCT managers, and gives them as much of a codec as they look at.
#define JPEG_INTERNALS
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

// clang-format off
#include <jpeglib.h>
// clang-format on

static struct jpeg_compress_struct encoder;
static struct jpeg_decompress_struct decoder;
static jpeg_component_info component;
static JSAMPLE clamping[2048];

// Each block lies where the last one did, so that its rows are listed once, as for a whole strip.
static JSAMPROW rows[8];

static void point_at(const uint8_t* samples, ptrdiff_t stride) {
  if (rows[0] == samples) return;
  for (int y = 0; y < 8; ++y) rows[y] = (JSAMPROW)samples + y * stride;
}

static void* allocate(j_common_ptr codec, int pool, size_t size) {
  static long long memory[512];
  static size_t used;
  (void)codec, (void)pool;
  used += (size + 7) / 8;
  return &memory[used - (size + 7) / 8];
}

extern const uint8_t coder_steps[64];

void coder_prepare(int quality) {
  static struct jpeg_memory_mgr memory = {.alloc_small = allocate};
  static JQUANT_TBL table;
  (void)quality;
  for (int k = 0; k < 64; ++k) table.quantval[k] = coder_steps[k];
  // The inverse looks up a sample less 128, as ten bits with a sign, from entry 128 on.
  for (int value = -512; value < 512; ++value)
    clamping[128 + (value & 1023)] = (JSAMPLE)(value < -128 ? 0 : value > 127 ? 255 : value + 128);
  component.quant_table = encoder.quant_tbl_ptrs[0] = &table;
  component.DCT_scaled_size = 8;
  component.component_needed = TRUE;
  encoder.mem = decoder.mem = &memory;
  encoder.comp_info = decoder.comp_info = &component;
  encoder.num_components = decoder.num_components = 1;
  encoder.dct_method = decoder.dct_method = JDCT_IFAST;
  decoder.sample_range_limit = clamping;
  jinit_forward_dct(&encoder);
  encoder.fdct->start_pass(&encoder);
  jinit_inverse_dct(&decoder);
  decoder.idct->start_pass(&decoder);
}

void coder_forward_block(const uint8_t* samples, ptrdiff_t stride, int16_t* indices) {
  point_at(samples, stride);
  encoder.fdct->forward_DCT(&encoder, &component, rows, (JBLOCKROW)indices, 0, 0, 1);
}

void coder_inverse_block(const int16_t* indices, uint8_t* samples, ptrdiff_t stride) {
  point_at(samples, stride);
  decoder.idct->inverse_DCT[0](&decoder, &component, (JCOEFPTR)indices, rows, 0);
}

// The managers call this while they set up. The volatile keeps the loop from becoming that call.
void* memset(void* target, int value, size_t size) {
  while (size > 0) ((volatile uint8_t*)target)[--size] = (uint8_t)value;
  return target;
}
