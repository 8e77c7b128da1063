// From an InstructionSet at run time to a task compiled for it.
#pragma once

#include <array>
#include <cstddef>

#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "avx2.hpp"
#include "avx512.hpp"
#include "instruction_set.hpp"
#include "neon.hpp"
#include "portable.hpp"
#include "sse2.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

[[noreturn]] RKLT_NOINLINE inline void refuse_instruction_set(InstructionSet set) {
  fail("the instruction set ", name_of(set), " is not available here; the best one is ",
       name_of(best_instruction_set()));
}

RKLT_INLINE void check_supported(InstructionSet set) {
  if (!is_supported(set)) refuse_instruction_set(set);
}

/// Calls `function` with a value of the type that implements `set`, which must be supported.
///
/// SSE2 and NEON run wherever they compile, so they stand in for the portable kernels, whose bits
/// they share. rklt's own tests and benchmark define RKLT_KEEP_PORTABLE to reach those too.
template <class Function>
constexpr auto with_instruction_set([[maybe_unused]] InstructionSet set, const Function& function) {
#ifdef RKLT_KEEP_PORTABLE
  if (set == InstructionSet::portable) return function(Portable{});
#endif
#if RKLT_AVX_KERNELS
  if (set == InstructionSet::avx512) return function(Avx512{});
  if (set == InstructionSet::avx2) return function(Avx2{});
#endif
#if RKLT_X86
  return function(Sse2{});
#elif RKLT_NEON
  return function(Neon{});
#else
  return function(Portable{});
#endif
}

/// What `function` gives for each instruction set, as a table that an `InstructionSet` indexes.
template <class Function>
constexpr auto for_each_instruction_set(const Function& function) {
  std::array<decltype(with_instruction_set({}, function)), instruction_sets.size()> table{};
  for (const InstructionSet set : instruction_sets)
    table[static_cast<std::size_t>(set)] = with_instruction_set(set, function);
  return table;
}

/// Calls the one copy of a task, also from within another task, which would otherwise inline it.
template <class Isa, class Task, class... Arguments>
RKLT_NOINLINE auto run_apart(Arguments... arguments) {
  return Isa::template run<Task>(arguments...);
}

/// The task of calling an object's own `run`.
struct RunMember {
  template <class Isa, class Object, class... Arguments>
  static RKLT_KERNEL auto run(const Object* object, Arguments... arguments) {
    return object->template run<Isa>(arguments...);
  }
};

/// Calls `task.run<Isa>()` for the best instruction set.
template <class Task>
void run_best(const Task& task) {
  with_instruction_set(best_instruction_set(),
                       [&task](auto isa) { return decltype(isa)::template run<RunMember>(&task); });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
