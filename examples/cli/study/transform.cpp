#include "study/transform.hpp"

#include <rklt/fast/shipped.hpp>

namespace cli {

Transform with_steps(const rklt::NamedTransform& entry) {
  Transform transform{entry};
  rklt::detail::for_each_shipped([&](auto shipped, const rklt::detail::Provenance& provenance) {
    if constexpr (rklt::detail::is_lifting<decltype(shipped)>) {
      if (entry.name == provenance.name)
        transform.lifting = rklt::LiftingNetwork::of<decltype(shipped)>();
    }
  });
  return transform;
}

Transform read_transform(const Path& path, std::optional<int> pick) {
  return about(path, [&] {
    const std::string text = read_text(path);
    const std::optional<rklt::LiftingNetwork> lifting = rklt::parse_lifting(text, pick);
    return Transform{{path.string(), lifting ? lifting->matrix() : rklt::parse_matrix(text, pick)},
                     lifting};
  });
}

std::optional<rklt::AdderNetwork> network_of(const Transform& transform) {
  if (transform.lifting) return std::nullopt;
  std::optional<rklt::AdderNetwork> network;
  const bool from_file = transform.credit.empty();
  rklt::detail::for_each_shipped([&](auto shipped, const rklt::detail::Provenance& provenance) {
    if constexpr (!rklt::detail::is_lifting<decltype(shipped)>) {
      if (!from_file && transform.name == provenance.name)
        network = rklt::AdderNetwork::of<decltype(shipped)>();
    }
  });
  if (network) return network;
  const std::optional<Eigen::MatrixXi> whole = rklt::integer_rows(transform.matrix);
  return whole ? std::optional(rklt::AdderNetwork(*whole)) : std::nullopt;
}

Cost cost_of(const Transform& transform) {
  if (transform.lifting) return {transform.lifting->additions(), transform.lifting->shifts()};
  if (const auto network = network_of(transform)) return {network->additions(), network->shifts()};
  const Eigen::Index size = transform.matrix.rows();
  return {size * (size - 1), 0, size * size};
}

}  // namespace cli
