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

/// The eight words of one beat.
using Lanes = std::array<Word, 8>;

class ModuleBody : public SourceStream {
 public:
  /// `word` shifted right by `drop`, in `bits` bits, which must hold that value.
  std::string resized(const Word& word, int bits, int drop = 0) {
    const Operand used = word.shifted(-drop, bits);
    if (used.high - used.low + 1 < word.bits) unused_ += ", " + word.name;
    return used.text;
  }

  std::string finished() const { return str() + unused_wire("unused", unused_) + "endmodule\n"; }

 private:
  std::string unused_;
};

}  // namespace rklt::detail
