// libxsmm's product of a matrix and a vector of words, which it has only for AVX-512. It leaves its
// sums in 32 bits, so they are narrowed here.
#include <immintrin.h>
#include <libxsmm.h>

#include <stdexcept>

#include "../integer.hpp"
#include "../workload.hpp"

namespace {

__attribute__((target("avx512f"))) void narrow(const int* sums, int count, std::int16_t* target) {
  for (int k = 0; k < count; k += 16) {
    const __m512i rounded = _mm512_add_epi32(_mm512_load_si512(sums + k), _mm512_set1_epi32(64));
    _mm512_mask_cvtsepi32_storeu_epi16(target + k, 0xFFFF,
                                       _mm512_maskz_srai_epi32(0xFFFF, rounded, 7));
  }
}

void list_product(const std::string& work, const Eigen::MatrixXi& matrix) {
  const auto outputs = static_cast<int>(matrix.rows());
  const auto terms = static_cast<int>(matrix.cols());
  const int one = 1;
  const int zero = 0;
  const int flags = LIBXSMM_GEMM_FLAG_VNNI_A;
  const int prefetch = LIBXSMM_GEMM_PREFETCH_NONE;
  const libxsmm_wimmfunction multiply = libxsmm_wimmdispatch(
      outputs, 1, terms, nullptr, nullptr, nullptr, &one, &zero, &flags, &prefetch);
  if (multiply == nullptr) throw std::runtime_error("libxsmm has no kernel for " + work);

  const auto pairs = std::make_shared<Buffer<std::int16_t>>(matrix.size());
  for (int i = 0; i < outputs; ++i) {
    for (int j = 0; j < terms; ++j)
      pairs->data()[2 * (j / 2 * outputs + i) + j % 2] = static_cast<std::int16_t>(matrix(i, j));
  }
  static const Buffer<int> sums(64);
  const std::int16_t* const input = residuals().input.data();
  const auto step = [=](std::ptrdiff_t first, std::int16_t* target) {
    multiply(pairs->data(), input + first, sums.data());
    narrow(sums.data(), outputs, target);
  };
  // It is wrong for some shapes.
  step(0, residuals().output.data());
  if (Eigen::VectorXi::Map(sums.data(), outputs) !=
      matrix * Eigen::VectorX<std::int16_t>::Map(input, terms).cast<int>())
    throw std::runtime_error("libxsmm gives wrong sums for " + work);
  add_benchmark(work, "512", "libxsmm AVX-512", each_block(64, 1, step));
}

void list_libxsmm() {
  if (!rklt::is_supported(rklt::InstructionSet::avx512)) return;
  list_product("patch forward 8x8", patch_matrix());
  list_product("patch inverse 8x8", patch_matrix().transpose());
}

const bool libxsmm_listed = add_lister(list_libxsmm);

}  // namespace
