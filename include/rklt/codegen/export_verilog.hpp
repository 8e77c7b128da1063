/// \file
/// An adder network or a lifting network as synthesizable Verilog, with a test bench.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <string>

#include "../fast/lifting_step.hpp"
#include "../networks/adder_network.hpp"
#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "circuit.hpp"
#include "reserved_names.hpp"
#include "source_text.hpp"
#include "verilog_module.hpp"

namespace rklt {

/// The form of an exported Verilog module.
struct VerilogOptions {
  int input_width = 8;      ///< Bits of each signed input, from 2 to 32.
  bool pipelined = false;   ///< A register after every adder; the latency is then `depth()`.
  bool test_bench = false;  ///< Appends a self-checking module NAME_test, hidden from synthesis.
};

namespace detail {

/// What a test bench holds for one kind of network.
struct BenchParts {
  std::string declarations;
  std::string model;  ///< Statements that set expected[n * ROWS + i] for every i, from x.
  std::string checks;
};

inline Pipelining pipelining_of(const VerilogOptions& options) {
  return {options.pipelined ? 1 : 0};
}

/// Feeds both extremes of every row of `matrix`, then random vectors, and compares with the model.
template <class Matrix>
std::string test_bench(const Circuit& circuit, const std::string& name, bool pipelined,
                       const Matrix& matrix, const BenchParts& parts) {
  const std::size_t rows = circuit.output_bits.size();
  const int width = circuit.node_bits[0];
  SourceStream out;
  out << "\n`ifndef SYNTHESIS\n`ifndef VERILATOR\nmodule " << name << "_test;\n"
      << "  localparam ROWS = " << rows << ", COLUMNS = " << matrix.cols()
      << ", LATENCY = " << (pipelined ? circuit.netlist.depth() : 0) << ", VECTORS = 2000;\n"
      << "  localparam " << verilog_type(width) << " LOWEST = {1'b1, {" << width - 1
      << "{1'b0}}};\n"
      << "  reg clk = 0;\n  reg " << verilog_type(width) << " x [0:COLUMNS-1];\n"
      << "  wire signed [63:0] y [0:ROWS-1];\n"
      << "  reg signed [63:0] t [0:ROWS*COLUMNS-1];\n"
      << "  reg signed [63:0] expected [0:VECTORS*ROWS-1];\n"
      << "  integer n, i, j, seed = 1, errors = 0;\n";
  for (std::size_t i = 0; i < rows; ++i) {
    out << "  wire " << verilog_type(circuit.output_bits[i]) << " y" << i << ";\n  assign y[" << i
        << "] = y" << i << ";\n";
  }
  out << "  " << name << " tested (" << (pipelined ? "clk, " : "")
      << numbered("x[", circuit.netlist.inputs, "]") << ", " << numbered("y", rows, "") << ");\n"
      << parts.declarations << "  initial begin\n";
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    out << "   ";
    for (Eigen::Index j = 0; j < matrix.cols(); ++j)
      out << " t[" << i * matrix.cols() + j << "] = " << matrix(i, j) << ";";
    out << "\n";
  }
  out << R"(    for (n = 0; n < VECTORS; n = n + 1) begin
      for (j = 0; j < COLUMNS; j = j + 1)
        if (n < 2 * ROWS) x[j] = (t[n / 2 * COLUMNS + j] < 0) == n[0] ? LOWEST : ~LOWEST;
        else x[j] = $random(seed);
)" << parts.model
      << R"(      #1;
      for (i = 0; i < ROWS && n >= LATENCY; i = i + 1)
        if (y[i] !== expected[(n - LATENCY) * ROWS + i]) errors = errors + 1;
)" << parts.checks
      << R"(      clk = 1;
      #1 clk = 0;
    end
    if (errors == 0) $display("PASS");
    else $display("FAIL: %0d wrong outputs", errors);
    $finish;
  end
endmodule
`endif
`endif
)";
  return out.str();
}

template <class = OnUse>
std::string verilog_modules(const AdderNetwork& network, const std::string& name,
                            const VerilogOptions& options) {
  const Circuit circuit = adder_circuit(network, options.input_width);
  std::string design = VerilogModule<>(circuit, name, pipelining_of(options), 'x', 'y').write();
  const char* const dense_product = R"(      for (i = 0; i < ROWS; i = i + 1) begin
        expected[n * ROWS + i] = 0;
        for (j = 0; j < COLUMNS; j = j + 1)
          expected[n * ROWS + i] = expected[n * ROWS + i] + t[i * COLUMNS + j] * x[j];
      end
)";
  if (!options.test_bench) return design;
  return design +
         test_bench(circuit, name, options.pipelined, network.matrix(), {"", dense_product, ""});
}

