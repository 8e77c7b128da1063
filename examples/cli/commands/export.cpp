#include <iostream>

#include "commands/choices.hpp"

namespace cli {
namespace {

template <class Network, class ToSource, class ToVerilog>
std::string source_of(const Network& network, const ExportOptions& options, ToSource to_c,
                      ToSource to_cpp, ToVerilog to_verilog) {
  if (options.language == "verilog") {
    return to_verilog(network, options.name,
                      {options.width.value_or(8), options.pipelined, options.test_bench});
  }
  if (options.width || options.pipelined || options.test_bench) {
    throw std::runtime_error("--width, --pipelined and --test-bench need --language verilog");
  }
  return (options.language == "c" ? to_c : to_cpp)(network, options.name);
}

rklt::AdderNetwork adders_of(const Transform& transform) {
  const std::optional<rklt::AdderNetwork> network = network_of(transform);
  if (!network) {
    throw std::runtime_error(transform.name +
                             " has no network of additions and shifts: that needs at most " +
                             std::to_string(rklt::max_network_size) +
                             " rows of whole numbers or simple fractions, up to " +
                             std::to_string(rklt::max_network_entry));
  }
  if (network->matrix().cast<double>() != transform.matrix) {
    std::cerr << "rklt: note: rows with fractions are scaled to whole numbers, as the opening "
                 "comment shows\n";
  }
  return *network;
}

}  // namespace

void run(const ExportOptions& options) {
  check_outputs({options.output}, inputs_of(options.transforms));
  const Transform transform = chosen_transforms(options.transforms).at(0);
  const std::string source = transform.lifting
                                 ? source_of(*transform.lifting, options, rklt::export_lifting_c,
                                             rklt::export_lifting_cpp, rklt::export_lifting_verilog)
                                 : source_of(adders_of(transform), options, rklt::export_c,
                                             rklt::export_cpp, rklt::export_verilog);
  if (options.output.empty()) {
    std::cout << source;
  } else {
    write_file(options.output, source);
  }
}

}  // namespace cli
