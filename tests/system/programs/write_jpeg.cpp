// write_jpeg COLUMNS ROWS QUALITY: has libjpeg write that many blocks of indices, from standard
// input, as a grey JPEG with its own table for the quality.
#include <cstdio>
#include <cstdlib>
#include <string>

// clang-format off
#include <jpeglib.h>
// clang-format on

int main(int argc, char** argv) {
  if (argc != 4) return EXIT_FAILURE;
  const auto columns = static_cast<JDIMENSION>(std::stoi(argv[1]));
  const auto rows = static_cast<JDIMENSION>(std::stoi(argv[2]));
  jpeg_compress_struct codec{};
  jpeg_error_mgr errors{};
  codec.err = jpeg_std_error(&errors);
  jpeg_create_compress(&codec);
  jpeg_stdio_dest(&codec, stdout);
  codec.image_width = 8 * columns;
  codec.image_height = 8 * rows;
  codec.input_components = 1;
  codec.in_color_space = JCS_GRAYSCALE;
  jpeg_set_defaults(&codec);
  jpeg_set_quality(&codec, std::stoi(argv[3]), TRUE);
  auto* const common = reinterpret_cast<j_common_ptr>(&codec);
  jvirt_barray_ptr plane =
      codec.mem->request_virt_barray(common, JPOOL_IMAGE, TRUE, columns, rows, 1);
  jpeg_write_coefficients(&codec, &plane);
  for (JDIMENSION row = 0; row < rows; ++row) {
    JBLOCKROW blocks = codec.mem->access_virt_barray(common, plane, row, 1, TRUE)[0];
    if (std::fread(blocks, sizeof(JBLOCK), columns, stdin) != columns) return EXIT_FAILURE;
  }
  jpeg_finish_compress(&codec);
  jpeg_destroy_compress(&codec);
}
