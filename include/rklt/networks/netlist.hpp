// The graph of an adder network, and the operations that build and rewrite it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "../support/on_use.hpp"

namespace rklt::detail {

/// ±(value of a node)·2^shift. The first nodes are the inputs and the rest are sums. Only a lifting
/// step has a negative shift, which rounds down before the sign is applied.
struct Term {
  static constexpr std::size_t zero = ~std::size_t{0};

  std::size_t node = zero;
  int shift = 0;
  bool negative = false;

  bool is_zero() const { return node == zero; }
  Term scaled(int more_shift, bool negate) const {
    return {node, shift + more_shift, negative != negate};
  }
  friend bool operator<(const Term& a, const Term& b) {
    if (a.node != b.node) return a.node < b.node;
    return a.shift != b.shift ? a.shift < b.shift : !a.negative && b.negative;
  }
};

using Sum = std::array<Term, 2>;

/// Every sum refers to earlier nodes only.
template <class = OnUse>
struct Graph {
  std::size_t inputs = 0;
  std::vector<Sum> sums;
  std::vector<Term> outputs;

  std::size_t nodes() const { return inputs + sums.size(); }

  template <class Self, class Function>
  static void for_each_term(Self& self, const Function& function) {
    for (auto& sum : self.sums) {
      for (auto& term : sum) function(term);
    }
    for (auto& term : self.outputs) {
      if (!term.is_zero()) function(term);
    }
  }

  /// A shifted value that is used twice is formed once.
  int shifts() const {
    std::vector<long long> seen(nodes(), 1);  // A bit for each shift of a node.
    int count = 0;
    for_each_term(*this, [&](const Term& term) {
      count += (seen[term.node] >> term.shift) % 2 == 0 ? 1 : 0;
      seen[term.node] |= 1LL << term.shift;
    });
    return count;
  }

  std::vector<int> depths() const {
    std::vector<int> depth(inputs, 0);
    for (const Sum& sum : sums)
      depth.push_back(1 + std::max<int>(depth[sum[0].node], depth[sum[1].node]));
    return depth;
  }

  int depth() const {
    const std::vector<int> all = depths();
    return *std::max_element(all.begin(), all.end());
  }

  /// For each node, its value as a combination of the inputs.
  template <class Number = long long>
  std::vector<std::vector<Number>> combinations() const {
    std::vector<std::vector<Number>> rows(nodes(), std::vector<Number>(inputs, 0));
    for (std::size_t k = 0; k < inputs; ++k) rows[k][k] = 1;
    for (std::size_t k = 0; k < sums.size(); ++k) {
      for (const Term& term : sums[k]) {
        for (std::size_t j = 0; j < inputs; ++j)
          rows[inputs + k][j] += factor<Number>(term) * rows[term.node][j];
      }
    }
    return rows;
  }

  template <class Number = long long>
  static Number factor(const Term& term) {
    Number power = term.negative ? -1 : 1;
    for (int k = 0; k < term.shift; ++k) power *= 2;
    for (int k = 0; k > term.shift; --k) power /= 2;
    return power;
  }

  std::array<int, 3> cost() const { return {static_cast<int>(sums.size()), shifts(), depth()}; }
};

using Netlist = Graph<>;

/// The digits ±2^k of the canonical signed-digit form of `factor`, which has the fewest, applied to
/// `term`.
template <class = OnUse>
std::vector<Term> signed_digits(long long factor, const Term& term) {
  std::vector<Term> digits;
  for (int shift = 0; factor != 0; ++shift, factor /= 2) {
    if (factor % 2 == 0) continue;
    const long long digit = (factor - 1) % 4 == 0 ? 1 : -1;
    digits.push_back(term.scaled(shift, digit < 0));
    factor -= digit;
  }
  return digits;
}

/// The size of `signed_digits(factor, …)`.
inline int signed_digit_count(long long factor) {
  const auto magnitude = static_cast<unsigned long long>(factor < 0 ? -factor : factor);
  int count = 0;
  for (auto bits = magnitude ^ (3 * magnitude); bits != 0; bits &= bits - 1) ++count;
  return count;
}

template <class = OnUse>
class NetlistBuilder {
 public:
  explicit NetlistBuilder(std::size_t inputs) : depths_(inputs, 0) { netlist_.inputs = inputs; }

  /// a + b. A common shift and sign move to the result, and a sum that exists is reused.
  Term add(Term a, Term b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    if (b < a) std::swap(a, b);
    if (a.node == b.node && a.shift == b.shift)
      return a.negative == b.negative ? a.scaled(1, false) : Term{};
    const int shift = std::min<int>(a.shift, b.shift);
    const Sum sum{a.scaled(-shift, a.negative), b.scaled(-shift, a.negative)};
    const auto [entry, added] = known_.emplace(sum, netlist_.nodes());
    if (added) {
      netlist_.sums.push_back(sum);
      depths_.push_back(1 + std::max<int>(depths_[a.node], depths_[b.node]));
    }
    return {entry->second, shift, a.negative};
  }

