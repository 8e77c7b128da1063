// A camera's firmware, which turns each frame into the indices of a JPEG file. It needs no library:
//   arm-none-eabi-g++ -std=c++17 -Os -mcpu=cortex-m0 -mthumb -fno-exceptions
//                     -Iinclude -c examples/microcontroller.cpp
#include <array>
#include <cstddef>
#include <cstdint>
#include <rklt/blocks.hpp>

// The board supplies these: the sensor's next eight lines, and the way to an entropy coder.
extern "C" void read_lines(std::uint8_t* lines, std::size_t count);
extern "C" void send_block(const std::int16_t* indices);

namespace {

constexpr std::ptrdiff_t width = 320;
constexpr std::ptrdiff_t height = 240;

// As a constant, the table lies in flash.
constexpr rklt::CompactQuantizer<rklt::L30> quantizer(rklt::jpeg_steps(75));

// Only eight lines of the frame are ever in memory.
std::array<std::uint8_t, 8 * width> lines;

}  // namespace

extern "C" void code_frame() {
  for (std::ptrdiff_t top = 0; top < height; top += 8) {
    read_lines(lines.data(), lines.size());
    for (std::ptrdiff_t left = 0; left < width; left += 8) {
      std::array<std::int16_t, 64> indices;
      rklt::forward_block(lines.data() + left, width, indices.data(), quantizer);
      send_block(indices.data());
    }
  }
}
