// One direction of a core as a Verilog module: a chain of stages between two AXI4-Stream ports.
//
// A beat is one line of a block. All stages move together on `advance`, and each has a bit that
// says whether it holds a beat. The proven ranges travel along, and give each word its width.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

#include "../../support/on_use.hpp"
#include "../block_design.hpp"
#include "../verilog_module.hpp"
#include "transposer.hpp"
#include "words.hpp"

namespace rklt::detail {

/// With a register after every adder a core is mostly registers, and with fewer than these it
/// misses 120 MHz on an iCE40.
inline constexpr int adders_between_registers = 2;

template <class = OnUse>
class Pipeline {
 public:
  using Table = std::array<std::int32_t, 64>;

  /// The input is unsigned bytes if `takes_samples`, and else signed words of 16 bits.
  Pipeline(const std::string& name, bool takes_samples)
      : name_(name), takes_samples_(takes_samples) {
    const Word data{"s_axis_tdata"};
    ranges_ = uniform_ranges(takes_samples ? Interval{0, 255} : signed_range(16));
    wires("given", [&](std::size_t k, const Word& /*word*/) {
      const int low = input_bits() * static_cast<int>(k);
      const std::string lane = data.slice(low + input_bits() - 1, low);
      return takes_samples ? "{1'b0, " + lane + "}" : lane;
    });
  }

  int latency() const { return latency_; }

  /// `stage` is "rows" or "columns".
  void transform(const std::string& stage, const BlockPass& pass) {
    rescale("for_" + stage, pass.before);
    Circuit circuit{pass.netlist, {}, {}};
    for (const Interval& range : pass.nodes) circuit.node_bits.push_back(signed_bits(range));
    ranges_ = pass.sums;
    for (const Word& word : lanes_of(stage)) circuit.output_bits.push_back(word.bits);
    VerilogModule<> module(circuit, name_ + "_" + stage, {adders_between_registers, true}, 'x',
                           'y');
    parts_ += "\n" + module.write();
    instantiate(stage, "clk, advance", "");
    delay_valid(stage, module.latency());
    rescale("scaled_" + stage, pass.after);
  }

  void transpose() {
    ranges_ = transpose_of(ranges_);
    parts_ += "\n" + transposer_module(name_ + "_turned", lanes_, lanes_of("turned"));
    out_ << "  wire turned_valid;\n";
    instantiate("turned", "clk, rst, advance, " + valid_, "turned_valid, ");
    valid_ = "turned_valid";
    latency_ += transposer_latency;
  }

  /// Holds each entry of a block to plus or minus its limit.
  void limit(const Table& limits) {
    const Lanes bounds = look_up("limit", limits);
    const Lanes given = lanes_;
    for (std::size_t line = 0; line < 8; ++line) {
      for (std::size_t k = 0; k < 8; ++k) {
        const double limit = limits[8 * line + k];
        ranges_[line][k] = {-limit, limit};
      }
    }
    registers("held", [&](std::size_t k, const Word& word) {
      const std::string bound = "$signed(" + out_.resized(bounds[k], given[k].bits) + ")";
      const std::string narrow = out_.resized(bounds[k], word.bits);
      return given[k].name + " > " + bound + " ? " + narrow + " : " + given[k].name + " < -" +
             bound + " ? -" + narrow + " : " + out_.resized(given[k], word.bits);
    });
  }

  /// Multiplies each entry of a block by its factor, and rounds. Each lane has one multiplier,
  /// between registers, which is what a synthesiser needs to use a DSP block.
  void multiply(Table factors, Rescale after) {
    Rescales rescales = same_rescales(after);
    for (std::size_t k = 0; k < 8; ++k) {
      // Low bits that are zero throughout a lane stay out of its multiplier.
      std::int32_t bits = after.offset;
      for (std::size_t line = 0; line < 8; ++line) bits |= factors[8 * line + k];
      int zeros = 0;
      while (zeros < after.drop && (bits >> zeros) % 2 == 0) ++zeros;
      for (std::size_t line = 0; line < 8; ++line) factors[8 * line + k] >>= zeros;
      rescales[k] = {after.offset >> zeros, after.drop - zeros};
    }
    const Lanes looked_up = look_up("factor", factors);
    const Lanes given = lanes_;
    for (std::size_t line = 0; line < 8; ++line) {
      for (std::size_t k = 0; k < 8; ++k) {
        Interval product;
        product.add(factors[8 * line + k], ranges_[line][k]);
        ranges_[line][k] = product;
      }
    }
    registers("product", [&](std::size_t k, const Word& /*word*/) {
      return given[k].name + " * " + looked_up[k].name;
    });
    rescale("rounded", rescales);
    hold("result");
  }

