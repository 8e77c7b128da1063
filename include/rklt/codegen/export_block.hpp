/// \file
/// The transform of a whole 8×8 block as source code for firmware or an FPGA.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "../networks/named_transform.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "block_c.hpp"
#include "block_design.hpp"
#include "core/core.hpp"
#include "core/core_bench.hpp"
#include "export_source.hpp"
#include "reserved_names.hpp"

namespace rklt {

/// What `export_block` adds to the bare transform.
struct BlockExportOptions {
  /// The steps of a quantiser, in row-major order, as `jpeg_steps` gives them. The bits are then
  /// those of a `CompactQuantizer`. Without them there is no level shift either, and the bits are
  /// those of `forward_blocks`.
  std::optional<std::array<std::uint8_t, 64>> steps{};
  bool test_bench = false;  ///< Verilog: appends the self-checking module NAME_test.
};

/// The result of `export_block`.
struct BlockSource {
  std::string text;            ///< The whole file.
  std::string why_no_inverse;  ///< Empty unless the file holds the forward direction alone.
};

namespace detail {

template <class = OnUse>
BlockSource block_source(BlockDesign design, SourceLanguage language, const std::string& name,
                         bool test_bench) {
  if (language == SourceLanguage::cpp)
    fail("a block is exported as C or Verilog; in C++, use a CompactQuantizer or forward_blocks");
  if (language == SourceLanguage::c) {
    if (test_bench) fail("a test bench is written only for Verilog");
    check_identifier(name, keywords_of_c);
    return {BlockInC<>(design).write(name), design.why_no_inverse};
  }
  check_identifier(name, keywords_of_verilog);
  if (design.why_no_inverse.empty() && design.divisor != 1) {
    design.why_no_inverse = "it divides by " + std::to_string(design.divisor) +
                            ", which no shift does; with a quantiser there is one";
  }
  return {core_source(design, name) + (test_bench ? CoreBench<>(design).write(name) : ""),
          design.why_no_inverse};
}

template <class = OnUse>
BlockSource block_source(const NamedTransform& transform, SourceLanguage language,
                         const std::string& name, const BlockExportOptions& options) {
  if (transform.matrix.rows() != 8)
    fail("a block needs a transform of size 8, but ", transform.name, " has ",
         transform.matrix.rows());
  const BlockDesign design = with_network(
      transform, [&options](const auto& network) { return block_design(network, options.steps); });
  return block_source(design, language, name, options.test_bench);
}

}  // namespace detail

/// The 2-D transform of 8×8 bytes by `network_of(transform)`, and its inverse.
///
/// In C99 these are `NAME_forward_block` and `NAME_inverse_block`, with the arguments of
/// `forward_block` and `inverse_block`. In Verilog they are the AXI4-Stream modules NAME and
/// NAME_inverse, which take a line of a block on each clock and give the same bits. Coefficients
/// that 16 bits cannot hold are an error.
inline BlockSource export_block(const NamedTransform& transform, SourceLanguage language,
                                const std::string& name, const BlockExportOptions& options = {});

template <class = detail::OnUse>
class ExportBlockDefinitions {
  friend BlockSource export_block(const NamedTransform& transform, SourceLanguage language,
                                  const std::string& name, const BlockExportOptions& options) {
    return detail::block_source(transform, language, name, options);
  }
};
static_assert(detail::defines<ExportBlockDefinitions<>>);

}  // namespace rklt
