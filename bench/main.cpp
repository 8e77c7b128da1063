// rklt_bench [benchmark options] [FILE]. FILE holds the 512 × 512 bytes of a grey picture, which is
// tiled to the larger sizes; without it, the picture is a Markov field.
#include <fstream>
#include <iostream>
#include <map>
#include <rklt/exact.hpp>

#include "workload.hpp"

namespace {

using Tile = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Tile& tile() {
  static Tile bytes = (128 + 40 * rklt::markov_field(512, 512, {0.95, 0.95}, 1))
                          .max(0)
                          .min(255)
                          .cast<std::uint8_t>();
  return bytes;
}

std::vector<void (*)()>& listers() {
  static std::vector<void (*)()> all;
  return all;
}

}  // namespace

Workload::Workload(std::ptrdiff_t columns, std::ptrdiff_t rows) : width(columns), height(rows) {
  for (std::ptrdiff_t k = 0; k < width * height; ++k)
    pixels.data()[k] = tile()(k / width % 512, k % width % 512);
}

const Workload& workload(const std::string& size) {
  static const Workload small(512, 512);
  static const Workload medium(1920, 1080);
  static const Workload large(7680, 4320);
  return size == "512" ? small : (size == "1080p" ? medium : large);
}

Residuals::Residuals() {
  for (std::ptrdiff_t k = 0; k < tile().size(); ++k) {
    input.data()[k] = static_cast<std::int16_t>(tile().data()[k] - 128);
    const int neighbour =
        tile()(std::max<Eigen::Index>(k / 512 - 1, 0), std::max<Eigen::Index>(k % 512 - 1, 0));
    predicted.data()[k] = static_cast<std::int16_t>(tile().data()[k] - neighbour);
  }
}

const Residuals& residuals() {
  static const Residuals only;
  return only;
}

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

bool add_lister(void (*lister)()) {
  listers().push_back(lister);
  return true;
}

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc > 1 && !std::ifstream(argv[1], std::ios::binary)
                       .read(reinterpret_cast<char*>(tile().data()), tile().size())) {
    std::cerr << "cannot read 512 x 512 bytes from " << argv[1] << '\n';
    return 1;
  }
  for (const auto lister : listers()) lister();
  benchmark::RunSpecifiedBenchmarks();
}