  void saturate() {
    Lanes wide = lanes_;
    for (std::size_t k = 0; k < 8; ++k) {
      if (wide[k].bits >= 10) continue;
      wide[k] = {"wide" + std::to_string(k), 10};
      out_ << "  wire " << wide[k].declared() << " = " << out_.resized(lanes_[k], 10) << ";\n";
    }
    ranges_ = uniform_ranges({0, 255});
    registers("sample", [&](std::size_t k, const Word& /*word*/) {
      return wide[k].sign() + " ? 9'd0 : |" + wide[k].slice(wide[k].bits - 2, 8) +
             " ? 9'd255 : " + wide[k].slice(8, 0);
    });
  }

  /// The module, followed by those that it instantiates.
  std::string finish() {
    const int output_bits = takes_samples_ ? 16 : 8;
    out_ << R"(
  // A beat that the receiver does not take waits in `spare`, while the pipeline stands still.
  // So no path leads from m_axis_tready to s_axis_tready. No beat passes either port in a reset.
  reg [2:0] beat;
  assign s_axis_tready = !rst && advance;
  assign m_axis_tvalid = !rst && (!advance || )"
         << valid_ << R"();
  assign m_axis_tlast = &beat;
  always @(posedge clk) begin
    advance <= rst || !m_axis_tvalid || m_axis_tready;
    if (rst) beat <= 3'd0;
    else if (m_axis_tvalid && m_axis_tready) beat <= beat + 3'd1;
  end
)";
    const Word data{"m_axis_tdata"};
    for (std::size_t k = 0; k < 8; ++k) {
      const Word spare{"spare" + std::to_string(k), std::min<int>(lanes_[k].bits, output_bits)};
      const int low = output_bits * static_cast<int>(k);
      const std::string kept = out_.resized(lanes_[k], spare.bits);
      const std::string direct = out_.resized(lanes_[k], output_bits);
      out_ << "  reg " << spare.declared() << ";\n  always @(posedge clk) if (advance) "
           << spare.name << " <= " << kept << ";\n  assign "
           << data.slice(low + output_bits - 1, low) << " = advance ? " << direct << " : "
           << out_.resized(spare, output_bits) << ";\n";
    }
    SourceStream head;
    head << "module " << name_ << " (\n  input wire clk,\n  input wire rst,\n  input wire ["
         << 8 * input_bits() - 1 << ":0] s_axis_tdata,\n  input wire s_axis_tvalid,\n"
         << "  output wire s_axis_tready,\n  output wire [" << 8 * output_bits - 1
         << ":0] m_axis_tdata,\n  output wire m_axis_tvalid,\n  input wire m_axis_tready,\n"
         << "  output wire m_axis_tlast\n);\n  reg advance;\n";
    return head.str() + out_.finished() + parts_;
  }

 private:
  int input_bits() const { return takes_samples_ ? 8 : 16; }

  Lanes lanes_of(const std::string& stage) const {
    Lanes lanes;
    for (std::size_t k = 0; k < 8; ++k)
      lanes[k] = {stage + std::to_string(k), signed_bits(lane_range(ranges_, k))};
    return lanes;
  }

  /// A stage whose lane k is `value(k, word)`, in the bits that the ranges now need.
  template <class Value>
  void wires(const std::string& stage, const Value& value) {
    lanes_ = lanes_of(stage);
    for (std::size_t k = 0; k < 8; ++k)
      out_ << "  wire " << lanes_[k].declared() << " = " << value(k, lanes_[k]) << ";\n";
  }

  /// The same, a clock later.
  template <class Value>
  void registers(const std::string& stage, const Value& value) {
    lanes_ = lanes_of(stage);
    out_ << "\n";
    for (const Word& word : lanes_) out_ << "  reg " << word.declared() << ";\n";
    out_ << "  always @(posedge clk) if (advance) begin\n";
    for (std::size_t k = 0; k < 8; ++k)
      out_ << "    " << lanes_[k].name << " <= " << value(k, lanes_[k]) << ";\n";
    out_ << "  end\n";
    delay_valid(stage, 1);
  }

