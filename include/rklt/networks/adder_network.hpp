/// \file
/// A fast algorithm of additions and shifts for any integer matrix.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "../exact/linear_algebra.hpp"
#include "../fast/analysis.hpp"
#include "../fast/values.hpp"
#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "factoring.hpp"
#include "netlist.hpp"

namespace rklt {

/// The most rows and columns of a matrix for which a network is derived.
inline constexpr Eigen::Index max_network_size = 64;

/// The largest magnitude of an entry of such a matrix.
inline constexpr int max_network_entry = 32767;

namespace detail {

/// A value that records what is done to it. With its operations inlined into a whole network, GCC
/// 14 takes many minutes over one function.
template <class = OnUse>
struct Symbol {
  NetlistBuilder<>* builder;
  Term term;

  RKLT_NOINLINE friend Symbol operator+(const Symbol& a, const Symbol& b) {
    return {a.builder, a.builder->add(a.term, b.term)};
  }
  friend Symbol operator-(const Symbol& a) { return {a.builder, a.term.scaled(0, true)}; }
  friend Symbol operator-(const Symbol& a, const Symbol& b) { return a + -b; }
  RKLT_NOINLINE friend Symbol operator*(const Symbol& a, int factor) {
    return {a.builder, a.builder->add_all(signed_digits(factor, a.term))};
  }
  friend Symbol operator*(int factor, const Symbol& a) { return a * factor; }
};

template <class Matrix>
auto whole_matrix(const Matrix& matrix) {
  check_range("the number of rows", matrix.rows(), 1, max_network_size);
  check_range("the number of columns", matrix.cols(), 1, max_network_size);
  for (const double entry : matrix.reshaped()) {
    check_range("an entry", entry, -max_network_entry, max_network_entry);
    if (entry != std::floor(entry))
      fail("an adder network needs whole numbers, but the matrix holds ", entry);
  }
  return matrix.template cast<int>().eval();
}

/// A matrix, a netlist for it, and their costs.
struct Factored {
  Eigen::MatrixXi matrix;
  Netlist netlist;
  int shifts = 0;
  int depth = 0;
  int bit_growth = 0;
};

/// The netlist is linear, so its response to impulses proves it for every input.
template <class Matrix>
Factored checked(const Matrix& matrix, const Netlist& unchecked) {
  const Netlist netlist = absorb_negations(unchecked);
  const auto combinations = netlist.combinations();
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const Term& term = netlist.outputs[static_cast<std::size_t>(i)];
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      const long long entry =
          term.is_zero()
              ? 0
              : Netlist::factor(term) * combinations[term.node][static_cast<std::size_t>(j)];
      if (entry != matrix(i, j)) fail("the adder network differs from its matrix in column ", j);
    }
  }
  return {matrix, netlist, netlist.shifts(), netlist.depth(), bit_growth_of(matrix.rowwise())};
}

struct NetworkAccess;

}  // namespace detail

/// Additions, subtractions and left shifts that multiply a vector by an integer matrix.
/// Every network is checked against its matrix when it is made.
class AdderNetwork {
 public:
  /// Derives a network: even/odd butterflies where the rows allow them, then shared subexpressions,
  /// also after subtracting rows or columns from each other.
  /// It seeks the fewest additions, then the fewest shifts, then the least depth. The search is a
  /// seeded heuristic, so the result is the same everywhere but need not be the least possible.
  template <class Derived>
  explicit AdderNetwork(const Eigen::DenseBase<Derived>& matrix) {
    const auto whole =
        detail::whole_matrix<Eigen::MatrixXd>(matrix.derived().matrix().template cast<double>());
    adopt(whole, detail::derive(whole));
  }

  /// The network that `Transform::forward` is written as, found by running it on symbols.
  template <class Transform>
  static AdderNetwork of() {
    constexpr std::size_t size = detail::size_of<Transform>;
    detail::NetlistBuilder<> builder(size);
    std::array<detail::Symbol<>, size> inputs{};
    for (std::size_t k = 0; k < size; ++k) inputs[k] = {&builder, {k}};
    std::vector<detail::Term> outputs;
    for (const auto& output : Transform::forward(inputs)) outputs.push_back(output.term);
    AdderNetwork network;
    network.adopt(detail::from_rows<int>(detail::matrix_of<Transform>), builder.finish(outputs));
    return network;
  }

  /// The matrix that it multiplies by.
  const Eigen::MatrixXi& matrix() const { return forward_.matrix; }

  /// Additions and subtractions. As in the literature, negating an output is not counted.
  int additions() const { return static_cast<int>(forward_.netlist.sums.size()); }

  /// Distinct shifted values.
  int shifts() const { return forward_.shifts; }

  /// The most additions between an input and an output.
  int depth() const { return forward_.depth; }

  /// The bits by which the widest output exceeds a signed input.
  int bit_growth() const { return forward_.bit_growth; }

  /// The network of the transposed matrix. For an invertible matrix it has as many additions.
  AdderNetwork transposed() const { return {backward_, forward_}; }

  /// The product with `x`, for any value type that a `FastTransform` takes, and widened as there.
  template <class Value>
  std::vector<detail::Wide<Value>> evaluate(const std::vector<Value>& x) const {
    using Wide = detail::Wide<Value>;
    const detail::Netlist& netlist = forward_.netlist;
    if (x.size() != netlist.inputs)
      detail::fail("the vector has ", x.size(), " values, but the network takes ", netlist.inputs);
    std::vector<Wide> nodes;
    nodes.reserve(netlist.nodes());
    for (const Value& value : x) nodes.push_back(detail::Widened<Value>::from(value));
    const auto shifted = [&nodes](const detail::Term& term) {
      Wide value = nodes[term.node];
      for (int k = 0; k < term.shift; ++k) value = value + value;
      return value;
    };
    for (const auto& [a, b] : netlist.sums) {
      nodes.push_back(b.negative ? Wide(shifted(a) - shifted(b)) : Wide(shifted(a) + shifted(b)));
    }
    std::vector<Wide> y;
    for (const detail::Term& term : netlist.outputs) {
      if (term.is_zero()) {
        y.push_back(nodes[0] - nodes.front());  // A zero of any type and shape.
      } else {
        y.push_back(term.negative ? Wide(-shifted(term)) : shifted(term));
      }
    }
    return y;
  }

 private:
  friend struct detail::NetworkAccess;

  AdderNetwork() = default;
  AdderNetwork(detail::Factored forward, detail::Factored backward)
      : forward_(std::move(forward)), backward_(std::move(backward)) {}

  /// Everything is worked out here, in a template, so that the plain members are cheap to compile.
  template <class Matrix>
  void adopt(const Matrix& matrix, const detail::Netlist& netlist) {
    forward_ = detail::checked(matrix, netlist);
    backward_ = detail::checked(Matrix(matrix.transpose()), detail::transpose(forward_.netlist));
  }

  detail::Factored forward_;
  detail::Factored backward_;
};

namespace detail {

struct NetworkAccess {
  static const Netlist& of(const AdderNetwork& network) { return network.forward_.netlist; }
};

}  // namespace detail
}  // namespace rklt
