// From a transform that is known at run time to the block kernels that a codec would ship for it.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <variant>

#include "../arrays/lifting_quantizer.hpp"
#include "../blocks/forward.hpp"
#include "../blocks/inverse.hpp"
#include "../design/matrices.hpp"
#include "../fast/shipped.hpp"
#include "../networks/named_transform.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "compression.hpp"

namespace rklt::detail {

/// Quantises 8-bit samples, and restores them.
struct KernelPair {
  std::function<void(ImageView<const std::uint8_t>, BlockView<std::int16_t>)> forward;
  std::function<void(BlockView<std::int16_t>, ImageView<std::uint8_t>)> inverse;
};

template <class Prepared>
KernelPair kernels_with(const Prepared& prepared) {
  return {[prepared](auto image, auto blocks) { forward_blocks(image, blocks, prepared); },
          [prepared](auto blocks, auto image) { inverse_blocks(blocks, image, prepared); }};
}

/// Empty unless `t_hat` is the matrix of one of rklt's own transforms, whose kernels are compiled
/// for it. That serves a bare matrix or a user's file as well as an entry of the catalogue.
template <class = OnUse>
KernelPair shipped_kernels(const Eigen::MatrixXd& t_hat, const QuantizationTable& steps,
                           LevelShift shift) {
  KernelPair kernels;
  for_each_shipped([&](auto transform, const Provenance& /*provenance*/) {
    using Transform = decltype(transform);
    const auto known = unit_rows(from_rows<double>(Transform::matrix));
    if ((known - t_hat).cwiseAbs().maxCoeff() > 1e-12) return;
    if constexpr (is_lifting<Transform>) {
      kernels = kernels_with(LiftingQuantizer(LiftingNetwork::of<Transform>(), steps, shift));
    } else {
      kernels = kernels_with(Quantizer<Transform>(steps, shift));
    }
  });
  return kernels;
}

/// The matrix of `transform` with unit rows. It must have 8 points and an inverse.
template <class Transform>
Eigen::MatrixXd unit_matrix(const Transform& transform) {
  if constexpr (std::is_same_v<Transform, NamedTransform>) {
    return unit_matrix(transform.matrix);
  } else if constexpr (std::is_same_v<Transform, LiftingNetwork>) {
    return unit_matrix(transform.matrix());
  } else {
    auto t_hat = normalize_rows(transform);
    check_jpeg_transform(t_hat.rows());
    factor_checked(t_hat);
    return t_hat;
  }
}

/// Empty if there is no kernel for `transform`, after a call of `refuse` with the cause.
template <class Transform, class Refuse>
KernelPair kernels_for(const Transform& transform, const QuantizationTable& steps, LevelShift shift,
                       const Refuse& refuse) {
  const Eigen::MatrixXd t_hat = unit_matrix(transform);
  if constexpr (std::is_same_v<Transform, NamedTransform>) {
    const auto* const lifting = std::get_if<LiftingNetwork>(&transform.network);
    if (lifting == nullptr) return kernels_for(transform.matrix, steps, shift, refuse);
    check_network(transform, *lifting);
    return kernels_with(LiftingQuantizer(*lifting, steps, shift));
  } else if constexpr (std::is_same_v<Transform, LiftingNetwork>) {
    return kernels_with(LiftingQuantizer(transform, steps, shift));
  } else {
    if (KernelPair shipped = shipped_kernels(t_hat, steps, shift); shipped.forward) return shipped;
    bool suitable = true;
    MirroredMatrix(t_hat, [&](const auto&... cause) {
      suitable = false;
      refuse(cause...);
    });
    return suitable ? kernels_with(FixedPointTransform(t_hat, steps, shift)) : KernelPair{};
  }
}

}  // namespace rklt::detail
