// The search for the directional kernels that suit some blocks.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>

#include "../design/picks.hpp"
#include "directional_model.hpp"
#include "eigenvectors.hpp"
#include "entry_costs.hpp"

namespace rklt::detail {

struct RealKernel {
  DirectionalModel model;
  Eigen::MatrixXd rows;  ///< One for each output.
  bool refined = false;
};

class KernelSearch {
 public:
  static constexpr std::size_t trials_of_a_kernel = 2 * 6 * 2 + 3;

  Picks<RealKernel, BankCosts> picks;

  /// `fixed` is what the blocks cost with no kernel. `tick` is called before each trial.
  KernelSearch(const BankBlocks& blocks, BankCosts fixed, const Predictor& predictor, int outputs,
               std::function<void()> tick)
      : picks(std::move(fixed)),
        patches_(blocks),
        predictor_(predictor),
        outputs_(std::min<Eigen::Index>(outputs, patches_.values.cols())),
        tick_(std::move(tick)) {}

  void add(const DirectionalModel& model) {
    const RealKernel kernel = kernel_of(model);
    picks.add(kernel, patches_.costs(kernel.rows));
  }

  /// Each of a model's six numbers tries a step either way, and then a shorter one.
  void move_models() {
    for (const double stride : {1.0, 0.7}) {
      for (std::size_t k = 0; k < picks.items().size(); ++k) {
        const auto attempt = [&](const auto& change) {
          for (const double way : {stride, -stride}) {
            DirectionalModel model = picks.items()[k].model;
            change(model, way);
            const RealKernel kernel = kernel_of(model);
            if (picks.try_as(k, kernel, patches_.costs(kernel.rows))) return;
          }
        };
        attempt([](auto& model, double way) { model.angle += 0.15 * way; });
        attempt([](auto& model, double way) { model.across *= std::exp2(way); });
        attempt([](auto& model, double way) { model.along *= std::exp2(way); });
        attempt([](auto& model, double way) { model.noise *= std::exp2(2 * way); });
        attempt([](auto& model, double way) { model.slope_x += 0.75 * way; });
        attempt([](auto& model, double way) { model.slope_y += 0.75 * way; });
      }
    }
  }

  /// Kernel `k` as the KLT of the blocks that take it, each scaled to a length of 1, and of its
  /// model with the weight of 100 blocks. Other blocks then take it, so this is done three times.
  RealKernel refined(std::size_t k) const {
    RealKernel kernel = picks.items()[k];
    Eigen::MatrixXd prior =
        patch_covariance(kernel.model, patches_.height, patches_.width, predictor_);
    prior *= 100 / prior.trace();
    const BankCosts others = picks.best_without(k);
    for (int round = 0; round < 3; ++round) {
      tick_();
      const Eigen::VectorXf scales =
          (patches_.costs(kernel.rows) < others).cast<float>() / (patches_.energies + 1).sqrt();
      const Eigen::MatrixXf own = scales.asDiagonal() * patches_.values;
      const Eigen::MatrixXf sum = row_products<float>(own.transpose(), own.transpose());
      kernel.rows = falling_eigenvectors(prior + sum.cast<double>()).topRows(outputs_);
    }
    kernel.refined = true;
    return kernel;
  }

 private:
  RealKernel kernel_of(const DirectionalModel& model) const {
    tick_();
    return {model,
            directional_klt(model, patches_.height, patches_.width, predictor_).topRows(outputs_)};
  }

  Patches patches_;
  const Predictor& predictor_;
  Eigen::Index outputs_;
  std::function<void()> tick_;
};

}  // namespace rklt::detail
