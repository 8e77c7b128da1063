// The command line of the rklt program.
#include <CLI/CLI.hpp>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <vector>

#include "commands/commands.hpp"
#include "io/version.hpp"

namespace {

template <class Options>
CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& purpose,
                      const std::string& example, const Options& options) {
  return *app.add_subcommand(name, purpose)
              ->footer("Example: rklt " + name + " " + example)
              ->callback([&options] { cli::run(options); });
}

/// Without this, CLI11 takes an empty value for 0, and 010 for 8.
std::string make_decimal(std::string& text) {
  if (text.empty()) return "a value is needed";
  while (text.size() > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9') text.erase(0, 1);
  return "";
}

template <class Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Number& value,
                        const std::string& help) {
  return command.add_option(name, value, help)->transform(CLI::Validator(make_decimal, ""));
}

CLI::Option* add_choice(CLI::App& command, const std::string& name, std::string& value,
                        const std::vector<std::string>& choices, const std::string& help) {
  return command.add_option(name, value, help)
      ->transform(CLI::IsMember(choices, CLI::ignore_case))
      ->capture_default_str();
}

CLI::Option* add_file(CLI::App& command, const std::string& name, std::string& path,
                      const std::string& help) {
  const auto named = [](const std::string& text) {
    return text.empty() ? "a file name is needed" : "";
  };
  return command.add_option(name, path, help)->type_name("FILE")->check(named);
}

void add_format(CLI::App& command, cli::Format& format) {
  const auto set = [&format](const std::string& name) {
    format = name == "csv" ? cli::Format::csv
                           : (name == "json" ? cli::Format::json : cli::Format::table);
  };
  command.add_option_function<std::string>("--format", set, "CSV and JSON have full precision")
      ->transform(CLI::IsMember({"table", "csv", "json"}, CLI::ignore_case));
}

/// Such as 1,2,3. The option may be repeated.
CLI::Option* as_list(CLI::Option* option) {
  return option->type_name("LIST")->delimiter(',')->allow_extra_args(false);
}

enum class HowMany { one, any };

/// All of the `options` but their size.
void add_names_and_files(CLI::App& command, cli::TransformOptions& options, HowMany how_many) {
  CLI::App& group = *command.add_option_group("Transform");
  CLI::Option* const names = group
                                 .add_option("--transform", options.names,
                                             "T1 to T4, dct, klt:RHO, klt:FIRST:LAST, or a name "
                                             "that `rklt metrics --rho 0.95` lists")
                                 ->type_name("NAME")
                                 ->allow_extra_args(false);
  CLI::Option* const files =
      group
          .add_option("--matrix", options.matrix_files,
                      "A text file with a square matrix, or - for standard input")
          ->type_name("FILE")
          ->allow_extra_args(false);
  if (how_many == HowMany::one) {
    group.require_option(1);
    names->expected(1);
    files->expected(1);
  } else {
    group.description("Repeat these, or separate names by commas");
    names->delimiter(',');
  }
  add_number(command, "--pick", options.pick, "Which matrix of a file that holds several, from 1")
      ->needs(files);
}

void add_transforms(CLI::App& command, cli::TransformOptions& options, HowMany how_many) {
  add_number(command, "--size", options.size, "N for dct, the KLTs, DST-VII and WHT; 8 by default");
  add_names_and_files(command, options, how_many);
}

void add_model(CLI::App& command, cli::ModelOptions& options) {
  CLI::App& group = *command.add_option_group("Signal")->require_option(1);
  add_number(group, "--rho", options.rho, "The correlation of a Markov signal, between -1 and 1");
  add_file(group, "--covariance", options.covariance_file,
           "A text file with the signal's covariance");
  add_file(group, "--image", options.image_file, "A picture, whose covariance is measured");
}

void add_peak(CLI::App& command, std::optional<int>& peak) {
  add_number(command, "--peak", peak, "The value of white, such as 1023 for 10 bits stored in 16")
      ->check(CLI::Range(1, 65535));
}

