// A circuit as one Verilog-2001 module, in which every operand has exactly the width of its sum.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "../networks/netlist.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "circuit.hpp"
#include "source_text.hpp"
#include "verilog_word.hpp"

namespace rklt::detail {

/// `count` times `prefix`, a number and `suffix`, between commas.
inline std::string numbered(const char* prefix, std::size_t count, const char* suffix) {
  std::string text;
  for (std::size_t k = 0; k < count; ++k)
    text += (k == 0 ? "" : ", ") + (prefix + std::to_string(k)) + suffix;
  return text;
}

struct Pipelining {
  int adders = 0;       ///< The most between two registers; 0 for a module with no clock.
  bool enable = false;  ///< Whether the registers move only while the port `enable` is high.
};

template <class = OnUse>
class VerilogModule {
 public:
  /// The ports are called `input` and `output`, with a number. No signal may share the module's
  /// name, so the inner ones give way, and a port is an error.
  VerilogModule(const Circuit& circuit, const std::string& name, Pipelining pipelining, char input,
                char output)
      : circuit_(circuit),
        netlist_(circuit.netlist),
        name_(name),
        pipelining_(pipelining),
        input_(input),
        output_(output),
        depths_(netlist_.depths()),
        latency_(pipelined() ? (netlist_.depth() + pipelining.adders - 1) / pipelining.adders : 0),
        read_(netlist_.nodes(), std::vector<std::uint64_t>(1, 0)) {
    for (std::size_t node = 0; node < netlist_.nodes(); ++node) signs_.push_back(sign_source(node));
  }

  int latency() const { return latency_; }

  std::string write() {
    SourceStream out;
    if (pipelined()) {
      out << "// One vector a clock; " << output_ << " follows " << input_ << " after " << latency_
          << " rising edges.\n";
    }
    out << "module " << name_ << " (\n";
    if (pipelined()) out << "  input wire " << port("clk") << ",\n";
    if (pipelining_.enable) out << "  input wire " << port("enable") << ",\n";
    for (std::size_t k = 0; k < netlist_.inputs; ++k)
      out << "  input wire " << verilog_type(circuit_.node_bits[k]) << " " << signal(k, 0) << ",\n";
    std::string assignments;
    for (std::size_t k = 0; k < netlist_.outputs.size(); ++k) {
      const Term& term = netlist_.outputs[k];
      const std::string name = port(output_ + std::to_string(k));
      out << "  output wire " << verilog_type(circuit_.output_bits[k]) << " " << name
          << (k + 1 < netlist_.outputs.size() ? ",\n" : "\n);\n");
      assignments += "  assign " + name + (term.negative ? " = -" : " = ") +
                     operand(term, latency_, circuit_.output_bits[k]) + ";\n";
    }
    // Backwards, so that all the readers of a node have asked for their delays before it is
    // written.
    std::vector<std::string> definitions(netlist_.nodes());
    for (std::size_t node = netlist_.nodes(); node-- > 0;) definitions[node] = define(node);
    for (const std::string& definition : definitions) out << definition;
    out << assignments << unused() << "endmodule\n";
    return out.str();
  }

 private:
  bool pipelined() const { return pipelining_.adders > 0; }

  /// The registers between the inputs and a sum of that `depth`, its own included.
  int stage_at(int depth) const { return pipelined() ? depth / pipelining_.adders : 0; }

  std::string port(const std::string& name) const {
    if (name == name_)
      fail("the name '", name, "' is not a valid identifier here: a port of the module has it");
    return name;
  }

  std::string inner(const std::string& name) const { return name == name_ ? name + "_" : name; }

  /// The value of `node`, `delay` clocks after it was formed.
  std::string signal(std::size_t node, std::size_t delay) const {
    const std::string name = node < netlist_.inputs ? input_ + std::to_string(node)
                                                    : "s" + std::to_string(node - netlist_.inputs);
    if (delay > 0)
      return inner(name + "_at" +
                   std::to_string(stage_at(depths_[node]) + static_cast<int>(delay)));
    return node < netlist_.inputs ? port(name) : inner(name);
  }