  /// Terms of equal shift are joined first, which saves shifts, and the shallowest of those first.
  Term add_all(std::vector<Term> terms) {
    terms.erase(
        std::remove_if(terms.begin(), terms.end(), [](const Term& term) { return term.is_zero(); }),
        terms.end());
    while (terms.size() > 1) {
      std::stable_sort(terms.begin(), terms.end(), [this](const Term& a, const Term& b) {
        return a.shift != b.shift ? a.shift < b.shift : depths_[a.node] > depths_[b.node];
      });
      const Term sum = add(terms[terms.size() - 2], terms.back());
      terms.resize(terms.size() - 2);
      if (!sum.is_zero()) terms.push_back(sum);
    }
    return terms.empty() ? Term{} : terms.front();
  }

  /// Copies `part` with its inputs connected to `inputs`, and returns its outputs.
  std::vector<Term> insert(const Netlist& part, std::vector<Term> inputs) {
    const auto connect = [&inputs](const Term& term) {
      return term.is_zero() ? term : inputs[term.node].scaled(term.shift, term.negative);
    };
    for (const Sum& sum : part.sums) inputs.push_back(add(connect(sum[0]), connect(sum[1])));
    std::vector<Term> outputs;
    outputs.reserve(part.outputs.size());
    for (const Term& term : part.outputs) outputs.push_back(connect(term));
    return outputs;
  }

  /// The netlist of `outputs`, without the sums that none of them needs.
  Netlist finish(std::vector<Term> outputs) const {
    std::vector<bool> needed(netlist_.nodes(), false);
    for (const Term& term : outputs) {
      if (!term.is_zero()) needed[term.node] = true;
    }
    for (std::size_t node = netlist_.nodes(); node-- > netlist_.inputs;) {
      if (!needed[node]) continue;
      for (const Term& term : netlist_.sums[node - netlist_.inputs]) needed[term.node] = true;
    }
    Netlist result{netlist_.inputs, {}, std::move(outputs)};
    std::vector<std::size_t> renamed;
    for (std::size_t node = 0; node < netlist_.nodes(); ++node) {
      renamed.push_back(node < result.inputs ? node : result.nodes());
      if (node >= result.inputs && needed[node])
        result.sums.push_back(netlist_.sums[node - result.inputs]);
    }
    Netlist::for_each_term(result, [&renamed](Term& term) { term.node = renamed[term.node]; });
    return result;
  }

 private:
  Netlist netlist_;
  std::vector<int> depths_;
  std::map<Sum, std::size_t> known_;
};

/// Reverses every edge: where a value fanned out, there is now a sum.
template <class = OnUse>
Netlist transpose(const Netlist& netlist) {
  NetlistBuilder builder(netlist.outputs.size());
  std::vector<std::vector<Term>> arriving(netlist.nodes());
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k) {
    const Term& term = netlist.outputs[k];
    if (!term.is_zero()) arriving[term.node].push_back({k, term.shift, term.negative});
  }
  for (std::size_t k = netlist.sums.size(); k-- > 0;) {
    const Term value = builder.add_all(arriving[netlist.inputs + k]);
    for (const Term& term : netlist.sums[k])
      arriving[term.node].push_back(value.scaled(term.shift, term.negative));
  }
  std::vector<Term> outputs;
  outputs.reserve(netlist.inputs);
  for (std::size_t k = 0; k < netlist.inputs; ++k) outputs.push_back(builder.add_all(arriving[k]));
  return builder.finish(outputs);
}

/// Makes `node` hold the negative of its value, and mends each −a − b that this leaves by doing the
/// same to a neighbour. It fails if an output would turn negative.
template <class = OnUse>
bool negate_node(Netlist& netlist, std::size_t node, int patience) {
  if (node < netlist.inputs || patience == 0) return false;
  Netlist trial = netlist;
  for (const Term& term : trial.outputs) {
    if (term.node == node && !term.negative) return false;
  }
  for (Term& term : trial.sums[node - trial.inputs]) term.negative = !term.negative;
  Netlist::for_each_term(
      trial, [node](Term& term) { term.negative = term.negative != (term.node == node); });
  for (std::size_t k = 0; k < trial.sums.size(); ++k) {
    const Sum sum = trial.sums[k];
    const bool touched = trial.inputs + k == node || sum[0].node == node || sum[1].node == node;
    if (!touched || !sum[0].negative || !sum[1].negative) continue;
    const auto mend = [&](std::size_t other) {
      return other != node && negate_node(trial, other, patience - 1);
    };
    if (!mend(trial.inputs + k) && !mend(sum[0].node) && !mend(sum[1].node)) return false;
  }
  netlist = std::move(trial);
  return true;
}

/// Turns subtractions round so that outputs need no negation, where a short search finds a way.
/// Afterwards the first term of every sum is positive.
template <class = OnUse>
Netlist absorb_negations(Netlist netlist) {
  // Each attempt copies the netlist, so large ones get only the simplest.
  const int patience = netlist.sums.size() < 500 ? 6 : 1;
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k) {
    const Term output = netlist.outputs[k];
    if (output.negative && !output.is_zero()) negate_node(netlist, output.node, patience);
  }
  for (Sum& sum : netlist.sums) {
    if (sum[0].negative) std::swap(sum[0], sum[1]);
  }
  return netlist;
}

}  // namespace rklt::detail
