// control c|verilog NAME [QUALITY]: a fast DCT, written out by the code that exports rklt's blocks.
//
// It shows how much of a gain is the transform's, and how much comes from the loops, the quantiser
// and the frame around it. The algorithm is that of Arai, Agui and Nakajima, with 29 additions and
// 5 multiplications, whose constants have eight fractional bits.
#include <array>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <rklt/blocks.hpp>
#include <rklt/design.hpp>
#include <string>

namespace {

using rklt::detail::Netlist;
using rklt::detail::Term;

/// A value in a netlist that is being built.
struct Signal {
  Netlist* netlist;
  Term term;

  Signal operator+(const Signal& other) const {
    netlist->sums.push_back({term, other.term});
    return {netlist, {netlist->nodes() - 1}};
  }
  Signal operator-(const Signal& other) const {
    return *this + Signal{netlist, other.term.scaled(0, true)};
  }
  /// By Horner's rule, which a compiler folds into one multiplication where that is better.
  Signal operator*(double factor) const {
    const auto digits = rklt::detail::signed_digits(std::lround(256 * factor), term);
    Signal sum{netlist, digits.back()};
    for (std::size_t k = digits.size() - 1; k-- > 0;) {
      const int shift = digits[k].shift;
      sum = Signal{netlist, sum.term.scaled(-shift, false)} +
            Signal{netlist, digits[k].scaled(-shift, false)};
      sum.term.shift = shift;
    }
    return {netlist, sum.term.scaled(-8, false)};
  }
};

using Line = std::array<Signal, 8>;

const double root_half = std::sqrt(0.5);
const double sine = std::sqrt(0.5 - root_half / 2);  // Of π/8.
const double cosine = std::sqrt(0.5 + root_half / 2);

Line forward(const Line& x) {
  const std::array<Signal, 4> even{x[0] + x[7], x[1] + x[6], x[2] + x[5], x[3] + x[4]};
  const std::array<Signal, 4> odd{x[0] - x[7], x[1] - x[6], x[2] - x[5], x[3] - x[4]};
  const Signal outer = even[0] + even[3];
  const Signal inner = even[1] + even[2];
  const Signal slope = even[0] - even[3];
  const Signal bend = (even[1] - even[2] + slope) * root_half;
  const Signal first = odd[0] + odd[1];
  const Signal last = odd[2] + odd[3];
  const Signal shared = (last - first) * sine;
  const Signal high = first * (cosine + sine) + shared;
  const Signal low = last * (cosine - sine) + shared;
  const Signal middle = (odd[1] + odd[2]) * root_half;
  const Signal up = odd[0] + middle;
  const Signal down = odd[0] - middle;
  return {outer + inner, up + high,  slope + bend, down - low,
          outer - inner, down + low, slope - bend, up - high};
}

Line transposed(const Line& y) {
  const Signal outer = y[0] + y[4];
  const Signal inner = y[0] - y[4];
  const Signal bend = (y[2] - y[6]) * root_half;
  const Signal slope = y[2] + y[6] + bend;
  const Signal up = y[1] + y[7];
  const Signal high = y[1] - y[7];
  const Signal down = y[5] + y[3];
  const Signal low = y[5] - y[3];
  const Signal middle = (up - down) * root_half;
  const Signal shared = (low + high) * sine;
  const Signal first = high * (cosine + sine) - shared;
  const Signal last = low * (cosine - sine) + shared;
  const std::array<Signal, 4> even{outer + slope, inner + bend, inner - bend, outer - slope};
  const std::array<Signal, 4> odd{up + down + first, first + middle, last + middle, last};
  return {even[0] + odd[0], even[1] + odd[1], even[2] + odd[2], even[3] + odd[3],
          even[3] - odd[3], even[2] - odd[2], even[1] - odd[1], even[0] - odd[0]};
}

Netlist netlist_of(Line (*algorithm)(const Line&)) {
  Netlist netlist{8, {}, {}};
  Line inputs{};
  for (std::size_t k = 0; k < 8; ++k) inputs[k] = {&netlist, {k}};
  for (const Signal& output : algorithm(inputs)) netlist.outputs.push_back(output.term);
  return netlist;
}

rklt::detail::RealMatrix matrix_of(const Netlist& netlist) {
  const auto combinations = netlist.combinations<double>();
  rklt::detail::RealMatrix matrix{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j) matrix[i][j] = combinations[netlist.outputs[i].node][j];
  }
  return matrix;
}

}  // namespace

int main(int argc, char** argv) {
  namespace detail = rklt::detail;
  if (argc != 3 && argc != 4) return EXIT_FAILURE;
  const Netlist analysis = netlist_of(forward);
  const Netlist synthesis = netlist_of(transposed);
  const detail::RealMatrix matrix = matrix_of(analysis);
  detail::BlockDesign design = detail::exact_design(matrix, analysis);
  design.why_no_inverse = "it needs the factors of a dequantiser";
  if (argc == 4) {
    const detail::CompactPlan plan =
        detail::plan_for(detail::CompactNetwork{matrix}, {matrix_of(synthesis)}, 0);
    detail::check_plan(plan);
    design = detail::quantized_design(matrix, analysis, synthesis, plan,
                                      rklt::jpeg_steps(std::stoi(argv[3])));
  }
  const bool c = std::string(argv[1]) == "c";
  const auto language = c ? rklt::SourceLanguage::c : rklt::SourceLanguage::verilog;
  std::cout << detail::block_source(design, language, argv[2], false).text;
}
