// What works on Eigen matrices: the exact KLT against Eigen's own ways to it, and MSSIM.
#include <benchmark/benchmark.h>

#include <Eigen/Eigenvalues>
#include <rklt/rklt.hpp>

#include "workload.hpp"

namespace {

using Bytes = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Block = Eigen::Matrix<float, 8, 8, Eigen::RowMajor>;

float* floats() {
  static const Buffer<float> buffer(512 * 512);
  return buffer.data();
}

void list_dense() {
  const Block k = rklt::klt<8, float>(0.95);
  const rklt::FloatTransform transform(k);
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set)) continue;
    add_benchmark("klt", "512", std::string("KLT ") + rklt::name_of(set),
                  [transform, set](const Workload& load) {
                    rklt::forward_blocks(load.input(),
                                         rklt::BlockView<float>{floats(), load.blocks().count},
                                         transform, set);
                  });
  }
  add_benchmark("klt", "512", "Eigen", [k](const Workload& load) {
    const Eigen::Map<const Bytes> image(load.pixels.data(), 512, 512);
    for (Eigen::Index at = 0; at < load.blocks().count; ++at) {
      const Block block = image.block<8, 8>(at / 64 * 8, at % 64 * 8).cast<float>();
      const Block half = k.lazyProduct(block);
      Block::Map(floats() + 64 * at) = half.lazyProduct(k.transpose());
    }
  });

  add_benchmark("generate", "512", "rklt", [](const Workload& /*load*/) {
    benchmark::DoNotOptimize(rklt::klt(1024, 0.95).data());
  });
  add_benchmark("generate", "512", "Eigen",
                [covariance = rklt::markov_covariance(1024, 0.95)](const Workload& /*load*/) {
                  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(covariance);
                  benchmark::DoNotOptimize(solver.eigenvectors().data());
                });

  add_benchmark(
      "mssim", "512", "rklt",
      [](const Workload& load) {
        benchmark::DoNotOptimize(rklt::image_quality(Bytes::Map(load.pixels.data(), 512, 512),
                                                     Bytes::Map(load.decoded.data(), 512, 512)));
      },
      [](const Workload& load) {
        Bytes::Map(load.decoded.data(), 512, 512) = Bytes::Map(load.pixels.data(), 512, 512) / 2;
      });
}

const bool dense_listed = add_lister(list_dense);

}  // namespace
