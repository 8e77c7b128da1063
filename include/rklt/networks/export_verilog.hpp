/// \file
/// An adder network as synthesizable Verilog, with a test bench.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "../fast/analysis.hpp"
#include "../support/error.hpp"
#include "adder_network.hpp"
#include "netlist.hpp"
#include "source_text.hpp"

namespace rklt {

/// The form of an exported Verilog module.
struct VerilogOptions {
  int input_width = 8;      ///< Bits of each signed input, from 2 to 32.
  bool pipelined = false;   ///< A register after every adder; the latency is then `depth()`.
  bool test_bench = false;  ///< Appends a self-checking module NAME_test, hidden from synthesis.
};

namespace detail {

inline constexpr std::string_view reserved_in_verilog =
    " always and assign automatic begin bit buf bufif0 bufif1 bool byte case casex casez cell "
    "class cmos config deassign default defparam design disable edge else end endcase endconfig "
    "endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force "
    "forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout "
    "input instance int integer interface join large liblist library localparam logic "
    "macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or "
    "output parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect "
    "pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 "
    "rtranif1 scalared showcancelled signed small specify specparam strong0 strong1 supply0 "
    "supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned "
    "use uwire vectored wait wand weak0 weak1 while wire wor wreal xnor xor ";

class VerilogWriter {
 public:
  VerilogWriter(const AdderNetwork& network, const VerilogOptions& options)
      : matrix_(network.matrix()),
        netlist_(NetworkAccess::of(network)),
        options_(options),
        combinations_(netlist_.combinations()),
        stages_(netlist_.depths()),
        latency_(options.pipelined ? network.depth() : 0) {
    if (!options.pipelined) std::fill(stages_.begin(), stages_.end(), 0);
  }

  std::string design(const std::string& name) const {
    SourceStream out;
    if (options_.pipelined)
      out << "// One vector a clock; y follows x after " << latency_ << " rising edges.\n";
    out << "module " << name << " (\n" << (options_.pipelined ? "  input wire clk,\n" : "");
    for (std::size_t k = 0; k < netlist_.inputs; ++k)
      out << "  input wire " << node_type(k) << " x" << k << ",\n";
    for (Eigen::Index i = 0; i < matrix_.rows(); ++i) {
      out << "  output wire " << type(row_gain(matrix_.row(i))) << " y" << i
          << (i + 1 < matrix_.rows() ? ",\n" : "\n);\n");
    }
    const std::vector<int> last_use = last_uses();
    for (std::size_t node = 0; node < netlist_.nodes(); ++node) {
      if (node >= netlist_.inputs) {
        const auto& [a, b] = netlist_.sums[node - netlist_.inputs];
        const int stage = std::max<int>(stages_[node] - 1, 0);
        out << define(node, stages_[node],
                      operand(a, stage) + (b.negative ? " - " : " + ") + operand(b, stage));
      }
      for (int stage = stages_[node]; stage < last_use[node]; ++stage)
        out << define(node, stage + 1, signal(node, stage));
    }
    for (std::size_t k = 0; k < netlist_.outputs.size(); ++k) {
      const Term& term = netlist_.outputs[k];
      out << "  assign y" << k << " = "
          << (term.is_zero() ? "0" : (term.negative ? "-" : "") + operand(term, latency_)) << ";\n";
    }
    out << "endmodule\n";
    return out.str();
  }

