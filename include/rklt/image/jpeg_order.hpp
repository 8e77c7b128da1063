// Any transform's coefficients in the order and with the signs of the DCT's, as JPEG needs them.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "../arrays/block_coder.hpp"
#include "../exact/klt.hpp"
#include "../support/on_use.hpp"
#include "kernel_choice.hpp"
#include "rate.hpp"

namespace rklt::detail {

/// For each coefficient of the DCT, the transform's coefficient that stands for it, and its sign.
template <class Use = OnUse>
struct JpegOrder {
  std::array<std::size_t, 64> source{};
  std::array<std::int16_t, 64> sign{};
  bool reordered = false;

  /// The order of rows with the greatest sum of cosines with the DCT's, in magnitude.
  explicit JpegOrder(const Deferred<Eigen::MatrixXd, Use>& t_hat) {
    const Eigen::MatrixXd cosines = dct(8).lazyProduct(t_hat.transpose());
    const auto cosine = [&cosines](std::size_t frequency, std::size_t row) {
      return cosines(static_cast<Eigen::Index>(frequency), static_cast<Eigen::Index>(row));
    };
    std::array<std::size_t, 8> order{0, 1, 2, 3, 4, 5, 6, 7};
    std::array<std::size_t, 8> best = order;
    double highest = 0;
    do {
      double sum = 0;
      for (std::size_t i = 0; i < 8; ++i) sum += std::abs(cosine(i, order[i]));
      if (sum <= highest + 1e-9) continue;
      highest = sum;
      best = order;
    } while (std::next_permutation(order.begin(), order.end()));
    for (std::size_t u = 0; u < 8; ++u) {
      for (std::size_t v = 0; v < 8; ++v) {
        source[8 * u + v] = 8 * best[u] + best[v];
        sign[8 * u + v] = (cosine(u, best[u]) < 0) == (cosine(v, best[v]) < 0) ? 1 : -1;
      }
    }
    reordered = !std::is_sorted(best.begin(), best.end());
  }

  /// Also holds the indices to what a baseline JPEG can code, which rounding may just pass.
  void arrange(BlockView<std::int16_t> blocks) const {
    constexpr std::int16_t largest = 1023;  // Only the first index may be one lower still.
    const std::array<std::int16_t, 64> signs = sign;
    for (std::int16_t* block = blocks.data; block < blocks.data + 64 * blocks.count; block += 64) {
      std::array<std::int16_t, 64> moved;
      if (reordered) {
        for (std::size_t k = 0; k < 64; ++k) moved[k] = block[source[k]];
      } else {
        std::copy_n(block, 64, moved.begin());
      }
      for (std::size_t k = 0; k < 64; ++k) {
        const auto index = static_cast<std::int16_t>(moved[k] * signs[k]);
        block[k] = std::min<std::int16_t>(std::max<std::int16_t>(index, -largest), largest);
      }
      if (moved[0] * signs[0] < -largest) block[0] = -largest - 1;
    }
  }
};

/// The forward pass of any matrix over one strip, in double precision, with the level shift.
template <class = OnUse>
KernelPair dense_forward(const Eigen::MatrixXd& t_hat, const QuantizationTable& steps) {
  const auto forward = [coder = BlockCoder<>(t_hat, true), steps](
                           ImageView<const std::uint8_t> strip, BlockView<std::int16_t> blocks) {
    const auto quantize = [&](const auto& batch, auto& /*scratch*/, const Region& part) {
      std::int16_t* index = blocks.data + 8 * part.left;
      for (Eigen::Index block = 0; 8 * block < part.width; ++block) {
        for (Eigen::Index k = 0; k < 64; ++k)
          *index++ = static_cast<std::int16_t>(nearest_whole(batch(block, k) / steps.data()[k]));
      }
    };
    coder.forward(rows_at(strip.data, strip.stride, strip.height, strip.width),
                  {0, 0, strip.height, strip.width}, 128, quantize);
  };
  return {forward, {}};
}

/// Forwards by `transform`, with its rows in the DCT's order and signs, and back by the DCT.
template <class Transform>
KernelPair jpeg_kernels(const Transform& transform, const QuantizationTable& steps) {
  const Eigen::MatrixXd t_hat = unit_matrix(transform);
  const JpegOrder<> order(t_hat);
  QuantizationTable moved{};
  for (std::size_t k = 0; k < 64; ++k) moved[order.source[k]] = steps[k];
  KernelPair own = kernels_for(transform, moved, LevelShift::on, [](const auto&... /*cause*/) {});
  if (!own.forward) own = dense_forward(t_hat, moved);
  const auto forward = [run = own.forward, order](ImageView<const std::uint8_t> image,
                                                  BlockView<std::int16_t> blocks) {
    run(image, blocks);
    order.arrange(blocks);
  };
  return {forward, kernels_with(FixedPointTransform(dct(8), steps, LevelShift::on)).inverse};
}

}  // namespace rklt::detail
