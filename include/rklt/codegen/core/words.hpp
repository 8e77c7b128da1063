// The body of a Verilog module, in which every operand is written at the width of its result.
#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "../../support/interval.hpp"
#include "../circuit.hpp"
#include "../source_text.hpp"
#include "../verilog_module.hpp"

namespace rklt::detail {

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
};

/// The eight words of one beat.
using Lanes = std::array<Word, 8>;

class ModuleBody : public SourceStream {
 public:
  /// `word` shifted right by `drop`, in `bits` bits, which must hold that value.
  std::string resized(const Word& word, int bits, int drop = 0) {
    const int kept = word.bits - drop;
    if (drop > 0 || kept > bits) unused_ += ", " + word.name;
    if (kept > bits) return word.slice(drop + bits - 1, drop);
    std::string text = drop > 0 ? word.slice(word.bits - 1, drop) : word.name;
    if (kept == bits) return text;
    return "{{" + std::to_string(bits - kept) + "{" + word.sign() + "}}, " + text + "}";
  }

  /// Linters take the wire `unused` as the statement that bits are left unread on purpose.
  std::string finished() const {
    return str() + (unused_.empty() ? "" : "  wire unused = &{1'b0" + unused_ + "};\n") +
           "endmodule\n";
  }

 private:
  std::string unused_;
};

}  // namespace rklt::detail
