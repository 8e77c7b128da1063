#include "io/jpeg_writer.hpp"

#include <algorithm>
#include <cmath>

#include "io/jpeg_metadata.hpp"
#include "io/jpeg_session.hpp"

namespace cli {
namespace {

/// Stands in for one of libjpeg's virtual arrays, which would hold a copy of all the indices.
struct BlockRows {
  static_assert(std::is_same_v<JCOEF, std::int16_t>);

  /// Without subsampling, libjpeg asks for one row at a time, and only reads it.
  static JBLOCKARRAY access(j_common_ptr, jvirt_barray_ptr array, JDIMENSION row, JDIMENSION,
                            boolean) {
    BlockRows& rows = *reinterpret_cast<BlockRows*>(array);
    rows.current =
        reinterpret_cast<JBLOCKROW>(const_cast<std::int16_t*>(rows.indices)) + row * rows.length;
    return &rows.current;
  }

  const std::int16_t* indices;
  std::size_t length;  ///< Of a row, in blocks.
  JBLOCKROW current;
};

class JpegDestination : public jpeg_destination_mgr {
 public:
  explicit JpegDestination(std::string& bytes) : jpeg_destination_mgr{}, bytes_(bytes) {
    init_destination = [](j_compress_ptr codec) { flush(codec, 0); };
    empty_output_buffer = [](j_compress_ptr codec) -> boolean {
      flush(codec, capacity);
      return TRUE;
    };
    term_destination = [](j_compress_ptr codec) {
      flush(codec, capacity - codec->dest->free_in_buffer);
    };
  }

 private:
  static constexpr std::size_t capacity = std::size_t{1} << 16U;

  static void flush(j_compress_ptr codec, std::size_t count) {
    auto& self = *static_cast<JpegDestination*>(codec->dest);
    self.next_output_byte = self.buffer_.data();
    self.free_in_buffer = capacity;
    try {
      self.bytes_.append(reinterpret_cast<const char*>(self.buffer_.data()), count);
      return;
    } catch (const std::bad_alloc&) {  // An exception must not pass through C.
      codec->err->msg_code = JERR_OUT_OF_MEMORY;
    }
    codec->err->error_exit(reinterpret_cast<j_common_ptr>(codec));
  }

  std::string& bytes_;
  std::vector<JOCTET> buffer_ = std::vector<JOCTET>(capacity);
};

void check_components(const std::vector<JpegComponent>& components) {
  if (components.size() != 1 &&
      (components.size() != 3 || components[1].steps != components[2].steps)) {
    throw std::runtime_error("a JPEG file needs 1 component, or 3 with equal steps for Cb and Cr");
  }
  for (const JpegComponent& component : components) {
    if (!std::all_of(component.steps.begin(), component.steps.end(), [](double step) {
          return step >= 1 && step <= 255 && step == std::floor(step);
        })) {
      throw std::runtime_error("the steps of a baseline JPEG file are whole numbers from 1 to 255");
    }
  }
}

}  // namespace

void check_jpeg_size(std::ptrdiff_t width, std::ptrdiff_t height) {
  if (std::min(width, height) < 1 || std::max(width, height) > JPEG_MAX_DIMENSION) {
    throw std::runtime_error("JPEG cannot hold " + std::to_string(width) + " x " +
                             std::to_string(height) + " pixels: a side must be from 1 to " +
                             std::to_string(JPEG_MAX_DIMENSION));
  }
}

std::string encode_jpeg(std::ptrdiff_t width, std::ptrdiff_t height,
                        const std::vector<JpegComponent>& components, const Metadata& metadata) {
  check_jpeg_size(width, height);
  check_components(components);
  std::array<BlockRows, 3> rows{};
  std::array<jvirt_barray_ptr, 3> arrays{};
  std::string bytes;
  // Two bits a sample are seldom outgrown, and pages that stay unused cost nothing.
  bytes.reserve(static_cast<std::size_t>(width / 4 * height) * components.size());
  const std::vector<std::string> segments = profile_segments(metadata.profile);
  JpegDestination destination(bytes);
  JpegSession<jpeg_compress_struct>("cannot encode JPEG: ").run([&](jpeg_compress_struct& codec) {
    codec.dest = &destination;
    codec.image_width = static_cast<JDIMENSION>(width);
    codec.image_height = static_cast<JDIMENSION>(height);
#if JPEG_LIB_VERSION >= 70
    codec.jpeg_width = codec.image_width;
    codec.jpeg_height = codec.image_height;
    codec.min_DCT_h_scaled_size = codec.min_DCT_v_scaled_size = DCTSIZE;
#endif
    codec.input_components = static_cast<int>(components.size());
    codec.in_color_space = components.size() == 1 ? JCS_GRAYSCALE : JCS_YCbCr;
    jpeg_set_defaults(&codec);
    if (metadata.density) set_jpeg_density(*metadata.density, codec);
    for (std::size_t k = 0; k < components.size(); ++k) {
      jpeg_component_info& info = codec.comp_info[k];
      info.h_samp_factor = info.v_samp_factor = 1;
      std::transform(components[k].steps.begin(), components[k].steps.end(),
                     codec.quant_tbl_ptrs[info.quant_tbl_no]->quantval,
                     [](double step) { return static_cast<UINT16>(step); });
      rows[k] = {components[k].indices, static_cast<std::size_t>(width + 7) / 8, nullptr};
      arrays[k] = reinterpret_cast<jvirt_barray_ptr>(&rows[k]);
    }
    codec.mem->access_virt_barray = BlockRows::access;
    jpeg_write_coefficients(&codec, arrays.data());
    for (const std::string& segment : segments) {
      jpeg_write_marker(&codec, profile_marker, reinterpret_cast<const JOCTET*>(segment.data()),
                        static_cast<unsigned>(segment.size()));
    }
    jpeg_finish_compress(&codec);
  });
  return bytes;
}

}  // namespace cli