/// The steps in 64 bits as the model, and the inverse module behind the forward one.
inline BenchParts lifting_bench(const LiftingNetwork& network, const std::string& name,
                                const VerilogOptions& options, int round_trip) {
  const std::size_t size = network.outputs().size();
  SourceStream declarations;
  declarations << "  localparam ROUND_TRIP = " << round_trip << ";\n"
               << "  reg signed [63:0] w [0:ROWS-1];\n"
               << "  reg " << verilog_type(options.input_width) << " sent [0:VECTORS*ROWS-1];\n"
               << "  wire " << verilog_type(options.input_width) << " back [0:ROWS-1];\n"
               << "  " << name << "_inverse inverted (" << (options.pipelined ? "clk, " : "")
               << numbered("y", size, "") << ", " << numbered("back[", size, "]") << ");\n";
  SourceStream model;
  model << "      for (i = 0; i < ROWS; i = i + 1) begin\n"
        << "        w[i] = x[i];\n        sent[n * ROWS + i] = x[i];\n      end\n";
  for (const auto& [target, source, factor] : network.steps()) {
    const int exponent = exponent_of(factor);
    model << "      w[" << target << "] = w[" << target << (factor < 0 ? "] - (w[" : "] + (w[")
          << source << (exponent < 0 ? "] >>> " : "] <<< ") << (exponent < 0 ? -exponent : exponent)
          << ");\n";
  }
  for (std::size_t k = 0; k < size; ++k)
    model << "      expected[n * ROWS + " << k << "] = w[" << network.outputs()[k] << "];\n";
  return {declarations.str(), model.str(),
          "      for (i = 0; i < ROWS && n >= ROUND_TRIP; i = i + 1)\n"
          "        if (back[i] !== sent[(n - ROUND_TRIP) * ROWS + i]) errors = errors + 1;\n"};
}

template <class = OnUse>
std::string verilog_modules(const LiftingNetwork& network, const std::string& name,
                            const VerilogOptions& options) {
  check_range("the bit growth of lifting steps for Verilog", network.bit_growth(), 0, 30);
  const Circuit forward = lifting_circuit(network, options.input_width);
  const Circuit inverse = undone(forward);
  std::string design =
      VerilogModule<>(forward, name, pipelining_of(options), 'x', 'y').write() +
      "\n// The exact inverse. Its words fit every y that the module above can give.\n"
      "// verilator lint_off DECLFILENAME\n// verilator lint_off MULTITOP\n" +
      VerilogModule<>(inverse, name + "_inverse", pipelining_of(options), 'y', 'x').write() +
      "// verilator lint_on MULTITOP\n// verilator lint_on DECLFILENAME\n";
  if (!options.test_bench) return design;
  auto signs = network.matrix();
  for (Eigen::Index k = 0; k < signs.size(); ++k) signs.data()[k] = signs.data()[k] < 0 ? -1 : 1;
  const int round_trip = options.pipelined ? forward.netlist.depth() + inverse.netlist.depth() : 0;
  return design + test_bench(forward, name, options.pipelined, signs,
                             lifting_bench(network, name, options, round_trip));
}

template <class Network>
std::string verilog_source(const Network& network, const std::string& name,
                           const VerilogOptions& options) {
  check_identifier(name, keywords_of_verilog);
  check_range("input_width", options.input_width, 2, 32);
  return describe(network, "// ") + verilog_modules(network, name, options);
}

}  // namespace detail

/// The Verilog-2001 module NAME, with signed ports `x0`, `x1`, … and `y0`, `y1`, …, after `clk` if
/// it is pipelined. Every signal has exactly the bits that its range needs. A `name` that is a port
/// or a keyword of SystemVerilog is an error.
inline std::string export_verilog(const AdderNetwork& network, const std::string& name,
                                  const VerilogOptions& options = {});

/// The same for lifting steps, followed by the module NAME_inverse, which takes `y0`, `y1`, … back
/// to `x0`, `x1`, …. Every signal has the bits of a proven bound on its range, rounding included.
inline std::string export_lifting_verilog(const LiftingNetwork& network, const std::string& name,
                                          const VerilogOptions& options = {});

template <class = detail::OnUse>
class ExportVerilogDefinitions {
  friend std::string export_verilog(const AdderNetwork& network, const std::string& name,
                                    const VerilogOptions& options) {
    return detail::verilog_source(network, name, options);
  }

  friend std::string export_lifting_verilog(const LiftingNetwork& network, const std::string& name,
                                            const VerilogOptions& options) {
    return detail::verilog_source(network, name, options);
  }
};
static_assert(detail::defines<ExportVerilogDefinitions<>>);

}  // namespace rklt
