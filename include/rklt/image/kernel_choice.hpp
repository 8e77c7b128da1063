// From a transform that is known at run time to the block kernels that a codec would ship for it.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <type_traits>
#include <vector>

#include "../blocks/forward.hpp"
#include "../blocks/inverse.hpp"
#include "../blocks/kernels/step_list.hpp"
#include "../exact/klt.hpp"
#include "../exact/matrices.hpp"
#include "../fast/shipped.hpp"
#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "compression.hpp"
#include "rate.hpp"

namespace rklt::detail {

/// Quantises 8-bit samples, and restores them.
template <class Byte>
struct KernelPair {
  std::function<void(ImageView<const Byte>, BlockView<std::int16_t>)> forward;
  std::function<void(BlockView<std::int16_t>, ImageView<Byte>)> inverse;
};

template <class Byte, class Prepared>
KernelPair<Byte> kernels_with(const Prepared& prepared) {
  return {[prepared](auto image, auto blocks) { forward_blocks(image, blocks, prepared); },
          [prepared](auto blocks, auto image) { inverse_blocks(blocks, image, prepared); }};
}

template <class Byte, class Network>
KernelPair<Byte> lifting_kernels(const Network& network, const QuantizationTable& steps,
                                 LevelShift shift) {
  std::vector<Reach> reaches(network.steps().size());
  find_reaches<8>(network.steps(), reaches.data());
  const Span span = lifted_span(network.steps(), reaches.data(),
                                {-128.0 * StepList::wide_scale, 255.0 * StepList::wide_scale});
  if (most(span.high, -span.low) >= 0x1p31)
    fail("these lifting steps take 8-bit samples beyond 32 bits");
  LiftingTable table;
  table.level_shift = shift == LevelShift::on;
  fold(network.steps(), network.outputs(), reaches.data(), steps, table);
  std::vector<int> exponents;
  for (const LiftingStep& step : network.steps()) exponents.push_back(exponent_of(step.factor));
  const auto method = [network, exponents, table] {
    return Quantized<StepList>{
        {{}, network.steps().data(), exponents.data(), exponents.size(), network.outputs().data()},
        &table};
  };
  return {[method](auto image, auto blocks) {
            run_forward(method(), image, blocks, best_instruction_set());
          },
          [method](auto blocks, auto image) {
            run_inverse(method(), blocks, image, best_instruction_set());
          }};
}

/// Empty unless `t_hat` is one of rklt's own transforms.
template <class Byte, class Matrix>
KernelPair<Byte> shipped_kernels(const Matrix& t_hat, const QuantizationTable& steps,
                                 LevelShift shift) {
  KernelPair<Byte> kernels;
  for_each_shipped([&](auto transform, const Provenance& /*provenance*/) {
    using Transform = decltype(transform);
    Matrix known(8, 8);
    for (std::size_t k = 0; k < 64; ++k) known.data()[k] = Transform::matrix[k % 8][k / 8];
    if ((normalize_rows(known) - t_hat).cwiseAbs().maxCoeff() > 1e-12) return;
    if constexpr (is_lifting<Transform>) {
      kernels = lifting_kernels<Byte>(LiftingNetwork::of<Transform>(), steps, shift);
    } else {
      kernels = kernels_with<Byte>(Quantizer<Transform>(steps, shift));
    }
  });
  return kernels;
}

/// The forward pass of any matrix, in double precision, with the level shift.
template <class Byte, class Matrix>
KernelPair<Byte> dense_forward(const Matrix& t_hat, const QuantizationTable& steps) {
  using Block = Eigen::Matrix<typename Matrix::Scalar, 8, 8, Eigen::RowMajor>;
  const auto forward = [t = Block(t_hat), steps](ImageView<const Byte> image,
                                                 BlockView<std::int16_t> blocks) {
    for (std::ptrdiff_t left = 0; left < image.width; left += 8) {
      Block block;
      for (std::ptrdiff_t k = 0; k < 64; ++k) {
        block(k) = image.data[std::min<std::ptrdiff_t>(k / 8, image.height - 1) * image.stride +
                              std::min<std::ptrdiff_t>(left + k % 8, image.width - 1)] -
                   128;
      }
      const Block half = t.lazyProduct(block);
      block = half.lazyProduct(t.transpose());
      for (std::ptrdiff_t k = 0; k < 64; ++k)
        blocks.data[8 * left + k] =
            static_cast<std::int16_t>(nearest_whole(block(k) / steps.data()[k]));
    }
  };
  return {forward, {}};
}

/// The matrix of `transform` with unit rows. It must have 8 points and an inverse.
template <class Transform>
auto unit_matrix(const Transform& transform) {
  if constexpr (std::is_same_v<Transform, LiftingNetwork>) {
    return unit_matrix(transform.matrix());
  } else {
    auto t_hat = normalize_rows(transform);
    check_jpeg_transform(t_hat.rows());
    inverse_matrix(t_hat);
    return t_hat;
  }
}

/// Empty if there is no kernel for `transform`, after a call of `refuse` with the cause.
template <class Byte, class Transform, class Refuse>
KernelPair<Byte> kernels_for(const Transform& transform, const QuantizationTable& steps,
                             LevelShift shift, const Refuse& refuse) {
  const auto t_hat = unit_matrix(transform);
  if constexpr (std::is_same_v<Transform, LiftingNetwork>) {
    return lifting_kernels<Byte>(transform, steps, shift);
  } else {
    KernelPair<Byte> kernels = shipped_kernels<Byte>(t_hat, steps, shift);
    bool mirrored = !kernels.forward;
    if (mirrored) {
      MirroredMatrix(t_hat, [&](const auto&... cause) {
        mirrored = false;
        refuse(cause...);
      });
    }
    return mirrored ? kernels_with<Byte>(FixedPointTransform(t_hat, steps, shift)) : kernels;
  }
}

/// For each coefficient of the DCT, the transform's coefficient that stands for it, and its sign.
struct DctPlaces {
  std::array<std::size_t, 64> source{};
  std::array<std::int16_t, 64> sign{};
  bool reordered = false;

