#include <iostream>
#include <map>

#include "commands/choices.hpp"

namespace cli {

void run(const ExportOptions& options) {
  using rklt::SourceLanguage;
  static const std::map<std::string, SourceLanguage> languages{
      {"c", SourceLanguage::c}, {"cpp", SourceLanguage::cpp}, {"verilog", SourceLanguage::verilog}};
  const SourceLanguage language = languages.at(options.language);
  if (language != SourceLanguage::verilog &&
      (options.width || options.pipelined || options.test_bench)) {
    throw std::runtime_error("--width, --pipelined and --test-bench need --language verilog");
  }
  check_outputs({options.output}, inputs_of(options.transforms));
  rklt::NamedTransform transform = chosen_transforms(options.transforms).at(0);
  transform.network = rklt::network_of(transform);
  const auto* const adders = std::get_if<rklt::AdderNetwork>(&transform.network);
  if (adders != nullptr && adders->matrix().cast<double>() != transform.matrix) {
    std::cerr << "rklt: note: rows with fractions are scaled to whole numbers, as the opening "
                 "comment shows\n";
  }
  const std::string source =
      rklt::export_source(transform, language, options.name,
                          {options.width.value_or(8), options.pipelined, options.test_bench});
  if (options.output.empty()) {
    std::cout << source;
  } else {
    write_file(options.output, source);
  }
}

}  // namespace cli
