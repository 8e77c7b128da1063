// The KLT of one signal: FastKlt against the product with its matrix.
#include <benchmark/benchmark.h>

#include "signals.hpp"

#include <rklt/exact.hpp>

#include "workload.hpp"

void add_signal_benchmark(Eigen::Index length, const std::string& contender,
                          const SignalSetup& setup) {
  const auto time = [length, setup,
                     kept = std::make_shared<std::function<void()>>()](benchmark::State& state) {
    if (!*kept) *kept = setup(rklt::markov_signal(length, 0.95, 1));
    (*kept)();
    for ([[maybe_unused]] const auto iteration : state) {
      (*kept)();
      benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations());
  };
  const std::string name = "signal/" + std::to_string(length) + "/" + contender;
  benchmark::RegisterBenchmark(name.c_str(), time)->UseRealTime();
}

namespace {

void add_dense_signal(Eigen::Index length) {
  add_signal_benchmark(length, "dense", [](const Eigen::VectorXd& x) {
    return [x, k = rklt::klt(x.size(), 0.95)] {
      const Eigen::VectorXd y = k * x;
      benchmark::DoNotOptimize(y.data());
    };
  });
}

void list_signals() {
  for (const Eigen::Index length : signal_lengths) {
    add_signal_benchmark(length, "forward", [](const Eigen::VectorXd& x) {
      return [x, plan = rklt::FastKlt(x.size(), 0.95)] {
        benchmark::DoNotOptimize(plan.forward(x).data());
      };
    });
    add_signal_benchmark(length, "inverse", [](const Eigen::VectorXd& x) {
      return [x, plan = rklt::FastKlt(x.size(), 0.95)] {
        benchmark::DoNotOptimize(plan.inverse(x).data());
      };
    });
    add_signal_benchmark(length, "setup", [](const Eigen::VectorXd& x) {
      return [size = x.size()] { benchmark::DoNotOptimize(rklt::FastKlt(size, 0.95)); };
    });
    if (length <= 4096) add_dense_signal(length);
  }

  // FastKlt takes the faster way by itself, so the crossover needs the FFT on its own.
  for (const Eigen::Index length : {16, 32, 48, 64, 80, 96, 128, 192, 256}) {
    add_dense_signal(length);
    add_signal_benchmark(length, "gridded", [](const Eigen::VectorXd& x) {
      const rklt::detail::GriddedKlt<double> plan(x.size(), 0.95);
      return [x, plan, scratch = Eigen::VectorXd(plan.scratch_size())]() mutable {
        Eigen::VectorXd y(x.size());
        plan.forward(x, y.col(0), scratch.data());
        benchmark::DoNotOptimize(y.data());
      };
    });
  }
}

const bool signals_listed = add_lister(list_signals);

}  // namespace
