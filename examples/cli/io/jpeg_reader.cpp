// JPEG through libjpeg. It meets damage with a warning and makes up the pixels, so every warning
// is an error here, except those that are known to lose nothing.
#include <algorithm>

#include "io/codecs.hpp"
#include "io/jpeg_metadata.hpp"
#include "io/jpeg_session.hpp"
#include "io/planes.hpp"

namespace cli {
namespace {

/// Whether bytes between two segments are a segment themselves, with its marker damaged.
bool is_lost_segment(std::string_view bytes) {
  if (bytes.size() < 5) return false;
  const auto byte = [bytes](std::size_t at) { return static_cast<unsigned char>(bytes[at]); };
  const std::size_t length = byte(2) * 256U + byte(3);
  const bool scan = byte(4) >= 1 && byte(4) <= 4 && length == 6U + 2U * byte(4);
  return scan || length + 2 == bytes.size();
}

/// Whether the `skipped` bytes that end a scan's `bytes` are zeros that the decoder had no use for.
/// It reads up to 8 bytes ahead. Anything else shows that it lost step, or took a gap for data.
bool is_scan_padding(std::string_view bytes, std::size_t skipped) {
  const std::size_t zeros = bytes.size() - 1 - bytes.find_last_not_of('\0');
  return zeros >= skipped && zeros <= skipped + 8;
}

class JpegReader : public JpegSession<jpeg_decompress_struct> {
 public:
  explicit JpegReader(const char* context) : JpegSession(context) {
    run([this](jpeg_decompress_struct& codec) {
      codec.client_data = this;
      codec.err->emit_message = [](j_common_ptr common, int level) {
        if (!static_cast<JpegReader*>(common->client_data)->accepts(*common->err, level))
          common->err->error_exit(common);
      };
      jpeg_save_markers(&codec, exif_marker, 0xFFFF);
      jpeg_save_markers(&codec, profile_marker, 0xFFFF);
    });
  }

  /// `bytes` hold a picture, or only tables for the next one.
  void read_header(std::string_view bytes, boolean needs_picture) {
    bytes_ = bytes;
    run([&](jpeg_decompress_struct& codec) {
      jpeg_mem_src(&codec, reinterpret_cast<const unsigned char*>(bytes.data()),
                   static_cast<unsigned long>(bytes.size()));
      jpeg_read_header(&codec, needs_picture);
    });
    if (needs_picture == FALSE) return;
    check_dimensions((*this)->image_width, (*this)->image_height);
    // Version 3 of libjpeg-turbo would hand over fewer bits as if they were 8.
    if ((*this)->data_precision != 8) {
      throw std::runtime_error("the JPEG data has a precision of " +
                               std::to_string((*this)->data_precision) +
                               " bits; only 8 bits are read");
    }
  }

  /// Huffman's coding takes at least a bit for a block. Arithmetic coding has no such floor.
  void check_length() {
    std::uint64_t blocks = 0;
    for (int k = 0; k < (*this)->num_components; ++k) {
      const jpeg_component_info& component = (*this)->comp_info[k];
      blocks += std::uint64_t{component.width_in_blocks} * component.height_in_blocks;
    }
    if ((*this)->arith_code == FALSE && bytes_.size() < blocks / 8)
      throw std::runtime_error("the JPEG file is truncated");
  }

  /// Returns whether the bytes have all been read, as they are if there are several scans.
  bool start() {
    bool complete = false;
    run([&](jpeg_decompress_struct& codec) {
      jpeg_start_decompress(&codec);
      complete = jpeg_input_complete(&codec) != FALSE;
      if (complete && lacks_scan(codec)) ERREXIT(&codec, JERR_INPUT_EOF);
    });
    return complete;
  }

  /// Calls `take(y, samples)` for each row.
  template <class Take>
  void read_rows(const Take& take) {
    std::vector<JSAMPLE> samples(std::size_t{(*this)->output_width} *
                                 static_cast<std::size_t>((*this)->output_components));
    JSAMPROW row = samples.data();
    for (JDIMENSION y = 0; y < (*this)->output_height; ++y) {
      run([&](jpeg_decompress_struct& codec) { jpeg_read_scanlines(&codec, &row, 1); });
      take(Eigen::Index{y}, row);
    }
    run([](jpeg_decompress_struct& codec) { jpeg_finish_decompress(&codec); });
  }

