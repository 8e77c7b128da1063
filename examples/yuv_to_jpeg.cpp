// yuv_to_jpeg WIDTH HEIGHT < frame.yuv > frame.jpg
//
// rklt transforms and quantises a planar YUV 4:2:0 frame, and libjpeg codes the indices. The
// samples must span 0 to 255, as JPEG's do, and not video's 16 to 235. JPEG also expects
// the colours of BT.601, so a frame of HD video, which has those of BT.709, must be converted
// first.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>
#include <vector>

// It needs the declarations of <cstdio> before it.
#include <jpeglib.h>

int main(int argc, char** argv) {
  const long width = argc == 3 ? std::strtol(argv[1], nullptr, 10) : 0;
  const long height = argc == 3 ? std::strtol(argv[2], nullptr, 10) : 0;
  if (std::min(width, height) < 1 || std::max(width, height) > JPEG_MAX_DIMENSION) {
    std::fputs("usage: yuv_to_jpeg WIDTH HEIGHT < frame.yuv > frame.jpg\n", stderr);
    return EXIT_FAILURE;
  }
  std::array<std::vector<std::uint8_t>, 3> planes;
  std::array<rklt::ImageView<const std::uint8_t>, 3> views;
  for (std::size_t k = 0; k < 3; ++k) {
    const long columns = k == 0 ? width : (width + 1) / 2;
    const long rows = k == 0 ? height : (height + 1) / 2;
    planes[k].resize(static_cast<std::size_t>(columns * rows));
    if (std::fread(planes[k].data(), 1, planes[k].size(), stdin) != planes[k].size()) {
      std::fputs("yuv_to_jpeg: the input is shorter than one frame of that size\n", stderr);
      return EXIT_FAILURE;
    }
    views[k] = {planes[k].data(), columns, rows, columns};
  }

  jpeg_error_mgr errors{};
  jpeg_compress_struct codec{};
  auto* const common = reinterpret_cast<j_common_ptr>(&codec);
  codec.err = jpeg_std_error(&errors);
  jpeg_create_compress(&codec);
  jpeg_stdio_dest(&codec, stdout);
  codec.image_width = static_cast<JDIMENSION>(width);
  codec.image_height = static_cast<JDIMENSION>(height);
  codec.input_components = 3;
  codec.in_color_space = JCS_YCbCr;
  jpeg_set_defaults(&codec);  // 4:2:0, at quality 75.
#if JPEG_LIB_VERSION >= 70
  jpeg_calc_jpeg_dimensions(&codec);
#endif

  // libjpeg wants room for whole macroblocks, which have 2×2 blocks of Y and one of U and of V.
  std::array<jvirt_barray_ptr, 3> arrays{};
  for (std::size_t k = 0; k < 3; ++k) {
    const JDIMENSION side = k == 0 ? 2 : 1;
    arrays[k] = codec.mem->request_virt_barray(common, JPOOL_IMAGE, /*pre_zero=*/TRUE,
                                               (codec.image_width + 15) / 16 * side,
                                               (codec.image_height + 15) / 16 * side, side);
  }
  jpeg_write_coefficients(&codec, arrays.data());

  for (std::size_t k = 0; k < 3; ++k) {
    const JQUANT_TBL* const table = codec.quant_tbl_ptrs[codec.comp_info[k].quant_tbl_no];
    const rklt::FixedPointTransform dct(rklt::dct<8>(), table->quantval, rklt::LevelShift::on);
    for (long top = 0; top < views[k].height; top += 8) {
      rklt::ImageView<const std::uint8_t> strip = views[k];
      strip.data += top * strip.stride;
      strip.height = std::min<long>(8, strip.height - top);
      JBLOCKARRAY row = codec.mem->access_virt_barray(
          common, arrays[k], static_cast<JDIMENSION>(top / 8), 1, /*writable=*/TRUE);
      const std::ptrdiff_t count = rklt::block_count(strip.width, strip.height);
      rklt::forward_blocks(strip, rklt::BlockView<JCOEF>{row[0][0], count}, dct);
    }
  }
  jpeg_finish_compress(&codec);
  jpeg_destroy_compress(&codec);
}
