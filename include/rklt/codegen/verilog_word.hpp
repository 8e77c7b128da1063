// A signal in Verilog, and how it is written as an operand at the width of its result.
#pragma once

#include <algorithm>
#include <string>

namespace rklt::detail {

inline std::string verilog_type(int bits) { return "signed [" + std::to_string(bits - 1) + ":0]"; }

/// An expression, and the bits of its signal that it reads.
struct Operand {
  std::string text;
  int high;
  int low;
};

/// A signed signal.
struct Word {
  std::string name;
  int bits = 1;

  std::string declared() const { return verilog_type(bits) + " " + name; }
  std::string slice(int high, int low) const {
    return name + "[" + std::to_string(high) + (low < high ? ":" + std::to_string(low) : "") + "]";
  }
  std::string sign() const { return slice(bits - 1, bits - 1); }
  /// A constant of this width, in two's complement.
  std::string constant(long long value) const {
    return (value < 0 ? "-" : "") + std::to_string(bits) + "'sd" +
           std::to_string(value < 0 ? -value : value);
  }

  /// This times 2^`shift` in `width` bits: copies of the sign, a slice, and zeros. Bits above the
  /// width are left out, so the result must be known to fit.
  Operand shifted(int shift, int width) const {
    const int zeros = std::max<int>(shift, 0);
    const int low = std::min<int>(zeros - shift, bits - 1);
    const int high = std::min<int>(low + width - zeros - 1, bits - 1);
    const int signs = width - zeros - (high - low + 1);
    std::string text = high - low + 1 == bits ? name : slice(high, low);
    const std::string top = bits == 1 ? name : sign();
    if (signs > 0)
      text = (signs == 1 ? top : "{" + std::to_string(signs) + "{" + top + "}}") + ", " + text;
    if (zeros > 0) text += ", " + std::to_string(zeros) + "'b0";
    return {signs + zeros == 0 ? text : "{" + text + "}", high, low};
  }
};

/// Linters take a wire called `unused` as the statement that bits are left unread on purpose. Each
/// of the `wires` follows a comma.
inline std::string unused_wire(const std::string& name, const std::string& wires) {
  return wires.empty() ? "" : "  wire " + name + " = &{1'b0" + wires + "};\n";
}

}  // namespace rklt::detail
