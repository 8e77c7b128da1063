// The product of a matrix and a vector, which is what a `NonseparableTransform` runs either way.
//
// Four terms are broadcast at a time, so a sum is two neighbouring lanes until the end. The
// constants lie in *panels* of 32 outputs. For each four terms, a panel has a line of four
// quarters, and quarter q has outputs 2q and 2q + 1 of every eight. Narrowing then leaves the
// outputs in order, in registers of any width.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../../simd/instruction_set.hpp"
#include "../../support/heap_array.hpp"
#include "../../support/opaque.hpp"
#include "whole_matrix.hpp"
#include "wide_sums.hpp"

namespace rklt::detail {

struct PatchTables {
  struct Panels {
    HeapArray<std::int16_t> constants;
    std::ptrdiff_t panel_size = 0;
  };

  Panels forward;
  Panels inverse;
  int height = 0;
  int width = 0;
  int outputs = 0;
  int shift = 0;
  std::size_t kind = 0;  ///< The place of its functions in `patch_functions`.
};

inline namespace RKLT_FLAVOR {

inline constexpr int most_patch_inputs = 256;
inline constexpr int most_patch_outputs = 64;
inline constexpr std::ptrdiff_t panel_outputs = 32;

/// Zeros pad the terms to a multiple of eight, and the outputs to whole panels.
template <class Entry>
PatchTables::Panels lay_out_panels(std::ptrdiff_t outputs, std::ptrdiff_t terms,
                                   const Entry& entry) {
  const std::ptrdiff_t panels = (outputs + panel_outputs - 1) / panel_outputs;
  const std::ptrdiff_t panel_size = (terms + 7) / 8 * 8 * panel_outputs;
  PatchTables::Panels matrix{HeapArray<std::int16_t>(static_cast<std::size_t>(panels * panel_size)),
                             panel_size};
  for (std::ptrdiff_t output = 0; output < outputs; ++output) {
    const std::ptrdiff_t quarter = output % 8 / 2;
    const std::ptrdiff_t place = 8 * quarter + output % panel_outputs / 8 * 2 + output % 2;
    std::int16_t* const first =
        matrix.constants.data() + output / panel_outputs * panel_size + 4 * place;
    for (std::ptrdiff_t term = 0; term < terms; ++term)
      first[term / 4 * 4 * panel_outputs + term % 4] = entry(output, term);
  }
  return matrix;
}

template <class Matrix>
void prepare_patch(const Matrix& given, int height, int width, int shift, PatchTables& tables) {
  if (!is_side(height, 32) || !is_side(width, 32) || height * width > most_patch_inputs) {
    fail("a patch must have sides of 4, 8, 16 or 32 and at most ", most_patch_inputs,
         " samples, not ", height, " x ", width);
  }
  check_range("shift", shift, 1, 15);
  const WholeMatrix matrix(given, "the matrix", [inputs = height * width](const WholeMatrix& read) {
    if (read.columns != inputs || read.rows < 1 || read.rows > most_patch_outputs) {
      fail("the matrix must have 1 to ", most_patch_outputs, " rows and the patch's ", inputs,
           " columns, not ", read.rows, " x ", read.columns);
    }
  });
  const auto transposed = [&matrix](std::ptrdiff_t j, std::ptrdiff_t i) { return matrix(i, j); };
  tables = {lay_out_panels(matrix.rows, matrix.columns, matrix),
            lay_out_panels(matrix.columns, matrix.rows, transposed),
            height,
            width,
            static_cast<int>(matrix.rows),
            shift,
            static_cast<std::size_t>(height == 8 && width == 8 ? 0 : log2_of(width) - 1)};
}

/// The vector is so many `rows` of `Width` terms. The outputs are made `Across` registers at a
/// time.
template <std::ptrdiff_t Width, std::size_t Across>
struct PatchProduct {
  const std::int16_t* vector;
  std::ptrdiff_t stride;
  std::ptrdiff_t rows;
  std::ptrdiff_t outputs;

  /// The `target` must have room for whole registers.
  template <class Isa, class Adder = Isa>
  RKLT_KERNEL void multiply(const PatchTables::Panels& matrix, ByShift narrowing,
                            std::int16_t* target) const {
    if constexpr (Adder::has_vnni_variant) {
      if (use_vnni) return multiply<Isa, typename Isa::Vnni>(matrix, narrowing, target);
    }
    constexpr std::ptrdiff_t lanes = Isa::Words::lanes;
    // Each instruction of VNNI waits for the last one on its sum, so four sums are too few. A
    // single register then has a second set, for every other four terms.
    constexpr bool two_sets = !std::is_same_v<Adder, Isa> && Across == 1 && Width > 4;
    constexpr std::size_t count = two_sets ? 8 : 4 * Across;
    // Only one lane of each two has the start.
    const auto start =
        as<std::uint32_t>(all_of<typename Isa::template Of<std::uint64_t>>(narrowing.start()));
    const std::ptrdiff_t next_register = lanes < panel_outputs ? lanes : matrix.panel_size;
    for (std::ptrdiff_t x = 0; x < outputs; x += lanes * std::ptrdiff_t{Across}) {
      std::array<typename Isa::Ints, count> sums;
      RKLT_UNROLL
      for (std::size_t n = 0; n < count; ++n) sums[n] = n < 4 * Across ? start : Isa::Ints::all(0);
      const std::int16_t* line =
          matrix.constants.data() + x / panel_outputs * matrix.panel_size + x % panel_outputs;
      const std::int16_t* const end = line + rows * Width * panel_outputs;
      RKLT_ROLLED
      for (std::ptrdiff_t row = 0; line != end; row += stride) {
        // Or GCC keeps an offset for each of these in a register of its own.
        const std::int16_t* beside = Across == 2 ? opaque(line + next_register) : line;
        RKLT_UNROLL
        for (std::size_t k = 0; k < Width; k += 4) {
          const auto four = broadcast<Isa, std::uint64_t>(vector + row + k);
          RKLT_UNROLL
          for (std::size_t quarter = 0; quarter < 4; ++quarter, line += panel_outputs) {
            auto* const sum = &sums[(two_sets ? k % 8 : 0) + quarter];
            sum[0] = Adder::add_line(sum[0], four, line);
            if constexpr (Across == 2) sum[4] = Adder::add_line(sum[4], four, beside);
            beside += panel_outputs;
          }
        }
      }
      if constexpr (two_sets) {
        RKLT_UNROLL
        for (std::size_t n = 0; n < 4; ++n) sums[n] = sums[n] + sums[n + 4];
      }
      narrowing(joined(&sums[0])).store(target + x);
      if constexpr (Across == 2) narrowing(joined(&sums[4])).store(target + x + lanes);
    }
  }

 private:
  /// Adds up the neighbouring lanes of four quarters.
  template <class Ints>
  static RKLT_KERNEL auto joined(Ints* sums) {
    unzip<4>(sums[0], sums[1]);
    unzip<4>(sums[2], sums[3]);
    return WideSums<typename Ints::Target>{sums[0] + sums[1], sums[2] + sums[3]};
  }
};

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
