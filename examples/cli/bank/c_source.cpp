#include "bank/c_source.hpp"

#include <algorithm>
#include <cctype>
#include <sstream>
#include <stdexcept>

#include "bank/distinct_tables.hpp"
#include "bank/stored_bank.hpp"

namespace cli {
namespace {

// In all of this text, @ stands for the user's name.

constexpr const char* c_types = R"(
/* A pair of matrices, and perhaps a kernel after them. A matrix has a row for each frequency. */
typedef struct {
  int height, width; /* Of a block. */
  const @_matrix_t *vertical, *horizontal;
  int vertical_rows, horizontal_rows;
  const @_kernel_t *kernel; /* Null if there is none. */
  int outputs, patch_height, patch_width, shift;
} @_entry;

/* What the encoder runs in place of an entry's tables. Where one is null, it runs the entry's. */
typedef struct {
  const int16_t *vertical, *horizontal, *kernel;
  int shift;
} @_dual;

/* The `count` entries from `first` on serve this shape and mode. Mode -1 stands for all others. */
typedef struct {
  int height, width, mode;
  int transposed; /* Whether a block is transposed before the transform, and after its inverse. */
  int first, count;
} @_class;
)";

constexpr const char* c_functions = R"(
#ifdef __GNUC__
#define @_FUNCTION static inline __attribute__((unused))
#else
#define @_FUNCTION static inline
#endif
#ifdef __cplusplus
#define @_CAST(type, value) static_cast<type>(value)
#else
#define @_CAST(type, value) ((type)(value))
#endif

/* Null if the bank has nothing for such a block. The shape is that after any transposition. */
@_FUNCTION const @_class *@_find(int height, int width, int mode) {
  const @_class *found = 0;
  for (int k = 0; k < @_class_count; ++k) {
    const @_class *c = &@_classes[k];
    if (c->height != height || c->width != width) continue;
    if (c->mode == mode) return c;
    if (c->mode < 0 && !found) found = c;
  }
  return found;
}

/* For an encoder. The entry is one of @_entries. */
@_FUNCTION const @_dual *@_dual_of(const @_entry *entry) { return &@_duals[entry - @_entries]; }

/* sum / 2^shift, rounded to the nearest with halves up, and saturated to 16 bits. */
@_FUNCTION int16_t @_narrow(int32_t sum, int shift) {
  const int32_t rounded = sum + (INT32_C(1) << (shift - 1));
  const int32_t value = rounded < 0 ? ~(~rounded >> shift) : rounded >> shift;
  return @_CAST(int16_t, value < -32768 ? -32768 : value > 32767 ? 32767 : value);
}

/* The reference inverse, which gives the bits of rklt::inverse_block. `inputs` are the outputs of
 * the entry's kernel, or else a whole block of coefficients. Blocks have no gap between their rows.
 * `bit_depth` is from 8 to 12. */
@_FUNCTION void @_inverse(const @_entry *entry, const int16_t *inputs, int16_t *residuals,
                             int bit_depth) {
  const int height = entry->height, width = entry->width;
  int16_t coefficients[@_largest_area], between[@_largest_area];
  for (int k = 0; k < height * width; ++k) coefficients[k] = entry->kernel ? 0 : inputs[k];
  for (int y = 0; y < entry->patch_height; ++y) {
    for (int x = 0; x < entry->patch_width; ++x) {
      int32_t sum = 0;
      for (int k = 0; k < entry->outputs; ++k)
        sum += @_CAST(int32_t, inputs[k]) *
               entry->kernel[(k * entry->patch_height + y) * entry->patch_width + x];
      coefficients[y * width + x] = @_narrow(sum, entry->shift);
    }
  }
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      int32_t sum = 0;
      for (int k = 0; k < entry->vertical_rows; ++k)
        sum += @_CAST(int32_t, coefficients[k * width + x]) * entry->vertical[k * height + y];
      between[y * width + x] = @_narrow(sum, 7);
    }
  }
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      int32_t sum = 0;
      for (int k = 0; k < entry->horizontal_rows; ++k)
        sum += @_CAST(int32_t, between[y * width + k]) * entry->horizontal[k * width + x];
      residuals[y * width + x] = @_narrow(sum, 20 - bit_depth);
    }
  }
}
)";

/// Two underscores in a row, or one at the start, could make a reserved identifier.
void check_prefix(const std::string& name) {
  const auto is_allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (std::isalpha(static_cast<unsigned char>(name.c_str()[0])) != 0 &&
      std::all_of(name.begin(), name.end(), is_allowed) && (name + "_").find("__") == name.npos)
    return;
  throw std::runtime_error(
      "--name must be an identifier: a letter, and then letters and digits with single "
      "underscores between them");
}

