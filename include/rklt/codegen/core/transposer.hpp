// The Verilog module between the two passes of a core.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include "../../support/on_use.hpp"
#include "words.hpp"

namespace rklt::detail {

/// The clocks from a block's first line going in to its first line coming out.
inline constexpr int transposer_latency = 9;

/// `inputs` and `outputs` give the widths of the ports x0 to x7 and y0 to y7.
template <class = OnUse>
std::string transposer_module(const std::string& name, const Lanes& inputs, const Lanes& outputs) {
  const auto port = [](char letter, const Lanes& lanes, std::size_t k) {
    return Word{letter + std::to_string(k), lanes[k].bits};
  };
  // Lane k passes through the registers whose row or column is at most k.
  const auto cell = [&inputs](std::size_t row, std::size_t column) {
    Word word{"t" + std::to_string(row) + std::to_string(column)};
    for (std::size_t k = std::min<std::size_t>(row, column); k < 8; ++k)
      word.bits = std::max<int>(word.bits, inputs[k].bits);
    return word;
  };
  ModuleBody out;
  out << R"(// Transposes blocks in 64 registers, which shift up for one block and across for the next. So a
// block leaves by the edge at which the next one does not enter. The lines of an unfinished block
// stand still while no input comes, and the block before them goes on leaving.
module )"
      << name << " (\n  input wire clk,\n  input wire rst,\n  input wire enable,\n"
      << "  input wire x_valid,\n";
  for (std::size_t k = 0; k < 8; ++k)
    out << "  input wire " << port('x', inputs, k).declared() << ",\n";
  out << "  output reg y_valid";
  for (std::size_t k = 0; k < 8; ++k) out << ",\n  output reg " << port('y', outputs, k).declared();
  out << R"(
);
  reg across;
  reg [7:0] leaving;  // A bit for each line of the finished block that is still here.
  reg [7:1] new_rows, new_columns;  // The same for the unfinished block.
  wire completes = x_valid && (new_rows[1] || new_columns[1]);
  always @(posedge clk)
    if (rst) begin
      {across, leaving, new_rows, new_columns, y_valid} <= 24'd0;
    end else if (enable) begin
      y_valid <= leaving[0];
      leaving <= completes ? 8'hff : leaving >> 1;
      if (completes) {across, new_rows, new_columns} <= {!across, 14'd0};
      else if (x_valid && across) new_columns <= {1'b1, new_columns[7:2]};
      else if (x_valid) new_rows <= {1'b1, new_rows[7:2]};
    end
  wire [7:0] rows_move = {8{x_valid}} | ~{new_rows, 1'b0};
  wire [7:0] columns_move = {8{x_valid}} | ~{new_columns, 1'b0};
)";
  for (std::size_t row = 0; row < 8; ++row) {
    for (std::size_t column = 0; column < 8; ++column)
      out << "  reg " << cell(row, column).declared() << ";\n";
  }
  const auto load = [&out](const Word& target, const Word& across, const Word& up) {
    const std::string first = out.resized(across, target.bits);
    return target.name + " <= across ? " + first + " : " + out.resized(up, target.bits) + ";\n";
  };
  out << "  always @(posedge clk) if (enable) begin\n";
  for (std::size_t row = 0; row < 8; ++row) {
    for (std::size_t column = 0; column < 8; ++column) {
      out << "    if (rows_move[" << row << "] && columns_move[" << column << "]) "
          << load(cell(row, column), column < 7 ? cell(row, column + 1) : port('x', inputs, row),
                  row < 7 ? cell(row + 1, column) : port('x', inputs, column));
    }
  }
  for (std::size_t k = 0; k < 8; ++k)
    out << "    " << load(port('y', outputs, k), cell(k, 0), cell(0, k));
  out << "  end\n";
  return out.finished();
}

}  // namespace rklt::detail
