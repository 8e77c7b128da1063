// Runs a coder on blocks from standard input, with no C library on ARM and RISC-V. QEMU's user mode
// serves the three system calls. The input is a byte for the direction ('f' or 'i'), a byte for the
// quality, and then blocks of 64 samples or of 64 indices.
#include <stddef.h>
#include <stdint.h>

void coder_forward_block(const uint8_t* samples, ptrdiff_t stride, int16_t* indices);
void coder_inverse_block(const int16_t* indices, uint8_t* samples, ptrdiff_t stride);
// A coder whose table is a constant has no such function.
__attribute__((weak)) void coder_prepare(int quality);

#if defined(__arm__)
enum { call_read = 3, call_write = 4, call_exit = 1 };

static long driver_call(long number, long first, void* data, long size) {
  register long result __asm__("r0") = first;
  register void* second __asm__("r1") = data;
  register long third __asm__("r2") = size;
  register long call __asm__("r7") = number;
  __asm__ volatile("svc 0" : "+r"(result) : "r"(second), "r"(third), "r"(call) : "memory");
  return result;
}
#elif defined(__riscv)
enum { call_read = 63, call_write = 64, call_exit = 93 };

static long driver_call(long number, long first, void* data, long size) {
  register long result __asm__("a0") = first;
  register void* second __asm__("a1") = data;
  register long third __asm__("a2") = size;
  register long call __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(result) : "r"(second), "r"(third), "r"(call) : "memory");
  return result;
}
#else
#include <sys/syscall.h>
#include <unistd.h>
#define RKLT_DRIVER_MAIN main
enum { call_read = SYS_read, call_write = SYS_write, call_exit = SYS_exit };

static long driver_call(long number, long first, void* data, long size) {
  return syscall(number, first, data, size);
}
#endif

#ifndef RKLT_DRIVER_MAIN
#define RKLT_DRIVER_MAIN driver_main
#endif

// Reads or writes all of `data`. The program ends with its input.
static void driver_move(long call, void* data, long size) {
  for (long done = 0; done < size;) {
    const long count = driver_call(call, call == call_write, (char*)data + done, size - done);
    if (count <= 0) driver_call(call_exit, count < 0 || done > 0, NULL, 0);
    done += count;
  }
}

int RKLT_DRIVER_MAIN(void) {
  uint8_t header[2];
  uint8_t samples[64];
  int16_t indices[64];
  driver_move(call_read, header, sizeof header);
  if (coder_prepare) coder_prepare(header[1]);
  for (;;) {
    if (header[0] == 'f') {
      driver_move(call_read, samples, sizeof samples);
      coder_forward_block(samples, 8, indices);
      driver_move(call_write, indices, sizeof indices);
    } else {
      driver_move(call_read, indices, sizeof indices);
      coder_inverse_block(indices, samples, 8);
      driver_move(call_write, samples, sizeof samples);
    }
  }
}
