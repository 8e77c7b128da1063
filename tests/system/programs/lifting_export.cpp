// Reads lifting steps and vectors. Prints the library's coefficients, and writes every export.
//
// Arguments: a name and an input width. Input: the number of signals and of steps, the outputs, the
// steps, and then the vectors.
#include <cstddef>
#include <fstream>
#include <iostream>
#include <rklt/networks/export_c.hpp>
#include <rklt/networks/export_verilog.hpp>
#include <string>
#include <vector>

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  const std::string name = argv[1];
  const int width = std::stoi(argv[2]);
  std::size_t size = 0;
  std::size_t count = 0;
  std::cin >> size >> count;
  std::vector<int> outputs(size);
  std::vector<rklt::LiftingStep> steps(count);
  for (int& output : outputs) std::cin >> output;
  for (rklt::LiftingStep& step : steps) std::cin >> step.target >> step.source >> step.factor;

  const rklt::LiftingNetwork network(steps, outputs);
  std::ofstream(name + ".c") << rklt::export_c(network, name);
  std::ofstream(name + ".hpp") << rklt::export_cpp(network, name);
  std::ofstream("plain/" + name + ".v")
      << rklt::export_verilog(network, name, {width, false, true});
  std::ofstream("piped/" + name + ".v") << rklt::export_verilog(network, name, {width, true, true});

  std::vector<long long> x;
  for (long long value = 0; std::cin >> value;) {
    x.push_back(value);
    if (x.size() < size) continue;
    for (const long long coefficient : network.forward(x)) std::cout << coefficient << ' ';
    x.clear();
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