  /// Feeds both extremes of every output, then random vectors, and compares with the dense product.
  std::string test_bench(const std::string& name) const {
    SourceStream out;
    const int top = options_.input_width - 1;
    out << "\n`ifndef SYNTHESIS\nmodule " << name << "_test;\n"
        << "  localparam ROWS = " << matrix_.rows() << ", COLUMNS = " << matrix_.cols()
        << ", LATENCY = " << latency_ << ", VECTORS = 2000;\n"
        << "  localparam signed [" << top << ":0] LOWEST = {1'b1, {" << top << "{1'b0}}};\n"
        << "  reg clk = 0;\n  reg signed [" << top << ":0] x [0:COLUMNS-1];\n"
        << "  wire signed [63:0] y [0:ROWS-1];\n"
        << "  reg signed [63:0] t [0:ROWS*COLUMNS-1];\n  reg signed [63:0] expected "
           "[0:VECTORS*ROWS-1];\n"
        << "  integer n, i, j, seed = 1, errors = 0;\n";
    for (Eigen::Index i = 0; i < matrix_.rows(); ++i) {
      out << "  wire " << type(row_gain(matrix_.row(i))) << " y" << i << ";\n  assign y[" << i
          << "] = y" << i << ";\n";
    }
    out << "  " << name << " tested (" << (options_.pipelined ? "clk, " : "");
    for (Eigen::Index j = 0; j < matrix_.cols(); ++j) out << "x[" << j << "], ";
    for (Eigen::Index i = 0; i < matrix_.rows(); ++i)
      out << "y" << i << (i + 1 < matrix_.rows() ? ", " : ");\n  initial begin\n");
    for (Eigen::Index i = 0; i < matrix_.rows(); ++i) {
      out << "   ";
      for (Eigen::Index j = 0; j < matrix_.cols(); ++j)
        out << " t[" << i * matrix_.cols() + j << "] = " << matrix_(i, j) << ";";
      out << "\n";
    }
    out << R"(    for (n = 0; n < VECTORS; n = n + 1) begin
      for (j = 0; j < COLUMNS; j = j + 1)
        if (n < 2 * ROWS) x[j] = (t[n / 2 * COLUMNS + j] < 0) == n[0] ? LOWEST : ~LOWEST;
        else x[j] = $random(seed);
      for (i = 0; i < ROWS; i = i + 1) begin
        expected[n * ROWS + i] = 0;
        for (j = 0; j < COLUMNS; j = j + 1)
          expected[n * ROWS + i] = expected[n * ROWS + i] + t[i * COLUMNS + j] * x[j];
      end
      #1;
      for (i = 0; i < ROWS && n >= LATENCY; i = i + 1)
        if (y[i] !== expected[(n - LATENCY) * ROWS + i]) errors = errors + 1;
      clk = 1;
      #1 clk = 0;
    end
    if (errors != 0) $fatal(1, "FAIL: %0d wrong outputs", errors);
    $display("PASS");
    $finish;
  end
endmodule
`endif
)";
    return out.str();
  }

 private:
  /// The narrowest signed type for a combination of inputs.
  std::string type(RowGain gain) const {
    const long long half = 1LL << (options_.input_width - 1);
    const long long highest = gain.positive * (half - 1) + gain.negative * half;
    const long long lowest = -gain.positive * half - gain.negative * (half - 1);
    int top = 0;
    while (highest >= (1LL << top) || lowest < -(1LL << top)) ++top;
    return "signed [" + std::to_string(top) + ":0]";
  }

  std::string node_type(std::size_t node) const { return type(row_gain(combinations_[node])); }

  std::string signal(std::size_t node, int stage) const {
    const std::string name = node < netlist_.inputs ? "x" + std::to_string(node)
                                                    : "s" + std::to_string(node - netlist_.inputs);
    return stage == stages_[node] ? name : name + "_at" + std::to_string(stage);
  }

  std::string operand(const Term& term, int stage) const {
    const std::string name = signal(term.node, stage);
    return term.shift == 0 ? name : "(" + name + " <<< " + std::to_string(term.shift) + ")";
  }

  std::string define(std::size_t node, int stage, const std::string& value) const {
    const std::string name = signal(node, stage);
    if (!options_.pipelined)
      return "  wire " + node_type(node) + " " + name + " = " + value + ";\n";
    return "  reg " + node_type(node) + " " + name + ";\n  always @(posedge clk) " + name +
           " <= " + value + ";\n";
  }

  /// The last stage at which each node is read: up to there it must be delayed.
  std::vector<int> last_uses() const {
    std::vector<int> last(netlist_.nodes(), 0);
    for (std::size_t k = 0; k < netlist_.sums.size(); ++k) {
      for (const Term& term : netlist_.sums[k])
        last[term.node] = std::max<int>(last[term.node], stages_[netlist_.inputs + k] - 1);
    }
    for (const Term& term : netlist_.outputs) {
      if (!term.is_zero()) last[term.node] = latency_;
    }
    return last;
  }

  const Eigen::MatrixXi& matrix_;
  const Netlist& netlist_;
  VerilogOptions options_;
  std::vector<std::vector<long long>> combinations_;
  std::vector<int> stages_;
  int latency_;
};

}  // namespace detail

/// The Verilog-2001 module NAME, with signed ports `x0`, `x1`, … and `y0`, `y1`, …, after `clk` if
/// it is pipelined. Every signal has exactly the bits that its range needs.
inline std::string export_verilog(const AdderNetwork& network, const std::string& name,
                                  const VerilogOptions& options = {}) {
  detail::check_identifier(name, detail::reserved_in_verilog);
  detail::check_range("input_width", options.input_width, 2, 32);
  const detail::VerilogWriter writer(network, options);
  return detail::describe(network, "// ") + writer.design(name) +
         (options.test_bench ? writer.test_bench(name) : "");
}

}  // namespace rklt
