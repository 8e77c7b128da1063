/// \file
/// What a bank is to hold.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <optional>
#include <vector>

#include "../support/error.hpp"
#include "entry.hpp"
#include "entry_transform.hpp"
#include "predictors.hpp"

namespace rklt {

/// For `fit_bank` and `model_bank`.
struct BankOptions {
  int pairs = 3;     ///< Separable entries beside the fixed ones, from 0 to 32.
  int kernels = 4;   ///< Entries with a kernel after the DCT, from 0 to 32.
  double step = 18;  ///< Of your quantiser, in the units of the residuals.
  int outputs = 32;  ///< Of a kernel, from 1 to 64. It is held to the size of the patch.
  int bits = 8;      ///< Of a kernel's whole numbers, from 3 to 12.
  /// The angle along which the blocks are predicted, if there is one. The kernels lie around it.
  std::optional<double> direction{};
  Predictor predictor{};  ///< That of your codec, or else the ideal one.
  /// The first entries of the bank, as they are. By default there is one, `standard_dct` each way.
  std::optional<std::vector<BankEntry>> fixed{};
  /// Receives the share of the work that is done, and may throw to end it.
  std::function<void(double)> progress{};
};

namespace detail {

/// Returns the fixed entries.
inline std::vector<BankEntry> check_options(const BankOptions& options, Eigen::Index height,
                                            Eigen::Index width) {
  std::vector<BankEntry> fixed = options.fixed.value_or(std::vector{pair_entry(height, width)});
  check_range("pairs", options.pairs, 0, 32);
  check_range("kernels", options.kernels, 0, 32);
  check_range("outputs", options.outputs, 1, 64);
  check_range("bits", options.bits, 3, 12);
  check_range("direction", options.direction.value_or(0), -100, 100);
  check_predictor(options.predictor, height, width);
  if (fixed.empty() && options.pairs + options.kernels == 0) fail("the bank would be empty");
  for (const BankEntry& entry : fixed) {
    const EntryTransform transform(entry);
    if (transform.height() == height && transform.width() == width) continue;
    fail("a fixed entry is for blocks of ", transform.height(), " x ", transform.width(),
         ", but the bank is for ", height, " x ", width);
  }
  return fixed;
}

}  // namespace detail
}  // namespace rklt
