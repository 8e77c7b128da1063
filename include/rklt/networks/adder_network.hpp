/// \file
/// A fast algorithm of additions and shifts for any integer matrix.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "../fast/analysis.hpp"
#include "../fast/values.hpp"
#include "../support/error.hpp"
#include "factoring.hpp"
#include "../exact/matrices.hpp"
#include "netlist.hpp"

namespace rklt {

/// The most rows and columns of a matrix for which a network is derived.
inline constexpr Eigen::Index max_network_size = 64;

/// The largest magnitude of an entry of such a matrix.
inline constexpr int max_network_entry = 32767;

namespace detail {

/// A value that records what is done to it.
struct Symbol {
  NetlistBuilder* builder;
  Term term;

  friend Symbol operator+(const Symbol& a, const Symbol& b) {
    return {a.builder, a.builder->add(a.term, b.term)};
  }
  friend Symbol operator-(const Symbol& a) { return {a.builder, a.term.scaled(0, true)}; }
  friend Symbol operator-(const Symbol& a, const Symbol& b) { return a + -b; }
  friend Symbol operator*(const Symbol& a, int factor) {
    return {a.builder, a.builder->add_all(signed_digits(factor, a.term))};
  }
  friend Symbol operator*(int factor, const Symbol& a) { return a * factor; }
};

inline Eigen::MatrixXi whole_matrix(const Eigen::MatrixXd& matrix) {
  check_range("the number of rows", matrix.rows(), 1, max_network_size);
  check_range("the number of columns", matrix.cols(), 1, max_network_size);
  for (const double entry : matrix.reshaped()) {
    check_range("an entry", entry, -max_network_entry, max_network_entry);
    if (entry != std::floor(entry))
      fail("an adder network needs whole numbers, but the matrix holds ", entry);
  }
  return matrix.cast<int>();
}

struct NetworkAccess;

}  // namespace detail

/// Additions, subtractions and left shifts that multiply a vector by an integer matrix.
/// Every network is checked against its matrix when it is made.
class AdderNetwork {
 public:
  /// Derives a network: even/odd butterflies where the rows allow them, then shared subexpressions.
  /// It seeks the fewest additions, then the fewest shifts, then the least depth. The search is a
  /// seeded heuristic, so the result is the same everywhere but need not be the least possible.
  template <class Derived>
  explicit AdderNetwork(const Eigen::DenseBase<Derived>& matrix)
      : matrix_(detail::whole_matrix(matrix.derived().matrix().template cast<double>())) {
    adopt(detail::factor(matrix_, 200));
  }

  /// The network that `Transform::forward` is written as, found by running it on symbols.
  template <class Transform>
  static AdderNetwork of() {
    constexpr std::size_t size = detail::size_of<Transform>;
    detail::NetlistBuilder builder(size);
    std::array<detail::Symbol, size> inputs{};
    for (std::size_t k = 0; k < size; ++k) inputs[k] = {&builder, {k}};
    std::vector<detail::Term> outputs;
    for (const detail::Symbol& output : Transform::forward(inputs)) outputs.push_back(output.term);
    return {to_eigen(detail::matrix_of<Transform>), builder.finish(outputs)};
  }

  /// The matrix that it multiplies by.
  const Eigen::MatrixXi& matrix() const { return matrix_; }

  /// Additions and subtractions. As in the literature, negating an output is not counted.
  int additions() const { return static_cast<int>(netlist_.sums.size()); }

  /// Distinct shifted values.
  int shifts() const { return netlist_.shifts(); }

  /// The most additions between an input and an output.
  int depth() const { return netlist_.depth(); }

  /// The bits by which the widest output exceeds a signed input.
  int bit_growth() const { return detail::bit_growth_of(matrix_.rowwise()); }

  /// The network of the transposed matrix. For an invertible matrix it has as many additions.
  AdderNetwork transposed() const { return {matrix_.transpose(), detail::transpose(netlist_)}; }

  /// The product with `x`, for any value type that a `FastTransform` takes, and widened as there.
  template <class Value>
  std::vector<detail::Wide<Value>> evaluate(const std::vector<Value>& x) const {
    using Wide = detail::Wide<Value>;
    if (x.size() != netlist_.inputs)
      detail::fail("the vector has ", x.size(), " values, but the network takes ", netlist_.inputs);
    std::vector<Wide> nodes;
    nodes.reserve(netlist_.nodes());
    for (const Value& value : x) nodes.push_back(detail::Widened<Value>::from(value));
    const auto shifted = [&nodes](const detail::Term& term) {
      Wide value = nodes[term.node];
      for (int k = 0; k < term.shift; ++k) value = value + value;
      return value;
    };
    for (const auto& [a, b] : netlist_.sums) {
      nodes.push_back(b.negative ? Wide(shifted(a) - shifted(b)) : Wide(shifted(a) + shifted(b)));
    }
    std::vector<Wide> y;
    for (const detail::Term& term : netlist_.outputs) {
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

  AdderNetwork(Eigen::MatrixXi matrix, const detail::Netlist& netlist)
      : matrix_(std::move(matrix)) {
    adopt(netlist);
  }

  /// The network is linear, so its response to impulses proves it for every input.
  void adopt(const detail::Netlist& netlist) {
    netlist_ = detail::absorb_negations(netlist);
    for (Eigen::Index j = 0; j < matrix_.cols(); ++j) {
      std::vector<long long> impulse(netlist_.inputs, 0);
      impulse[static_cast<std::size_t>(j)] = 1;
      const std::vector<long long> response = evaluate(impulse);
      if (!std::equal(response.begin(), response.end(), matrix_.col(j).begin())) {
        detail::fail("the adder network differs from its matrix in column ", j);
      }
    }
  }

  Eigen::MatrixXi matrix_;
  detail::Netlist netlist_;
};

namespace detail {

struct NetworkAccess {
  static const Netlist& of(const AdderNetwork& network) { return network.netlist_; }
};

}  // namespace detail
}  // namespace rklt