  /// As `Word::shifted` for a signal, whose bits are thereby read.
  std::string read(std::size_t node, std::size_t delay, int shift, int width) {
    const Operand used = Word{signal(node, delay), circuit_.node_bits[node]}.shifted(shift, width);
    if (read_[node].size() <= delay) read_[node].resize(delay + 1, 0);
    for (int bit = used.low; bit <= used.high; ++bit) read_[node][delay] |= std::uint64_t{1} << bit;
    return used.text;
  }

  /// The magnitude of `term` at `stage` in `width` bits.
  std::string operand(const Term& term, int stage, int width) {
    if (term.is_zero() || term.shift >= width) return std::to_string(width) + "'d0";
    const auto delay = static_cast<std::size_t>(stage - stage_at(depths_[term.node]));
    return read(term.node, delay, term.shift, width);
  }

  /// The first node that is known to have the sign of `node`.
  std::size_t sign_source(std::size_t node) const {
    if (node < netlist_.inputs) return node;
    const auto& [a, b] = netlist_.sums[node - netlist_.inputs];
    const bool adds = !b.negative && a.shift >= 0 && b.shift >= 0;
    return adds && signs_[a.node] == signs_[b.node] ? signs_[a.node] : node;
  }

  /// Two terms of one sign, as in 2·x + x, are added without that sign in a core. nextpnr cannot
  /// route one signal to both inputs of a carry.
  std::string sum_of(std::size_t node, int stage) {
    const auto& [a, b] = netlist_.sums[node - netlist_.inputs];
    const int width = circuit_.node_bits[node];
    const auto sign_place = [this](const Term& term) {
      return circuit_.node_bits[term.node] - 1 + term.shift;
    };
    const int low = std::max<int>(sign_place(a), sign_place(b));
    if (!pipelining_.enable || signs_[node] == node || low < 1 || width < low + 2)
      return operand(a, stage, width) + (b.negative ? " - " : " + ") + operand(b, stage, width);
    const std::string sign = operand({a.node, a.shift - sign_place(a)}, stage, width - low - 1);
    return "{" + sign + ", {1'b0, " + operand(a, stage, low) + "} + {1'b0, " +
           operand(b, stage, low) + "}}";
  }

  /// The sum of `node`, unless it is an input, and the registers that delay it.
  std::string define(std::size_t node) {
    const int width = circuit_.node_bits[node];
    const auto line = [&](std::size_t delay, bool clocked, const std::string& value) {
      const std::string name = signal(node, delay);
      if (!clocked) return "  wire " + verilog_type(width) + " " + name + " = " + value + ";\n";
      return "  reg " + verilog_type(width) + " " + name + ";\n  always @(posedge clk) " +
             (pipelining_.enable ? "if (enable) " : "") + name + " <= " + value + ";\n";
    };
    std::string text;
    if (node >= netlist_.inputs) {
      const int stage = stage_at(depths_[node] - 1);
      text = line(0, stage < stage_at(depths_[node]), sum_of(node, stage));
    }
    for (std::size_t delay = 1; delay < read_[node].size(); ++delay)
      text += line(delay, true, read(node, delay - 1, 0, width));
    return text;
  }

  std::string unused() const {
    std::string names = pipelined() && latency_ == 0 ? ", clk" : "";
    if (pipelining_.enable && latency_ == 0) names += ", enable";
    for (std::size_t node = 0; node < netlist_.nodes(); ++node) {
      const std::uint64_t all = ~std::uint64_t{0} >> (64 - circuit_.node_bits[node]);
      if (read_[node].back() != all) names += ", " + signal(node, read_[node].size() - 1);
    }
    return unused_wire(inner("unused"), names);
  }

  const Circuit& circuit_;
  const Netlist& netlist_;
  std::string name_;
  Pipelining pipelining_;
  char input_;
  char output_;
  std::vector<int> depths_;
  int latency_;
  std::vector<std::vector<std::uint64_t>> read_;  ///< For each node and delay, a mask of bits.
  std::vector<std::size_t> signs_;                ///< The `sign_source` of each node.
};

}  // namespace rklt::detail