  void hold(const std::string& stage) {
    registers(stage,
              [given = lanes_](std::size_t k, const Word& /*word*/) { return given[k].name; });
  }

  void delay_valid(const std::string& stage, int clocks) {
    if (clocks == 0) return;
    const Word valid{stage + "_valid", clocks};
    out_ << "  reg [" << clocks - 1 << ":0] " << valid.name
         << ";\n  always @(posedge clk) if (rst) " << valid.name << " <= " << clocks
         << "'d0; else if (advance) " << valid.name << " <= "
         << (clocks == 1 ? valid_ : "{" + valid.slice(clocks - 2, 0) + ", " + valid_ + "}")
         << ";\n";
    valid_ = valid.sign();
    latency_ += clocks;
  }

  /// Connects the module NAME_`stage`, whose ports are `first`, the inputs, `middle` and outputs.
  void instantiate(const std::string& stage, const std::string& first, const std::string& middle) {
    const Lanes given = lanes_;
    lanes_ = lanes_of(stage);
    out_ << "\n";
    for (const Word& word : lanes_) out_ << "  wire " << word.declared() << ";\n";
    out_ << "  " << name_ << "_" << stage << " " << stage << " (" << first << ",\n   ";
    for (const Word& word : given) out_ << " " << word.name << ",";
    out_ << "\n    " << middle << numbered(stage.c_str(), 8, "") << ");\n";
  }

  void rescale(const std::string& stage, const Rescales& rescales) {
    const BlockRanges before = ranges_;
    for (auto& line : ranges_) {
      for (std::size_t k = 0; k < 8; ++k) line[k] = rescaled(line[k], rescales[k]);
    }
    const Lanes results = lanes_of(stage);
    for (std::size_t k = 0; k < 8; ++k) {
      const auto [offset, drop] = rescales[k];
      if (offset == 0 && drop == 0) continue;
      Interval range = rescaled(lane_range(before, k), {offset, 0});
      range.include({-magnitude(offset), most(magnitude(offset), two_to(drop))});
      const Word sum{results[k].name + "_sum", signed_bits(range)};
      out_ << "  wire " << sum.declared() << " = " << out_.resized(lanes_[k], sum.bits)
           << (offset < 0 ? " - " : " + ") << sum.constant(offset < 0 ? -offset : offset) << ";\n";
      out_ << "  wire " << results[k].declared() << " = "
           << out_.resized(sum, results[k].bits, drop) << ";\n";
      lanes_[k] = results[k];
    }
  }

  /// Delays the beat by a clock, and returns the line of `table` that goes with it.
  Lanes look_up(const std::string& stage, const Table& table) {
    Lanes entries;
    out_ << "\n";
    for (std::size_t k = 0; k < 8; ++k) {
      Interval range;
      for (std::size_t line = 0; line < 8; ++line) range.include({0, 1.0 * table[8 * line + k]});
      entries[k] = {stage + std::to_string(k), signed_bits(range)};
      out_ << "  reg " << entries[k].declared() << ";\n";
    }
    const std::string counter = stage + "_line";
    out_ << "  reg [2:0] " << counter << ";\n  always @(posedge clk) if (rst) " << counter
         << " <= 3'd0; else if (advance && " << valid_ << ") " << counter << " <= " << counter
         << " + 3'd1;\n  always @(posedge clk) if (advance) case (" << counter << ")\n";
    for (std::size_t line = 0; line < 8; ++line) {
      out_ << "    3'd" << line << ": {" << numbered(stage.c_str(), 8, "") << "} <=\n      {";
      for (std::size_t k = 0; k < 8; ++k)
        out_ << entries[k].constant(table[8 * line + k]) << (k < 7 ? ", " : "};\n");
    }
    out_ << "  endcase\n";
    hold("for_" + stage);
    return entries;
  }

  std::string name_;
  bool takes_samples_;
  ModuleBody out_;
  std::string parts_;
  Lanes lanes_;
  BlockRanges ranges_;
  std::string valid_ = "s_axis_tvalid";
  int latency_ = 0;
};

}  // namespace rklt::detail
