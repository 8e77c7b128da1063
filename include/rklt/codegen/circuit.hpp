// Both kinds of network as netlists, and the words that their signals need.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "../fast/analysis.hpp"
#include "../fast/lifting_step.hpp"
#include "../networks/adder_network.hpp"
#include "../networks/lifting_network.hpp"
#include "../networks/netlist.hpp"
#include "../support/interval.hpp"
#include "../support/on_use.hpp"

namespace rklt::detail {

/// A netlist with the bits of its signed words, for one width of the inputs.
struct Circuit {
  Netlist netlist;
  std::vector<int> node_bits;
  std::vector<int> output_bits;
};

/// The bits of the narrowest signed word for all integers in `range`.
inline int signed_bits(Interval range) {
  int bits = 1;
  while (range.high >= std::ldexp(1, bits - 1) || range.low < -std::ldexp(1, bits - 1)) ++bits;
  return bits;
}

inline Interval signed_range(int bits) {
  const double half = std::ldexp(1.0, bits - 1);
  return {-half, half - 1};
}

/// The most bits that any node or output adds to a signed input.
template <class = OnUse>
int widest_growth(const AdderNetwork& network) {
  const Netlist& netlist = NetworkAccess::of(network);
  const auto combinations = netlist.combinations();
  int bits = bit_growth_of(combinations);
  Netlist::for_each_term(netlist, [&](const Term& term) {
    bits = std::max<int>(bits, growth_of(gain_of(combinations[term.node])) + term.shift);
  });
  return std::max<int>(bits, network.bit_growth());
}

template <class Use = OnUse>
Circuit adder_circuit(const AdderNetwork& network, int input_width) {
  const Interval inputs = signed_range(input_width);
  Circuit circuit{NetworkAccess::of(network), {}, {}};
  for (const auto& row : circuit.netlist.combinations())
    circuit.node_bits.push_back(signed_bits(range_of(gain_of(row), inputs)));
  const Deferred<Eigen::MatrixXi, Use>& matrix = network.matrix();
  for (const auto& row : matrix.rowwise())
    circuit.output_bits.push_back(signed_bits(range_of(gain_of(row), inputs)));
  return circuit;
}

/// One sum for each step. Its first term is the node that it replaces.
template <class = OnUse>
Netlist lifting_netlist(const LiftingNetwork& network) {
  Netlist netlist{network.outputs().size(), {}, {}};
  std::vector<std::size_t> nodes;
  nodes.reserve(netlist.inputs);
  for (std::size_t k = 0; k < netlist.inputs; ++k) nodes.push_back(k);
  for (const auto& [target, source, factor] : network.steps()) {
    netlist.sums.push_back(
        {Term{nodes.data()[target]}, Term{nodes.data()[source], exponent_of(factor), factor < 0}});
    nodes.data()[target] = netlist.nodes() - 1;
  }
  for (const int signal : network.outputs()) netlist.outputs.push_back({nodes.data()[signal]});
  return netlist;
}

/// The inverse of a `lifting_netlist`.
template <class = OnUse>
Netlist undone(const Netlist& forward) {
  Netlist inverse{forward.inputs, {}, {}};
  std::vector<std::size_t> twin(forward.nodes());  // The node of the inverse with the same value.
  for (std::size_t k = 0; k < forward.inputs; ++k) twin[forward.outputs[k].node] = k;
  for (std::size_t k = forward.sums.size(); k-- > 0;) {
    const auto& [old, source] = forward.sums[k];
    twin[old.node] = inverse.nodes();
    inverse.sums.push_back(
        {Term{twin[forward.inputs + k]}, Term{twin[source.node], source.shift, !source.negative}});
  }
  for (std::size_t k = 0; k < forward.inputs; ++k) inverse.outputs.push_back({twin[k]});
  return inverse;
}

/// Bounds for the next node of a `lifting_netlist`, from the `known` ones of all before it.
///
/// It is a linear function of the signals at any earlier time, plus what the shifts since then have
/// dropped. Each time gives bounds, and the tightest count. `find_bounds` looks at the inputs
/// alone, which would give a mean of means one bit more than they have.
template <class = OnUse>
Interval next_bounds(const Netlist& netlist, const std::vector<Interval>& known) {
  std::vector<double> weights(known.size() + 1, 0);
  weights.back() = 1;
  std::vector<std::size_t> sources{known.size()};
  Interval dropped;
  Interval best{-0x1p62, 0x1p62};
  for (std::size_t node = known.size(); node >= netlist.inputs; --node) {
    const auto place = std::find(sources.begin(), sources.end(), node);
    if (place == sources.end()) continue;
    sources.erase(place);
    for (const Term& term : netlist.sums[node - netlist.inputs]) {
      const double weight = term.negative ? -weights[node] : weights[node];
      if (term.shift < 0) dropped.add(weight, {std::ldexp(1.0, term.shift) - 1, 0});
      weights[term.node] += std::ldexp(weight, term.shift);
      if (std::find(sources.begin(), sources.end(), term.node) == sources.end())
        sources.push_back(term.node);
    }
    Interval sum = dropped;
    for (const std::size_t signal : sources) sum.add(weights[signal], known[signal]);
    // The value is whole. The margin covers the rounding of these doubles.
    const double margin = 1e-12 * sum.width();
    best = {std::max<double>(best.low, std::ceil(sum.low - margin)),
            std::min<double>(best.high, std::floor(sum.high + margin))};
  }
  return best;
}

template <class = OnUse>
Circuit lifting_circuit(const LiftingNetwork& network, int input_width) {
  Circuit circuit{lifting_netlist(network), {}, {}};
  std::vector<Interval> bounds(circuit.netlist.inputs, signed_range(input_width));
  while (bounds.size() < circuit.netlist.nodes())
    bounds.push_back(next_bounds(circuit.netlist, bounds));
  for (const Interval& range : bounds) circuit.node_bits.push_back(signed_bits(range));
  for (const Term& term : circuit.netlist.outputs)
    circuit.output_bits.push_back(circuit.node_bits[term.node]);
  return circuit;
}

/// The inverse of a `lifting_circuit` passes through the same values, so it has the same words.
template <class = OnUse>
Circuit undone(const Circuit& forward) {
  Circuit inverse{undone(forward.netlist), forward.output_bits, forward.node_bits};
  inverse.output_bits.resize(forward.netlist.inputs);
  for (std::size_t k = forward.netlist.sums.size(); k-- > 0;)
    inverse.node_bits.push_back(forward.node_bits[forward.netlist.sums[k][0].node]);
  return inverse;
}

}  // namespace rklt::detail
