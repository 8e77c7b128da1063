// From an InstructionSet at run time to a job compiled for it.
#pragma once

#include <cstddef>

#include "../support/compiler.hpp"
#include "../support/error.hpp"
#include "instruction_set.hpp"
#include "neon.hpp"
#include "pack.hpp"
#include "x86.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

struct Portable : Registers<Portable, 0> {
  using OneBlock = Portable;

  template <class Job, class... Arguments>
  static bool run(const Job& job, Arguments... arguments) {
    return job.template run<Portable>(arguments...);
  }

  template <class Real>
  static void pin(Real& value) {
#if RKLT_X86
    asm("" : "+x"(value));
#else
    const volatile Real opaque = value;
    value = opaque;
#endif
  }

  template <class P>
  static P all(typename P::Lane lane) {
    return {lane};
  }
};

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

/// Runs a job that takes no arguments on the best instruction set.
template <class Job>
void run_best(const Job& job) {
  with_instruction_set(best_instruction_set(),
                       [&job](auto isa) { return decltype(isa)::run(job); });
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
