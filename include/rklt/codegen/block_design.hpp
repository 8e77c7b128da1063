// The transform of a whole 8×8 block as data, from which both C and Verilog are written.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "../blocks/compact/compact_plan.hpp"
#include "../blocks/compact/whole_synthesis.hpp"
#include "../blocks/quantization_table.hpp"
#include "../exact/linear_algebra.hpp"
#include "../networks/adder_network.hpp"
#include "../networks/lifting_network.hpp"
#include "../networks/netlist.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "circuit.hpp"

namespace rklt::detail {

/// The range of each entry of a block, by line and then by place in the line.
using BlockRanges = std::array<std::array<Interval, 8>, 8>;

/// What is done to each of the eight lines of a block.
struct BlockPass {
  Rescales before{};
  Netlist netlist;
  Rescales after{};

  // These are filled by `trace`.
  BlockRanges inputs{};
  std::vector<Interval> nodes{};  ///< Over all lines.
  BlockRanges sums{};             ///< The outputs of the netlist.
};

struct BlockQuantizer {
  std::array<std::uint8_t, 64> steps{};
  std::array<std::int32_t, 64> multipliers{};
  std::array<std::int32_t, 64> limits{};
  std::array<std::int32_t, 64> factors{};  ///< Step times weight.
  Rescale after_factors{};
};

/// Forward, the first pass takes columns and the second rows. The inverse takes rows first.
struct BlockDesign {
  RealMatrix matrix{};
  std::optional<BlockQuantizer> quantizer{};
  std::array<BlockPass, 2> forward{};
  std::array<BlockPass, 2> inverse{};
  std::int32_t divisor = 1;      ///< Of the inverse's samples, if it is not a power of two.
  std::string why_no_inverse{};  ///< Empty if there is one.
};

inline Interval rescaled(Interval range, Rescale rescale) {
  return {std::floor(std::ldexp(range.low + rescale.offset, -rescale.drop)),
          std::floor(std::ldexp(range.high + rescale.offset, -rescale.drop))};
}

inline BlockRanges uniform_ranges(Interval range) {
  BlockRanges ranges;
  for (auto& line : ranges) line.fill(range);
  return ranges;
}

/// The range of entry `place` over all lines.
inline Interval lane_range(const BlockRanges& ranges, std::size_t place) {
  Interval range = ranges[0][place];
  for (const auto& line : ranges) range.include(line[place]);
  return range;
}

/// Proves the ranges within a `pass` from those of its `inputs`, and returns those of its results.
template <class = OnUse>
BlockRanges trace(BlockPass& pass, const BlockRanges& inputs) {
  pass.inputs = inputs;
  BlockRanges results;
  for (std::size_t line = 0; line < 8; ++line) {
    std::vector<Interval> nodes;
    nodes.reserve(pass.netlist.nodes());
    for (std::size_t k = 0; k < 8; ++k) nodes.push_back(rescaled(inputs[line][k], pass.before[k]));
    while (nodes.size() < pass.netlist.nodes()) nodes.push_back(next_bounds(pass.netlist, nodes));
    if (line == 0) pass.nodes = nodes;
    for (std::size_t node = 0; node < nodes.size(); ++node) pass.nodes[node].include(nodes[node]);
    for (std::size_t k = 0; k < 8; ++k) {
      const Term& term = pass.netlist.outputs[k];
      Interval sum;
      if (!term.is_zero())
        sum.add(std::ldexp(term.negative ? -1 : 1, term.shift), nodes[term.node]);
      pass.sums[line][k] = sum;
      results[line][k] = rescaled(sum, pass.after[k]);
    }
  }
  return results;
}

template <class = OnUse>
BlockRanges trace(std::array<BlockPass, 2>& passes, const BlockRanges& inputs) {
  return trace(passes[1], transpose_of(trace(passes[0], inputs)));
}

/// Whether no signal or term of a traced `pass` needs more than 32 bits.
inline bool fits_32_bits(const BlockPass& pass) {
  bool fits = true;
  Netlist::for_each_term(pass.netlist, [&](const Term& term) {
    const double reach = pass.nodes[term.node].largest_magnitude();
    fits = fits && std::ldexp(reach, std::max<int>(term.shift, 0)) < 0x1p31;
  });
  return fits;
}

/// The `netlist` for inputs that are first multiplied by 2^`bits`. The bits that are known to be
/// zero are left out of each node, which saves most of those shifts.
template <class = OnUse>
Netlist with_fraction(Netlist netlist, int bits) {
  std::vector<int> zeros(netlist.inputs, bits);
  for (Sum& sum : netlist.sums) {
    for (Term& term : sum) term.shift += zeros[term.node];
    zeros.push_back(std::max<int>(std::min<int>(sum[0].shift, sum[1].shift), 0));
    for (Term& term : sum) term.shift -= zeros.back();
  }
  for (Term& term : netlist.outputs) term.shift += term.is_zero() ? 0 : zeros[term.node];
  return netlist;
}

inline Rescales same_rescales(Rescale rescale) {
  Rescales all;
  all.fill(rescale);
  return all;
}

/// The arithmetic of a `CompactQuantizer`.
template <class = OnUse>
BlockDesign quantized_design(const RealMatrix& matrix, const Netlist& analysis,
                             const Netlist& synthesis, const CompactPlan& plan,
                             const std::array<std::uint8_t, 64>& steps) {
  for (const int step : steps) check_range("a quantisation step", step, 1, 255);
  const CompactTable table = compact_table(plan.reciprocals, steps.data());
  BlockQuantizer quantizer{steps, table.multipliers, {}, {}, plan.after_weights};
  BlockRanges dequantized;
  for (std::size_t u = 0; u < 8; ++u) {
    for (std::size_t v = 0; v < 8; ++v) {
      const std::size_t at = 8 * u + v;
      quantizer.limits[at] = table.steps[at].limit;
      quantizer.factors[at] = steps[at] * plan.weights[at];
      const double reach = quantizer.limits[at] * quantizer.factors[at];
      dequantized[u][v] = rescaled({-reach, reach}, plan.after_weights);
    }
  }
  BlockDesign design{matrix, quantizer};
  design.forward = {{{{}, with_fraction(analysis, plan.fraction_bits), plan.after_columns},
                     {{}, analysis, plan.after_rows}}};
  design.inverse = {
      {{{}, synthesis}, {plan.before_columns, synthesis, same_rescales({0, plan.sample_drop})}}};
  trace(design.forward, uniform_ranges({0, 255}));
  trace(design.inverse, dequantized);
  return design;
}

/// The forward half of a design with no quantiser, which has the bits of `forward_blocks`.
template <class = OnUse>
BlockDesign exact_design(const RealMatrix& matrix, const Netlist& analysis) {
  BlockDesign design{matrix};
  design.forward = {{{{}, analysis}, {{}, analysis}}};
  Interval all;
  for (const auto& line : trace(design.forward, uniform_ranges({0, 255}))) {
    for (const Interval& range : line) all.include(range);
  }
  if (signed_bits(all) > 16) {
    fail("with no quantiser, the coefficients of bytes reach from ", all.low, " to ", all.high,
         ", which 16 bits cannot hold; give a quality or a table of steps");
  }
  return design;
}

/// Adds the inverse that runs `synthesis` twice and divides by `divisor`, for any coefficients.
template <class = OnUse>
void add_exact_inverse(BlockDesign& design, const Netlist& synthesis, std::int32_t divisor) {
  const int drop = doublings(1, divisor);
  const bool shifts = two_to(drop) == divisor;
  design.divisor = shifts ? 1 : divisor;
  design.inverse = {
      {{{}, synthesis}, {{}, synthesis, same_rescales({divisor / 2, shifts ? drop : 0})}}};
  trace(design.inverse, uniform_ranges(signed_range(16)));
  bool fits = fits_32_bits(design.inverse[0]) && fits_32_bits(design.inverse[1]);
  for (std::size_t k = 0; k < 8; ++k)
    fits = fits && lane_range(design.inverse[1].sums, k).high + divisor < 0x1p31;
  if (!fits) design.why_no_inverse = "its sums could overflow 32 bits";
}

inline void check_plan(const CompactPlan& plan) {
  if (!plan.fits) {
    fail("a quantiser needs a transform that has an inverse, and whose sums fit 32 bits in both ",
         "directions");
  }
}

template <class = OnUse>
BlockDesign block_design(const LiftingNetwork& network,
                         const std::optional<std::array<std::uint8_t, 64>>& steps) {
  const RealMatrix matrix = lifting_matrix<8>(network.steps(), network.outputs());
  check_range("the bit growth of lifting steps for a block", network.bit_growth(), 0, 20);
  const Netlist analysis = lifting_netlist(network);
  if (steps) {
    const CompactPlan plan = plan_for(network.steps(), network.outputs(),
                                      std::vector<SignalBound>(network.steps().size()));
    check_plan(plan);
    return quantized_design(matrix, analysis, undone(analysis), plan, *steps);
  }
  BlockDesign design = exact_design(matrix, analysis);
  // A shift needs the true value of its source, so these sums may not wrap.
  if (!fits_32_bits(design.forward[0]) || !fits_32_bits(design.forward[1]))
    fail("the lifting steps could overflow 32 bits on a block of bytes");
  add_exact_inverse(design, undone(analysis), 1);
  return design;
}

/// A netlist for the product with `wanted`, which is often the transpose of the `network`.
template <class = OnUse>
Netlist netlist_for(const IntMatrix<8>& wanted, const AdderNetwork& network) {
  const Eigen::MatrixXi matrix = from_rows<int>(wanted);
  const AdderNetwork transposed = network.transposed();
  return NetworkAccess::of(matrix == transposed.matrix() ? transposed : AdderNetwork(matrix));
}

/// The least whole multiple of T⁻¹, as `multiple`, and its factor. 0 if that is above 256.
inline int whole_inverse(const RealMatrix& inverse, IntMatrix<8>& multiple) {
  std::array<double, 64> entries{};
  for (std::size_t at = 0; at < 64; ++at) entries[at] = inverse[at / 8][at % 8];
  Interval range;
  for (const double entry : entries) range.include({entry, entry});
  const double factor = whole_factor(entries, [&range](int /*count*/, double tried) {
    return tried < 256.5 && tried * range.largest_magnitude() < max_network_entry + 0.5;
  });
  for (std::size_t i = 0; i < 8; ++i) multiple[i] = rounded_multiple(inverse[i], factor);
  return static_cast<int>(nearest(factor));  // T is whole, and so is T times the multiple.
}

template <class = OnUse>
BlockDesign block_design(const AdderNetwork& network,
                         const std::optional<std::array<std::uint8_t, 64>>& steps) {
  IntMatrix<8> whole{};
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t j = 0; j < 8; ++j)
      whole[i][j] = network.matrix()(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
  }
  const RealMatrix matrix = plain_sums(whole).matrix;
  const Netlist& analysis = NetworkAccess::of(network);
  if (steps) {
    const CompactPlan plan = plan_for(whole);
    check_plan(plan);
    return quantized_design(matrix, analysis, netlist_for(whole_synthesis(whole), network), plan,
                            *steps);
  }
  BlockDesign design = exact_design(matrix, analysis);
  const DenseInverse inverse = invert(whole);
  IntMatrix<8> multiple{};
  if (!inverse.exists) {
    design.why_no_inverse = "the matrix is singular";
  } else if (const int factor = whole_inverse(inverse.entries, multiple); factor == 0) {
    design.why_no_inverse =
        "the entries of the inverse matrix have no common denominator up to 256";
  } else {
    add_exact_inverse(design, netlist_for(multiple, network), factor * factor);
  }
  return design;
}

}  // namespace rklt::detail