 private:
  /// Each scan is a pass over the whole picture. Encoders write about ten.
  static constexpr int most_scans = 1000;

  /// A `level` below 0 is a warning. The others trace what libjpeg reads.
  bool accepts(jpeg_error_mgr& message, int level) {
    const int code = message.msg_code;
    if (level >= 0) {
      if (code != JTRC_RST && code != JTRC_PARMLESS_MARKER) in_scan_ = code == JTRC_SOS_PARAMS;
      if ((*this)->input_scan_number <= most_scans) return true;
      message.msg_code = JERR_BAD_SCAN_SCRIPT;
      message.msg_parm.i[0] = most_scans;
      return false;
    }
    if (code == JWRN_EXTRANEOUS_DATA && !lacks_end_) {
      const std::string_view read = bytes_.substr(0, bytes_.size() - (*this)->src->bytes_in_buffer);
      const auto skipped = std::min(static_cast<std::size_t>(message.msg_parm.i[0]), read.size());
      return in_scan_ ? is_scan_padding(read, skipped)
                      : !is_lost_segment(read.substr(read.size() - skipped));
    }
    if (code == JWRN_JPEG_EOF) {
      // If more than the end marker is missing, the Huffman decoder will warn again.
      lacks_end_ = true;
      return (*this)->input_scan_number > 0 && (*this)->arith_code == FALSE;
    }
    return code == JWRN_NOT_SEQUENTIAL || code == JWRN_JFIF_MAJOR;
  }

  /// A progressive file may leave out its last bits, but not by breaking off.
  bool lacks_scan(const jpeg_decompress_struct& codec) const {
    for (int k = 0; k < codec.num_components; ++k) {
      if (codec.comp_info[k].quant_table == nullptr) return true;
      if (lacks_end_ && codec.coef_bits != nullptr &&
          std::count(codec.coef_bits[k], codec.coef_bits[k] + DCTSIZE2, 0) < DCTSIZE2) {
        return true;
      }
    }
    return false;
  }

  std::string_view bytes_;
  bool in_scan_ = false;
  bool lacks_end_ = false;
};

}  // namespace

rklt::Picture decode_jpeg(Input& input, Metadata& metadata) {
  std::string bytes = input.take_rest();
  JpegReader reader("the JPEG file is corrupt, truncated or of an unsupported kind: ");
  reader.read_header(bytes, TRUE);
  const bool cmyk = reader->out_color_space == JCS_CMYK;
  if (!cmyk && reader->out_color_space != JCS_RGB && reader->out_color_space != JCS_GRAYSCALE) {
    throw std::runtime_error("the JPEG file has " + std::to_string(reader->num_components) +
                             " components; only grey, YCbCr, RGB, CMYK and YCCK are read");
  }
  reader.check_length();
  read_jpeg_metadata(*reader, metadata);
  if (reader.start()) std::string().swap(bytes);
  rklt::Picture picture = blank_picture(reader->output_width, reader->output_height,
                                        cmyk ? 3 : reader->output_components, 255);
  std::vector<rklt::Plane*> planes = planes_of(picture);
  if (cmyk) planes.push_back(nullptr);
  reader.read_rows([&](Eigen::Index y, JSAMPLE* row) {
    // As Adobe began it, 255 is no ink.
    for (Eigen::Index x = 0; cmyk && x < planes[0]->cols(); ++x) {
      JSAMPLE* const inks = row + 4 * x;
      for (int k = 0; k < 3; ++k) inks[k] = static_cast<JSAMPLE>(rescale(inks[k], 255, inks[3]));
    }
    deinterleave(row, 8, planes, row_of(*planes[0], y));
  });
  return picture;
}

void check_jpeg_stream(std::string_view tables, std::string_view stream) {
  JpegReader reader("the TIFF file is corrupt: ");
  if (!tables.empty()) reader.read_header(tables, FALSE);
  reader.read_header(stream, TRUE);
  reader.start();
  reader.read_rows([](Eigen::Index, const JSAMPLE*) {});
}

}  // namespace cli