void add_coding(CLI::App& command, cli::CodingOptions& options) {
  command.add_flag("--paper", options.paper,
                   "As the paper's table: its grey, no rounding or clipping, MSSIM of 8x8 blocks");
  command.add_flag("--level-shift", options.level_shift,
                   "Subtract half the range first; T1 needs it");
  add_choice(command, "--form", options.form, {"separable", "similarity"},
             "T A T', or T A inv(T) as in the paper's text");
  command.add_flag("--fixed-point", options.fixed_point,
                   "Quantise 8-bit pictures with the SIMD kernels that a codec would ship");
  add_peak(command, options.peak);
}

void add_paper(CLI::App& app, cli::PaperOptions& options) {
  CLI::App& command =
      add_command(app, "paper", "Compute the paper's tables, and say where it prints other figures",
                  "5.1.09.tiff", options);
  command
      .add_option("paths", options.paths,
                  "Pictures for the image table, or a folder that holds the paper's own")
      ->type_name("PATH");
  add_format(command, options.format);
}

void add_klt(CLI::App& app, cli::KltOptions& options) {
  CLI::App& command = add_command(app, "klt", "Print the exact KLT of a first-order Markov signal",
                                  "--size 8 --rho 0.95", options);
  add_number(command, "--size", options.size, "N, up to 8192")->capture_default_str();
  add_number(command, "--rho", options.rho, "The correlation, from -1 to 1")->required();
  command.add_flag("--spectrum", options.spectrum,
                   "Print frequencies and eigenvalues instead; N up to 10000000");
  add_format(command, options.format);
}

void add_sweep(CLI::App& app, cli::SweepOptions& options) {
  CLI::App& command =
      add_command(app, "sweep", "List the matrices round(alpha K) as rho goes from 0 to 1",
                  "--size 8 --alpha 2 --step 0.1", options);
  add_number(command, "--size", options.size, "N")->capture_default_str();
  add_number(command, "--alpha", options.alpha, "The expansion factor; sqrt(N/2) by default");
  CLI::App& grid = *command.add_option_group("Values of rho")->require_option(1);
  add_number(grid, "--step", options.step, "A grid, as in the paper's Algorithm 1");
  grid.add_flag("--exact", "The true breakpoints")->disable_flag_override();
  add_choice(command, "--rounding", options.rounding,
             {"nearest", "sign", "truncate", "floor", "ceiling"}, "How an entry becomes whole");
  add_number(command, "--largest-entry", options.largest_entry, "2 allows {0, +-1, +-2}")
      ->capture_default_str();
  add_number(command, "--pick", options.pick, "Print only this matrix, counting from 1");
  add_format(command, options.format);
}

void add_metrics(CLI::App& app, cli::MetricsOptions& options) {
  CLI::App& command = add_command(
      app, "metrics", "Coding gain, efficiency, errors and cost; of the whole catalogue by default",
      "--transform T4 --rho 0.95", options);
  add_transforms(command, options.transforms, HowMany::any);
  add_model(command, options.model);
  command
      .add_option("--reference", options.reference,
                  "For MSE and error energy; the KLT at --rho by default")
      ->type_name("NAME");
  add_choice(command, "--noise-weight", options.noise_weight,
             {"inverse-columns", "inverse-rows", "transpose-rows"},
             "The reading of the coding gain; the first by default, or the last with --paper");
  command.add_flag(
      "--paper", options.paper,
      "As the paper's table: its reading of the coding gain, and its grey for --image");
  add_format(command, options.format);
}

void add_compress(CLI::App& app, cli::CompressOptions& options) {
  CLI::App& command = add_command(app, "compress", "Compress one picture and measure the loss",
                                  "photo.jpg --transform T4 --keep 15 -o out.png", options);
  add_file(command, "image", options.image, "A PNG, JPEG, TIFF, BMP or PNM picture")->required();
  add_transforms(command, options.transforms, HowMany::one);
  CLI::App& amount = *command.add_option_group("Amount")->require_option(1);
  add_number(amount, "--keep", options.keep,
             "Coefficients of each block, in zig-zag order: 0 to N*N");
  add_number(amount, "--quality", options.quality, "Quantise YCbCr with JPEG's tables: 1 to 100");
  add_number(amount, "--step", options.step, "Quantise YCbCr with one step, at any size");
  add_coding(command, options.coding);
  command.add_flag("--gray", options.gray, "Take the luma of BT.601 first");
  add_file(command, "-o,--output", options.output,
           "Write the result as PNG, TIFF, BMP or PNM, or with --quality as a baseline JPEG; - is "
           "PNG on standard output");
  add_format(command, options.format);
}

