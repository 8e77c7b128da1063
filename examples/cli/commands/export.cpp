#include <iostream>
#include <map>

#include "bank/c_source.hpp"
#include "commands/choices.hpp"

namespace cli {
namespace {

std::string block_source(const rklt::NamedTransform& transform, rklt::SourceLanguage language,
                         const ExportOptions& options) {
  rklt::BlockExportOptions block;
  if (options.quality) block.steps = rklt::jpeg_steps(*options.quality);
  block.test_bench = options.test_bench;
  const rklt::BlockSource source = rklt::export_block(transform, language, options.name, block);
  if (!source.why_no_inverse.empty())
    std::cerr << "rklt: note: no inverse is written, because " << source.why_no_inverse << "\n";
  return source.text;
}

std::string transform_source(rklt::SourceLanguage language, const ExportOptions& options) {
  rklt::NamedTransform transform = chosen_transforms(options.transforms).at(0);
  transform.network = rklt::network_of(transform);
  const auto* const adders = std::get_if<rklt::AdderNetwork>(&transform.network);
  if (adders != nullptr && adders->matrix().cast<double>() != transform.matrix) {
    std::cerr << "rklt: note: rows with fractions are scaled to whole numbers, as the opening "
                 "comment shows\n";
  }
  return options.block ? block_source(transform, language, options)
                       : rklt::export_source(
                             transform, language, options.name,
                             {options.width.value_or(8), options.pipelined, options.test_bench});
}

std::string bank_source(rklt::SourceLanguage language, const ExportOptions& options) {
  if (language == rklt::SourceLanguage::verilog)
    throw std::runtime_error("--bank needs --language c or cpp");
  return c_source_of_bank(options.bank, options.name);
}

}  // namespace

void run(const ExportOptions& options) {
  using rklt::SourceLanguage;
  static const std::map<std::string, SourceLanguage> languages{
      {"c", SourceLanguage::c}, {"cpp", SourceLanguage::cpp}, {"verilog", SourceLanguage::verilog}};
  const SourceLanguage language = languages.at(options.language);
  if (language != SourceLanguage::verilog &&
      (options.width || options.pipelined || options.test_bench)) {
    throw std::runtime_error("--width, --pipelined and --test-bench need --language verilog");
  }
  if (options.quality && !options.block) throw std::runtime_error("--quality needs --block");
  if (options.block && (options.width || options.pipelined)) {
    throw std::runtime_error(
        "--width and --pipelined are for one row; a block takes bytes, and is always pipelined");
  }
  check_name(options.output, "source code");
  check_outputs({options.output}, inputs_of(options.transforms, {options.bank}));
  const std::string source =
      options.bank.empty() ? transform_source(language, options) : bank_source(language, options);
  if (options.output.empty()) {
    std::cout << source;
  } else {
    write_file(options.output, source);
  }
}

}  // namespace cli
