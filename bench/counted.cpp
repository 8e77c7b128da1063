// counted DCT|L30 FUNCTION BLOCKS: runs a block function, for instructions.py to count under QEMU.
#include <array>
#include <cstdint>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>
#include <string>

namespace {

constexpr std::ptrdiff_t width = 8 * 200;
std::array<std::uint8_t, 8 * width> pixels{};
std::array<std::int16_t, 8 * width> indices{};

/// The kernels have no branch that depends on a picture's samples, so any will do.
template <class Prepared>
void run(const Prepared& transform, const std::string& work, std::ptrdiff_t blocks) {
  const rklt::ImageView<std::uint8_t> image{pixels.data(), 8 * blocks, 8, width};
  const rklt::BlockView<std::int16_t> view{indices.data(), blocks};
  if (work == "forward_blocks") {
    rklt::forward_blocks(image, view, transform);
  } else if (work == "inverse_blocks") {
    rklt::inverse_blocks(view, image, transform);
  } else if (work == "forward_block") {
    for (std::ptrdiff_t x = 0; x < image.width; x += 8)
      rklt::forward_block(image.data + x, width, view.data + 8 * x, transform);
  } else {
    for (std::ptrdiff_t x = 0; x < image.width; x += 8)
      rklt::inverse_block(view.data + 8 * x, image.data + x, width, transform);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::ptrdiff_t blocks = argc == 4 ? std::strtol(argv[3], nullptr, 10) : 0;
  if (blocks < 1 || 8 * blocks > width) return EXIT_FAILURE;
  const rklt::QuantizationTable table = rklt::jpeg_table(75);
  if (std::string(argv[1]) == "DCT") {
    run(rklt::FixedPointTransform(rklt::dct<8>(), table, rklt::LevelShift::on), argv[2], blocks);
  } else {
    run(rklt::Quantizer<rklt::L30>(table, rklt::LevelShift::on), argv[2], blocks);
  }
}