void add_compare(CLI::App& app, cli::CompareOptions& options) {
  CLI::App& command =
      add_command(app, "compare", "Run the paper's image study on your pictures, in grey",
                  "photos/ --level-shift --report study.html", options);
  command.add_option("paths", options.paths, "Pictures and folders")->type_name("PATH")->required();
  command.add_flag("--recursive", options.recursive, "Look in subfolders too");
  add_transforms(command, options.transforms, HowMany::any);
  as_list(command.add_option("--keep", options.keep,
                             "Coefficients kept, such as 1,3,6-10; 1-45 by default"));
  as_list(
      command.add_option("--quality", options.quality, "JPEG qualities; 10,20,...,90 by default"));
  as_list(add_number(command, "--steps", options.steps,
                     "Uniform steps instead, at any size: 8,14,25,45"))
      ->excludes("--quality");
  add_coding(command, options.coding);
  command.add_flag("--jpeg", options.jpeg,
                   "Code real JPEG files: their bytes are the rate, and the DCT decodes them");
  add_number(command, "--threads", options.threads, "All cores by default");
  add_file(command, "--report", options.report, "Write a self-contained HTML page");
  add_file(command, "--csv", options.csv, "Write every figure as CSV");
  add_file(command, "--json", options.json, "Write every figure as JSON");
  add_format(command, options.format);
}

std::string to_block_size(std::string& text) {
  if (text == "all") {
    text = std::to_string(cli::FitOptions::all_sizes);
    return "";
  }
  char* end = nullptr;
  const long size = make_decimal(text).empty() ? std::strtol(text.c_str(), &end, 0) : 0;
  const bool valid = (size == 4 || size == 8 || size == 16 || size == 32) && *end == '\0';
  return valid ? "" : "'" + text + "' is not one of the sizes 4, 8, 16, 32 and all";
}

void add_fit(CLI::App& app, cli::FitOptions& options) {
  CLI::App& command =
      add_command(app, "fit", "Fit KLTs to your pictures, and count the bytes they save in a coder",
                  "photos/ --test others/ --size all --report fit.html", options);
  command.add_option("paths", options.paths, "Pictures, Y4M videos and folders to fit to")
      ->type_name("PATH")
      ->required();
  command.add_option("--test", options.test, "Those to measure on; a held-out half by default")
      ->type_name("PATH");
  command.add_flag("--recursive", options.recursive, "Look in subfolders too");
  add_number(command, "--every", options.every, "Take every Nth frame of a video")
      ->capture_default_str();
  command.add_option("--size", options.size, "4, 8, 16, 32, or all in a quadtree; 8 by default")
      ->transform(CLI::Validator(to_block_size, ""))
      ->type_name("SIZE");
  add_number(command, "--count", options.count, "Pairs of KLTs for a block to choose from: 1 to 32")
      ->capture_default_str();
  add_number(command, "--kernels", options.kernels,
             "Directional KLTs beside those pairs: 0 to 32; 4 by default with --size all");
  add_number(command, "--bits", options.bits, "Of their whole numbers: 3 to 12; 8 by default");
  add_file(command, "-o,--output", options.output, "Write their bank as JSON");
  add_file(command, "--bank", options.bank, "Fit nothing, and measure this bank at its sizes")
      ->excludes("--count", "--kernels", "--bits", "--output");
  add_names_and_files(command, options.transforms, HowMany::any);
  as_list(command.add_option("--rows", options.rows,
                             "Only these, beside the DCT and your own transforms"))
      ->transform(CLI::IsMember({"dct", "klt", "paper", "vvc", "type4", "multiplierless", "fitted",
                                 "model", "directional"},
                                CLI::ignore_case));
  as_list(add_number(command, "--steps", options.steps,
                     "Of the quantiser, in the units of 8 bits; 8,14,25,45 by default"));
  add_number(command, "--modes", options.modes,
             "Modes of prediction that are tried in full: 1 to 35")
      ->capture_default_str();
  add_peak(command, options.peak);
  add_file(command, "--points", options.points, "Write the bytes and PSNR of every point as CSV");
  add_file(command, "--report", options.report, "Write a self-contained HTML page");
  add_format(command, options.format);
}

