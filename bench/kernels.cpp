// rklt's integer kernels on every instruction set, and the copy that bounds them.
#include <benchmark/benchmark.h>

#include <array>
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>
#include <rklt/fast/shipped.hpp>
#include <thread>

#include "calls.hpp"

namespace {

/// Reads each byte and writes it as 16 bits, in order: the memory traffic with no arithmetic.
struct WideningCopy {
  const std::uint8_t* source;
  std::int16_t* target;
  std::ptrdiff_t count;

  template <class Isa>
  RKLT_INLINE void run() const {
    const WideningCopy copy = *this;
    RKLT_UNROLL
    for (std::ptrdiff_t k = 0; k < copy.count; k += std::ptrdiff_t{Isa::Words::lanes})
      Isa::load_bytes(copy.source + k).store(copy.target + k);
  }
};

template <class Prepared>
void list_quantizer(const Listing& listing, const Prepared& prepared, std::ptrdiff_t size = 8) {
  const Workload& load = workload("512");
  list_picture_calls(listing, prepared, size, load.pixels.data(), load.decoded.data());
}

template <class Transform>
void list_unscaled(const std::string& family, const std::string& name, rklt::InstructionSet set) {
  const std::string contender = name + " " + rklt::name_of(set);
  const Step forward = [set](const Workload& load) {
    rklt::forward_blocks<Transform>(load.input(), load.blocks(), set);
  };
  const Step inverse = [set](const Workload& load) {
    rklt::inverse_blocks<Transform>(load.blocks(), load.output(), set);
  };
  add_benchmark(family + " forward", "512", contender, forward);
  add_benchmark(family + " inverse", "512", contender, inverse, forward);
  if (family != "T" || set == rklt::InstructionSet::portable) return;
  add_benchmark("T forward", "1080p", contender, forward);
  add_benchmark("T forward", "8K", contender, forward);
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

/// Transforms whose names begin with the same letter are a family.
template <class Transform>
void list_transform(const std::string& name) {
  const std::string family = name.substr(0, 1);
  list_quantizer({family, "", name},
                 rklt::Quantizer<Transform>(rklt::jpeg_table(75), rklt::LevelShift::on));
  if constexpr (rklt::detail::deepest<Transform, std::uint8_t, std::int16_t> == 8) {
    for (const rklt::InstructionSet set : rklt::instruction_sets) {
      if (rklt::is_supported(set)) list_unscaled<Transform>(family, name, set);
    }
    if constexpr (!rklt::detail::is_lifting<Transform>) list_butterfly<Transform>(name);
  }
}

void list_fixed_point() {
  const rklt::LevelShift shift = rklt::LevelShift::on;
  list_quantizer({"fixed", " 8", "DCT"},
                 rklt::FixedPointTransform(rklt::dct(8), rklt::jpeg_table(75), shift));
  list_quantizer({"fixed", " 8", "KLT"},
                 rklt::FixedPointTransform(rklt::klt(8, 0.95), rklt::jpeg_table(75), shift));
  for (const int size : {4, 16, 32}) {
    list_quantizer({"fixed", " " + std::to_string(size), "KLT"},
                   rklt::FixedPointTransform(rklt::klt(size, 0.95), 8, shift), size);
  }
}

void list_kernels() {
  rklt::detail::for_each_shipped([](auto transform, const rklt::detail::Provenance& provenance) {
    list_transform<decltype(transform)>(provenance.name);
  });
  list_fixed_point();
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
