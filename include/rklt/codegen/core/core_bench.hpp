// The self-checking test bench of a core. Its model runs the design in 64 bits, with no pipeline.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

#include "../../support/on_use.hpp"
#include "../block_design.hpp"
#include "../source_text.hpp"

namespace rklt::detail {

template <class = OnUse>
class CoreBench {
 public:
  explicit CoreBench(const BlockDesign& design) : design_(design) {}

  std::string write(const std::string& name) {
    const bool inverts = design_.why_no_inverse.empty();
    out_ << R"(
`ifndef SYNTHESIS
`ifndef VERILATOR
// Prints PASS or FAIL. The first 128 blocks drive each output to both of its extremes. The first
// beats come with no pause and must leave with none; after them, both sides pause at random.
module NAME_test;
  localparam STEADY = 128;
  reg clk = 0, rst = 1;
  integer errors = 0;
  always #5 clk = !clk;
)";
    write_direction(true);
    if (inverts) write_direction(false);
    out_ << R"(  initial begin
    repeat (2) @(negedge clk);
    rst = 0;
    repeat (45) @(negedge clk);
    rst = 1;  // In the middle of a block.
    @(negedge clk) rst = 0;
    repeat (12000) @(negedge clk);
    if (forward.received != forward.BEATS) errors = errors + 1;
)" << (inverts ? "    if (inverse.received != inverse.BEATS) errors = errors + 1;\n" : "")
         << R"(    if (errors == 0) $display("PASS");
    else $display("FAIL: %0d errors", errors);
    $finish;
  end
endmodule
`endif
`endif
)";
    return with_name(out_.str(), name);
  }

 private:
  static std::string rescaled(const std::string& value, Rescale rescale) {
    if (rescale.offset == 0 && rescale.drop == 0) return value;
    return "(" + value + " + (" + std::to_string(rescale.offset) + ")) >>> " +
           std::to_string(rescale.drop);
  }

  static std::string operand(const Term& term) {
    if (term.is_zero()) return "0";
    std::string node = "n[" + std::to_string(term.node) + "]";
    if (term.shift != 0) {
      node = "(" + node + (term.shift < 0 ? " >>> " : " <<< ") +
             std::to_string(term.shift < 0 ? -term.shift : term.shift) + ")";
    }
    return (term.negative ? "- " : "+ ") + node;
  }

  void write_table(const char* name, const std::array<std::int32_t, 64>& table) {
    for (std::size_t at = 0; at < 64; ++at) {
      out_ << (at % 8 == 0 ? "      " : " ") << name << "[" << at << "] = " << table[at]
           << (at % 8 == 7 ? ";\n" : ";");
    }
  }

  /// Takes line i of `source` to `target`, which is a subscript that ends with the output's number.
  void write_pass(const BlockPass& pass, const char* source, const char* target) {
    out_ << "        for (i = 0; i < 8; i = i + 1) begin\n";
    for (std::size_t k = 0; k < 8; ++k) {
      const std::string input = source + ("[8 * i + " + std::to_string(k) + "]");
      out_ << "          n[" << k << "] = " << rescaled(input, pass.before[k]) << ";\n";
    }
    for (std::size_t k = 0; k < pass.netlist.sums.size(); ++k) {
      const auto& [a, b] = pass.netlist.sums[k];
      out_ << "          n[" << 8 + k << "] = " << operand(a) << " " << operand(b) << ";\n";
    }
    for (std::size_t k = 0; k < 8; ++k) {
      out_ << "          " << target << k
           << "] = " << rescaled(operand(pass.netlist.outputs[k]), pass.after[k]) << ";\n";
    }
    out_ << "        end\n";
  }

  void write_model(bool forward) {
    const std::array<BlockPass, 2>& passes = forward ? design_.forward : design_.inverse;
    const auto weights = passes[1].netlist.template combinations<double>();
    std::array<std::int32_t, 64> signs{};
    for (std::size_t i = 0; i < 8; ++i) {
      const Term& output = passes[1].netlist.outputs[i];
      for (std::size_t k = 0; k < 8; ++k)
        signs[8 * i + k] = output.is_zero() || weights[output.node][k] >= 0 ? 1 : -1;
    }
    out_ << "    initial begin\n"
         << (forward ? "" : "      #1;  // The forward model comes first.\n");
    write_table("signs", signs);
    const auto& quantizer = design_.quantizer;
    if (quantizer) write_table("factors", forward ? quantizer->multipliers : quantizer->factors);
    if (quantizer && !forward) write_table("limits", quantizer->limits);
    out_ << R"(      for (b = 0; b < BEATS / 8; b = b + 1) begin
        for (i = 0; i < 64; i = i + 1) begin
          high = (signs[b / 16 % 8 * 8 + i / 8] == signs[b / 2 % 8 * 8 + i % 8]) == b % 2;
          block[i] = )"
         << (forward ? "b < 128 ? 255 * high : $random(seed) & 255"
                     : "b < 128 ? (high ? 32767 : -32768) : forward.expected[64 * (b - 128) + i]")
         << ";\n          given[64 * b + i] = block[i];\n";
    if (quantizer && !forward) {
      out_ << "          if (block[i] > limits[i]) block[i] = limits[i];\n"
           << "          if (block[i] < -limits[i]) block[i] = -limits[i];\n          block[i] = "
           << rescaled("block[i] * factors[i]", quantizer->after_factors) << ";\n";
    }
    out_ << "        end\n";
    write_pass(passes[0], "block", "middle[i + 8 * ");
    write_pass(passes[1], "middle", "block[8 * i + ");
    const std::string quantized = rescaled("block[i] * factors[i]", after_multiplier);
    out_ << "        for (i = 0; i < 64; i = i + 1) expected[64 * b + i] = "
         << (forward ? (quantizer ? quantized : "block[i]")
                     : "block[i] < 0 ? 0 : block[i] > 255 ? 255 : block[i]")
         << ";\n      end\n    end\n";
  }

  void write_direction(bool forward) {
    out_ << "  generate if (1) begin : " << (forward ? "forward" : "inverse") << "\n    localparam "
         << (forward ? "IN = 8, OUT = 16, BEATS = 8 * 192" : "IN = 16, OUT = 8, BEATS = 8 * 320")
         << ", NODES = " << (forward ? design_.forward : design_.inverse)[1].netlist.nodes() << R"(;
    reg signed [63:0] given [0:8*BEATS-1], expected [0:8*BEATS-1], n [0:NODES-1];
    reg signed [63:0] block [0:63], middle [0:63], signs [0:63], factors [0:63], limits [0:63];
    reg [8*IN-1:0] s_data;
    wire [8*OUT-1:0] m_data;
    reg high, s_valid = 0, m_ready = 0, stalled = 0;
    wire s_ready, m_valid, m_last;
    integer sent = 0, received = 0, seed = 1, b, i, k;
    NAME)"
         << (forward ? "" : "_inverse")
         << R"( tested (clk, rst, s_data, s_valid, s_ready, m_data, m_valid, m_ready, m_last);
    always @(posedge clk) if (rst) begin
      if (s_ready !== 1'b0 || m_valid !== 1'b0) errors = errors + 1;
      {sent, received, stalled} = 0;
      s_valid <= 0;
    end else begin
      if (m_valid !== 1'b0 || stalled || (received > 0 && received < STEADY - 8)) begin
        if (m_valid !== 1'b1 || received >= BEATS || m_last !== (received % 8 == 7))
          errors = errors + 1;
        for (k = 0; k < 8; k = k + 1)
          if (m_data[OUT*k +: OUT] !== expected[8 * received + k][OUT-1:0]) errors = errors + 1;
      end
      stalled = m_valid && !m_ready;
      if (m_valid && m_ready) received = received + 1;
      if (s_valid && s_ready) sent = sent + 1;
      if (!s_valid || s_ready) begin
        s_valid <= sent < BEATS && (sent < STEADY || $random(seed) % 2 != 0);
        for (k = 0; k < 8; k = k + 1) s_data[IN*k +: IN] <= given[8 * sent + k][IN-1:0];
      end
      // Ready waits for valid, so valid must not wait for ready.
      m_ready <= received < STEADY || (m_valid && $random(seed) % 4 != 0);
    end
)";
    write_model(forward);
    out_ << "  end endgenerate\n";
  }

  const BlockDesign& design_;
  SourceStream out_;
};

}  // namespace rklt::detail