void add_design(CLI::App& app, cli::DesignOptions& options) {
  CLI::App& command =
      add_command(app, "design", "Search for the best multiplierless transform at each cost",
                  "--rho 0.7 --max-additions 24", options);
  add_model(command, options.model);
  add_number(command, "--max-additions", options.max_additions,
             "36 by default for 8 points, and more for larger sizes");
  add_number(command, "--max-shifts", options.max_shifts, "0 allows none");
  CLI::Option* const lifting = command.add_flag(
      "--lifting", options.lifting, "Search reversible lifting networks, not orthogonal matrices");
  add_number(command, "--largest-entry", options.largest_entry,
             "Of an orthogonal matrix: up to 16, which takes five times as long")
      ->capture_default_str()
      ->excludes(lifting);
  add_number(command, "--size", options.size, "N up to 64; 8 or the covariance's by default")
      ->needs(lifting);
  add_choice(command, "--objective", options.objective, {"gain", "dct"},
             "The most coding gain, or the least distance from the DCT")
      ->needs(lifting);
  command
      .add_flag_function(
          "--constant-row,!--no-constant-row",
          [&options](std::int64_t count) { options.constant_row = count > 0; },
          "Keep a block's mean in one coefficient; the default with --image")
      ->needs(lifting);
  add_number(command, "--pick", options.pick,
             "Print only this matrix of the front, counting from 1");
  add_format(command, options.format);
}

void add_export(CLI::App& app, cli::ExportOptions& options) {
  CLI::App& command = add_command(
      app, "export",
      "Write a transform as additions and shifts in C, C++ or Verilog, or a bank as tables",
      "--transform T4 --language c --name t4", options);
  add_transforms(command, options.transforms, HowMany::one);
  CLI::Option* const bank = add_file(*command.get_option_group("Transform"), "--bank", options.bank,
                                     "A bank from `rklt fit -o`, to write as C99 tables");
  add_choice(command, "--language", options.language, {"c", "cpp", "verilog"},
             "C99, a C++ header for forward_blocks, or Verilog-2001")
      ->required();
  command.add_option("--name", options.name, "The identifier of the function, type or module")
      ->required();
  command.add_flag("--block", options.block,
                   "C or Verilog: a whole block of 8x8 bytes and its inverse, not one row");
  add_number(command, "--quality", options.quality,
             "With --block: quantise by JPEG's table at this quality, from 1 to 100");
  add_number(command, "--width", options.width, "Verilog: bits of each signed input; 8 by default");
  command.add_flag("--pipelined", options.pipelined, "Verilog: a register after every adder");
  command.add_flag("--test-bench", options.test_bench,
                   "Verilog: append the self-checking module NAME_test");
  add_file(command, "-o,--output", options.output, "Write here, not to standard output");
  for (const char* const other : {"--size", "--block"}) bank->excludes(command.get_option(other));
}

int parse_and_run(int argc, char** argv) {
  CLI::App app("Exact and multiplierless Karhunen-Loeve transforms", "rklt");
  app.set_version_flag("--version", cli::name_and_version());
  app.require_subcommand(0, 1);
  cli::PaperOptions paper;
  cli::KltOptions klt;
  cli::SweepOptions sweep;
  cli::MetricsOptions metrics;
  cli::CompressOptions compress;
  cli::CompareOptions compare;
  cli::FitOptions fit;
  cli::DesignOptions design;
  cli::ExportOptions exporting;
  add_paper(app, paper);
  add_klt(app, klt);
  add_sweep(app, sweep);
  add_metrics(app, metrics);
  add_compress(app, compress);
  add_compare(app, compare);
  add_fit(app, fit);
  add_design(app, design);
  add_export(app, exporting);
  CLI11_PARSE(app, argc, argv);
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return 1;
}

}  // namespace

int main(int argc, char** argv) { return cli::report_errors(parse_and_run, argc, argv); }
