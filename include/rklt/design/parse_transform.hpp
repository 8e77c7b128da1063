/// \file
/// A transform from the text of a file, with its lifting steps if the file has them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "../networks/named_transform.hpp"
#include "../support/on_use.hpp"
#include "../text/lifting_text.hpp"
#include "../text/matrix_text.hpp"

namespace rklt {
namespace detail {

template <class = OnUse>
NamedTransform read_transform(const std::string& name, std::string_view bytes,
                              std::optional<int> pick) {
  if (const std::optional<LiftingNetwork> lifting = parse_lifting(bytes, pick))
    return {name, lifting->matrix(), "", std::nullopt, *lifting};
  return {name, parse_matrix(bytes, pick)};
}

}  // namespace detail

/// The transform in `bytes`, as `parse_lifting` reads it, or else as `parse_matrix` does. It is
/// given the `name`. `pick` chooses among several, counting from 1.
inline NamedTransform parse_transform(const std::string& name, std::string_view bytes,
                                      std::optional<int> pick = std::nullopt);

template <class = detail::OnUse>
class ParseTransformDefinitions {
  friend NamedTransform parse_transform(const std::string& name, std::string_view bytes,
                                        std::optional<int> pick) {
    return detail::read_transform(name, bytes, pick);
  }
};
static_assert(detail::defines<ParseTransformDefinitions<>>);

}  // namespace rklt
