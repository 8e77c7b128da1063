/// \file
/// A transform that is known at run time: its matrix, the network that computes it, and its cost.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include "../exact/linear_algebra.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "adder_network.hpp"
#include "lifting_network.hpp"

namespace rklt {

/// How a transform is computed without multiplications. `std::monostate` stands for no network.
using AnyNetwork = std::variant<std::monostate, AdderNetwork, LiftingNetwork>;

/// A transform and where it comes from. `find_transform` and `parse_transform` give one, and
/// `cost_of`, `export_source`, `compress_fixed_point` and `jpeg_coefficients` take it.
struct NamedTransform {
  std::string name;  ///< As it is printed.
  /// Whole numbers for an integer transform, binary fractions for a `LiftingTransform`, and else
  /// orthonormal.
  Eigen::MatrixXd matrix;
  std::string credit{};                      ///< Who published it.
  std::optional<int> published_additions{};  ///< Where a count is known.
  /// The network that it was designed as, if any. Its rows must be positive multiples of those of
  /// `matrix`. Without one, `network_of` derives one when it is needed.
  AnyNetwork network{};
};

/// The operations for one vector.
struct TransformCost {
  Eigen::Index additions = 0;        ///< Subtractions count too.
  Eigen::Index shifts = 0;           ///< Multiplications by a power of two, in a network.
  Eigen::Index multiplications = 0;  ///< Zero for a network.
};

/// `t` with each row multiplied by the least whole number, up to 256, that clears its fractions.
/// Empty if there is none, or the result is too large for an `AdderNetwork`.
template <class Derived>
std::optional<Eigen::MatrixXi> integer_rows(const Eigen::EigenBase<Derived>& t) {
  auto matrix = detail::checked_square(t);
  if (matrix.rows() > max_network_size) return std::nullopt;
  for (auto row : matrix.rowwise()) {
    const auto whole = [&row](double factor) {
      return ((factor * row.array()).round() - factor * row.array()).abs().maxCoeff() <=
             1e-14 * factor * row.cwiseAbs().maxCoeff();
    };
    double factor = 1;
    while (factor <= 256 && !whole(factor)) ++factor;
    row = (factor * row.array()).round();
    if (factor > 256 || row.cwiseAbs().maxCoeff() > max_network_entry) return std::nullopt;
  }
  return matrix.template cast<int>();
}

namespace detail {

/// A caller may have changed the matrix of `transform`, and left its network behind.
template <class Network>
void check_network(const NamedTransform& transform, const Network& network) {
  const auto computed = unit_rows(checked_square(network.matrix()));
  const Eigen::MatrixXd stated = unit_rows(checked_square(transform.matrix));
  if (stated.rows() != computed.rows() || (stated - computed).cwiseAbs().maxCoeff() > 1e-5)
    fail("the network of '", transform.name, "' does not compute its matrix");
}

template <class = OnUse>
AnyNetwork find_network(const NamedTransform& transform) {
  if (const auto* adders = std::get_if<AdderNetwork>(&transform.network)) {
    check_network(transform, *adders);
  } else if (const auto* lifting = std::get_if<LiftingNetwork>(&transform.network)) {
    check_network(transform, *lifting);
  } else if (const std::optional<Eigen::MatrixXi> whole = integer_rows(transform.matrix)) {
    return AdderNetwork(*whole);
  }
  return transform.network;
}

template <class = OnUse>
TransformCost count_operations(const NamedTransform& transform) {
  const AnyNetwork network = find_network(transform);
  if (const auto* adders = std::get_if<AdderNetwork>(&network))
    return {adders->additions(), adders->shifts()};
  if (const auto* lifting = std::get_if<LiftingNetwork>(&network))
    return {lifting->additions(), lifting->shifts()};
  const Eigen::Index size = transform.matrix.rows();
  return {size * (size - 1), 0, size * size};
}

}  // namespace detail

/// The network of `transform`. If it has none, an `AdderNetwork` is derived from the `integer_rows`
/// of its matrix, which takes a search; and if there are none, the result is `std::monostate`.
inline AnyNetwork network_of(const NamedTransform& transform);

/// The cost of `network_of(transform)`, or else that of the plain product with its matrix.
inline TransformCost cost_of(const NamedTransform& transform);

template <class = detail::OnUse>
class NamedTransformDefinitions {
  friend AnyNetwork network_of(const NamedTransform& transform) {
    return detail::find_network(transform);
  }

  friend TransformCost cost_of(const NamedTransform& transform) {
    return detail::count_operations(transform);
  }
};
static_assert(detail::defines<NamedTransformDefinitions<>>);

/// \cond
// `NamedTransform` was released with four members. This and the specialisations below keep
// `auto [name, matrix, credit, additions] = transform` working.
template <std::size_t Member, class Named,
          class = std::enable_if_t<std::is_same_v<std::decay_t<Named>, NamedTransform>>>
auto&& get(Named&& named) {
  auto& member =
      std::get<Member>(std::tie(named.name, named.matrix, named.credit, named.published_additions));
  if constexpr (std::is_lvalue_reference_v<Named>) {
    return member;
  } else {
    return std::move(member);
  }
}

}  // namespace rklt

template <>
struct std::tuple_size<rklt::NamedTransform> : std::integral_constant<std::size_t, 4> {};

template <std::size_t Member>
struct std::tuple_element<Member, rklt::NamedTransform>
    : std::tuple_element<
          Member, std::tuple<std::string, Eigen::MatrixXd, std::string, std::optional<int>>> {};
/// \endcond
