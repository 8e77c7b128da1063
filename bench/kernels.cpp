// rklt's integer kernels on every instruction set, and the copy that bounds them.
#include <array>
#include <rklt/blocks.hpp>
#include <thread>

#include "workload.hpp"

namespace {

/// Reads each byte and writes it as 16 bits, in order: the memory traffic with no arithmetic.
struct WideningCopy {
  const std::uint8_t* source;
  std::int16_t* target;
  std::ptrdiff_t count;

  template <class Isa>
  RKLT_INLINE bool run() const {
    const WideningCopy job = *this;
    RKLT_UNROLL
    for (std::ptrdiff_t k = 0; k < job.count; k += std::ptrdiff_t{Isa::Words::lanes}) {
      if constexpr (Isa::Words::lanes == 1) {
        job.target[k] = job.source[k];
      } else {
        Isa::load_bytes(job.source + k).store(job.target + k);
      }
    }
    return true;
  }
};

template <class Transform>
void list_blocks(const std::string& name, rklt::InstructionSet set) {
  const std::string contender = name + " " + rklt::name_of(set);
  const rklt::Quantizer<Transform> quantizer(rklt::jpeg_table(75), rklt::LevelShift::on);
  const Step forward = [set](const Workload& load) {
    rklt::forward_blocks<Transform>(load.input(), load.blocks(), set);
  };
  const Step quantize = [set, quantizer](const Workload& load) {
    rklt::forward_blocks(load.input(), load.blocks(), quantizer, set);
  };
  add_benchmark("forward", "512", contender, forward);
  add_benchmark("quantize", "512", contender, quantize);
  add_benchmark(
      "inverse", "512", contender,
      [set](const Workload& load) {
        rklt::inverse_blocks<Transform>(load.blocks(), load.output(), set);
      },
      forward);
  add_benchmark(
      "dequantize", "512", contender,
      [set, quantizer](const Workload& load) {
        rklt::inverse_blocks(load.blocks(), load.output(), quantizer, set);
      },
      quantize);
  if (set == rklt::InstructionSet::portable) return;
  add_benchmark("forward", "1080p", contender, forward);
  add_benchmark("forward", "8K", contender, forward);
}

void forward_in_two_threads(const Workload& load) {
  const auto half = [&load](std::ptrdiff_t k) {
    const auto part = rklt::block_rows(load.input(), load.blocks(), load.height / 16 * k,
                                       load.height / 16 * (k + 1));
    rklt::forward_blocks<rklt::T4>(part.image, part.blocks);
  };
  std::thread other(half, 1);
  half(0);
  other.join();
}

/// One vector at a time, from memory to memory. The dense product does not know its matrix.
template <class Transform>
void list_butterfly(const std::string& name) {
  using Vector = std::array<int, 8>;
  const auto over_vectors = [](auto product) {
    return [product](const Workload& load) {
      for (std::ptrdiff_t k = 0; k < load.width * load.height; k += 8) {
        Vector x{};
        for (std::size_t j = 0; j < 8; ++j)
          x[j] = load.pixels.data()[k + static_cast<std::ptrdiff_t>(j)];
        const Vector y = product(x);
        for (std::size_t j = 0; j < 8; ++j)
          load.coefficients.data()[k + static_cast<std::ptrdiff_t>(j)] =
              static_cast<std::int16_t>(y[j]);
      }
    };
  };
  auto matrix = Transform::matrix;
  benchmark::DoNotOptimize(matrix);
  add_benchmark("butterfly", "512", name,
                over_vectors([](const Vector& x) { return Transform::forward(x); }));
  add_benchmark("dense", "512", name, over_vectors([matrix](const Vector& x) {
                  Vector y{};
                  RKLT_UNROLL
                  for (std::size_t i = 0; i < 8; ++i) {
                    for (std::size_t j = 0; j < 8; ++j) y[i] += matrix[i][j] * x[j];
                  }
                  return y;
                }));
}

template <class Transform>
void list_transform(const std::string& name) {
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (rklt::is_supported(set)) list_blocks<Transform>(name, set);
  }
  list_butterfly<Transform>(name);
}

void list_kernels() {
  list_transform<rklt::T1>("T1");
  list_transform<rklt::T2>("T2");
  list_transform<rklt::T3>("T3");
  list_transform<rklt::T4>("T4");
  for (const char* size : {"512", "1080p", "8K"}) {
    add_benchmark("forward", size, "copy", [](const Workload& load) {
      rklt::detail::run_best(
          WideningCopy{load.pixels.data(), load.coefficients.data(), load.width * load.height});
    });
  }
  add_benchmark("threads", "8K", std::string("T4 ") + rklt::name_of(rklt::best_instruction_set()),
                forward_in_two_threads);
}

const bool kernels_listed = add_lister(list_kernels);

}  // namespace