  /// The order of rows with the greatest sum of cosines with the DCT's, in magnitude.
  template <class Matrix>
  explicit DctPlaces(const Matrix& t_hat) {
    const Matrix cosines = dct<typename Matrix::Scalar>(8).lazyProduct(t_hat.transpose());
    std::array<int, 8> order{0, 1, 2, 3, 4, 5, 6, 7};
    std::array<int, 8> best = order;
    double highest = 0;
    do {
      double sum = 0;
      for (int i = 0; i < 8; ++i) sum += std::abs(cosines(i, order.data()[i]));
      if (sum <= highest + 1e-9) continue;
      highest = sum;
      best = order;
    } while (std::next_permutation(order.begin(), order.end()));
    const auto negated = [&](std::size_t i) { return cosines(static_cast<int>(i), best[i]) < 0; };
    for (std::size_t k = 0; k < 64; ++k) {
      source[k] = 8 * static_cast<std::size_t>(best[k / 8]) + static_cast<std::size_t>(best[k % 8]);
      sign[k] = negated(k / 8) == negated(k % 8) ? 1 : -1;
      reordered = reordered || source[k] != k;
    }
  }

  /// Also holds the indices to what a baseline JPEG can code, which rounding may just pass.
  void arrange(BlockView<std::int16_t> blocks) const {
    const std::array<std::int16_t, 64> signs = sign;
    for (std::int16_t* block = blocks.data; block < blocks.data + 64 * blocks.count; block += 64) {
      std::array<std::int16_t, 64> moved;
      for (std::size_t k = 0; reordered && k < 64; ++k) moved[k] = block[source[k]];
      if (!reordered) std::copy_n(block, 64, moved.begin());
      for (std::size_t k = 0; k < 64; ++k) {
        const auto index = static_cast<std::int16_t>(moved[k] * signs[k]);
        block[k] = std::min<std::int16_t>(std::max<std::int16_t>(index, -1023), 1023);
      }
      if (moved[0] * signs[0] < -1023) block[0] = -1024;
    }
  }
};

/// Forwards by `transform`, with its rows in the DCT's order and signs, and back by the DCT.
template <class Byte, class Transform>
KernelPair<Byte> jpeg_kernels(const Transform& transform, const QuantizationTable& steps) {
  const auto t_hat = unit_matrix(transform);
  const DctPlaces places(t_hat);
  QuantizationTable moved{};
  for (std::size_t k = 0; k < 64; ++k) moved[places.source[k]] = steps[k];
  KernelPair<Byte> own =
      kernels_for<Byte>(transform, moved, LevelShift::on, [](const auto&... /*cause*/) {});
  if (!own.forward) own = dense_forward<Byte>(t_hat, moved);
  const auto forward = [run = own.forward, places](ImageView<const Byte> image,
                                                   BlockView<std::int16_t> blocks) {
    run(image, blocks);
    places.arrange(blocks);
  };
  using Real = typename decltype(t_hat)::Scalar;
  return {forward,
          kernels_with<Byte>(FixedPointTransform(dct<Real>(8), steps, LevelShift::on)).inverse};
}

}  // namespace rklt::detail
