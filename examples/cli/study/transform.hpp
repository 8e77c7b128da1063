// A transform as the program handles it: its matrix, how it is computed, and what that costs.
#pragma once

#include <optional>
#include <rklt/design.hpp>
#include <string>

#include "io/files.hpp"

namespace cli {

struct Transform : rklt::NamedTransform {
  std::optional<rklt::LiftingNetwork> lifting{};  ///< The steps, if it was designed as such.
};

/// Operations for one vector.
struct Cost {
  Eigen::Index additions = 0;
  Eigen::Index shifts = 0;
  Eigen::Index multiplications = 0;
};

/// An entry of the catalogue, with its steps if it is shipped as a lifting transform.
Transform with_steps(const rklt::NamedTransform& entry);

/// The transform in a text file, named after it, with its steps if it has any. `pick` chooses among
/// several.
Transform read_transform(const Path& path, std::optional<int> pick);

/// The network that the library ships under that name, or else a derived one. Empty for lifting
/// steps, and if the entries are not whole numbers or simple fractions.
std::optional<rklt::AdderNetwork> network_of(const Transform& transform);

/// Of its steps or its network, and else of the direct product.
Cost cost_of(const Transform& transform);

}  // namespace cli
