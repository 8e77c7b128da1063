// The main program for model.py, in place of main.cpp. It runs each benchmark whose name matches
// its argument once, between two marks at which Bochs stops, and then prints its name.
#include <cstdio>
#include <regex>

#include "workload.hpp"

namespace {

std::regex& pattern() {
  static std::regex wanted;
  return wanted;
}

void mark() {
#if defined(__x86_64__)
  asm volatile("xchg %%bx, %%bx" : : : "memory");
#endif
}

}  // namespace

void add_benchmark(const std::string& work, const std::string& size, const std::string& contender,
                   const Step& run, const Step& prepare) {
  const std::string name = work + "/" + size + "/" + contender;
  if (!std::regex_search(name, pattern())) return;
  const Workload& load = workload(size);
  if (prepare) prepare(load);
  mark();
  run(load);
  mark();
  std::printf("traced %s\n", name.c_str());
  std::fflush(stdout);  // Or a full buffer would end in the middle of a name.
}

int main(int argc, char** argv) {
  pattern().assign(argc > 1 ? argv[1] : "");
  list_benchmarks();
}
