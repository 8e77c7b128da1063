// Holds the tables that `rklt export --bank` wrote as "bank.h" to the library's bits.
#include <cstdint>
#include <cstdio>
#include <random>
#include <rklt/banks.hpp>
#include <vector>

#include "bank.h"

// The reference inverse, as a C compiler made it.
extern "C" void inverse_in_c(int entry, const std::int16_t* inputs, std::int16_t* residuals,
                             int depth);

namespace {

template <class Number>
Eigen::MatrixXi matrix_at(const Number* table, int rows, int columns) {
  if (table == nullptr) return {};
  return Eigen::MatrixX<Number>::Map(table, columns, rows).transpose().template cast<int>();
}

rklt::BankEntry entry_of(const bank_entry& e) {
  const bank_dual& dual = *bank_dual_of(&e);
  rklt::BankEntry entry{matrix_at(e.vertical, e.vertical_rows, e.height),
                        matrix_at(e.horizontal, e.horizontal_rows, e.width),
                        {},
                        {},
                        matrix_at(dual.vertical, e.vertical_rows, e.height),
                        matrix_at(dual.horizontal, e.horizontal_rows, e.width)};
  const int inputs = e.patch_height * e.patch_width;
  if (e.kernel != nullptr) {
    entry.secondary = {
        matrix_at(e.kernel, e.outputs, inputs),    e.patch_height, e.patch_width, e.shift,
        matrix_at(dual.kernel, e.outputs, inputs), dual.shift};
  }
  return entry;
}

int differences(int entry, const rklt::EntryTransform& transform, int depth, std::mt19937& random) {
  std::vector<std::int16_t> inputs(static_cast<std::size_t>(transform.outputs()));
  std::vector<std::int16_t> ours(static_cast<std::size_t>(transform.height() * transform.width()));
  std::vector<std::int16_t> theirs(ours.size());
  int count = 0;
  for (int shift = 0; shift < 12; ++shift) {
    for (std::int16_t& input : inputs)
      input = static_cast<std::int16_t>(static_cast<std::int16_t>(random()) >> shift);
    rklt::inverse_block(inputs.data(), ours.data(), transform.width(), transform);
    inverse_in_c(entry, inputs.data(), theirs.data(), depth);
    count += ours != theirs ? 1 : 0;
  }
  return count;
}

}  // namespace

int main() {
  std::mt19937 random(34);
  int wrong = 0;
  for (int k = 0; k < bank_entry_count; ++k) {
    const int depth = 8 + k % 5;
    const rklt::BankEntry entry = entry_of(bank_entries[k]);
    wrong += differences(k, rklt::EntryTransform(entry, depth), depth, random);
    const rklt::SecondaryKernel kernel = entry.secondary.value_or(rklt::SecondaryKernel());
    std::printf("%d %d %d %d\n", entry.vertical.sum() + 3 * entry.horizontal.sum(),
                entry.vertical_dual.sum() + 3 * entry.horizontal_dual.sum(),
                kernel.matrix.sum() + kernel.shift, kernel.dual.sum() + kernel.dual_shift);
  }
  // The classes take the tables as they are. Entry 2 is the first with a kernel.
  const rklt::EntryTransform direct({bank_matrix_0, bank_matrix_0},
                                    {bank_kernel_0, 4, 4, bank_entries[2].shift},
                                    {bank_dual_0, 4, 4, bank_duals[2].shift});
  wrong += differences(2, direct, 8, random);
  for (const int size : {4, 8}) {
    for (const int mode : {10, 26, 99}) {
      const bank_class* const found = bank_find(size, size, mode);
      std::printf("%d ", found == nullptr ? -1 : 2 * found->first + found->transposed);
    }
  }
  return wrong == 0 ? 0 : 1;
}
