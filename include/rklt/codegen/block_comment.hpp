// What the opening comment of an exported block says about its coefficients.
#pragma once

#include <cstddef>
#include <string>

#include "../support/on_use.hpp"
#include "block_design.hpp"
#include "source_text.hpp"

namespace rklt::detail {

/// Eight lines of eight, each beginning with `marker` and with `separator` after each entry.
template <class Entry>
std::string eight_by_eight(const Entry& entry, const std::string& marker, const char* separator) {
  SourceStream out;
  out.precision(7);
  for (std::size_t u = 0; u < 8; ++u) {
    out << marker;
    for (std::size_t v = 0; v < 8; ++v) {
      out << ' ';
      out.width(9);
      out << entry(u, v) << separator;
    }
    out << '\n';
  }
  return out.str();
}

template <class = OnUse>
std::string describe(const BlockDesign& design, const std::string& marker) {
  const auto table = [&marker](const auto& entry) { return eight_by_eight(entry, marker, ""); };
  std::string text = marker + "Each column, and then each row, goes through the transform T in " +
                     std::to_string(design.forward[1].netlist.sums.size()) + " additions. T is\n" +
                     table([&](std::size_t u, std::size_t v) { return design.matrix[u][v]; });
  if (design.quantizer) {
    text +=
        marker + "128 is taken from each sample. An index is a coefficient of T with rows of\n" +
        marker + "length 1, divided by its step and rounded, as in JPEG. The steps are\n" +
        table([&](std::size_t u, std::size_t v) { return +design.quantizer->steps[8 * u + v]; });
  } else {
    text += marker +
            "There is no quantiser and no level shift. Against T with rows of length 1,\n" +
            marker + "each coefficient is larger by its scale, which is\n" +
            table([&](std::size_t u, std::size_t v) {
              return length_of(design.matrix[u]) * length_of(design.matrix[v]);
            });
  }
  if (design.why_no_inverse.empty())
    return text + marker + "The inverse takes any indices, and its samples saturate.\n";
  return text + marker + "There is no inverse here, because " + design.why_no_inverse + ".\n";
}

}  // namespace rklt::detail
