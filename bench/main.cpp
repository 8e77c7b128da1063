// rklt_bench [benchmark options] [FILE]. FILE holds the 512 × 512 bytes of a grey picture, which is
// tiled to the larger sizes; without it, the picture is a Markov field.
#include <benchmark/benchmark.h>

#include <iostream>

#include "workload.hpp"

void add_benchmark(const std::string& work, const std::string& size, const std::string& contender,
                   const Step& run, const Step& prepare) {
  const auto time = [size, run, prepare](benchmark::State& state) {
    const Workload& load = workload(size);
    if (prepare) prepare(load);
    run(load);  // Whatever ran before has left its own data in the caches.
    for ([[maybe_unused]] const auto iteration : state) {
      run(load);
      benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations() * load.blocks().count);
  };
  benchmark::RegisterBenchmark((work + "/" + size + "/" + contender).c_str(), time)->UseRealTime();
}

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc > 1 && !read_picture(argv[1])) {
    std::cerr << "cannot read 512 x 512 bytes from " << argv[1] << '\n';
    return 1;
  }
  list_benchmarks();
  benchmark::RunSpecifiedBenchmarks();
}
