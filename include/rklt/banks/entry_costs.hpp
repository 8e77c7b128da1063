// What blocks cost under a kernel, or under any entry, in the model of design/fit_blocks.hpp.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "../design/fit_blocks.hpp"
#include "directional_model.hpp"
#include "entry.hpp"
#include "products.hpp"

namespace rklt::detail {

using BankBlocks = FitBlocks<>;
using BankCosts = BankBlocks::Costs;

/// What is dropped costs its energy, which is what log(1 + c²) comes to for small coefficients. The
/// factor saved the most bytes in a real coder.
inline BankCosts cost_with_loss(const Eigen::MatrixXf& kept, const BankCosts& lost_energies) {
  return BankBlocks::cost_of_rows(kept) + 0.75F * lost_energies;
}

inline BankCosts energies_of(const Eigen::MatrixXf& rows) { return rows.rowwise().squaredNorm(); }

/// The corner of some blocks' DCT, on which kernels are tried.
struct Patches {
  Eigen::Index height;  ///< Of the blocks.
  Eigen::Index width;
  Eigen::MatrixXf values;
  BankCosts energies;  ///< Of the whole blocks.

  explicit Patches(const BankBlocks& blocks)
      : height(blocks.height()),
        width(blocks.width()),
        values(blocks.after(lowest_of_dct(height).cast<float>(), Lines::columns)
                   .after(lowest_of_dct(width).cast<float>(), Lines::rows)
                   .values),
        energies(energies_of(blocks.values)) {}

  /// The `rows` are orthonormal.
  BankCosts costs(const Eigen::MatrixXd& rows) const {
    const Eigen::MatrixXf outputs = row_products<float>(values, rows.cast<float>());
    if (outputs.cols() == height * width) return BankBlocks::cost_of_rows(outputs);
    return cost_with_loss(outputs, ((energies - energies_of(outputs)).max)(0));
  }
};

/// With its own whole numbers, and with all that a round trip through them loses.
inline BankCosts costs_of_entry(const BankBlocks& blocks, const BankEntry& entry) {
  const auto real = [](const Eigen::MatrixXi& whole, double scale) -> Eigen::MatrixXf {
    return whole.cast<float>() / static_cast<float>(scale);
  };
  // Rows that a matrix lacks are zero.
  const auto square = [&real](const Eigen::MatrixXi& whole) {
    Eigen::MatrixXf matrix = Eigen::MatrixXf::Zero(whole.cols(), whole.cols());
    matrix.topRows(whole.rows()) = real(whole, 64 * std::sqrt(whole.cols()));
    return matrix;
  };
  Eigen::MatrixXf down = square(dual_or(entry.vertical_dual, entry.vertical));
  Eigen::MatrixXf across = square(dual_or(entry.horizontal_dual, entry.horizontal));
  const Eigen::Index height = entry.secondary ? entry.secondary->height : blocks.height();
  const Eigen::Index width = entry.secondary ? entry.secondary->width : blocks.width();
  BankBlocks corner =
      blocks.after(down.topRows(height), Lines::columns).after(across.topRows(width), Lines::rows);
  Eigen::MatrixXf kept = corner.values;
  if (entry.secondary) {
    const SecondaryKernel& kernel = *entry.secondary;
    const int dual_shift = kernel.dual.size() == 0 ? kernel.shift : kernel.dual_shift;
    kept = row_products<float>(corner.values,
                               real(dual_or(kernel.dual, kernel.matrix), std::exp2(dual_shift)));
    corner.values =
        row_products<float>(kept, real(kernel.matrix, std::exp2(kernel.shift)).transpose());
  }
  const BankBlocks back =
      corner.after(square(entry.horizontal).topRows(width).transpose(), Lines::rows)
          .after(square(entry.vertical).topRows(height).transpose(), Lines::columns);
  return cost_with_loss(kept, energies_of(blocks.values - back.values));
}

/// For each block. Of equal entries it takes the first.
struct BestEntries {
  BankCosts costs;
  Eigen::ArrayXi choices;
};

/// There may be `prices`, which are what it costs to name each entry.
inline BestEntries best_entries(const BankBlocks& blocks, const std::vector<BankEntry>& entries,
                                const std::vector<float>& prices = {}) {
  BestEntries best{BankCosts::Constant(blocks.count(), (std::numeric_limits<float>::max)()),
                   Eigen::ArrayXi::Zero(blocks.count())};
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const BankCosts costs = costs_of_entry(blocks, entries[k]) + (prices.empty() ? 0 : prices[k]);
    best.choices = (costs < best.costs).select(static_cast<int>(k), best.choices);
    best.costs = (best.costs.min)(costs);
  }
  return best;
}

}  // namespace rklt::detail