void write_tables(std::ostream& out, const DistinctTables& tables, const std::string& type,
                  const std::string& stem) {
  std::size_t number = 0;
  for (const Eigen::MatrixXi& matrix : tables.matrices()) {
    out << "\nstatic const " << type << " @_" << stem << '_' << number++ << '[' << matrix.rows()
        << "][" << matrix.cols() << "] = {\n"
        << matrix.format({0, Eigen::DontAlignCols, ", ", ",\n", "  {", "}"}) << "};\n";
  }
}

/// The rows of the three lists, and the tables that they point to.
struct Lists {
  DecoderTables tables;
  DistinctTables dual_tables;
  std::ostringstream entries, duals, classes;
  std::size_t entry_count = 0;
  std::size_t class_count = 0;
  int largest_area = 0;

  explicit Lists(const StoredBank& bank) : tables(bank) {
    for (const StoredClass& stored : bank) {
      for (const int mode : stored.modes) add_class(stored, mode, false);
      for (const int mode : stored.transposed_modes) add_class(stored, mode, true);
      if (stored.modes.empty() && stored.transposed_modes.empty()) add_class(stored, -1, false);
      for (const rklt::BankEntry& entry : stored.entries) add_entry(entry);
      largest_area = std::max(largest_area, stored.height * stored.width);
    }
  }

  static std::string pointer(DistinctTables& to, const char* stem, const Eigen::MatrixXi& matrix) {
    if (matrix.size() == 0) return "0, ";
    return std::string("@_") + stem + "_" + std::to_string(to.add(matrix)) + "[0], ";
  }

  void add_class(const StoredClass& stored, int mode, bool transposed) {
    classes << "  {" << stored.height << ", " << stored.width << ", " << mode << ", " << transposed
            << ", " << entry_count << ", " << stored.entries.size() << "},\n";
    ++class_count;
  }

  void add_entry(const rklt::BankEntry& entry) {
    const rklt::SecondaryKernel kernel = entry.secondary.value_or(rklt::SecondaryKernel());
    entries << "  /* " << entry_count << " */ {" << entry.vertical.cols() << ", "
            << entry.horizontal.cols() << ", " << pointer(tables.matrices, "matrix", entry.vertical)
            << pointer(tables.matrices, "matrix", entry.horizontal) << entry.vertical.rows() << ", "
            << entry.horizontal.rows() << ", " << pointer(tables.kernels, "kernel", kernel.matrix)
            << kernel.matrix.rows() << ", " << kernel.height << ", " << kernel.width << ", "
            << kernel.shift << "},\n";
    duals << "  /* " << entry_count++ << " */ {"
          << pointer(dual_tables, "dual", entry.vertical_dual)
          << pointer(dual_tables, "dual", entry.horizontal_dual)
          << pointer(dual_tables, "dual", kernel.dual)
          << (kernel.dual.size() > 0 ? kernel.dual_shift : kernel.shift) << "},\n";
  }
};

}  // namespace

std::string c_source_of_bank(const Path& path, const std::string& name) {
  const StoredBank bank = read_bank(path);
  check_prefix(name);
  const Lists lists(bank);
  const auto& [matrices, kernels] = lists.tables;
  std::ostringstream out;
  out << "/* A bank of transforms, written by rklt. It is C99, and C++ too.\n"
      << " * A decoder's tables take " << matrices.bytes() + kernels.bytes()
      << " bytes. Only an encoder needs the duals.\n"
      << " * rklt::IntegerTransform and rklt::NonseparableTransform take each table as it is. */\n"
      << "#ifndef RKLT_BANK_@\n#define RKLT_BANK_@\n\n#include <stdint.h>\n\n"
      << "typedef int" << matrices.bits() << "_t @_matrix_t;\n"
      << "typedef int" << kernels.bits() << "_t @_kernel_t;\n\n"
      << "enum { @_entry_count = " << lists.entry_count << ", @_class_count = " << lists.class_count
      << ", @_largest_area = " << lists.largest_area << " };\n"
      << c_types;
  write_tables(out, matrices, "@_matrix_t", "matrix");
  write_tables(out, kernels, "@_kernel_t", "kernel");
  write_tables(out, lists.dual_tables, "int16_t", "dual");
  out << "\nstatic const @_entry @_entries[@_entry_count] = {\n"
      << lists.entries.str() << "};\n"
      << "\nstatic const @_dual @_duals[@_entry_count] = {\n"
      << lists.duals.str() << "};\n"
      << "\nstatic const @_class @_classes[@_class_count] = {\n"
      << lists.classes.str() << "};\n"
      << c_functions << "\n#endif\n";
  std::string source;
  for (const char c : out.str()) source += c == '@' ? name : std::string(1, c);
  return source;
}

}  // namespace cli
