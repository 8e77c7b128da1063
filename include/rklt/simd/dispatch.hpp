// From an InstructionSet at run time to a task compiled for it.
#pragma once

#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "instruction_set.hpp"
#include "neon.hpp"
#include "portable.hpp"
#include "x86.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

/// Calls `function` with a value of the type that implements `set`.
template <class Function>
auto with_instruction_set(InstructionSet set, const Function& function) {
  if (set != best_instruction_set() && !is_supported(set)) {
    fail("the instruction set ", name_of(set), " is not available here; the best one is ",
         name_of(best_instruction_set()));
  }
#if RKLT_X86
  if (set == InstructionSet::avx512) return function(Avx512{});
  if (set == InstructionSet::avx2) return function(Avx2{});
  if (set == InstructionSet::sse2) return function(Sse2{});
#elif RKLT_NEON
  if (set == InstructionSet::neon) return function(Neon{});
#endif
  return function(Portable{});
}

/// Runs a task that takes no arguments on the best instruction set.
template <class Task>
void run_best(const Task& task) {
  with_instruction_set(best_instruction_set(),
                       [&task](auto isa) { return decltype(isa)::run(task); });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
